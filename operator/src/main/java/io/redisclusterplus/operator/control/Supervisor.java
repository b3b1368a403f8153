package io.redisclusterplus.operator.control;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.decision.Action;
import io.redisclusterplus.operator.decision.Decider;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.Notice;
import io.redisclusterplus.wire.Assignment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Observes, decides and acts on who is one group's master, until the resource is deleted.
 *
 * <p>It runs on a thread of its own in both operator pods, apart from the pass that writes objects and status. So a
 * failover waits neither for that pass, nor for another group, nor for the lease to change hands. Two supervisors
 * cannot disagree in effect: each change of intent is saved under a lock on its epoch before anything is done about it.
 */
final class Supervisor {
    private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
    private static final Duration TICK = Duration.ofMillis(100);

    /** While no pod has an address, there is nothing to notice quickly. */
    private static final Duration IDLE_TICK = Duration.ofSeconds(2);

    /** After a gap this long every member looks silent, through no fault of its own. */
    private static final Duration STALLED = Duration.ofMillis(600);

    private static final Duration TIME_TO_HEAR_AGAIN = Duration.ofMillis(300);
    private static final Duration LOOK_AT_NAMESPACE_EVERY = Duration.ofSeconds(2);

    private final Names names;
    private final Caches caches;
    private final GroupApi api;
    private final BooleanSupplier leading;
    private final Clock clock;
    private final Observer observer;
    private final Semaphore wake = new Semaphore(0);
    private volatile Intent known = GroupSnapshot.UNLED;
    private String lastComplaint = "";
    private Instant namespaceSeenAt = Instant.EPOCH;
    private boolean givenUp;

    Supervisor(Names names, Caches caches, GroupApi api, Images images, BooleanSupplier leading, Clock clock) {
        this.names = names;
        this.caches = caches;
        this.api = api;
        this.leading = leading;
        this.clock = clock;
        observer = new Observer(caches, images, wake::release);
    }

    GroupSnapshot snapshot(RedisClusterPlus resource) {
        Intent cached = GroupApi.intentOf(resource);
        Intent saved = known;
        return observer.snapshot(resource, cached.epoch() > saved.epoch() ? cached : saved, leading.getAsBoolean());
    }

    Optional<Credentials> credentials() {
        return observer.credentials();
    }

    boolean hasMembersToAsk() {
        return observer.hasChannels();
    }

    /** Something has changed in the caches. */
    void wake() {
        wake.release();
    }

    void run() {
        try (observer) {
            for (Optional<RedisClusterPlus> resource; (resource = caches.latest(names)).isPresent(); ) {
                if (!givenUp) {
                    pass(resource.get());
                }
                long before = System.nanoTime();
                if (wake.tryAcquire((observer.hasChannels() ? TICK : IDLE_TICK).toMillis(), TimeUnit.MILLISECONDS)) {
                    wake.drainPermits();
                }
                if (observer.hasChannels() && System.nanoTime() - before > STALLED.toNanos()) {
                    Thread.sleep(TIME_TO_HEAR_AGAIN);
                }
            }
        } catch (InterruptedException e) {
            LOG.debug("Stopped");
        }
    }

    private void pass(RedisClusterPlus resource) {
        attempt(() -> {
            GroupSnapshot group = snapshot(resource);
            for (Action action : Decider.decide(group, clock.instant())) {
                if (attempt(() -> carryOut(group.intent(), action)) && action instanceof Action.SaveIntent) {
                    wake();
                    return;
                }
            }
            giveUpWithTheNamespace(group);
        });
    }

    /**
     * A namespace loses its pods first, and can get no new ones. A master would wait in vain for an heir, and hold the
     * deletion up, for as long as it hears from an operator.
     */
    private void giveUpWithTheNamespace(GroupSnapshot group) {
        Instant now = clock.instant();
        if (!group.members().isEmpty()
                && group.members().stream().allMatch(member -> member.pod().terminating())
                && namespaceSeenAt.plus(LOOK_AT_NAMESPACE_EVERY).isBefore(now)) {
            namespaceSeenAt = now;
            givenUp = api.namespaceIsBeingDeleted();
            if (givenUp) {
                observer.close();
            }
        }
    }

    private void carryOut(Intent intent, Action action) {
        switch (action) {
            case Action.SaveIntent(Intent next) -> save(intent, next);
            case Action.Assign(Assignment assignment) -> observer.offer(assignment);
            case Action.Route(String podName) -> api.route(podName);
            case Action.Label(PodState pod, boolean master) -> api.label(pod, master);
        }
    }

    private void save(Intent before, Intent next) {
        try {
            api.saveIntent(before, next);
        } catch (KubernetesClientException e) {
            known = api.readIntent();
            if (known.epoch() == before.epoch() && e.getCode() != 409) {
                throw e;
            }
            return;
        }
        known = next;
        if (!before.vacant() && !next.vacant() && next.master() != null) {
            LOG.info(
                    "{}/{}: epoch {} has {} voters",
                    names.namespace(),
                    names.group(),
                    next.epoch(),
                    next.voters().size());
        }
        // Writes are waiting, so nothing here waits for an Event.
        Thread.ofVirtual().start(() -> Notice.between(before, next).forEach(api::announce));
    }

    /** One action that fails keeps no other from being tried. */
    private boolean attempt(Runnable step) {
        try {
            step.run();
            return true;
        } catch (RuntimeException e) {
            if (!e.toString().equals(lastComplaint)) {
                lastComplaint = e.toString();
                LOG.warn(
                        "{}/{}: {}",
                        names.namespace(),
                        names.group(),
                        e,
                        e instanceof KubernetesClientException ? null : e);
            }
            return false;
        }
    }
}
