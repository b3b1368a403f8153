package io.redisclusterplus.proxy.topology;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.wire.Address;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How to reach the servers.
 *
 * @param onlySeeds see {@link AllowedAddresses}
 * @param password asked for at each login; "" when there is none
 * @param tls null for plain TCP
 */
public record BackendAccess(
        List<Address> seeds,
        boolean onlySeeds,
        String user,
        Supplier<String> password,
        @Nullable SSLContext tls) {
    /** Every connection to a server has this name, by which a member's sidecar spares it in a handover. */
    public static final String CONNECTION_NAME = "rcp-proxy";

    /** The user's name, with one byte in each character. */
    public String binaryUser() {
        return binary(user);
    }

    /** The present password, with one byte in each character. */
    public String binaryPassword() {
        return binary(password.get());
    }

    private static String binary(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** Logs in and names the connection. HELLO needs no right, whereas CLIENT SETNAME does. */
    public static Command hello(int protocol, String user, String password) {
        return Command.of("HELLO", Integer.toString(protocol), "AUTH", user, password, "SETNAME", CONNECTION_NAME);
    }
}
