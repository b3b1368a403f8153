package io.redisclusterplus.operator.policy;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.redisclusterplus.api.Location;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The endpoints and buckets that a login is for, as its owner has listed them in annotations. */
final class AllowedStores {
    private static final String ENDPOINTS = "redisclusterplus.io/endpoints";
    private static final String BUCKETS = "redisclusterplus.io/buckets";

    /** Stands for a location that names no endpoint. */
    private static final String AWS = "https://s3.amazonaws.com";

    private AllowedStores() {}

    static boolean listsEndpoints(HasMetadata login) {
        return login.getMetadata().getAnnotations().containsKey(ENDPOINTS);
    }

    static Optional<String> refusal(HasMetadata login, Location.S3 store, boolean listRequired) {
        Map<String, String> notes = login.getMetadata().getAnnotations();
        String subject = "The " + login.getKind() + " " + login.getMetadata().getName();
        String endpoint = requireNonNullElse(store.endpoint(), AWS);
        if (listRequired && !listsEndpoints(login)) {
            return Optional.of(subject
                    + " is not used, because the operator is installed with security.strict. List the"
                    + " endpoints that it is for in its annotation "
                    + ENDPOINTS);
        }
        if (notes.containsKey(ENDPOINTS)
                && entries(notes.get(ENDPOINTS)).map(AllowedStores::normal).noneMatch(normal(endpoint)::equals)) {
            return Optional.of(
                    subject + " is not for " + endpoint + ": its annotation " + ENDPOINTS + " does not list that URL");
        }
        if (notes.containsKey(BUCKETS) && entries(notes.get(BUCKETS)).noneMatch(store.bucket()::equals)) {
            return Optional.of(subject + " is not for the bucket " + store.bucket() + ": its annotation " + BUCKETS
                    + " does not list it");
        }
        return Optional.empty();
    }

    private static Stream<String> entries(String list) {
        return Stream.of(list.split("[\\s,]+"));
    }

    /** Whole URLs are compared, since a prefix of one can be the start of any other host's name. */
    private static String normal(String url) {
        return url.toLowerCase(Locale.ROOT)
                .replaceFirst("/+$", "")
                .replaceFirst("^(https://[^/]+):443(/|$)", "$1$2")
                .replaceFirst("^(http://[^/]+):80(/|$)", "$1$2");
    }
}
