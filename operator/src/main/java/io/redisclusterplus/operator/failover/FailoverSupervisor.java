package io.redisclusterplus.operator.failover;

import io.fabric8.kubernetes.api.model.Pod;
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
import io.redisclusterplus.operator.observe.MemberChannel;
import io.redisclusterplus.operator.observe.UnsupportedPods;
import io.redisclusterplus.operator.status.GroupEvent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Observes, decides and acts on who is one group's master, until the resource is deleted.
 *
 * <p>It runs on a thread of its own in both operator pods, apart from the pass that writes objects and status. So a
 * failover waits neither for that pass, nor for another group, nor for the lease to change hands. Two supervisors
 * cannot disagree in effect: each change of intent is saved under a lock on its epoch before anything is done about it.
 *
 * <p>It decides when a member or a cache has news. For the sake of deadlines it also decides after a pause, which grows
 * with the time since the last change.
 */
public final class FailoverSupervisor {
    private static final Logger LOG = LoggerFactory.getLogger(FailoverSupervisor.class);
    private static final Duration TICK = Duration.ofMillis(100);

    /** The deadlines of a failover all come within this time of some change. */
    private static final Duration ALERT_FOR = Duration.ofSeconds(5);

    /** Every other deadline counts from a change too, and is met to within this share of its length. */
    private static final int PAUSES_PER_QUIET_TIME = 10;

    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(10);
    private static final Duration LOOK_AT_NAMESPACE_EVERY = Duration.ofSeconds(2);

    private final Names names;
    private final GroupApi api;
    private final Shared shared;
    private final GroupObserver observer;
    private final Semaphore wake = new Semaphore(0);
    private final Semaphore sampled = new Semaphore(0);
    private volatile long changedAt = System.nanoTime();
    private volatile @Nullable GroupSnapshot state;
    private volatile Intent known = GroupSnapshot.INITIAL_INTENT;
    private volatile @Nullable Problem problem;
    private String lastComplaint = "";
    private Instant namespaceSeenAt = Instant.EPOCH;
    private boolean givenUp;

    /**
     * What the supervisors of one operator pod share.
     *
     * @param onChange is told of each group in which something has happened
     */
    public record Shared(
            Caches caches,
            Images images,
            BooleanSupplier leading,
            Clock clock,
            FailoverPriority priority,
            Consumer<Names> onChange) {}

    public FailoverSupervisor(Names names, GroupApi api, Shared shared) {
        this.names = names;
        this.api = api;
        this.shared = shared;
        observer = new GroupObserver(shared.caches(), shared.images(), shared.clock(), new MemberChannel.Listener() {
            @Override
            public void onNews() {
                wake();
            }

            @Override
            public void onSample() {
                sampled.release();
            }
        });
    }

    public GroupSnapshot snapshot(RedisClusterPlus resource) {
        Intent cached = StatusWriter.intentOf(resource);
        Intent saved = known;
        return observer.snapshot(
                resource,
                cached.epoch() > saved.epoch() ? cached : saved,
                shared.leading().getAsBoolean());
    }

    public Optional<Credentials> credentials() {
        return observer.credentials();
    }

    /** Why it cannot decide on this group, and so could not fail it over. */
    public Optional<Problem> problem() {
        return Optional.ofNullable(problem);
    }

    /** Returns when a master has a new sample, and after that time at the latest. */
    public void awaitSample(Duration limit) throws InterruptedException {
        await(sampled, limit);
    }

    /** How long to wait before looking again at something that only time could change, within those bounds. */
    public Duration pause(Duration shortest, Duration longest) {
        Duration quiet = Duration.ofNanos(System.nanoTime() - changedAt);
        return quiet.compareTo(ALERT_FOR) < 0
                ? shortest
                : Duration.ofMillis(
                        Math.clamp(quiet.toMillis() / PAUSES_PER_QUIET_TIME, shortest.toMillis(), longest.toMillis()));
    }

    /** Whether every member that has been heard is idle. */
    public boolean idle() {
        GroupSnapshot last = state;
        return last != null
                && last.members().stream()
                        .flatMap(member -> member.report().stream())
                        .allMatch(MemberReport::idle);
    }

    /** Something may have changed. */
    public void wake() {
        wake.release();
    }

    public void run() {
        try (observer) {
            for (Optional<RedisClusterPlus> resource;
                    (resource = shared.caches().latest(names)).isPresent(); ) {
                if (!givenUp) {
                    pass(resource.get());
                }
                await(wake, pause(TICK, LONGEST_PAUSE));
            }
        } catch (InterruptedException e) {
            LOG.debug("Stopped");
        }
        sampled.release();
    }

    private static void await(Semaphore signal, Duration limit) throws InterruptedException {
        if (signal.tryAcquire(limit.toMillis(), TimeUnit.MILLISECONDS)) {
            signal.drainPermits();
        }
    }

    /** An action that is still due has not worked yet, which counts as a change. */
    private void note(GroupSnapshot group, List<Action> actions) {
        GroupSnapshot now = group.withoutFigures();
        boolean changed = !now.equals(state);
        state = now;
        if (changed || group.requested() != null || actions.stream().anyMatch(action -> isAnswerable(group, action))) {
            changedAt = System.nanoTime();
        }
        if (changed) {
            shared.onChange().accept(names);
        }
    }

    /** A member that is silent brings news when it is heard again. */
    private static boolean isAnswerable(GroupSnapshot group, Action action) {
        return !(action instanceof Action.Assign(Assignment assignment))
                || group.members().stream()
                        .anyMatch(member -> member.pod().uid().equals(assignment.podUid()) && !member.silent());
    }

    private void pass(RedisClusterPlus resource) {
        attempt(() -> {
            GroupSnapshot group;
            List<Action> actions;
            try {
                group = snapshot(resource);
                actions = UnsupportedPods.among(shared.caches().all(Pod.class, names))
                                .isPresent()
                        ? List.of()
                        : group.topology().decide(shared.clock().instant());
                note(group, actions);
                problem = null;
            } catch (CachesStoppedException e) {
                return;
            } catch (RuntimeException e) {
                problem = Problem.unexpected("FailoverBroken", e);
                changedAt = System.nanoTime();
                shared.onChange().accept(names);
                throw e;
            }
            for (Action action : actions) {
                if (attempt(() -> execute(group.intent(), action)) && action instanceof Action.SaveIntent) {
                    wake();
                    return;
                }
            }
            if (!group.intent().vacant()) {
                shared.priority().end(names.key());
            }
            stopIfNamespaceIsDeleted(group);
        });
    }

    /**
     * A namespace loses its pods first, and can get no new ones. A master would wait in vain for an heir, and hold the
     * deletion up, for as long as it hears from an operator.
     */
    private void stopIfNamespaceIsDeleted(GroupSnapshot group) {
        Instant now = shared.clock().instant();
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
        if (before.master() != null && !before.vacant() && next.vacant()) {
            shared.priority().begin(names.key());
        }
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
        Thread.ofVirtual().start(() -> {
            shared.priority().awaitTurn();
            GroupEvent.between(before, next).forEach(api::recordEvent);
        });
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
