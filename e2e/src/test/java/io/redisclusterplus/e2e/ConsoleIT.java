package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Recipe;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** Leaves its pictures in {@code target/reports}. */
class ConsoleIT extends ClusterTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String TIMESTAMP = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:";
    private static final String SPEC = "{replicas: %d, proxy: {replicas: 1}, sync: {transport: TCP},"
            + " resources: {limits: {memory: 256Mi}}, rehashGuard: {mode: Warn},"
            + " config: {maxmemory: " + Recipe.REDIS.maxmemory()
            + ", maxmemory-policy: allkeys-lru, repl-backlog-size: 1mb,"
            + " key-load-delay: 600, loading-process-events-interval-bytes: 65536}}";

    @Test
    void itShowsAGroupThatFillsAndNearsADoubling() throws IOException {
        try (Browser browser = new Browser();
                Plugin.Running console = new Plugin(namespace).start("console")) {
            Group group = group("gallery", SPEC.formatted(1));
            group("plain", "{replicas: 0, rehashGuard: {mode: Disabled}}");
            String address = console.address();
            group.awaitReady();

            browser.open(address + "#/" + namespace.name() + "/plain");
            browser.await("#hotkeys", "this group has none");
            browser.await("#rehash", "Disabled");
            browser.script("document.querySelector('header a').click()");
            browser.await("#clusters", namespace.name() + "\\sgallery\\sReady\\s1/1\\sgallery-0\\sTCP");
            browser.script(
                    "document.querySelector(arguments[0]).click()", "a[href='#/" + namespace.name() + "/gallery']");
            browser.await("#members", "gallery-1\\sreplica\\sReady.* MiB of [0-9.]+ MiB");
            browser.await("#events", "gallery-0 is master");

            growAndFill(group, browser);

            assertTimesAreReadable(browser);

            assertThat(browser.await("#hotkeys", "image:1")).contains(MARKUP);
            browser.await("#hotkeys", "[1-9][0-9,.]* cache hits");
            assertThat(browser.script("return document.images.length")).isEqualTo(0L);
            assertThat(browser.photograph("light", Report.FOLDER.resolve("console-light.png")))
                    .isNotEqualTo(browser.photograph("dark", Report.FOLDER.resolve("console-dark.png")));
            assertThat((List<?>) browser.script("return performance.getEntriesByType('resource').map(it => it.name)"))
                    .isNotEmpty()
                    .allMatch(loaded -> loaded.toString().startsWith(address));
            assertThat(browser.errors()).isEmpty();
            assertUnreachableFromAPod();

            console.process().destroy();
            browser.await("#trouble", "does not answer");
        }
    }

    /** Keys come unevenly, as they would, until the page has a forecast and a fill to show. */
    private void growAndFill(Group group, Browser browser) {
        namespace.kubectl("rollout", "status", "deployment/gallery-proxy", "--timeout", "3m");
        int proxyPort = group.forward("deployment/gallery-proxy", 6379);
        Random random = new Random(1);
        try (Jedis master = group.connect("gallery-0");
                Jedis proxy = Clients.connect("127.0.0.1", proxyPort, group.password())) {
            Recipe.REDIS.fill(master);
            Recipe.REDIS.growTo(master, Recipe.REDIS.capacity());
            master.set("image:1", "pixels");
            group.apply(SPEC.formatted(3));
            Eventually.waiting("a forecast, a hot key and a fill")
                    .pollInterval(Duration.ofMillis(200))
                    .until(() -> {
                        Recipe.addSmall(
                                master, master.dbSize() < Recipe.REDIS.forcedAt() * 0.95 ? random.nextInt(600) : 0);
                        for (int i = 0; i < 30; i++) {
                            proxy.get(
                                    i % 5 == 0
                                            ? MARKUP
                                            : "image:" + (1 + Integer.numberOfTrailingZeros(random.nextInt() | 8)));
                        }
                        String page = (String) browser.script("return document.body.innerText");
                        return page.matches("(?s).*Forecast: ARIMA.*doubles at 212,075"
                                + ".*[2-9]\\d% from gallery-\\d over TCP.*image:1.*");
                    });
        }
    }

    private static void assertTimesAreReadable(Browser browser) {
        browser.await("#events", "\\d+ (seconds|minutes) ago");
        browser.await("#events", "\\d:\\d\\d[^(]{0,4} \\((now|in \\d+ \\w+|\\d+ \\w+ ago)\\)");
        assertThat((String) browser.script("return document.body.innerText")).doesNotContainPattern(TIMESTAMP);
        assertThat((String) browser.script("return document.querySelector('#events time').title"))
                .containsPattern(TIMESTAMP);
        assertThat(browser.script("""
                        const at = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();
                        return import("./text.js").then(({ age, message }) => [
                          age(at(-7300)), age(at(30)), message("", `at ${at(3.5 * 86400)}, <b>2026-13-45T99:00:00Z`),
                        ].map((node) => node.textContent).join("|"));
                        """))
                .asString()
                .matches("2 hours ago\\|now\\|at .*\\d:\\d\\d.* \\(in 3 days\\), <b>2026-13-45T99:00:00Z");
    }

    private void assertUnreachableFromAPod() {
        String operator = cluster.kubectl("-n", "rcp-system", "get", "pods", "-o", "jsonpath={.items[0].status.podIP}");
        String connect = "exec 3<>/dev/tcp/" + operator + "/";
        namespace.kubectl("exec", "plain-0", "-c", "redis", "--", "bash", "-c", connect + 8080);
        assertThat(namespace
                        .attempt("", "exec", "plain-0", "-c", "redis", "--", "bash", "-c", connect + 8090)
                        .output())
                .contains("refused");
    }
}
