package io.redisclusterplus.cli.doctor;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The result of one check.
 *
 * @param subject the group or the pod that it is about
 * @param remedy what to mend
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Finding(
        String check,
        String subject,
        Result result,
        String detail,
        @Nullable String remedy) {
    /** A warning is something that works less well than it could, or that could not be checked. */
    public enum Result {
        OK,
        WARNING,
        FAILED;

        @JsonValue
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Finding ok(String check, String subject, String detail) {
        return new Finding(check, subject, Result.OK, detail, null);
    }

    static Finding warning(String check, String subject, String detail, @Nullable String remedy) {
        return new Finding(check, subject, Result.WARNING, detail, remedy);
    }

    static Finding failed(String check, String subject, String detail, @Nullable String remedy) {
        return new Finding(check, subject, Result.FAILED, detail, remedy);
    }
}
