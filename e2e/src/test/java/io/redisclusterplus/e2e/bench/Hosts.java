package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import java.util.List;
import java.util.stream.Stream;

/** Network namespaces on one bridge, each with its outgoing link shaped. This process sits on the bridge. */
final class Hosts {
    static final int COUNT = 34;

    Hosts() {
        assertThat(Commands.run("ip", "route"))
                .as("routes, in what should be an empty namespace")
                .isEmpty();
        shell("mount -t tmpfs tmpfs /run && ip link set lo up && ip link add lan up type bridge"
                + " && ip address add 10.77.0.254/24 dev lan");
        for (int host = 0; host < COUNT; host++) {
            shell("""
                    ip netns add h$1 && ip link add v$1 up master lan type veth peer name eth0 netns h$1 &&
                    ip -n h$1 link set lo up && ip -n h$1 link set eth0 up && ip -n h$1 address add $2/24 dev eth0
                    """, Integer.toString(host), address(host));
        }
    }

    private static String shell(String script, String... arguments) {
        return Commands.run(Stream.concat(Stream.of("sh", "-c", script, "sh"), Stream.of(arguments))
                .toArray(String[]::new));
    }

    static String address(int host) {
        return "10.77.0." + (host + 1);
    }

    static List<String> on(int host) {
        return List.of("ip", "netns", "exec", "h" + host);
    }

    /** {@code rate} as tc writes it, or "" for no limit. */
    void shape(String rate) {
        for (int host = 0; host < COUNT; host++) {
            shell(
                    "tc -n h$1 qdisc replace dev eth0 root "
                            + (rate.isEmpty() ? "noqueue" : "tbf rate $2 burst 1mb latency 50ms"),
                    Integer.toString(host),
                    rate);
        }
    }

    long sentBytes(int host) {
        return Long.parseLong(
                shell("ip netns exec h$1 cat /sys/class/net/eth0/statistics/tx_bytes", Integer.toString(host)));
    }
}
