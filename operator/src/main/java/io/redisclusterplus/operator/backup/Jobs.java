package io.redisclusterplus.operator.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.WellKnown;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The Jobs of one backup or group. They are few and short-lived, so they are asked for, and not watched. */
record Jobs(KubernetesClient client, HasMetadata owner) {
    static final String OWNER_LABEL = "redisclusterplus.io/job-of";

    /** Unique to {@code what}, and short enough for the label that Kubernetes makes of it. */
    static String name(String group, String verb, Object what) {
        String id = UUID.nameUUIDFromBytes(what.toString().getBytes(UTF_8)).toString();
        return group.substring(0, Math.min(group.length(), 40)) + "-" + verb + "-" + id.substring(0, 8);
    }

    List<Job> all() {
        return client.resources(Job.class)
                .inNamespace(namespace())
                .withLabel(OWNER_LABEL, owner.getMetadata().getUid())
                .list()
                .getItems();
    }

    Optional<Job> named(String name) {
        return all().stream()
                .filter(job -> job.getMetadata().getName().equals(name))
                .findFirst();
    }

    /** Stops every other Job, and says whether none is left. */
    boolean clearAllBut(String name) {
        List<Job> others = all().stream()
                .filter(job -> !job.getMetadata().getName().equals(name))
                .toList();
        others.forEach(this::delete);
        return others.isEmpty();
    }

    void start(String name, String group, JobTemplate template) {
        client
                .apps()
                .statefulSets()
                .inNamespace(namespace())
                .withLabel(WellKnown.CLUSTER_LABEL, group)
                .list()
                .getItems()
                .stream()
                .findFirst()
                .ifPresent(members -> template.inheriting(members.getSpec().getTemplate()));
        client.resource(template.build(name, owner)).create();
    }

    JobProgress progress(Job job, Instant now) {
        return JobProgress.of(
                job,
                client.pods()
                        .inNamespace(namespace())
                        .withLabel(
                                "batch.kubernetes.io/controller-uid",
                                job.getMetadata().getUid())
                        .list()
                        .getItems(),
                now);
    }

    /** The Job stays until its pods have gone, so two never work on one folder at once. */
    void delete(Job job) {
        if (!job.isMarkedForDeletion()) {
            client.resource(job)
                    .withPropagationPolicy(DeletionPropagation.FOREGROUND)
                    .delete();
        }
    }

    StoreAccess access(BackupSettings settings) {
        return new StoreAccess(client, namespace(), settings.policy());
    }

    private String namespace() {
        return owner.getMetadata().getNamespace();
    }
}
