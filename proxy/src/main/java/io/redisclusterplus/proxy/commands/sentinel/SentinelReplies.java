package io.redisclusterplus.proxy.commands.sentinel;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a Sentinel would answer for a master that is the proxy, has no replicas and never fails. The commands that name
 * a master take any name.
 *
 * @param names those that SENTINEL MASTERS lists
 * @param announced where clients find the proxy; null for the address at which they asked
 * @param port the one that the proxy listens on
 */
public record SentinelReplies(List<String> names, @Nullable Address announced, IntSupplier port) {
    private static final String RUN_ID = "0".repeat(40);

    public Reply answer(Caller caller, Command command) {
        String verb = command.count() < 2 ? "" : command.text(1, 64).toLowerCase(Locale.ROOT);
        boolean named = command.count() == 3;
        Address address = announced != null
                ? announced
                : new Address(caller.channel.localAddress().host(), port.getAsInt());
        int protocol = caller.protocol();
        return switch (named ? verb + " NAME" : command.count() == 2 ? verb : "") {
            case "get-master-addr-by-name NAME", "get-primary-addr-by-name NAME" ->
                Reply.raw(Reply.strings('*', List.of(address.host(), Integer.toString(address.port()))));
            case "master NAME", "primary NAME" -> Reply.raw(master(command.text(2), address, protocol));
            case "masters", "primaries" ->
                Reply.raw(names.stream()
                        .map(name -> master(name, address, protocol))
                        .collect(Collectors.joining("", "*" + names.size() + "\r\n", "")));
            case "replicas NAME", "slaves NAME", "sentinels NAME" -> Reply.raw("*0\r\n");
            case "ckquorum NAME" -> Reply.raw("+OK rcp-proxy follows failovers itself\r\n");
            default ->
                Reply.error("ERR rcp-proxy answers only SENTINEL MASTERS, and with a name:"
                        + " GET-MASTER-ADDR-BY-NAME, MASTER, REPLICAS, SENTINELS and CKQUORUM");
        };
    }

    private static String master(String name, Address address, int protocol) {
        List<String> fields =
                new ArrayList<>(List.of("name", name, "ip", address.host(), "port", Integer.toString(address.port())));
        fields.addAll(List.of(("runid " + RUN_ID
                        + " flags master role-reported master config-epoch 0 num-slaves 0"
                        + " num-other-sentinels 2 quorum 2")
                .split(" ", -1)));
        return map(fields.stream().map(field -> Reply.bulk(field, 2)).toList(), protocol);
    }

    /** The encoding of a map, from encoded names and values in turn. */
    static String map(List<String> fields, int protocol) {
        return (protocol == 3 ? "%" + fields.size() / 2 : "*" + fields.size()) + "\r\n" + String.join("", fields);
    }
}
