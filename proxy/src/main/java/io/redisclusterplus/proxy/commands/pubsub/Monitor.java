package io.redisclusterplus.proxy.commands.pubsub;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.BackendAccess;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * MONITOR: the commands of every master, and the reads of every replica, as those report them. What a replica does on
 * its master's behalf is left out, and so are the proxies' own regular questions.
 */
public final class Monitor implements ExclusiveTask {
    private static final Pattern COMMAND = Pattern.compile("\\] \"([^\"]*)\"");
    private static final Pattern HOUSEKEEPING = Pattern.compile(
            "\\] (\"INFO\" \"replication\"|\"COMMAND\" \"COUNT\"|\"CLUSTER\" \"(NODES|INFO)\"|\"HELLO\" .*\""
                    + BackendAccess.CONNECTION_NAME + "\")$");

    private final Caller caller;
    private @Nullable MemberFeeds feeds;
    private boolean confirmed;

    public Monitor(Caller caller) {
        this.caller = caller;
    }

    public boolean isOn() {
        return feeds != null;
    }

    public void start(Command command) {
        if (command.count() != 1) {
            caller.answer(CommandErrors.wrongArity("monitor"));
        } else if (!isOn()) {
            open(false);
            caller.begin(this);
        }
    }

    /** Starts to follow the members. {@code told} says that the client has its OK, from another process. */
    public void open(boolean told) {
        confirmed = told;
        feeds = new MemberFeeds(caller, this::take);
        feeds.add(List.of("MONITOR"));
        caller.context.cache().gate.countMonitors(1);
    }

    @Override
    public boolean advance() {
        ShardRoute home = caller.backends().route(HashSlot.NONE);
        String refusal;
        if (home.masterAnswers(caller.now())) {
            if (!renew()) {
                return false;
            }
            refusal = requireNonNull(feeds).refusalOf(home.master());
        } else {
            Reply failure = caller.links.waitOrGiveUp(true);
            if (failure == null) {
                return false;
            }
            refusal = failure.text();
        }
        confirmed = refusal == null;
        caller.write(refusal == null ? Reply.OK : Reply.error(refusal));
        if (!confirmed) {
            close();
        }
        return true;
    }

    /** Follows a change of members, and says whether all that answer have confirmed. */
    public boolean renew() {
        return feeds == null || feeds.follow(caller.backends().all());
    }

    private void take(Backend from, Reply line) {
        String text = line.text();
        if (confirmed && !HOUSEKEEPING.matcher(text).find() && (from.isMaster() || isRead(text))) {
            caller.push(line);
        }
    }

    private boolean isRead(String line) {
        Matcher name = COMMAND.matcher(line);
        return name.find()
                && caller.backends().commands().find(Command.of(name.group(1))).readsData();
    }

    public void close() {
        if (feeds != null) {
            caller.context.cache().gate.countMonitors(-1);
            feeds.close();
            feeds = null;
        }
    }
}
