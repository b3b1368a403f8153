package io.redisclusterplus.proxy.commands.fanout;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.ShardRoute;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A command that becomes several requests, whose replies are joined into one. The first error is the reply. */
public final class Scatter {
    private final Caller caller;
    private final CommandSpec spec;
    private final List<Reply> replies = new ArrayList<>();

    /** For each part of a split command, which of the original keys it has. */
    private final List<List<Integer>> keysOfParts = new ArrayList<>();

    private int parts;

    /** The first reply is always a master's. */
    private Consumer<Reply> onFirstReply = reply -> {};

    private Scatter(Caller caller, CommandSpec spec) {
        this.caller = caller;
        this.spec = spec;
    }

    /** Sends a command to every master, and to every replica too if replication would not carry it there. */
    public static void toAll(Caller caller, Command command, CommandSpec spec, Consumer<Reply> onFirstReply) {
        Scatter scatter = new Scatter(caller, spec);
        scatter.onFirstReply = onFirstReply;
        List<PendingRequest> requests = new ArrayList<>();
        for (ShardRoute route : caller.backends().routes()) {
            requests.add(caller.request(command, spec));
            requests.getLast().slot = route.firstSlot();
            // A shard that is down gets the script before its first EVALSHA.
            if (spec.name().equals("script|load")
                    && route.isOrphaned()
                    && route.master() != caller.backends().route(HashSlot.NONE).master()) {
                requests.removeLast().command.release();
            }
            for (Backend replica : spec.handling() == Handling.EVERY_MEMBER ? route.replicas() : List.<Backend>of()) {
                requests.add(caller.request(command, spec));
                requests.getLast().member = replica;
            }
        }
        if (spec.handling() == Handling.INTERRUPT) {
            requests.forEach(request -> request.candidate = caller.profile().aside());
        }
        // New rights or passwords must be in force everywhere before the client's next command.
        requests.getLast().alone |= spec.handling() == Handling.EVERY_MEMBER;
        scatter.send(requests);
    }

    /** Sends INFO or PUBSUB to the masters that answer, since those reports are of use without the others. */
    public static void toThoseUp(Caller caller, Command command, CommandSpec spec) {
        if (!caller.backends().isCluster()) {
            caller.send(caller.request(command, spec));
            return;
        }
        ShardRoute home = caller.backends().route(HashSlot.NONE);
        List<PendingRequest> requests = new ArrayList<>(List.of(caller.request(command, spec)));
        for (ShardRoute route : caller.backends().routes()) {
            if (route.master() != home.master() && route.masterAnswers(caller.now())) {
                requests.add(caller.request(command, spec));
                requests.getLast().member = route.master();
            }
        }
        new Scatter(caller, spec).send(requests);
    }

    /** Splits a command such as MGET. Says no if it cannot be split, or need not be. */
    public static boolean bySlot(Caller caller, Command command, CommandSpec spec) {
        int step = spec.splitStep();
        if (step == 0) {
            return false;
        }
        if ((command.count() - 1) % step != 0) {
            caller.answer(CommandErrors.wrongArity(spec.name()));
            return true;
        }
        Map<Integer, List<Integer>> keysBySlot = new LinkedHashMap<>();
        for (int key = 0; 1 + key * step < command.count(); key++) {
            keysBySlot
                    .computeIfAbsent(HashSlot.of(command, 1 + key * step), slot -> new ArrayList<>())
                    .add(key);
        }
        if (keysBySlot.size() < 2) {
            return false;
        }
        Scatter scatter = new Scatter(caller, spec);
        List<PendingRequest> requests = new ArrayList<>();
        for (List<Integer> keys : keysBySlot.values()) {
            List<Integer> words = new ArrayList<>(List.of(0));
            keys.forEach(key -> IntStream.rangeClosed(1, step).forEach(word -> words.add(key * step + word)));
            Command part = command.select(words);
            requests.add(caller.request(part, spec));
            part.release();
            scatter.keysOfParts.add(keys);
        }
        scatter.send(requests);
        return true;
    }

    private void send(List<PendingRequest> requests) {
        parts = requests.size();
        for (PendingRequest request : requests) {
            request.counted = request == requests.getLast();
            request.receiver = this::collect;
            caller.send(request);
        }
    }

    private void collect(Reply reply) {
        if (replies.isEmpty()) {
            caller.onClose(this::release);
            onFirstReply.accept(reply);
        }
        replies.add(reply.keep());
        if (replies.size() == parts) {
            try {
                join();
            } finally {
                release();
            }
        }
    }

    private void release() {
        replies.forEach(Reply::release);
        replies.clear();
        caller.onClose(null);
    }

    private void join() {
        Optional<Reply> error = replies.stream().filter(Reply::isError).findFirst();
        if (spec.handling() == Handling.EVERY_MEMBER) {
            caller.context.cache().gate.distrust();
        }
        boolean oneIsEnough = spec.responsePolicy().equals("one_succeeded");
        if (oneIsEnough || spec.name().equals("randomkey")) {
            caller.write(anySuccess());
        } else if (error.isEmpty() && (spec.handling() == Handling.INFO || spec.handling() == Handling.PUBSUB)) {
            caller.write(joinReports(
                    replies.stream().filter(reply -> reply.type() != '+').toList()));
        } else if (error.isPresent() || parts == 1) {
            caller.write(error.orElse(replies.getFirst()));
        } else if (spec.responsePolicy().startsWith("agg_")) {
            caller.write(aggregate(replies));
        } else if (spec.responsePolicy().isEmpty() && replies.getFirst().type() == '*') {
            List<Reply> elements = elements();
            caller.write(Reply.raw("*" + elements.size() + "\r\n"));
            elements.forEach(caller::write);
        } else {
            caller.write(replies.getFirst());
        }
    }

    private Reply anySuccess() {
        Collections.shuffle(replies);
        return replies.stream()
                .filter(reply -> !reply.isError() && !reply.isNull())
                .findFirst()
                .or(() -> replies.stream()
                        .filter(reply -> reply.isError() && !reply.text().startsWith("NOTBUSY"))
                        .findFirst())
                .orElse(replies.getFirst());
    }

    /** A member that could not be reached has no report among these. */
    private Reply joinReports(List<Reply> reports) {
        if (spec.handling() == Handling.INFO) {
            return Reply.raw(Reply.verbatim(
                    ShardInfo.join(reports.stream().map(Reply::text).toList()), caller.protocol()));
        }
        if (spec.name().endsWith("channels")) {
            return Reply.raw(Reply.strings(
                    '*',
                    reports.stream()
                            .flatMap(report -> report.elements().stream())
                            .map(Reply::text)
                            .distinct()
                            .toList()));
        }
        return aggregate(reports);
    }

    /** The elements of all the replies; for a split command, in the order of its keys. */
    private List<Reply> elements() {
        List<Reply> all =
                replies.stream().flatMap(reply -> reply.elements().stream()).toList();
        List<Integer> places = keysOfParts.stream().flatMap(List::stream).toList();
        List<Reply> ordered = new ArrayList<>(all);
        for (int i = 0; i < places.size(); i++) {
            ordered.set(places.get(i), all.get(i));
        }
        return ordered;
    }

    /** Combines numbers, or arrays of them place by place. */
    private Reply aggregate(List<Reply> values) {
        if (values.getFirst().isAggregate()) {
            List<List<Reply>> rows = values.stream().map(Reply::elements).toList();
            int width = rows.getFirst().size();
            return Reply.raw(IntStream.range(0, width)
                    .mapToObj(
                            i -> aggregate(rows.stream().map(row -> row.get(i)).toList()))
                    .map(Reply::encoded)
                    .collect(Collectors.joining("", "*" + width + "\r\n", "")));
        }
        if (values.getFirst().type() != ':') {
            return values.getFirst();
        }
        LongStream numbers = values.stream().mapToLong(Reply::number);
        return Reply.integer(
                switch (spec.handling() == Handling.PUBSUB ? "agg_sum" : spec.responsePolicy()) {
                    case "agg_sum" -> numbers.sum();
                    case "agg_min", "agg_logical_and" -> numbers.min().orElseThrow();
                    default -> numbers.max().orElseThrow();
                });
    }
}
