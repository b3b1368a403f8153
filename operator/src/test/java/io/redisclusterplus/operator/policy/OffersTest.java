package io.redisclusterplus.operator.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OffersTest {
    private static HasMetadata offered(String namespace, String name) {
        return new SecretBuilder()
                .withNewMetadata()
                .withNamespace(namespace)
                .withName(name)
                .addToLabels(TenantPolicy.OPT_IN_LABEL, "true")
                .endMetadata()
                .build();
    }

    @Test
    void aNamespaceThatOffersMoreThanFitsIsClosedAndCostsNoOtherItsOffers() {
        Stream<HasMetadata> many = IntStream.range(0, 1000).mapToObj(i -> offered("greedy", "s".repeat(240) + i));

        assertThat(Offers.annotations(Stream.concat(many, Stream.of(offered("shop", "b"), offered("shop", "a")))))
                .isEqualTo(Map.of(
                        "offered.redisclusterplus.io/greedy", "claims-of/*",
                        "offered.redisclusterplus.io/shop", "secrets/a secrets/b"));
    }
}
