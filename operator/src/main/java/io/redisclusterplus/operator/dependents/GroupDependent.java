package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.javaoperatorsdk.operator.processing.dependent.Matcher;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.CRUDKubernetesDependentResource;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import java.util.Optional;

/**
 * A dependent resource for one pass over one group. It shares the group's informers, and takes over nobody else's
 * object.
 *
 * <p>The pass runs each by itself and not as a workflow, because one that fails becomes a condition and stops no other.
 */
@Ignore
public abstract class GroupDependent<R extends HasMetadata>
        extends CRUDKubernetesDependentResource<R, RedisClusterPlus> {
    private final OwnedObjects objects;

    @SuppressWarnings("this-escape")
    GroupDependent(Class<R> type, String name, OwnedObjects objects) {
        super(type, name);
        this.objects = objects;
        setEventSource(objects.caches().source(type));
    }

    /** Empty if the spec does not ask for the object. */
    abstract Optional<R> wanted(Names names);

    /** Creates, updates or deletes the object. */
    public final void reconcile() {
        if (wanted(objects.names()).isPresent()) {
            reconcile(objects.names().resource(), objects.context());
        } else {
            objects.delete(resourceType(), name());
        }
    }

    @Override
    protected final R desired(RedisClusterPlus group, Context<RedisClusterPlus> context) {
        return wanted(objects.names()).orElseThrow();
    }

    @Override
    public final Optional<R> getSecondaryResource(RedisClusterPlus group, Context<RedisClusterPlus> context) {
        return objects.findOwn(resourceType(), name());
    }

    @Override
    public final Matcher.Result<R> match(R actual, RedisClusterPlus group, Context<RedisClusterPlus> context) {
        R desired = desired(group, context);
        if (objects.isSettled(actual, desired)) {
            return Matcher.Result.nonComputed(true);
        }
        Matcher.Result<R> result = super.match(actual, group, context);
        if (result.matched()) {
            objects.settle(actual, desired);
        }
        return result;
    }

    @Override
    protected final void onCreated(RedisClusterPlus group, R created, Context<RedisClusterPlus> context) {
        objects.settle(created, desired(group, context));
    }

    @Override
    protected final void onUpdated(RedisClusterPlus group, R updated, R before, Context<RedisClusterPlus> context) {
        objects.settle(updated, desired(group, context));
    }
}
