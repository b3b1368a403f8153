package io.redisclusterplus.sync.agent;

import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Heartbeat;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Watch;
import java.io.IOException;

/** Takes assignments from the operator alone, and reports to anyone of the group. */
public record OperatorLink(String podUid, GroupToken token, ReportingMember member) {
    /**
     * Answers {@link Inquiry} and {@link Assignment} messages until the operator hangs up, or asks to {@link Watch}.
     */
    public void serveOperator(Link link, OperatorKey.Proof proof) throws IOException {
        if (!proof.isFor(link, token.secret(PodContract.OPERATOR_PUBLIC_KEY))) {
            link.refuse("that is not the operator's key");
            return;
        }
        Link.Message message;
        while (!(message = link.receive()).is(Watch.class)) {
            take(link, message);
            link.send(member.report());
        }
        checkIsForThisPod(link, message.as(Watch.class).podUid());
        new ReportStream(link, member, next -> take(link, next)).run();
    }

    private void take(Link link, Link.Message message) throws IOException {
        Assignment assignment = message.is(Assignment.class) ? message.as(Assignment.class) : null;
        if (!message.is(Heartbeat.class)) {
            checkIsForThisPod(
                    link,
                    assignment != null
                            ? assignment.podUid()
                            : message.as(Inquiry.class).podUid());
        }
        member.heardFromOperator(assignment);
    }

    void serveAnyMember(Link link, Inquiry inquiry) throws IOException {
        checkIsForThisPod(link, inquiry.podUid());
        link.send(member.report());
    }

    private void checkIsForThisPod(Link link, String meant) throws IOException {
        if (!podUid.equals(meant)) {
            link.refuse("another pod has this address now");
            throw new IOException("a message was meant for the pod " + meant);
        }
    }
}
