package io.redisclusterplus.proxy.commands.transactions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.commands.scripts.SessionScripts;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.ProtocolException;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * MULTI to EXEC, on a link that the session leases.
 *
 * <p>Commands go to the server in rounds: whatever the client has sent so far. Nothing takes effect before EXEC, so
 * when a round is refused or its link is lost, the whole transaction is played again on the right server, and the
 * client gets only the replies that it lacks. Keys that were watched on a lost link may have changed, so then EXEC
 * answers nil. An EXEC that may have run is never sent again.
 */
public final class Transaction implements ExclusiveTask {
    private static final int MAX_ROUND = 1024;
    private static final int MAX_COMMANDS = 1 << 20;
    private static final Reply QUEUED = Reply.raw("+QUEUED\r\n");
    private static final Reply ABORTED = Reply.error("EXECABORT Transaction discarded because of previous errors.");

    private final Caller caller;
    private final SessionScripts scripts;
    private final Runnable onEnd;
    private final TransactionScope scope;
    private final MasterConfirmation confirmation;
    private final @Nullable Command caching;
    private final List<Step> steps = new ArrayList<>();
    private long bytes;

    /** The steps that the client has had replies to, and those that the present link has been sent. */
    private int answered;

    private int sent;
    private int awaited;
    private int attempts;
    private @Nullable BackendLink link;
    private @Nullable ServerRefusal refusal;
    private boolean inRound;
    private boolean lost;
    private boolean sawError;

    /** A server has accepted MULTI. Until then nothing follows a MULTI that the proxy has answered itself. */
    private boolean opened;

    /** EXEC must fail, although the server does not know why. */
    private boolean doomed;

    private final class Step implements Exchange {
        final Command command;
        final CommandSpec spec;
        final long arrivedAt = caller.now();

        @Nullable
        Reply own;

        @Nullable
        Reply reply;

        Step(Command command, CommandSpec spec) {
            this.command = command.retain();
            this.spec = spec;
        }

        @Override
        public void replied(Reply answer) {
            if (!steps.isEmpty()) {
                reply = answer.keep();
            }
            arrived();
        }

        @Override
        public void lost() {
            lost = true;
            arrived();
        }

        void dropReply() {
            if (reply != null) {
                reply.release();
                reply = null;
            }
        }
    }

    public Transaction(Caller caller, SessionScripts scripts, Command multi, CommandSpec spec, Runnable onEnd) {
        this.caller = caller;
        this.scripts = scripts;
        this.onEnd = onEnd;
        scope = new TransactionScope(caller);
        confirmation = new MasterConfirmation(caller);
        caching = caller.links.caching();
        steps.add(new Step(multi, spec));
    }

    public long bytes() {
        return bytes;
    }

    public int queued() {
        return Math.max(0, steps.size() - 1);
    }

    public boolean owesReplies() {
        return answered < steps.size();
    }

    /** Queues a command, and says whether a round must be run before more is added. */
    public boolean add(Command command, CommandSpec spec) throws ProtocolException {
        bytes += command.length();
        if (steps.size() > MAX_COMMANDS || bytes > RequestReader.MAX_REQUEST) {
            throw new ProtocolException("a transaction has over 1,048,576 commands or 1 GiB");
        }
        Step step = new Step(command, spec);
        step.own = scope.admit(command, spec);
        doomed |= step.own != null;
        steps.add(step);

        return ends(step) || steps.size() - answered >= MAX_ROUND;
    }

    private static boolean ends(Step step) {
        return step.spec.handling() == Handling.EXEC
                || (step.spec.handling() == Handling.DISCARD && step.command.count() == 1);
    }

    private void arrived() {
        if (--awaited == 0) {
            caller.channel.wake();
        }
    }

    @Override
    public boolean advance() {
        while (awaited == 0) {
            if (inRound) {
                inRound = false;
                if (sent < steps.size() ? concludeOpening() : conclude()) {
                    return true;
                }
            }
            if (steps.size() == 1 && scope.isUndecided()) {
                forward(Reply.OK);
                return true;
            }
            if (caller.links.isBackingOff()) {
                return false;
            }
            BackendLink ready = reach();
            if (ready == null) {
                Reply failure = caller.links.waitOrGiveUp(true);
                return failure != null && giveUp(failure);
            }
            if (ends(steps.getLast())
                    && !confirmation.allows(
                            ready.backend(),
                            steps.stream().map(step -> step.spec).toList())) {
                return caller.links.isOutOfPatience() && giveUp(caller.links.finalError(null));
            }
            play(ready);
        }
        return false;
    }

    private @Nullable BackendLink reach() {
        Backend target = target();
        if (link != null && link == caller.links.leased() && link.backend() != target) {
            link = null;
            caller.links.discardLease();
        }
        return caller.links.reach(target, caller.profile(), true, true);
    }

    private @Nullable Backend target() {
        Backend named = caller.backends().namedIn(refusal);
        if (named != null) {
            return named;
        }
        refusal = null;
        return caller.backends().route(scope.slot()).master();
    }

    private void play(BackendLink ready) {
        if (ready != link) {
            prepare(ready);
        } else if (steps.subList(sent, steps.size()).stream().anyMatch(this::needsScript)) {
            // A script can be loaded only ahead of MULTI.
            ready.send(Command.of("DISCARD"), Exchange.IGNORED);
            link = null;
            play(ready);
            return;
        }
        Step last = steps.getLast();
        if (last.spec.handling() == Handling.EXEC && (doomed || caller.links.isWatchBroken())) {
            last.own = doomed ? ABORTED : Reply.raw(caller.protocol() == 3 ? "_\r\n" : "*-1\r\n");
        }
        inRound = true;
        lost = false;
        int end = answered > 0 && !opened ? 1 : steps.size();
        for (Step step : steps.subList(sent, end)) {
            if (step.own == null) {
                awaited++;
                ready.send(step.command, step);
            }
        }
        sent = end;
    }

    /** Starts from the beginning, on another link. */
    private void prepare(BackendLink ready) {
        link = ready;
        sent = 0;
        // A command that the client saw fail might be accepted this time.
        doomed |= sawError;
        for (Step step : steps) {
            if (step.spec.handling() == Handling.SCRIPT_CALL) {
                scripts.ensureLoaded(step.command, ready);
            }
        }
        caller.links.sendPreamble(ready, caching, refusal, false);
    }

    /** DISCARD would forget the watched keys, so with those a missing script is the client's to load again. */
    private boolean needsScript(Step step) {
        return step.spec.handling() == Handling.SCRIPT_CALL
                && !caller.links.isWatching()
                && scripts.isMissing(step.command, requireNonNull(link));
    }

    /** Judges a MULTI that was sent alone. Says whether the client has its replies. */
    private boolean concludeOpening() {
        Reply opening = steps.getFirst().reply;
        if (lost || opening == null) {
            return startOver(requireNonNull(link).backend(), null);
        }
        opened = !opening.isError();
        if (!opened) {
            link = null;
        }
        return !opened && giveUp(Reply.error(opening.text()));
    }

    /** Judges a round. Says whether the client has its replies; if not, the transaction is played again. */
    private boolean conclude() {
        Backend server = requireNonNull(link).backend();
        Step last = steps.getLast();
        Reply opening = steps.getFirst().reply;
        // Without the right to MULTI, the commands have run one by one, as they would without a proxy.
        boolean ranLoose = opening != null && opening.isError();
        boolean mayHaveWritten = (ranLoose || (last.spec.handling() == Handling.EXEC && last.own == null))
                && steps.stream().anyMatch(step -> step.spec.mayWrite());
        if (mayHaveWritten) {
            caller.writes.note(server);
        }
        ServerRefusal refused = ranLoose ? null : refusal(server);
        if (ranLoose || (lost && mayHaveWritten && refused == null)) {
            if (lost) {
                caller.context.traffic().unknownFates.incrementAndGet();
            }
            forward(Pipeline.UNKNOWN_FATE);
            end(false);
            return true;
        }
        if (!lost && refused == null) {
            succeed(last);
            return true;
        }
        return startOver(server, refused);
    }

    /** Prepares to play the transaction again, and says whether it has given up instead. */
    private boolean startOver(Backend server, @Nullable ServerRefusal refused) {
        refusal = refused;
        caller.links.noteBounce(server, refused, false, steps.get(answered).arrivedAt);
        caller.links.dropLease();
        steps.forEach(Step::dropReply);
        caller.links.backOff(refused != null && refused.redirects() ? attempts++ - 1 : ++attempts);
        return caller.links.isOutOfPatience() && giveUp(caller.links.finalError(refused));
    }

    /**
     * A refused command makes EXEC abort. A script, though, is refused only when it writes, inside EXEC; but then no
     * other command has written either.
     */
    private @Nullable ServerRefusal refusal(Backend server) {
        Reply outcome = steps.getLast().reply;
        boolean ran = outcome != null && outcome.isAggregate();
        boolean scripted = ran && steps.stream().anyMatch(step -> step.spec.isScript());
        Stream<Reply> suspects = ran
                ? scripted ? requireNonNull(outcome).elements().stream() : Stream.empty()
                : steps.stream().map(step -> step.reply).filter(Objects::nonNull);
        return suspects.map(reply -> ServerRefusal.of(
                        reply, server, !ran && caller.backends().isCluster()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private void succeed(Step last) {
        opened = true;
        caller.links.progressed();
        Reply outcome = last.reply;
        boolean over = ends(last) && (last.spec.handling() == Handling.EXEC || (outcome != null && !outcome.isError()));
        boolean selected = over && outcome != null && followResults(outcome.elements());
        forward(Pipeline.UNKNOWN_FATE);
        if (over) {
            end(last.own == null && !selected);
        }
    }

    /**
     * Takes note of the scripts that it brought or flushed, and of the database that it selected. Says whether there
     * was one.
     */
    private boolean followResults(List<Reply> results) {
        List<Step> queued = steps.stream()
                .filter(step -> !Set.of(Handling.MULTI, Handling.WATCH).contains(step.spec.handling()))
                .toList();
        boolean selected = false;
        for (int i = 0; i < results.size() && i < queued.size(); i++) {
            Step step = queued.get(i);
            scripts.effectOf(step.command, step.spec).accept(results.get(i));
            if (step.spec.handling() == Handling.SELECT && !results.get(i).isError()) {
                caller.links.use(caller.profile().inDatabase((int) step.command.number(1)));
                selected = true;
            }
        }
        return selected;
    }

    /** Answers the open steps. Those before the last that have no reply are told that they were queued. */
    private void forward(Reply otherwise) {
        for (; answered < steps.size(); answered++) {
            Step step = steps.get(answered);
            Reply assumed = answered == steps.size() - 1 ? otherwise : answered == 0 ? Reply.OK : QUEUED;
            Reply reply = step.own != null ? step.own : requireNonNullElse(step.reply, assumed);
            sawError |= reply.isError();
            caller.write(reply);
            caller.context.traffic().record(step.spec, caller.now() - step.arrivedAt);
        }
        steps.forEach(Step::dropReply);
    }

    /** The transaction stays open until the client ends it, lest its remaining commands run one by one. */
    private boolean giveUp(Reply failure) {
        boolean over = ends(steps.getLast());
        doomed = true;
        forward(steps.size() == 1 ? Reply.OK : failure);
        if (over) {
            end(false);
        }
        return true;
    }

    /** Frees the steps and the link. {@code clean} says that the server has ended it too, so the link can be reused. */
    public void end(boolean clean) {
        for (Step step : steps) {
            step.dropReply();
            step.command.release();
        }
        steps.clear();
        onEnd.run();
        caller.links.unwatch();
        if (clean) {
            caller.links.release(Reply.OK);
        } else {
            caller.links.dropLease();
        }
    }
}
