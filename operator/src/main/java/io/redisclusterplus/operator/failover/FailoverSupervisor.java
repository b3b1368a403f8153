package io.redisclusterplus.operator.failover;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.decision.Action;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.CachesStoppedException;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.StatusWriter;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.GroupEvent;
import io.redisclusterplus.wire.Assignment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Observes, decides and acts on who is one group's master, until the resource is deleted.
 *
 * <p>It runs on a thread of its own in both operator pods, apart from the pass that writes objects and status. So a
 * failover waits neither for that pass, nor for another group, nor for the lease to change hands. Two supervisors
 * cannot disagree in effect: each change of intent is saved under a lock on its epoch before anything is done about it.
 */
public final class FailoverSupervisor {
    private static final Logger LOG = LoggerFactory.getLogger(FailoverSupervisor.class);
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
    private final GroupObserver observer;
    private final Semaphore wake = new Semaphore(0);
    private volatile Intent known = GroupSnapshot.INITIAL_INTENT;
    private volatile @Nullable Problem problem;
    private String lastComplaint = "";
    private Instant namespaceSeenAt = Instant.EPOCH;
    private boolean givenUp;

    public FailoverSupervisor(
            Names names, Caches caches, GroupApi api, Images images, BooleanSupplier leading, Clock clock) {
        this.names = names;
        this.caches = caches;
        this.api = api;
        this.leading = leading;
        this.clock = clock;
        observer = new GroupObserver(caches, images, clock, wake::release);
    }

    public GroupSnapshot snapshot(RedisClusterPlus resource) {
        Intent cached = StatusWriter.intentOf(resource);
        Intent saved = known;
        return observer.snapshot(resource, cached.epoch() > saved.epoch() ? cached : saved, leading.getAsBoolean());
    }

    public Optional<Credentials> credentials() {
        return observer.credentials();
    }

    /** Why it cannot decide on this group, and so could not fail it over. */
    public Optional<Problem> problem() {
        return Optional.ofNullable(problem);
    }

    public boolean hasMembersToAsk() {
        return observer.hasChannels();
    }

    /** Something has changed in the caches. */
    public void wake() {
        wake.release();
    }

    public void run() {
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
            GroupSnapshot group;
            List<Action> actions;
            try {
                group = snapshot(resource);
                actions = group.topology().decide(clock.instant());
                problem = null;
            } catch (CachesStoppedException e) {
                return;
            } catch (RuntimeException e) {
                problem = Problem.unexpected("FailoverBroken", e);
                throw e;
            }
            for (Action action : actions) {
                if (attempt(() -> execute(group.intent(), action)) && action instanceof Action.SaveIntent) {
                    wake();
                    return;
                }
            }
            stopIfNamespaceIsDeleted(group);
        });
    }

    /**
     * A namespace loses its pods first, and can get no new ones. A master would wait in vain for an heir, and hold the
     * deletion up, for as long as it hears from an operator.
     */
    private void stopIfNamespaceIsDeleted(GroupSnapshot group) {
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

    private void execute(Intent intent, Action action) {
        switch (action) {
            case Action.SaveIntent(Intent next) -> save(intent, next);
            case Action.Assign(Assignment assignment) -> observer.offer(assignment);
            case Action.Route(String podName) -> api.route(podName);
            case Action.Label(PodState pod, boolean master) -> api.label(pod, master);
        }
    }

    private void save(Intent before, Intent next) {
        try {
            api.status().saveIntent(before, next);
        } catch (KubernetesClientException e) {
            known = api.status().readIntent();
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
        Thread.ofVirtual().start(() -> GroupEvent.between(before, next).forEach(api::recordEvent));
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
