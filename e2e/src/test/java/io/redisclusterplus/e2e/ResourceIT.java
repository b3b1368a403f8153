package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Commands;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResourceIT extends ClusterTest {
    private static final String[][] REFUSED = {
        {"{replicas: -1}", "spec.replicas", "greater than or equal to 0"},
        {"{replicas: 65}", "spec.replicas", "less than or equal to 64"},
        {"{replicas: 1, minReplicas: 2}", "spec.minReplicas", "must not be more than replicas"},
        {"{replica: 1}", "spec.replica", "unknown field"},
        {"{image: 'my redis'}", "spec.image", "must be an image reference"},
        {"{image: 'redis:6.2-alpine'}", "spec.image", "Redis 7.0 or later"},
        {"{resources: {limits: {memory: 2GB}}}", "spec.resources.limits.memory", "at least 32Mi"},
        {"{resources: {limits: {memory: 512m}}}", "spec.resources.limits.memory", "at least 32Mi"},
        {"{resources: {limits: {cpu: 0}}}", "resources", "cpu must be a number of cores above zero"},
        {"{resources: {limits: {cpu: lots}}}", "spec.resources.limits.cpu", "lots"},
        {"{restore: {backupName: b, resources: {limits: {cpu: ''}}}}", "restore.resources.limits.cpu", "should match"},
        {"{restore: {backupName: b, resources: {limits: {cpu: 0}}}}", "resources", "cores above zero"},
        {
            "{resources: {requests: {memory: 2Gi}, limits: {memory: 1Gi}}}",
            "spec.resources",
            "must not be more than limits.memory"
        },
        {"{resources: {requests: {cpu: 2}, limits: {cpu: 0.5}}}", "resources", "must not be more than limits.cpu"},
        {"{config: {RequirePass: x}}", "spec.config", "RequirePass cannot be set"},
        {"{config: {replicaof: 'a 1'}}", "spec.config", "replicaof cannot be set"},
        {"{config: {\"hz 1\\nport\": 1}}", "spec.config", "only letters"},
        {"{config: {hz: 1, HZ: 2}}", "spec.config", "twice"},
        {"{config: {appendonly: 'no'}}", "spec.config", "follows spec.storage"},
        {"{storage: {enabled: false}, config: {appendonly: 'yes'}}", "spec.config", "follows spec.storage"},
        {"{storage: {enabled: false}, hibernate: true}", "spec.hibernate", "would lose its data"},
        {"{config: {save: [1, 2]}}", "spec.config", "must be text, a number, yes or no"},
        {"{auth: {users: [{name: rcp-x, secretName: s, rules: +get}]}}", "users[0].name", "start with rcp-"},
        {"{auth: {users: [{name: u, secretName: s, rules: '+get >pw'}]}}", "users[0].rules", "goes in the Secret"},
        {"{storage: {size: 10GB}}", "spec.storage.size", "at least 16Mi"},
        {"{importFrom: {host: 'old:6379'}}", "spec.importFrom.host", "no port"},
        {"{podTemplate: {spec: {nodeSelecter: {}}}}", "nodeSelecter", "unknown field"},
        {"{podTemplate: {spec: {containers: [{name: redis, image: x}]}}}", "containers", "cannot be set here"},
        {
            "{podTemplate: {spec: {containers: [{name: sync, resources: {limits: {memory: 1GB}}}]}}}",
            "containers[0].resources.limits.memory",
            "1GB"
        },
        {"{podTemplate: {spec: {volumes: [{name: v, emptyDir: {sizeLimit: 1GB}}]}}}", "emptyDir.sizeLimit", "1GB"},
        {"{config: {databases: 0}}", "spec.config", "from 1 to 9999"},
        {"{sync: {transport: UDP}}", "spec.sync.transport", "supported values"},
        {"{sync: {transport: RDMA}}", "spec.sync.rdma", "is needed when transport is RDMA"},
        {"{sync: {tableSize: 1Mi}}", "spec.sync.tableSize", "from 8Mi to 2Gi"},
        {"{sync: {tableSize: 3Gi}}", "spec.sync.tableSize", "from 8Mi to 2Gi"},
        {"{sync: {rdma: {}}}", "spec.sync.rdma.resourceName", "Required"},
        {"{sync: {rdma: {resourceName: cpu}}}", "spec.sync.rdma.resourceName", "device plugin's resource"},
        {"{sync: {rdma: {resourceName: a/b, network: 'x, y'}}}", "spec.sync.rdma.network", "NetworkAttachmentDefinition"
        },
        {"{auth: {secretName: My_Secret}}", "spec.auth.secretName", "name of a Secret"},
    };

    private Commands.Result tryOut(String yaml) {
        return namespace.attempt(yaml, "apply", "--dry-run=server", "-o", "jsonpath={.spec}", "-f", "-");
    }

    @Test
    void aBadSpecIsRefusedWithTheFieldAndTheReason() {
        for (String[] bad : REFUSED) {
            Commands.Result result = tryOut(Group.yaml("g", bad[0]));
            assertThat(result.status()).as(bad[0]).isNotZero();
            assertThat(result.output()).as(bad[0]).contains(bad[1], bad[2]);
        }
    }

    @Test
    void aNameThatServicesCannotCarryIsRefused() {
        for (String name : List.of("1st", "a.b", "a".repeat(53))) {
            assertThat(tryOut(Group.yaml(name, "{}")).output()).contains("metadata.name must start with a letter");
        }
    }

    @Test
    void aResourceWithoutASpecGetsTheDefaults() {
        assertThat(tryOut(Group.yaml("g", "null").replace("spec: null", "")).orFail())
                .isEqualTo("{\"minReplicas\":0,\"rehashGuard\":{\"mode\":\"Auto\"},"
                        + "\"replicas\":2,\"sync\":{\"maxLagSeconds\":10,"
                        + "\"tableSize\":\"256Mi\",\"transport\":\"Auto\"}}");
    }

    @Test
    void coresMayBeAFractionAsInAPod() {
        assertThat(tryOut(Group.yaml(
                                "g",
                                "{resources: {requests: {cpu: 0.5}, limits: {cpu: 1500m, ephemeral-storage: 1Gi}}}"))
                        .orFail())
                .contains("\"cpu\":0.5", "ephemeral-storage");
    }

    @Test
    void everyExampleIsAcceptedAlsoAsWindowsSavesIt() throws IOException {
        File[] examples = new File("deploy/examples").listFiles();
        assertThat(examples).hasSizeGreaterThanOrEqualTo(3);
        List<String> names = new ArrayList<>();
        for (File example : examples) {
            // What comes before the group is a network attachment, which needs Multus.
            String group =
                    List.of(Files.readString(example.toPath()).split("---\n")).getLast();
            assertThat(tryOut("\uFEFF" + group.replace("\n", "\r\n")).orFail())
                    .isEqualTo(tryOut(group).orFail());
            names.add(group.replaceFirst("(?s).*?\n  name: (\\S+).*", "$1"));
        }
        assertThat(names)
                .as("so that they can stand side by side")
                .contains("gallery")
                .doesNotHaveDuplicates();
    }

    @Test
    void everyFieldHasADescription() throws IOException {
        JsonNode schema = new ObjectMapper()
                .readTree(cluster.kubectl("get", "crd", "redisclusterpluses.redisclusterplus.io", "-o", "json"))
                .at("/spec/versions/0/schema/openAPIV3Schema");

        assertDescribed("rcp", schema);
        assertThat(cluster.kubectl("explain", "rcp.spec.sync.tableSize")).contains("The most memory");
    }

    private static void assertDescribed(String path, JsonNode field) {
        assertThat(field.path("description").asText()).as(path).isNotEmpty();
        if (path.matches(".*(podTemplate.spec|networkPolicy)\\.\\w+")) {
            return; // These are Kubernetes's own types.
        }
        (field.has("items") ? field.get("items") : field)
                .path("properties")
                .properties()
                .forEach(inner -> assertDescribed(path + "." + inner.getKey(), inner.getValue()));
    }
}
