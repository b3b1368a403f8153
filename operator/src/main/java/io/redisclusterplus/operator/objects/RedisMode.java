package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** All that differs in a group's objects between one master and Redis Cluster. */
public sealed interface RedisMode {
    /** What Redis boots with. */
    String directives(GroupIdentity identity);

    List<RedisUser> users(GroupIdentity identity);

    /** The selector of the master's Service. */
    Map<String, String> masterSelector(Names names);

    /** The shard of the first StatefulSet. */
    OptionalInt firstShard();

    default void addToRedis(ContainerBuilder container) {}

    default void addToSidecar(ContainerBuilder container) {}

    /** One master, which the operator chooses. */
    record Standalone() implements RedisMode {
        private static final String DIRECTIVES = """
                # Unwritable, unreadable and no source, until the sidecar says otherwise.
                replicaof %s %d
                replica-serve-stale-data no
                """.formatted(PodContract.NOWHERE.host(), PodContract.NOWHERE.port());

        @Override
        public String directives(GroupIdentity identity) {
            return DIRECTIVES;
        }

        @Override
        public List<RedisUser> users(GroupIdentity identity) {
            return identity.users(false);
        }

        /** The selector names the master's pod, and is set apart so that a failover waits for nothing else. */
        @Override
        public Map<String, String> masterSelector(Names names) {
            return Map.of();
        }

        @Override
        public OptionalInt firstShard() {
            return OptionalInt.empty();
        }
    }

    /** Redis Cluster. Each Redis waits at a gate until its sidecar has put its copy and its role in place. */
    record Cluster() implements RedisMode {
        @SuppressWarnings("InlineFormatString")
        private static final String DIRECTIVES = """
                cluster-enabled yes
                cluster-node-timeout %d
                # One shard that is down stops no other, and any replica with the data may take over.
                cluster-require-full-coverage no
                cluster-replica-validity-factor 0
                # A member stays in the shard that its pod is in.
                cluster-allow-replica-migration no
                masteruser %s
                masterauth %s
                """;

        @Override
        public String directives(GroupIdentity identity) {
            return DIRECTIVES.formatted(
                    PodContract.CLUSTER_NODE_TIMEOUT.toMillis(),
                    identity.replicationUser(),
                    identity.passwordOf(identity.replicationUser()));
        }

        @Override
        public List<RedisUser> users(GroupIdentity identity) {
            return identity.users(true);
        }

        @Override
        public Map<String, String> masterSelector(Names names) {
            return names.selector(Names.ROLE_LABEL, Names.MASTER);
        }

        @Override
        public OptionalInt firstShard() {
            return OptionalInt.of(0);
        }

        @Override
        public void addToRedis(ContainerBuilder container) {
            container
                    .addToArgs("--cluster-announce-ip", "$(POD_IP)")
                    .addToEnv(ContainerParts.field("POD_IP", "status.podIP"))
                    .addToPorts(ContainerParts.port("bus", PodContract.BUS_PORT));
        }

        @Override
        public void addToSidecar(ContainerBuilder container) {
            container.addToArgs("--shard-dir=" + Containers.DATA_FOLDER);
        }
    }
}
