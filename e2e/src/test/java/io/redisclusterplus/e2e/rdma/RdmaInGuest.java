package io.redisclusterplus.e2e.rdma;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Real verbs on Soft-RoCE. {@link RdmaFaultsRun} runs those that kill a process, and {@link RdmaIT} the others. */
@Timeout(400)
class RdmaInGuest extends ProcessTest {
    static final String FAULT = "fault";
    static final String CHECK = "check";

    /** The largest RoCE packet. */
    private static final int MTU = 4096;

    private final String source = freeAddress();
    private final Map<String, Integer> kernelsOwn =
            Stream.of("qp", "mr", "cq", "pd", "cm_id").collect(Collectors.toMap(kind -> kind, RdmaInGuest::count));

    private static long packets() {
        return packets(Commands.run("rdma", "statistic", "show", "link", "rxe0/1"));
    }

    /** How many packets the device has sent, by its statistics. */
    static long packets(String statistics) {
        Matcher counter = Pattern.compile("sent_pkts (\\d+)").matcher(statistics);
        assertThat(counter.find()).isTrue();
        return Long.parseLong(counter.group(1));
    }

    /** How many objects of a kind the kernel has for the device, its own included. */
    private static int count(String kind) {
        Matcher count = Pattern.compile(" " + kind + " (\\d+)").matcher(Commands.run("rdma", "resource", "show"));
        assertThat(count.find()).isTrue();
        return Integer.parseInt(count.group(1));
    }

    private int held(String kind) {
        return count(kind) - kernelsOwn.get(kind);
    }

    private void awaitMidRead(Product pull) {
        pull.awaitOutput("over RDMA");
        assertThat(held("qp")).as("one at each end").isEqualTo(2);
        assertThat(held("mr"))
                .as("the table, the window and the reader's scratch")
                .isEqualTo(3);
    }

    private void awaitNothingHeldBy(Product survivor) {
        Eventually.passes(() -> {
            assertThat(List.of(held("qp"), held("mr"), held("cq"))).containsOnly(0);
            // What stays is the identifier that keeps the device open, and the domain that librdmacm gives it.
            assertThat(List.of(held("cm_id"), held("pd"))).containsOnly(1);
        });
        assertThat(survivor.process().isAlive()).isTrue();
    }

    @Test
    void twoReplicasFillOverRdma() throws IOException {
        RedisServer master = redisWithImages(200);
        List<RedisServer> replicas = List.of(own(RedisServer.start()), own(RedisServer.start()));
        String metrics = freeAddress();
        serve(master, source, "--metrics", metrics, "--keep", "300");
        long before = packets();

        List<Product> pulls = replicas.stream()
                .map(replica -> pull(source, replica, "--transport", "rdma"))
                .toList();

        pulls.forEach(pull -> assertThat(pull.endsWith(0)).contains("over RDMA").doesNotContain("TCP"));
        String digest = master.digest();
        replicas.forEach(replica -> assertThat(replica.digest()).isEqualTo(digest));
        long leastBytesOfOneCopy = 200 * 70_272;
        assertThat(packets() - before).isGreaterThan(2 * leastBytesOfOneCopy / MTU);
        assertThat(master.count("sync_full")).isEqualTo(1);
        assertThat(master.count("sync_partial_ok")).isEqualTo(2);
        try (InputStream scrape =
                URI.create("http://" + metrics + "/metrics").toURL().openStream()) {
            assertThat(scrape).asString(UTF_8).contains("rcp_table_sent_bytes_total{transport=\"TCP\"} 0.0");
        }
    }

    @Test
    @Tag(FAULT)
    void aReaderThatDiesMidReadLeaksNothingAtTheSource() {
        Product serve = serve(redisWithImages(400), source, "--table-size", "8Mi", "--keep", "1");
        Product pull = pull(source, stuckRedis(), "--transport", "rdma", "--table-size", "8Mi");
        awaitMidRead(pull);

        pull.close();

        awaitNothingHeldBy(serve);
    }

    @Test
    @Tag(FAULT)
    void aSourceThatDiesMidReadLeaksNothingAtTheReaderWhichThenRetries() {
        RedisServer master = redisWithImages(400);
        RedisServer replica = stuckRedis();
        Product serve = serve(master, source, "--table-size", "8Mi");
        Product pull = pull(source, replica, "--transport", "rdma", "--table-size", "8Mi", "--retries", "20");
        awaitMidRead(pull);

        serve.close();

        replica.run(jedis -> jedis.configSet("key-load-delay", "0"));
        pull.awaitOutput("trying again");
        awaitNothingHeldBy(pull);
        serve(master, source);
        pull.endsWith(0);
        assertThat(replica.digest()).isEqualTo(master.digest());
    }

    private RedisServer stuckRedis() {
        RedisServer redis = slowRedis();
        redis.run(jedis -> jedis.configSet("key-load-delay", "200000"));
        return redis;
    }

    private Product underMemlock(int bytes, String... arguments) {
        return own(new Product(
                List.of("prlimit", "--memlock=" + bytes, "setpriv", "--bounding-set=-ipc_lock"), arguments));
    }

    @Test
    @Tag(CHECK)
    void theUsualMemlockStillWorksAndASmallerOneIsNamed() {
        RedisServer master = redisWithImages(150);
        RedisServer replica = own(RedisServer.start());
        List<String> pull = List.of("pull", "--from", source, "--redis", replica.address(), "--transport");
        Product serve = underMemlock(8 << 20, "serve", "--redis", master.address(), "--listen", source)
                .awaitOutput("Listening");

        assertThat(serve.output()).contains("memlock is 8 MiB, so the table is cut");
        assertThat(underMemlock(8 << 20, with(pull, "rdma")).endsWith(0)).contains("over RDMA");
        assertThat(replica.digest()).isEqualTo(master.digest());

        assertThat(underMemlock(65_536, with(pull, "rdma")).endsWith(1)).contains("memlock is 64 KiB");
        assertThat(underMemlock(65_536, with(pull, "auto")).endsWith(0)).contains("memlock is 64 KiB");
        // A lone puller may sync directly, but a wave always reads the table.
        assertThat(underMemlock(65_536, with(pull, "auto", "--wave", "2")).endsWith(0))
                .contains("memlock is 64 KiB", "over TCP");
    }

    /** The exchange that {@code kubectl rcp doctor} has with two pods. */
    @Test
    @Tag(CHECK)
    void oneCheckReadsWhatAnotherOffers() throws IOException {
        Product reader = own(Product.start("check", "--read")).awaitOutput("device ok 10.99.0.1");
        Product source = own(Product.start("check", "--offer-to=10.99.0.1")).awaitOutput("offer ok");
        String ticket = source.output().strip().replaceAll("(?s).*offer ok ", "");

        reader.process().outputWriter().append(ticket + "\n").flush();

        assertThat(reader.endsWith(0)).contains("memlock ok", "read ok 1 MiB came intact from 10.99.0.1");
        source.process().getOutputStream().close();
        source.endsWith(0);
    }
}
