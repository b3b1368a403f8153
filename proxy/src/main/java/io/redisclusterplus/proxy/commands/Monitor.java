package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.BackendAccess;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * MONITOR: the commands of every master, and the reads of every replica, as those report them. What a replica does on
 * its master's behalf is left out, and so are the proxies' own regular questions.
 */
public final class Monitor implements ExclusiveTask {
    private static final Pattern COMMAND = Pattern.compile("\\] \"([^\"]*)\"");
    private static final Pattern HOUSEKEEPING = Pattern.compile(
            "\\] (\"INFO\" \"replication\"|\"COMMAND\" \"COUNT\"|\"CLUSTER\" \"(NODES|INFO)\"|\"HELLO\" .*\""
                    + BackendAccess.CONNECTION_NAME + "\")$");

    private final ClientSession session;
    private final MemberFeeds feeds;
    private boolean confirmed;

    private Monitor(ClientSession session) {
        this.session = session;
        feeds = new MemberFeeds(session, this::take);
        feeds.add(List.of("MONITOR"));
        session.monitor = this;
        session.shared.cacheGate().countMonitors(1);
    }

    static void start(ClientSession session) {
        if (session.monitor == null) {
            session.begin(new Monitor(session));
        }
    }

    /** For a client that was monitoring in another process. */
    public static void resume(ClientSession session) {
        new Monitor(session).confirmed = true;
    }

    @Override
    public boolean advance() {
        ShardRoute home = session.context.backends().route(HashSlot.NONE);
        String refusal;
        if (home.masterAnswers(session.context.batcher().now())) {
            if (!renew()) {
                return false;
            }
            refusal = feeds.refusalOf(home.master());
        } else {
            Reply failure = session.connections.waitOrGiveUp(true);
            if (failure == null) {
                return false;
            }
            refusal = failure.text();
        }
        confirmed = refusal == null;
        session.out.write(refusal == null ? Reply.OK : Reply.error(refusal));
        if (!confirmed) {
            close();
        }
        return true;
    }

    boolean renew() {
        Backends backends = session.context.backends();
        return feeds.follow(Stream.concat(backends.masters().stream(), backends.replicas().stream())
                .toList());
    }

    private void take(Backend from, Reply line) {
        String text = line.text();
        if (confirmed && !HOUSEKEEPING.matcher(text).find() && (from.isMaster() || isRead(text))) {
            session.push(line);
        }
    }

    private boolean isRead(String line) {
        Matcher name = COMMAND.matcher(line);
        return name.find()
                && session.context
                        .backends()
                        .commands()
                        .find(Command.of(name.group(1)))
                        .readsData();
    }

    void close() {
        session.monitor = null;
        session.shared.cacheGate().countMonitors(-1);
        feeds.close();
    }
}
