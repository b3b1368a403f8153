package io.redisclusterplus.operator.dependents;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.javaoperatorsdk.operator.processing.dependent.Matcher;
import io.javaoperatorsdk.operator.processing.dependent.kubernetes.CRUDKubernetesDependentResource;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
    private @Nullable R desired;
    private String digest = "";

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
        desired = wanted(objects.names()).orElse(null);
        if (desired != null) {
            digest = objects.digest(desired);
            reconcile(objects.names().resource(), objects.context());
        } else {
            objects.delete(resourceType(), name());
        }
    }

    @Override
    protected final R desired(RedisClusterPlus group, Context<RedisClusterPlus> context) {
        return requireNonNull(desired);
    }

    @Override
    public final Optional<R> getSecondaryResource(RedisClusterPlus group, Context<RedisClusterPlus> context) {
        return objects.findOwn(resourceType(), name());
    }

    @Override
    public final Matcher.Result<R> match(R actual, RedisClusterPlus group, Context<RedisClusterPlus> context) {
        boolean matches = objects.matches(
                actual, digest, () -> super.match(actual, group, context).matched());
        if (!matches) {
            OwnedObjects.checkMayOwn(context.getClient(), objects.names(), actual);
        }
        return Matcher.Result.nonComputed(matches);
    }

    @Override
    protected final void onCreated(RedisClusterPlus group, R created, Context<RedisClusterPlus> context) {
        objects.settle(created, digest);
    }

    @Override
    protected final void onUpdated(RedisClusterPlus group, R updated, R before, Context<RedisClusterPlus> context) {
        objects.settle(updated, digest);
    }
}
