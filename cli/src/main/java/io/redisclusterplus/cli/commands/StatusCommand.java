package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.client.Watch;
import io.fabric8.kubernetes.client.Watcher;
import io.fabric8.kubernetes.client.WatcherException;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.text.StatusText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "status", description = "Shows members, roles, lag and sync progress.")
final class StatusCommand extends Subcommand {
    private static final String CLEAR_SCREEN = "\033[H\033[J";

    /** Looking again this often shows a server that has gone, and makes up for a watch that has ended. */
    private static final Duration RECHECK = Duration.ofSeconds(5);

    private static final Duration BETWEEN_FRAMES = Duration.ofMillis(200);

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "NAME",
            description = "The group. By default, all in the namespace.")
    private @Nullable String name;

    @Option(
            names = {"-w", "--watch"},
            arity = "0",
            description = "Shows every change, until you interrupt it.")
    private boolean watch;

    @Option(
            names = {"-A", "--all-namespaces"},
            arity = "0",
            description = "Shows the groups of all namespaces.")
    private boolean everywhere;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws InterruptedException {
        if (everywhere && name != null) {
            throw new FailureException("a group cannot be named together with --all-namespaces");
        }
        try (Kube kube = root.connect()) {
            String frame = frame(kube);
            if (frame.isEmpty()) {
                output.note("No groups found" + (everywhere ? "." : " in the namespace " + kube.namespace() + "."));
            }
            if (watch) {
                follow(kube);
            } else {
                output.print(frame);
            }
        }
        return 0;
    }

    private String frame(Kube kube) {
        if (name != null) {
            RedisClusterPlus group = kube.group(name);
            return output.render(group, () -> StatusText.of(group));
        }
        List<RedisClusterPlus> groups = kube.groups(everywhere);
        return output.render(
                new TreeMap<>(Map.of("apiVersion", "v1", "kind", "List", "items", groups)),
                () -> groups.stream().map(StatusText::of).collect(Collectors.joining("\n")));
    }

    /** A terminal is redrawn. A pipe gets one frame after another. */
    private void follow(Kube kube) throws InterruptedException {
        String before = !output.isText() ? "" : Terminal.attached() ? CLEAR_SCREEN : "\n";
        ChangeSignal changes = new ChangeSignal();
        var all = kube.client().resources(RedisClusterPlus.class);
        try (Watch watching = everywhere
                ? all.inAnyNamespace().watch(changes)
                : all.inNamespace(kube.namespace()).watch(changes)) {
            for (String shown = ""; ; ) {
                String frame = frame(kube);
                if (!frame.equals(shown) && !output.print(before + frame)) {
                    return;
                }
                shown = frame;
                Thread.sleep(BETWEEN_FRAMES);
                if (changes.seen.tryAcquire(RECHECK.toSeconds(), TimeUnit.SECONDS)) {
                    changes.seen.drainPermits();
                }
            }
        }
    }

    private static final class ChangeSignal implements Watcher<RedisClusterPlus> {
        private final Semaphore seen = new Semaphore(0);

        @Override
        public void eventReceived(Action action, RedisClusterPlus group) {
            seen.release();
        }

        @Override
        public void onClose(WatcherException cause) {
            seen.release();
        }
    }
}
