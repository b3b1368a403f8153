package io.redisclusterplus.proxy.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.connection.ClientTls;
import io.redisclusterplus.proxy.connection.Guests;
import io.redisclusterplus.proxy.routing.Consistency;
import io.redisclusterplus.proxy.routing.RoutingPolicy;
import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.proxy.server.ProxySettings;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.redisclusterplus.proxy.topology.Ticks;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Passwords;
import java.io.IOException;
import java.nio.file.Path;
import java.security.Security;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The entry point. */
@Command(
        name = "rcp-proxy",
        description = "One endpoint for a Redis master with its replicas, or for a Redis Cluster."
                + " It spreads reads and hides failovers.",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        showDefaultValues = true,
        usageHelpWidth = 100)
public final class RcpProxy implements Callable<Integer> {
    private static final int DAY = 86_400;

    @Option(names = "--listen", required = true, paramLabel = "HOST:PORT", description = "Where clients connect.")
    private Address listen;

    @Option(
            names = "--backend",
            required = true,
            paramLabel = "HOST:PORT",
            description = "Any one server, from which the others are found. May be repeated. A name is resolved every"
                    + " second, to all its addresses.")
    private List<Address> backends;

    @Option(
            names = "--only-backends",
            description = "Connect to no server that a --backend does not resolve to, whoever announces it.")
    private boolean onlyBackends;

    @Option(names = "--consistency", paramLabel = "MODE", description = "Who answers reads: ${COMPLETION-CANDIDATES}.")
    private Consistency consistency = Consistency.Strong;

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            description = "The memory for the hottest replies, such as 64Mi; 0 for none."
                    + " It takes no more than a fifth of the process's.")
    private String cacheSize = "64Mi";

    @Option(names = "--max-lag-seconds", paramLabel = "N", description = "A replica that lags more gets no reads.")
    private int maxLag = 10;

    @Option(
            names = "--backend-timeout",
            paramLabel = "SECONDS",
            description = "How long a request waits for a server that is silent or missing.")
    private int timeout = 30;

    @Option(names = "--threads", paramLabel = "N", description = "Event loops.")
    private int threads = 1;

    @Option(
            names = "--max-clients",
            paramLabel = "N",
            description = "Beyond this, a client that has not logged in is closed, or else the new one is refused.")
    private int maxClients = 20_000;

    @Option(
            names = "--login-timeout",
            paramLabel = "SECONDS",
            description = "A client that needs a password and has not given it by then is closed.")
    private int loginTimeout = 10;

    @Option(names = "--user", paramLabel = "NAME", description = "The proxy's own login, only for finding the servers.")
    private String user = "default";

    @Option(
            names = "--password-file",
            paramLabel = "FILE",
            description = "Holds that user's password, and may change. By default the password comes from"
                    + " RCP_PASSWORD or REDISCLI_AUTH.")
    private @Nullable Path passwordFile;

    @Option(
            names = "--tls-dir",
            paramLabel = "DIR",
            description = "Holds tls.crt, tls.key and ca.crt, which may change. Clients must then use TLS.")
    private @Nullable Path tlsFolder;

    @Option(names = "--backend-tls", description = "Speak TLS to the servers too, and check them against ca.crt.")
    private boolean backendTls;

    @Option(
            names = "--client-certificates",
            paramLabel = "MODE",
            description = "Whether clients show a certificate from ca.crt: ${COMPLETION-CANDIDATES}.")
    private ClientTls.Certificates clientCertificates = ClientTls.Certificates.None;

    @Option(
            names = "--sentinel-listen",
            paramLabel = "HOST:PORT",
            description = "Answers there as a Sentinel that needs no password.")
    private @Nullable Address sentinelListen;

    @Option(
            names = "--sentinel-master-name",
            paramLabel = "NAME",
            description = "What SENTINEL MASTERS lists. May be repeated.")
    private List<String> masterNames = new ArrayList<>(List.of("mymaster"));

    @Option(
            names = "--announce",
            paramLabel = "HOST:PORT",
            description =
                    "The proxy's address, as Sentinel's clients are told it. By default, the one that they reached.")
    private @Nullable Address announced;

    @Option(
            names = "--http",
            paramLabel = "HOST:PORT",
            description = "Serves /ready, /live, /metrics, /cache and /hotkeys.")
    private @Nullable Address http;

    @Option(
            names = "--hot-key-labels",
            paramLabel = "N",
            description = "How many of the hottest keys /metrics names. It asks for no password.")
    private int namedKeys;

    @Option(
            names = "--handover-socket",
            paramLabel = "PATH",
            description = "A proxy that is started with the same path takes over this one's listener and clients.")
    private @Nullable Path handoverSocket;

    @Option(names = "--drain-delay", paramLabel = "SECONDS", description = "How long it still accepts after SIGTERM.")
    private int drainDelay;

    @Option(names = "--drain-timeout", paramLabel = "SECONDS", description = "How long clients then have to finish.")
    private int drainTimeout = 30;

    private volatile String password = "";

    private RcpProxy() {}

    public static void main(String[] arguments) {
        Security.setProperty("networkaddress.cache.ttl", "0");
        Security.setProperty("networkaddress.cache.negative.ttl", "0");
        System.exit(commandLine(new RcpProxy()).execute(arguments));
    }

    /** The settings that these arguments stand for. */
    public static ProxySettings settings(String... arguments) throws IOException {
        RcpProxy options = new RcpProxy();
        commandLine(options).parseArgs(arguments);
        return options.toSettings();
    }

    private static CommandLine commandLine(RcpProxy options) {
        CommandLine line = new CommandLine(options);
        String version = requireNonNullElse(RcpProxy.class.getPackage().getImplementationVersion(), "unpackaged");
        line.getCommandSpec().version("rcp-proxy " + version);
        return line.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Address.class, RcpProxy::address)
                .setParameterExceptionHandler((failure, arguments) -> complain(failure, 2));
    }

    private static Address address(String text) {
        try {
            return Address.parse(text);
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    private static int complain(Exception failure, int status) {
        System.err.println("rcp-proxy: " + failure.getMessage() + (status == 2 ? "\nTry 'rcp-proxy --help'." : ""));
        return status;
    }

    @Override
    public Integer call() {
        ProxyServer proxy;
        try {
            proxy = ProxyServer.start(toSettings());
        } catch (IllegalArgumentException e) {
            return complain(e, 2);
        } catch (IOException e) {
            return complain(e, 1);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            proxy.drain();
            // A drain that was asked for is a success, which the status of the signal would not say.
            Runtime.getRuntime().halt(0);
        }));
        proxy.awaitEnd();
        return 0;
    }

    private ProxySettings toSettings() throws IOException {
        if (backendTls && tlsFolder == null) {
            throw new IllegalArgumentException("--backend-tls needs --tls-dir, for its ca.crt");
        }
        if (clientCertificates != ClientTls.Certificates.None && tlsFolder == null) {
            throw new IllegalArgumentException("--client-certificates needs --tls-dir, for its ca.crt");
        }
        if (backends.stream().anyMatch(backend -> backend.port() == 0 || backend.equals(listen))) {
            throw new IllegalArgumentException(
                    "--backend must be a Redis, and neither port 0 nor the --listen address");
        }
        SSLContext tls = tlsFolder == null ? null : Tls.in(tlsFolder).context();
        password = Passwords.from(passwordFile);
        return new ProxySettings(
                new ProxySettings.Listener(
                        listen,
                        within("--threads", threads, 1, 256),
                        within("--max-clients", maxClients, 1, 1_000_000),
                        new Guests.Limits(
                                within("--login-timeout", loginTimeout, 1, DAY) * Ticks.SECOND,
                                Runtime.getRuntime().maxMemory() / 4 / threads),
                        tls == null ? null : new ClientTls(tls, clientCertificates)),
                new ProxySettings.Sentinel(
                        sentinelListen,
                        masterNames.stream()
                                .map(name -> new String(name.getBytes(UTF_8), ISO_8859_1))
                                .distinct()
                                .toList(),
                        announced),
                new BackendAccess(
                        List.copyOf(backends), onlyBackends, user, this::currentPassword, backendTls ? tls : null),
                passwordFile != null,
                new RoutingPolicy(
                        consistency,
                        within("--max-lag-seconds", maxLag, 1, DAY) * Ticks.SECOND,
                        within("--backend-timeout", timeout, 1, DAY) * Ticks.SECOND,
                        cacheBytes() / threads),
                new ProxySettings.Monitoring(http, within("--hot-key-labels", namedKeys, 0, 100)),
                new ProxySettings.Shutdown(
                        handoverSocket,
                        Duration.ofSeconds(within("--drain-delay", drainDelay, 0, DAY)),
                        Duration.ofSeconds(within("--drain-timeout", drainTimeout, 0, DAY))));
    }

    /** The cache is among the buffers, of which it must leave half to requests and replies. */
    private long cacheBytes() {
        long wanted;
        try {
            wanted = Text.parseSize(cacheSize);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("--cache-size: " + e.getMessage(), e);
        }
        long most = Runtime.getRuntime().maxMemory() / 2;
        if (wanted > most) {
            LoggerFactory.getLogger(RcpProxy.class)
                    .warn(
                            "The cache gets {} and not {}. Give the proxy six times the cache's size in memory.",
                            Text.size(most),
                            Text.size(wanted));
        }
        return Math.min(wanted, most);
    }

    private static int within(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(option + " must be from " + least + " to " + most + ", not " + value);
        }
        return value;
    }

    /** A file that is being replaced may be missing or empty for a moment, and the last password serves meanwhile. */
    private String currentPassword() {
        try {
            String read = Passwords.from(passwordFile);
            if (!read.isEmpty()) {
                password = read;
            }
            return password;
        } catch (IOException e) {
            return password;
        }
    }
}
