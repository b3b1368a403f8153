package io.redisclusterplus.cli.migrate;

import io.redisclusterplus.cli.cluster.FailureException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A Bitnami release: its shape, and the names that the chart gave its objects.
 *
 * @param fullName what every object's name starts with
 */
record HelmRelease(
        Chart chart,
        Architecture topology,
        String name,
        String fullName,
        @Nullable String namespace,
        Values values) {

    private static final int MAX_NAME = 63;
    private static final String DNS_LABEL = "[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?";

    enum Architecture {
        STANDALONE,
        REPLICATION,
        SENTINEL,
        CLUSTER
    }

    static HelmRelease of(Subchart subchart, Migration.Options options) {
        Values values = new Values(subchart.values());
        Chart chart = Optional.ofNullable(options.chart())
                .map(Chart::named)
                .or(() -> subchart.name().flatMap(Chart::find))
                .orElseGet(() -> Chart.of(subchart.values()));
        String chartName = label("nameOverride", values.text("nameOverride").or(subchart::name))
                .orElse(chart.title());
        String name = label("--release", Optional.ofNullable(options.release())).orElse(chartName);
        String fullName = label("fullnameOverride", values.text("fullnameOverride"))
                .orElse(shortened(name.contains(chartName) ? name : name + "-" + chartName, MAX_NAME));
        String namespace = label("namespaceOverride", values.text("namespaceOverride"))
                .or(() -> label("--namespace", Optional.ofNullable(options.namespace())))
                .orElse(null);
        return new HelmRelease(chart, topology(chart, values), name, fullName, namespace, values);
    }

    static String shortened(String name, int length) {
        return name.substring(0, Math.min(length, name.length())).replaceFirst("-+$", "");
    }

    private static Optional<String> label(String key, Optional<String> text) {
        if (text.isPresent() && !text.get().matches(DNS_LABEL)) {
            throw Values.invalid(key, "a name of lower-case letters, digits and hyphens");
        }
        return text;
    }

    private static Architecture topology(Chart chart, Values values) {
        if (chart.sharded()) {
            return Architecture.CLUSTER;
        }
        String architecture =
                values.text("architecture").orElse(values.flag(true, "cluster.enabled") ? "replication" : "standalone");
        boolean sentinel = values.flag(false, "sentinel.enabled");
        return switch (architecture) {
            case "standalone" -> Architecture.STANDALONE;
            case "replication" -> sentinel ? Architecture.SENTINEL : Architecture.REPLICATION;
            default -> throw Values.invalid("architecture", "standalone or replication");
        };
    }

    /** The redis chart renamed many keys in its version 14. */
    boolean hasOldKeys() {
        return !chart.sharded() && (values.has("cluster") || values.has("slave") || values.has("usePassword"));
    }

    /** The valkey chart said "master" too, before its version 2. */
    String masterKey() {
        return values.has("master") && !values.has("primary") ? "master" : chart.masterWord();
    }

    String replicaKey() {
        return values.has("slave") && !values.has("replica") ? "slave" : "replica";
    }

    /** The key under which the pods that can be master are described, with a dot. */
    String pods() {
        return switch (topology) {
            case STANDALONE, REPLICATION -> masterKey() + ".";
            case SENTINEL -> replicaKey() + ".";
            case CLUSTER -> chart.engine() + ".";
        };
    }

    /** The name of a Secret or the like. The chart renders these as templates, which mostly use the release's name. */
    Optional<String> objectName(String... keys) {
        Optional<String> text =
                values.text(keys).map(it -> it.replaceAll("\\{\\{-? *\\$?\\.Release\\.Name *-?}}", name));
        if (text.isPresent() && !text.get().matches("[\\w.-]{1,253}")) {
            throw new FailureException(values.key(keys)
                    + " is not a plain name. If it is a template or a variable, replace it with what it stands for");
        }
        return text;
    }
}
