package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.util.Collections;
import java.util.List;

/** What administrators, GitOps tools and downscalers do to a group's objects. */
class AdministrationIT extends ClusterTest {
    private String claims() {
        return namespace.get("pvc", "{.items[*].metadata.name}");
    }

    private static void assertWhole(Group group, String data) {
        group.awaitReady().assertEveryMemberHas(data);
        assertThat(group.status().condition("DataPreserved").orElseThrow()).matches(GroupCondition::holds);
    }

    @SideBySide
    void theLastCopyGoesOnlyOnRequest() {
        Group group = group("g", "{replicas: 1}").awaitReady();
        String data = group.load(5);
        List<String> pods = group.podUids();
        namespace.kubectl("delete", "statefulset", "g");
        assertWhole(group.awaitReplacementOf(pods), data);

        pods = group.podUids();
        group.patch("paused: true").awaitReason("Ready", "Paused");
        namespace.kubectl("delete", "statefulset", "g", "--cascade=foreground", "--wait=false");
        List<String> earlier = pods;
        Eventually.holds("the pods to be replaced", () -> Collections.disjoint(group.podUids(), earlier));
        assertWhole(group.patch("paused: false"), data);
        assertThat(group.events()).contains("LastCopyKept");

        String incarnations = group.incarnations();
        String password = group.password();
        group.recreateOverOrphans();
        assertWhole(group, data);
        assertThat(List.of(group.incarnations(), namespace.secret("g-auth", "password")))
                .containsExactly(incarnations, password);
        namespace.kubectl("delete", "rcp/g");
        Eventually.passes(() -> assertThat(namespace.kubectl("get", "statefulsets,services,pdb", "-o", "name"))
                .isEmpty());
    }

    private boolean mayEvict(String pod) {
        String eviction = """
                {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": "%s"},
                 "deleteOptions": {"dryRun": ["All"]}}
                """.formatted(pod);
        String path = "/api/v1/namespaces/" + namespace.name() + "/pods/" + pod + "/eviction";
        return namespace.attempt(eviction, "create", "--raw", path, "-f", "-").status() == 0;
    }

    @SideBySide
    void aDrainPassesOverABrokenReplicaAndLeavesTheLastCopy() {
        Group group = group("g", "{replicas: 2}").awaitReady();
        namespace.kubectl("create", "quota", "none", "--hard=pods=0");

        namespace.kubectl("delete", "pod", "g-2");
        group.awaitReason("Ready", "PodsNotCreated");
        Eventually.holds("the master to be evictable", () -> mayEvict("g-0"));

        namespace.kubectl("delete", "pod", "g-1");
        group.await(
                "both to be missed",
                status -> status.members().size() == 1
                        && status.condition("Ready").orElseThrow().reason().equals("PodsNotCreated"));
        Eventually.holds(
                "the budget to be judged",
                () -> namespace
                        .get("pdb/g", "{.status.currentHealthy} {.status.observedGeneration}")
                        .equals(namespace.get("pdb/g", "1 {.metadata.generation}")));
        assertThat(mayEvict("g-0")).isFalse();
    }

    @SideBySide
    void volumesOutliveHibernationAndDownscalersAndGoWithAScaleIn() {
        Group group = group(
                        "g",
                        "{replicas: 1, storage: {size: 1Gi, mode: RDB, deleteWithResource: true}, config: {save: ''}}")
                .awaitReady();
        String data = group.load(5);
        group.hibernate();
        assertThat(group.podUids()).isEmpty();
        assertWhole(group.patch("hibernate: false"), data);

        group.redis(group.master(), "set", "unsaved", "write");
        data = group.redis(group.master(), "debug", "digest");
        group.patch("paused: true").awaitReason("Ready", "Paused");

        namespace.kubectl("scale", "statefulset/g", "--replicas=0");
        Eventually.holds("the pods to stop", () -> group.podUids().isEmpty());
        namespace.kubectl("delete", "statefulset/g");
        assertThat(claims()).isEqualTo("data-g-0 data-g-1");

        assertWhole(group.patch("paused: false, replicas: 0"), data);
        Eventually.passes(() -> assertThat(claims()).isEqualTo("data-g-0"));
    }

    @SideBySide
    void aRestoredNamespaceIsAdoptedAndADamagedMemberIsFilledAgain() throws IOException {
        Group group =
                group("g", "{replicas: 1, storage: {size: 1Gi, mode: AOF}}").awaitReady();
        String data = group.load(5);
        group.backUp("b");
        String password = group.password();
        Eventually.passes(() -> assertThat(namespace.get("rcpbackup/b", "{.metadata.annotations}"))
                .contains("Completed"));
        String folder = namespace.get("rcpbackup/b", "{.status.location.path}");
        String saved = asABackupToolKeeps("secret,pdb,rcp,rcpbackup,svc,sts");

        namespace.kubectl("delete", "rcp/g", "rcpbackup/b", "--cascade=foreground");

        namespace.attempt(saved, "create", "-f", "-");
        assertWhole(group, data);
        assertThat(namespace.secret("g-auth", "password")).isEqualTo(password);

        assertThat(group.events()).contains("Adopted");
        assertThat(namespace.get("rcpbackup/b", "{.status.phase} {.status.location.path}"))
                .isEqualTo("Completed " + folder);
        assertThat(namespace.kubectl("get", "jobs", "-o", "name")).isEmpty();

        String replica = group.replicas().getFirst();
        Eventually.holds(
                "its AOF",
                () -> group.count(replica, "aof_rewrite_in_progress") + group.count(replica, "aof_rewrite_scheduled")
                        == 0);
        namespace.kubectl("exec", replica, "--", "sh", "-c", "echo garbage | tee appendonlydir/*.incr.aof");
        group.crashRedis(replica);
        group.awaitReason("Ready", "DamagedFiles");
        assertWhole(group, data);
        assertThat(namespace.kubectl("exec", replica, "--", "sh", "-c", "cat damaged/*/*.incr.aof"))
                .contains("garbage");

        List<String> pods = group.podUids();
        assertThat(new Plugin(namespace).run("restart", "g")).isEqualTo("g has been restarted");
        assertThat(group.podUids()).doesNotContainAnyElementsOf(pods);
        assertWhole(group, data);
    }

    /** With no uid, owner or status. */
    private String asABackupToolKeeps(String kinds) throws IOException {
        JsonNode list = new ObjectMapper().readTree(namespace.kubectl("get", kinds, "-o", "json"));
        for (JsonNode item : list.get("items")) {
            ((ObjectNode) item).remove("status");
            item.withObject("/metadata").retain("name", "labels", "annotations");
            if (item.at("/spec/clusterIP").asText().contains(".")) {
                item.withObject("/spec").remove(List.of("clusterIP", "clusterIPs"));
            }
        }
        return list.toString();
    }
}
