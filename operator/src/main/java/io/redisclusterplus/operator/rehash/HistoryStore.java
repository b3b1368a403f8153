package io.redisclusterplus.operator.rehash;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.operator.objects.Histories;
import io.redisclusterplus.operator.objects.Names;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a group's history in a ConfigMap. It is written only after a count has changed: soon at first, when a crash
 * would lose most of it, and then seldom. Nothing is written before what is there has been read.
 */
final class HistoryStore {
    private static final Logger LOG = LoggerFactory.getLogger(HistoryStore.class);
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(15);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

    private final KubernetesClient client;
    private final Names names;
    private boolean read;
    private boolean foreign;
    private boolean everChanged;
    private int savesOwed;
    private Duration pause = FIRST_PAUSE;
    private Instant notBefore = Instant.EPOCH;

    HistoryStore(KubernetesClient client, Names names) {
        this.client = client;
        this.names = names;
    }

    /** The saved history, once. A read that fails is tried again by a later call. */
    synchronized Optional<History> load(Instant now) {
        if (read || now.isBefore(notBefore)) {
            return Optional.empty();
        }
        notBefore = now.plus(FIRST_PAUSE);
        try {
            ConfigMap found = client.configMaps()
                    .inNamespace(names.namespace())
                    .withName(Histories.name(names))
                    .get();
            read = true;
            foreign = found != null && !found.getMetadata().getLabels().containsKey(Names.UID_LABEL);
            if (foreign) {
                warn("is not this group's, so the history is kept in memory only");
            }
            return Optional.ofNullable(found)
                    .filter(names::owns)
                    .map(own -> own.getData().get(Histories.KEY))
                    .map(History::fromJson);
        } catch (KubernetesClientException | IllegalArgumentException e) {
            warn("cannot be read: " + e.getMessage());
            return Optional.empty();
        }
    }

    /** A change becomes a point only at the next step of the history, so one save may come too soon for it. */
    synchronized void noteChange() {
        everChanged = true;
        savesOwed = 2;
    }

    synchronized void saveIfDue(History history, Instant now) {
        if (read && savesOwed > 0 && !now.isBefore(notBefore)) {
            notBefore = now.plus(pause);
            pause = Duration.ofMillis(Math.min(pause.toMillis() * 5 / 4, LONGEST_PAUSE.toMillis()));
            save(history);
        }
    }

    synchronized void save(History history) {
        if (!read || foreign || !everChanged) {
            return;
        }
        try {
            client.resource(Histories.of(names, history.toJson()))
                    .fieldManager("rcp-operator")
                    .forceConflicts()
                    .serverSideApply();
            savesOwed--;
        } catch (KubernetesClientException e) {
            warn("cannot be written: " + e.getMessage());
        }
    }

    private void warn(String what) {
        LOG.warn("{}/{}: the ConfigMap {} {}", names.namespace(), names.group(), Histories.name(names), what);
    }
}
