package io.redisclusterplus.proxy.commands.pubsub;

import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import org.jspecify.annotations.Nullable;

/** What a subscriber is sent. A message in RESP2 differs from that in RESP3 in its first byte only. */
public final class PubSubReplies {
    private static final Reply ARRAY = Reply.raw("*");

    private PubSubReplies() {}

    /** A subscriber that speaks RESP2 may do little else than subscribe. */
    public static Reply answerInResp2(Command command, CommandSpec spec) {
        if (spec.name().equals("ping") && command.count() <= 2) {
            return Reply.raw("*2\r\n$4\r\npong\r\n" + Reply.bulk(command.count() == 2 ? command.text(1) : "", 2));
        }
        return Reply.error("ERR Can't execute '" + spec.name() + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING"
                + " / QUIT / RESET are allowed in this context");
    }

    public static Reply confirmation(String verb, @Nullable String name, int count, int protocol) {
        return Reply.raw((protocol == 3 ? ">3\r\n" : "*3\r\n") + Reply.bulk(verb, protocol) + Reply.bulk(name, protocol)
                + ":" + count + "\r\n");
    }

    /** Passes on a message that is in RESP3. */
    static void forward(Caller caller, Reply message) {
        if (caller.protocol() == 3) {
            caller.push(message);
        } else {
            caller.out.push(ARRAY);
            caller.push(new Reply(message.bytes(), message.start() + 1, message.length() - 1));
        }
    }
}
