package io.redisclusterplus.operator.objects;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.RedisModule;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How a member's Redis comes by its modules: from its image's entry point, and from {@code spec.modules}. */
public final class Modules {
    private Modules() {}

    /** Valkey's images have both names, but valkey-bundle's entry point loads its modules only under Valkey's own. */
    static String serverCommand(String image) {
        return repositoryName(image).contains("valkey") ? "valkey-server" : "redis-server";
    }

    /**
     * One argument for each module. Redis reads an argument that starts with two hyphens as a line of configuration, so
     * a module's own {@code --option} must not stand alone.
     */
    static List<String> arguments(RedisClusterPlusSpec spec) {
        return requireNonNullElse(spec.modules(), List.<RedisModule>of()).stream()
                .map(module -> Stream.concat(
                                Stream.of(module.path()), requireNonNullElse(module.args(), List.<String>of()).stream())
                        .map(Modules::quoted)
                        .collect(Collectors.joining(" ", "--loadmodule ", "")))
                .toList();
    }

    /** As Redis's configuration takes it. No quote or line break is left, nor a {@code $(NAME)} for Kubernetes. */
    private static String quoted(String word) {
        StringBuilder text = new StringBuilder("\"");
        for (byte octet : word.getBytes(UTF_8)) {
            boolean plain = octet >= ' ' && octet <= '~' && "\"\\$".indexOf(octet) < 0;
            text.append(
                    plain ? Character.toString(octet) : "\\x" + HexFormat.of().toHexDigits(octet));
        }
        return text.append('"').toString();
    }

    /** Why the image's modules are not loaded, if it is known to have some and the spec is silent about them. */
    public static Optional<String> leftOut(RedisClusterPlusSpec spec, Images images) {
        String image = requireNonNullElse(spec.image(), images.redis());
        return Optional.of(image + " loads its modules from its CMD, which members do not run. List those you need,"
                        + " such as {path: /opt/redis-stack/lib/rejson.so}, or set it to []")
                .filter(any -> spec.modules() == null && repositoryName(image).startsWith("redis-stack"));
    }

    private static String repositoryName(String image) {
        return image.substring(image.lastIndexOf('/') + 1).replaceFirst("[:@].*", "");
    }
}
