package io.redisclusterplus.operator.objects;

import static io.redisclusterplus.operator.objects.ContainerParts.field;
import static io.redisclusterplus.operator.objects.ContainerParts.get;
import static io.redisclusterplus.operator.objects.ContainerParts.mount;
import static io.redisclusterplus.operator.objects.ContainerParts.port;
import static io.redisclusterplus.operator.objects.ContainerParts.probe;
import static io.redisclusterplus.operator.objects.ContainerParts.quantity;
import static io.redisclusterplus.operator.objects.ContainerParts.resources;
import static io.redisclusterplus.operator.objects.ContainerParts.restricted;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.HTTPGetAction;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Quantity;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.api.Sync;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.PodScripts;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The two containers of a member. */
final class Containers {
    static final String CONFIG_VOLUME = "config";
    static final String TOKEN_VOLUME = "token";
    static final String DATA_VOLUME = "data";
    static final String GATE_VOLUME = "rcp-gate";
    static final String MEMORY_VOLUME = "rcp-memory";
    static final String BORN_OPTION = "--group-born=";
    static final String STATE_VOLUME = "sync";

    private static final String TOKEN_FOLDER = "/etc/rcp";
    static final String DATA_FOLDER = "/data";
    private static final String STATE_FOLDER = "/var/lib/rcp";
    private static final long SIDECAR_BYTES_BESIDE_TABLE = 160 << 20;

    private Containers() {}

    /** Whether the sidecar reads and replaces Redis's files, so that Redis waits for it before it starts. */
    static boolean gated(Names names) {
        return names.resource().getSpec().volumes().isPresent() || names.mode() instanceof RedisMode.Cluster;
    }

    /** It has no probe: one that restarted a slow Redis would throw its data away. */
    static Container redis(Names names, Images images, @Nullable Resources resources) {
        RedisClusterPlusSpec spec = names.resource().getSpec();
        RedisConfig config = RedisConfig.of(spec, resources);
        String image = requireNonNullElse(spec.image(), images.redis());
        // They go to the image's entry point, so that it still loads the modules it ships.
        List<String> arguments = new ArrayList<>(
                List.of(Modules.serverCommand(image), WellKnown.CONFIG_FOLDER + "/" + Credentials.CONFIG_KEY));
        config.atStart().forEach((name, value) -> {
            arguments.add("--" + name);
            arguments.addAll(List.of(value.split(" ")));
        });
        arguments.addAll(Modules.arguments(spec));
        ContainerBuilder container = common(names, WellKnown.REDIS_CONTAINER, image, images)
                .withArgs(arguments)
                .addNewEnv()
                .withName("REDISCLI_AUTH")
                .withNewValueFrom()
                .withNewSecretKeyRef(WellKnown.PASSWORD_KEY, names.internalSecret(), true)
                .endValueFrom()
                .endEnv()
                .withPorts(port("redis", PodContract.REDIS_PORT))
                .withResources(resources(resources, config.memoryLimit()))
                .editLifecycle()
                .withNewPostStart()
                .withNewExec()
                .withCommand("sh", "-c", PodScripts.MEMORY_WATCH)
                .endExec()
                .endPostStart()
                .endLifecycle()
                .withVolumeMounts(
                        mount(CONFIG_VOLUME, WellKnown.CONFIG_FOLDER),
                        mount(DATA_VOLUME, DATA_FOLDER),
                        mount(MEMORY_VOLUME, PodContract.MEMORY_FOLDER));
        if (gated(names)) {
            container
                    .withCommand("sh", "-c", ContainerParts.literal(PodScripts.GATE), "gate")
                    .addToVolumeMounts(mount(GATE_VOLUME, PodContract.GATE_FOLDER));
        }
        names.mode().addToRedis(container);
        return container.build();
    }

    static Container sidecar(Names names, Images images, FailoverTimeout timeout) {
        Sync sync = names.resource().getSpec().sync();
        long tableBytes = RedisConfig.bytes(sync.tableSize());
        boolean tls = names.resource().getSpec().tls() != null;
        ContainerBuilder container = common(names, WellKnown.SIDECAR_CONTAINER, images.sidecar(), images)
                .withArgs(
                        "member",
                        "--name=$(POD_NAME)",
                        "--pod-uid=$(POD_UID)",
                        "--pod-ip=$(POD_IP)",
                        "--group-uid=" + names.uid(),
                        "--token-file=" + TOKEN_FOLDER + "/" + Credentials.TOKEN_KEY,
                        "--state-dir=" + STATE_FOLDER,
                        "--spool-dir=" + STATE_FOLDER,
                        "--table-size=" + tableBytes)
                .withEnv(
                        field("POD_NAME", "metadata.name"),
                        field("POD_UID", "metadata.uid"),
                        field("POD_IP", "status.podIP"),
                        redisMemoryLimit())
                .withPorts(port("link", PodContract.LINK_PORT), port("metrics", PodContract.HTTP_PORT))
                .withNewResources()
                .addToRequests("cpu", new Quantity("50m"))
                .addToRequests("memory", new Quantity("96Mi"))
                .addToLimits("memory", quantity(tableBytes + SIDECAR_BYTES_BESIDE_TABLE))
                .endResources()
                .withReadinessProbe(scaled(probe(get(PodContract.READY_PATH, tls), 1, 2), timeout))
                .withLivenessProbe(scaled(probe(get(PodContract.LIVE_PATH, tls), 10 * timeout.seconds(), 6), timeout))
                .withVolumeMounts(
                        mount(TOKEN_VOLUME, TOKEN_FOLDER),
                        mount(STATE_VOLUME, STATE_FOLDER),
                        mount(MEMORY_VOLUME, PodContract.MEMORY_FOLDER));
        if (tls) {
            container
                    .addToArgs("--tls-dir=" + WellKnown.CONFIG_FOLDER)
                    .addToVolumeMounts(mount(CONFIG_VOLUME, WellKnown.CONFIG_FOLDER));
        }
        Storage storage = names.resource().getSpec().volumes().orElse(null);
        if (storage != null) {
            container.addToArgs(
                    "--data-dir=" + DATA_FOLDER,
                    "--aof=" + (storage.mode() == Storage.Mode.AOF),
                    BORN_OPTION + names.createdAt());
        }
        names.mode().addToSidecar(container);
        if (gated(names)) {
            container.addToVolumeMounts(mount(DATA_VOLUME, DATA_FOLDER), mount(GATE_VOLUME, PodContract.GATE_FOLDER));
        }
        return withRdma(container, sync.rdma(), gated(names));
    }

    /** Only silence is waited for longer. A sidecar that says it is not ready is believed as soon as before. */
    private static Probe scaled(Probe probe, FailoverTimeout timeout) {
        return probe.edit()
                .withTimeoutSeconds(probe.getTimeoutSeconds() * timeout.seconds())
                .build();
    }

    private static EnvVar redisMemoryLimit() {
        return new EnvVarBuilder()
                .withName(PodContract.REDIS_MEMORY_LIMIT)
                .withNewValueFrom()
                .withNewResourceFieldRef()
                .withContainerName(WellKnown.REDIS_CONTAINER)
                .withResource("limits.memory")
                .withDivisor(new Quantity("1"))
                .endResourceFieldRef()
                .endValueFrom()
                .build();
    }

    private static Container withRdma(ContainerBuilder container, Sync.@Nullable Rdma rdma, boolean gated) {
        if (rdma != null) {
            // The device plugin mounts the device files.
            container
                    .editResources()
                    .addToRequests(rdma.resourceName(), new Quantity("1"))
                    .addToLimits(rdma.resourceName(), new Quantity("1"))
                    .endResources();
        }
        if (rdma != null && rdma.lockMemory()) {
            // A capability that is added to a container takes effect only for root. At the gate the sidecar reads
            // and replaces Redis's files, which Redis keeps to its own user.
            container
                    .editSecurityContext()
                    .withRunAsNonRoot(false)
                    .withRunAsUser(0L)
                    .editCapabilities()
                    .withAdd(gated ? List.of("IPC_LOCK", "DAC_OVERRIDE") : List.of("IPC_LOCK"))
                    .endCapabilities()
                    .endSecurityContext();
        }
        return container.build();
    }

    private static ContainerBuilder common(Names names, String name, String image, Images images) {
        HTTPGetAction drain = get(
                        PodContract.DRAIN_PATH, names.resource().getSpec().tls() != null)
                .edit()
                .addNewHttpHeader(PodContract.GROUP_HEADER, names.uid())
                .build();
        return restricted(name, image, images)
                .withNewLifecycle()
                .withNewPreStop()
                .withHttpGet(drain)
                .endPreStop()
                .endLifecycle();
    }
}
