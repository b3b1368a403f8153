package io.redisclusterplus.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import redis.clients.jedis.Jedis;

/** A RedisClusterPlus, handled as a user would: through kubectl. */
public final class Group implements AutoCloseable {
    /** A field for a spec, which leaves {@code storage} out of the resource. */
    public static final String DEFAULT_VOLUMES = "storage: null";

    static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization();

    private static final Pattern FORWARDING = Pattern.compile("127\\.0\\.0\\.1:(\\d+)");

    private final Namespace namespace;
    private final String name;
    private final boolean tls;
    private final List<Process> forwards = new ArrayList<>();

    public Group(Namespace namespace, String name, String spec) {
        this(namespace, name, spec.contains("tls: {"));
        apply(spec);
    }

    private Group(Namespace namespace, String name, boolean tls) {
        this.namespace = namespace;
        this.name = name;
        this.tls = tls;
    }

    /** One that has been applied already. */
    public static Group existing(Namespace namespace, String name, boolean tls) {
        return new Group(namespace, name, tls);
    }

    public static String yaml(String name, String spec) {
        return "apiVersion: redisclusterplus.io/v1alpha1\nkind: RedisClusterPlus\nmetadata: {name: " + name
                + "}\nspec: " + spec;
    }

    public Namespace namespace() {
        return namespace;
    }

    public String name() {
        return name;
    }

    /** The group has volumes only if the spec names {@code storage}. See {@link #DEFAULT_VOLUMES}. */
    public void apply(String spec) {
        boolean named = spec.matches("(?s).*[{, \"]storage\"?:.*");
        namespace.apply(yaml(name, named ? spec : spec.replaceFirst("\\{", "{storage: {enabled: false}, ")));
    }

    public synchronized Group scale(int replicas) {
        namespace.kubectl("scale", "rcp/" + name, "--replicas", Integer.toString(replicas));
        return this;
    }

    public void requestSwitchover(String pod) {
        namespace.kubectl("annotate", "rcp/" + name, "redisclusterplus.io/switchover=" + pod);
    }

    public Group awaitReady() {
        return awaitReady(Duration.ofMinutes(4));
    }

    public Group awaitReady(Duration limit) {
        if (namespace
                        .attempt(
                                "",
                                "wait",
                                "--for",
                                "condition=Ready",
                                "--timeout",
                                limit.toSeconds() + "s",
                                "rcp/" + name)
                        .status()
                != 0) {
            throw new AssertionError(name + " did not become ready\n" + diagnosis());
        }
        return this;
    }

    /** Returns the first status of the present spec that passes. */
    public RedisClusterPlusStatus await(String what, Predicate<RedisClusterPlusStatus> wanted) {
        try {
            return Eventually.waiting(what)
                    .pollInterval(Duration.ofMillis(300))
                    .until(
                            this::resource,
                            now -> now.getStatus() != null
                                    && now.getStatus().observedGeneration()
                                            == now.getMetadata().getGeneration()
                                    && wanted.test(now.getStatus()))
                    .getStatus();
        } catch (ConditionTimeoutException e) {
            throw new AssertionError("Gave up waiting for " + what + "\n" + diagnosis(), e);
        }
    }

    public GroupCondition awaitReason(String type, String reason) {
        return await(
                        type + " to say " + reason,
                        status -> status.condition(type)
                                .filter(it -> it.reason().equals(reason))
                                .isPresent())
                .condition(type)
                .orElseThrow();
    }

    public String diagnosis() {
        return Stream.of(
                        namespace.attempt("", "describe", "rcp/" + name),
                        namespace.attempt(
                                "",
                                "logs",
                                "-l",
                                "redisclusterplus.io/cluster=" + name,
                                "-c",
                                "sync",
                                "--prefix",
                                "--tail",
                                "25"),
                        namespace
                                .cluster()
                                .attempt(
                                        "",
                                        "kubectl",
                                        List.of(
                                                "-n",
                                                "rcp-system",
                                                "logs",
                                                "-l",
                                                "app.kubernetes.io/name=rcp-operator",
                                                "--tail",
                                                "25")))
                .map(Commands.Result::output)
                .collect(Collectors.joining("\n"));
    }

    private RedisClusterPlus resource() {
        return SERIALIZATION.unmarshal(namespace.kubectl("get", "rcp/" + name, "-o", "json"), RedisClusterPlus.class);
    }

    public RedisClusterPlusStatus status() {
        return resource().getStatus();
    }

    public String master() {
        return status().master();
    }

    public String masterOf(int shard) {
        return status().shards().get(shard).master();
    }

    public List<String> members() {
        return status().members().stream().map(MemberStatus::name).toList();
    }

    public List<String> replicas() {
        return status().members().stream()
                .filter(member -> member.role().equals("replica"))
                .map(MemberStatus::name)
                .toList();
    }

    public Pod pod(String pod) {
        return SERIALIZATION.unmarshal(namespace.kubectl("get", "pod/" + pod, "-o", "json"), Pod.class);
    }

    /** Of each member's Redis. */
    public List<String> images() {
        return members().stream()
                .map(pod -> pod(pod).getSpec().getContainers().getFirst().getImage())
                .toList();
    }

    public String containerId(String pod, String container) {
        return namespace.get("pod/" + pod, "{.status.containerStatuses[?(@.name=='" + container + "')].containerID}");
    }

    /** A container's first process, as the host sees it. */
    public ProcessHandle process(String pod, String container) {
        return Sandbox.required(namespace.cluster()).processOf(containerId(pod, container));
    }

    /** Ends Redis at once, on any kind of cluster. Its container ends with it, so kubectl may report a failure. */
    public void crashRedis(String pod) {
        namespace.attempt("", "exec", pod, "-c", "redis", "--", "redis-cli", "shutdown", "nosave", "now");
    }

    /** Each pod's uid and restart counts, which stay the same for as long as nothing is restarted. */
    public String incarnations() {
        return namespace.kubectl(
                "get",
                "pods",
                "-l",
                "redisclusterplus.io/cluster=" + name,
                "-o",
                "jsonpath={..metadata.uid} {..restartCount}");
    }

    public String events() {
        return namespace.kubectl("events", "--for", "rcp/" + name);
    }

    public String password() {
        return namespace.secret(name + "-internal", "password");
    }

    public String redis(String pod, String... command) {
        List<String> words = new ArrayList<>(List.of("exec", pod, "-c", "redis", "--", "redis-cli"));
        words.addAll(tls ? List.of("--tls", "--cacert", "/etc/redis/ca.crt") : List.of());
        words.addAll(List.of(command));
        return namespace.kubectl(words.toArray(String[]::new));
    }

    /** Deletes the resource and ends its pods at once. Its volumes stay. */
    public void discard() {
        namespace.kubectl("delete", "rcp/" + name);
        namespace.kubectl(
                "delete", "statefulsets,pods", "-l", "redisclusterplus.io/cluster=" + name, "--grace-period=1");
    }

    /** Merges fields into the spec, in YAML's flow style. */
    public synchronized Group patch(String fields) {
        namespace.kubectl("patch", "rcp/" + name, "--type=merge", "--patch", "spec: {" + fields + "}");
        return this;
    }

    /** Changes the memory limit of a pod's Redis in place, as a VerticalPodAutoscaler does. */
    public void resize(String pod, String limit) {
        namespace.kubectl(
                "patch",
                "pod",
                pod,
                "--subresource=resize",
                "--patch",
                "spec: {containers: [{name: redis, resources: {limits: {memory: " + limit + "}}}]}");
    }

    /** Hibernates, and returns when every pod has stopped. */
    public void hibernate() {
        patch("hibernate: true").awaitReason("Hibernated", "Hibernated");
    }

    public List<String> podUids() {
        return namespace
                .kubectl(
                        "get",
                        "pods",
                        "-l",
                        "redisclusterplus.io/cluster=" + name,
                        "-o",
                        "jsonpath={range .items[*]}{.metadata.uid}{'\\n'}{end}")
                .lines()
                .toList();
    }

    /** Waits until it is ready with none of those pods. */
    public Group awaitReplacementOf(List<String> podUids) {
        await(
                "other pods",
                status -> status.condition("Ready").orElseThrow().holds() && Collections.disjoint(podUids(), podUids));
        return awaitReady();
    }

    /** Deletes the resource and leaves its objects, then applies it again. No other change comes between. */
    public synchronized void recreateOverOrphans() {
        String spec = namespace.get("rcp/" + name, "{.spec}");
        namespace.kubectl("delete", "rcp/" + name, "--cascade=orphan");
        apply(spec);
    }

    /** Takes a backup onto a volume of the namespace. */
    public void backUp(String backup) {
        namespace.apply("""
                ---
                {apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: backups},
                 spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}
                ---
                {apiVersion: redisclusterplus.io/v1alpha1, kind: RedisClusterPlusBackup, metadata: {name: %s},
                 spec: {cluster: %s, destination: {volume: {claimName: backups}}}}
                """.formatted(backup, name));
        namespace.kubectl("wait", "--for", "condition=Complete", "--timeout", "3m", "rcpbackup/" + backup);
    }

    /** Saves once no earlier save is in the way. */
    public void save(String pod) {
        Eventually.passes(() -> assertThat(redis(pod, "save")).isEqualTo("OK"));
    }

    public long count(String pod, String field) {
        return Long.parseLong(Clients.field(redis(pod, "info", "everything"), field));
    }

    /** A connection through {@code kubectl port-forward}. */
    public Jedis connect(String pod) {
        int port = forward(pod, 6379);
        if (!tls) {
            return Clients.connect("127.0.0.1", port, password());
        }
        try {
            Path trusted = Files.createDirectories(Path.of("target/authorities", namespace.name(), name));
            Files.writeString(trusted.resolve("ca.crt"), namespace.secret(name + "-internal", "ca.crt"));
            return Clients.connect("127.0.0.1", port, password(), trusted);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A port on loopback that leads to a pod's. */
    public int forward(String pod, int remote) {
        try {
            Process forward = new ProcessBuilder(
                            "kubectl",
                            "--kubeconfig",
                            namespace.cluster().kubeconfig().toString(),
                            "-n",
                            namespace.name(),
                            "port-forward",
                            pod,
                            ":" + remote)
                    .redirectErrorStream(true)
                    .start();
            forwards.add(forward);
            String line = forward.inputReader().readLine();
            Matcher port = FORWARDING.matcher(line);
            assertThat(port.find()).as(line).isTrue();
            return Integer.parseInt(port.group(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Fills the master, and returns the digest of its data. */
    public String load(int images) {
        try (Jedis jedis = connect(master())) {
            DataSets.everyType(jedis);
            DataSets.images(jedis, images);
            jedis.waitReplicas(status().replicas(), 60_000);
            return Clients.digest(jedis);
        }
    }

    /** There is one if they all have the same data. */
    public Set<String> digests(List<String> pods) {
        return pods.stream().map(pod -> redis(pod, "debug", "digest")).collect(Collectors.toSet());
    }

    public void assertEveryMemberHas(String digest) {
        for (String pod : members()) {
            Eventually.passes(
                    () -> assertThat(redis(pod, "debug", "digest")).as(pod).isEqualTo(digest));
        }
    }

    @Override
    public void close() {
        forwards.forEach(Commands::kill);
    }
}
