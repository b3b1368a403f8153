package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.migrate.AuthMapping.SecretKey;
import io.redisclusterplus.cli.migrate.HelmRelease.Architecture;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where the group copies the data from.
 *
 * <p>With Sentinel, the release's Service leads to any node. The group could then replicate from one node and measure
 * its lag against another, and a cut-over would lose the writes that a replica had yet to get. So the group follows one
 * pod, by its name under the headless Service. That also holds where the chart has a Service for the master, since a
 * label moves that Service only some time after a failover.
 */
record ImportMapping(HelmRelease release, Values values, Draft draft) {
    private static final int REDIS_PORT = 6379;
    private static final int MAX_PORT = 65_535;

    void apply(@Nullable String masterPod, Optional<SecretKey> password, Optional<SecretKey> authority) {
        if (masterPod != null && release.topology() != Architecture.SENTINEL) {
            throw new FailureException("--master is only for a release with Sentinel");
        }
        if (release.topology() == Architecture.CLUSTER) {
            draft.notes()
                    .add("The data does not move by itself: a group cannot import from a Redis Cluster, so the"
                            + " resource has no importFrom.");
            return;
        }
        ObjectNode source = draft.spec("importFrom").put("host", host(masterPod, authority.isPresent()));
        int port = port();
        if (port != REDIS_PORT) {
            source.put("port", port);
            draft.notes().add("The release listens on port " + port + ". A group's Services always use 6379.");
        }
        if (authority.isEmpty()) {
            password.ifPresent(it -> it.writeTo(source));
            return;
        }
        String secret = draft.name() + "-import";
        source.put("secretName", secret).put("tls", true);
        draft.preparations()
                .add(new ManualStep(
                        "Put what the import needs into one Secret (in bash or zsh):",
                        ManualStep.kubectl(release) + " create secret generic " + secret
                                + fromFile("ca.crt", authority.get())
                                + password.map(it -> fromFile("password", it)).orElse("")));
    }

    private String fromFile(String key, SecretKey source) {
        return " --from-file=" + key + "=<(" + ManualStep.readSecret(release, source.secret(), source.key()) + ")";
    }

    /** The host to import from. With TLS it is fully qualified, since the chart's certificates have no other names. */
    private String host(@Nullable String masterPod, boolean tls) {
        String prefix = release.fullName() + "-node-";
        if (masterPod != null && !masterPod.matches(prefix + "\\d+(\\..*)?")) {
            throw new FailureException("--master must be a pod of the release, such as " + prefix + "0");
        }
        String host = release.topology() == Architecture.SENTINEL
                ? (masterPod == null ? prefix + "0" : masterPod.replaceFirst("\\..*", "")) + "." + release.fullName()
                        + "-headless"
                : release.fullName() + "-" + release.masterKey();
        String domain = release.objectName("clusterDomain").orElse("cluster.local");
        if (tls && release.namespace() == null) {
            draft.notes()
                    .add("The release's certificate must name spec.importFrom.host. Give -n NAMESPACE to get the"
                            + " fully qualified name, which is the one that the chart's own certificates have.");
        }
        return tls && release.namespace() != null ? host + "." + release.namespace() + ".svc." + domain : host;
    }

    private int port() {
        String pods = release.pods();
        return release.topology() == Architecture.SENTINEL
                ? values.number(
                        REDIS_PORT,
                        1,
                        MAX_PORT,
                        pods + "containerPorts." + release.chart().engine(),
                        pods + "containerPort",
                        "redisPort")
                : values.number(
                        REDIS_PORT,
                        1,
                        MAX_PORT,
                        pods + "service.ports." + release.chart().engine(),
                        pods + "service.port");
    }
}
