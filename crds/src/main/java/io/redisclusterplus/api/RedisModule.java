package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A module that Redis loads when it starts. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record RedisModule(
        @JsonPropertyDescription("The absolute path of its library in the Redis container: in the image, or on a volume"
                + " of spec.podTemplate.")
        @Required
        @Size(max = 512)
        @ValidationRule(
                value = "self.matches('^/[^[:cntrl:]]*[^/[:cntrl:]]$')",
                message = "must be the absolute path of a file, such as /opt/redis-stack/lib/rejson.so")
        String path,

        @JsonPropertyDescription("Its arguments. Each is passed as one word, exactly as it is. Put numbers in quotes.")
        @Size(max = 64)
        @Nullable
        List<String> args) {}
