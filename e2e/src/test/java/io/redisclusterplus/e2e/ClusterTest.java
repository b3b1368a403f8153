package io.redisclusterplus.e2e;

import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.OnKubernetes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** A test in a namespace of its own, on the run's cluster. */
@OnKubernetes
@Timeout(value = 10, unit = TimeUnit.MINUTES)
public abstract class ClusterTest {
    private final List<Group> groups = new ArrayList<>();

    protected Cluster cluster;
    protected Namespace namespace;

    @BeforeEach
    void createNamespace(Cluster given) {
        cluster = given;
        namespace = new Namespace(cluster);
    }

    protected Group group(String name, String spec) {
        groups.add(new Group(namespace, name, spec));
        return groups.getLast();
    }

    @AfterEach
    void deleteNamespace() {
        groups.forEach(Group::close);
        namespace.close();
    }
}
