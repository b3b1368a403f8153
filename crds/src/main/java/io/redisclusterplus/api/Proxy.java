package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import org.jspecify.annotations.Nullable;

/** The proxies behind NAME-proxy. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Proxy(
        @JsonPropertyDescription("How many to run.") @Default("2") @Min(0) @Max(64)
        Integer replicas,

        @JsonPropertyDescription(
                "ReadYourWrites: a connection sees its own writes. Master: every read goes to the master."
                        + " Eventual: any member within the lag limit may answer.")
        @Default("ReadYourWrites")
        Consistency consistency,

        @JsonPropertyDescription("CPU and memory of each. The default memory limit is 384Mi.") @Nullable
        Resources resources) {

    /** Where reads go. */
    public enum Consistency {
        ReadYourWrites,
        Master,
        Eventual
    }
}
