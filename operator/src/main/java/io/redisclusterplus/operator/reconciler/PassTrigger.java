package io.redisclusterplus.operator.reconciler;

import io.javaoperatorsdk.operator.processing.event.Event;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.AbstractEventSource;
import io.redisclusterplus.api.RedisClusterPlus;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Starts a pass over a group whose next is a long way off, for a reason that no informer sees. */
final class PassTrigger extends AbstractEventSource<Void, RedisClusterPlus> {
    private final Set<ResourceID> resting = ConcurrentHashMap.newKeySet();

    PassTrigger() {
        super(Void.class);
    }

    /** Call it before a pass, so that nothing is missed that happens meanwhile. */
    void arm(ResourceID group) {
        resting.add(group);
    }

    /** The next pass comes soon enough, or never. */
    void disarm(ResourceID group) {
        resting.remove(group);
    }

    void fire(ResourceID group) {
        if (resting.remove(group) && isRunning()) {
            getEventHandler().handleEvent(new Event(group));
        }
    }

    @Override
    public Set<Void> getSecondaryResources(RedisClusterPlus primary) {
        return Set.of();
    }
}
