package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.Tags;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.operator.guard.GuardMetrics;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.tls.Certificates;
import io.redisclusterplus.tls.Pem;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/** One group's metrics. Only the operator pod that leads has them. */
final class GroupGauges implements AutoCloseable {
    /** The gauges of every group. The registry's own search goes through all meters. */
    private static final Map<Key, Shown> REGISTERED = new ConcurrentHashMap<>();

    private final Map<Key, Shown> shown = new HashMap<>();
    private String certificate = "";
    private long expires;
    private boolean retired;

    private record Key(String name, Tags tags) {}

    private record Shown(Gauge gauge, AtomicReference<Number> value) {}

    synchronized void show(
            Names names, RedisClusterPlusStatus status, Intent intent, Optional<Credentials> credentials) {
        if (retired) {
            return;
        }
        Tags group = Tags.of("namespace", names.namespace(), "cluster", names.group());
        RedisClusterPlusSpec spec = names.resource().getSpec();
        Map<Key, Number> figures = new HashMap<>();
        status.conditions()
                .forEach(condition -> figures.put(
                        new Key(
                                "rcp_cluster_condition",
                                group.and("type", condition.type(), "reason", condition.reason())),
                        condition.holds() ? 1L : 0L));
        figures.put(new Key("rcp_cluster_replicas_desired", group), spec.replicas());
        figures.put(new Key("rcp_cluster_replicas_ready", group), status.readyReplicas());
        figures.put(
                new Key("rcp_cluster_master_term", group),
                intent.master() == null ? 0 : intent.master().term());
        for (MemberStatus member : status.members()) {
            figures.put(new Key("rcp_member_lag_bytes", group.and("member", member.name())), member.lagBytes());
            figures.put(new Key("rcp_member_filled_percent", group.and("member", member.name())), member.percent());
        }
        Optional.ofNullable(status.importLagBytes())
                .ifPresent(lag -> figures.put(new Key("rcp_import_lag_bytes", group), lag));
        credentials
                .flatMap(known -> known.get(Certificates.CERTIFICATE))
                .ifPresent(
                        text -> figures.put(new Key("rcp_certificate_expiry_timestamp_seconds", group), expiry(text)));
        Optional.ofNullable(names.resource().getStatus())
                .map(RedisClusterPlusStatus::rehash)
                .map(GuardMetrics::of)
                .ifPresent(guard ->
                        guard.forEach((name, value) -> figures.put(new Key("rcp_rehash_" + name, group), value)));
        showOnly(figures);
    }

    private long expiry(String text) {
        if (!text.equals(certificate)) {
            certificate = text;
            try {
                expires = Pem.certificates(Certificates.CERTIFICATE, text)
                        .getFirst()
                        .getNotAfter()
                        .toInstant()
                        .getEpochSecond();
            } catch (IOException e) {
                expires = 0;
            }
        }
        return expires;
    }

    private void showOnly(Map<Key, Number> figures) {
        shown.entrySet()
                .removeIf(entry -> !figures.containsKey(entry.getKey()) && withdraw(entry.getKey(), entry.getValue()));
        figures.forEach((key, figure) -> shown.computeIfAbsent(key, added -> register(added, figure))
                .value()
                .set(figure));
    }

    private static Shown register(Key key, Number figure) {
        AtomicReference<Number> value = new AtomicReference<>(figure);
        return requireNonNull(REGISTERED.compute(key, (same, earlier) -> {
            // A deleted group of this name may not have withdrawn its own yet.
            if (earlier != null) {
                Metrics.globalRegistry.remove(earlier.gauge());
            }
            return new Shown(
                    Gauge.builder(key.name(), value::get)
                            .tags(key.tags())
                            .description("See docs/monitoring.md")
                            .register(Metrics.globalRegistry),
                    value);
        }));
    }

    private static boolean withdraw(Key key, Shown own) {
        REGISTERED.computeIfPresent(key, (same, registered) -> {
            if (!registered.equals(own)) {
                return registered;
            }
            Metrics.globalRegistry.remove(own.gauge());
            return null;
        });
        return true;
    }

    /** Withdraws the gauges for good, so that a pass which is still under way leaves none behind. */
    synchronized void retire() {
        retired = true;
        close();
    }

    @Override
    public synchronized void close() {
        showOnly(Map.of());
    }
}
