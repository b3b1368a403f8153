package io.redisclusterplus.operator.wiring;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.FieldsV1;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import org.junit.jupiter.api.Test;

class CompactManagedFieldsTest {
    private static final String POD = """
            {"apiVersion":"v1","kind":"Pod","metadata":{"managedFields":[{"fieldsV1":\
            {"f:spec":{"f:containers":{"k:{\\"name\\":\\"redis\\"}":{".":{}}}}},"manager":"m"}],"name":"p"}}""";

    @Test
    void theyReadAndWriteAsBefore() {
        ObjectMapper mapper = new ObjectMapper();
        new CompactManagedFields().customize(mapper);
        KubernetesSerialization compact = new KubernetesSerialization(mapper, false);

        Pod pod = compact.unmarshal(POD, Pod.class);

        assertThat(pod.getMetadata().getManagedFields().getFirst().getFieldsV1())
                .isNotExactlyInstanceOf(FieldsV1.class);
        assertThat(pod).isEqualTo(new KubernetesSerialization().unmarshal(POD, Pod.class));
        assertThat(compact.asJson(pod)).isEqualTo(POD);
        assertThat(compact.asJson(pod.edit().build())).isEqualTo(POD);
    }
}
