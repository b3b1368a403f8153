package io.redisclusterplus.proxy.commands.sentinel;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.caller.CommandErrors;
import io.redisclusterplus.proxy.commands.clients.ClientLogin;
import io.redisclusterplus.proxy.commands.pubsub.PubSubReplies;
import io.redisclusterplus.proxy.commands.pubsub.Topic;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Handling;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A client that takes the proxy for a Sentinel. It is told the proxy's address and nothing else, so it needs no login,
 * and any is accepted. Its subscriptions never get a message, since that address does not change in a failover.
 */
public final class SentinelSession {
    private static final int MAX_TOPICS = 64;
    private static final int TOPIC_OVERHEAD = 128;
    private static final Pattern EVENT = Pattern.compile("[+-][a-z-]{1,40}");

    private final Caller caller;
    private final ClientLogin login;
    private final SentinelReplies replies;
    private final Set<Topic> topics = new LinkedHashSet<>();

    private boolean heardFromClient;

    public SentinelSession(Caller caller, ClientLogin login, SentinelReplies replies) {
        this.caller = caller;
        this.login = login;
        this.replies = replies;
        login.waive(MAX_TOPICS + 1);
    }

    public boolean hasHeardFromClient() {
        return heardFromClient;
    }

    /** Whether a command shows that a client which has not logged in means to speak to a Sentinel. */
    public static boolean isMeantBy(Command command, CommandSpec spec) {
        return spec.name().equals("subscribe")
                && command.count() > 1
                && IntStream.range(1, command.count())
                        .allMatch(word -> EVENT.matcher(command.text(word, 64)).matches());
    }

    public long memory() {
        return topics.stream()
                .mapToLong(topic -> TOPIC_OVERHEAD + topic.name().length())
                .sum();
    }

    public void run(Command command, CommandSpec spec) {
        heardFromClient = true;
        int protocol = caller.protocol();
        if (spec.handling() == Handling.SUBSCRIPTION) {
            change(spec.name(), command.words().subList(1, command.count()), protocol);
        } else if (protocol == 2 && !topics.isEmpty()) {
            caller.answer(PubSubReplies.answerInResp2(command, spec));
        } else {
            caller.answer(answer(command, spec, protocol));
        }
    }

    private Reply answer(Command command, CommandSpec spec, int protocol) {
        if (spec.handling() == Handling.CLIENT) {
            return login.client(command, spec);
        }
        return switch (command.text(0, 16).toLowerCase(Locale.ROOT)) {
            case "sentinel" -> replies.answer(caller, command);
            case "auth" -> Reply.OK;
            case "hello" -> hello(command.count() > 1 ? command.number(1) : protocol);
            case "ping", "echo" -> Reply.raw(command.count() > 1 ? Reply.bulk(command.text(1), protocol) : "+PONG\r\n");
            case "role" -> Reply.raw("*2\r\n" + Reply.bulk("sentinel", 2) + Reply.strings('*', replies.names()));
            case "info" ->
                Reply.raw(Reply.verbatim("# Server\r\nredis_version:7.0.0\r\nredis_mode:sentinel\r\n", protocol));
            default ->
                Reply.error("ERR unknown command '" + command.text(0, 64)
                        + "': this connection is to rcp-proxy as a Sentinel");
        };
    }

    private Reply hello(long version) {
        if (version != 2 && version != 3) {
            return CommandErrors.NO_PROTOCOL;
        }
        caller.links.use(caller.profile().speaking((int) version));
        List<String> fields = new ArrayList<>(
                Stream.of("server", "redis", "version", "7.0.0", "proto", "", "id", "", "mode", "sentinel", "modules")
                        .map(text -> Reply.bulk(text, 2))
                        .toList());
        fields.set(5, ":" + version + "\r\n");
        fields.set(7, ":" + login.label.id() + "\r\n");
        fields.add("*0\r\n");
        return Reply.raw(SentinelReplies.map(fields, (int) version));
    }

    private void change(String verb, List<String> names, int protocol) {
        boolean subscribe = !verb.endsWith("unsubscribe");
        String kind = Topic.kindOf(verb);
        List<String> meant = names.isEmpty() && !subscribe
                ? topics.stream()
                        .filter(topic -> topic.kind().equals(kind))
                        .map(Topic::name)
                        .toList()
                : names;
        if (meant.isEmpty()) {
            caller.answer(PubSubReplies.confirmation(verb, null, topics.size(), protocol));
        }
        for (String name : meant) {
            if (!subscribe) {
                topics.remove(new Topic(kind, name));
            } else if (topics.size() < MAX_TOPICS) {
                topics.add(new Topic(kind, name));
            }
            caller.answer(PubSubReplies.confirmation(verb, name, topics.size(), protocol));
        }
    }
}
