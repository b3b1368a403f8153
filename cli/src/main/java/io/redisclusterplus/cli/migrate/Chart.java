package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import io.redisclusterplus.cli.cluster.FailureException;
import java.util.Optional;
import java.util.stream.Stream;

/** The Bitnami charts that can be read, and the names in which they differ. */
enum Chart {
    REDIS("redis", "redis", "master"),
    VALKEY("valkey", "valkey", "primary"),
    REDIS_CLUSTER("redis-cluster", "redis", "master"),
    VALKEY_CLUSTER("valkey-cluster", "valkey", "primary");

    private final String title;
    private final String engine;
    private final String masterWord;

    Chart(String title, String engine, String masterWord) {
        this.title = title;
        this.engine = engine;
        this.masterWord = masterWord;
    }

    static Optional<Chart> find(String name) {
        return Stream.of(values())
                .filter(chart -> chart.title.equals(name.replaceFirst(".*/", "")))
                .findFirst();
    }

    static Chart named(String name) {
        return find(name)
                .orElseThrow(
                        () -> new FailureException("--chart must be redis, valkey, redis-cluster or valkey-cluster"));
    }

    /** The chart that has these keys. Where they fit several, it is the redis chart. */
    static Chart of(JsonNode values) {
        String image = values.at("/image/repository").asText();
        boolean valkey = image.contains("valkey")
                || Stream.of("/primary", "/valkey", "/global/valkey", "/sentinel/primarySet")
                        .anyMatch(key -> !values.at(key).isMissingNode());
        boolean cluster = image.endsWith("-cluster")
                || Stream.of("/cluster/nodes", "/cluster/replicas", "/cluster/init", "/redis", "/valkey")
                        .anyMatch(key -> !values.at(key).isMissingNode());
        if (cluster) {
            return valkey ? VALKEY_CLUSTER : REDIS_CLUSTER;
        }
        return valkey ? VALKEY : REDIS;
    }

    String title() {
        return title;
    }

    String engine() {
        return engine;
    }

    String masterWord() {
        return masterWord;
    }

    boolean sharded() {
        return title.endsWith("-cluster");
    }
}
