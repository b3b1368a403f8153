package io.redisclusterplus.operator.objects;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Secret;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.tls.Certificates;
import io.redisclusterplus.wire.PodContract;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The Secret NAME-connection, which has all that an app needs to connect, in the layout of Service Binding. */
public final class ConnectionSecret {
    private ConnectionSecret() {}

    public static String name(Names names) {
        return names.group() + "-connection";
    }

    public static Secret of(Names names, Credentials credentials) {
        boolean tls = names.resource().getSpec().tls() != null;
        Optional<String> password = credentials.get(WellKnown.PASSWORD_KEY);
        Map<String, String> entries = new TreeMap<>(Map.of(
                "type", "redis", "provider", "redis-cluster-plus", "port", Integer.toString(PodContract.REDIS_PORT)));
        password.ifPresent(
                text -> entries.putAll(Map.of("username", RedisUsers.DEFAULT, WellKnown.PASSWORD_KEY, text)));
        if (tls) {
            entries.put("ssl", "true");
            credentials.get(Certificates.AUTHORITY).ifPresent(pem -> entries.put(Certificates.AUTHORITY, pem));
        }
        String start = (tls ? "rediss://" : "redis://")
                + password.map(text -> RedisUsers.DEFAULT + ":"
                                + URLEncoder.encode(text, UTF_8).replace("+", "%20") + "@")
                        .orElse("");
        Services main = Services.PROXY.isWanted(names) ? Services.PROXY : Services.MASTER;
        Map.of("", main, "master-", Services.MASTER, "read-", Services.READ, "replicas-", Services.REPLICAS)
                .forEach((prefix, service) -> {
                    if (service.isWanted(names)) {
                        entries.put(prefix + "host", service.host(names));
                        entries.put(prefix + "uri", start + service.host(names) + ":" + PodContract.REDIS_PORT);
                    }
                });
        return Credentials.secret(names, name(names), entries)
                .edit()
                .withType("servicebinding.io/redis")
                .build();
    }
}
