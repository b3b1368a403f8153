package io.redisclusterplus.sync.agent;

import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;

/** Takes assignments from the operator alone, and reports to anyone of the group. */
record OperatorLink(String podUid, GroupToken token, MemberAgent member) {
    /** Answers {@link Inquiry} and {@link Assignment} messages until the operator hangs up. */
    void serveOperator(Link link, OperatorKey.Proof proof) throws IOException {
        if (!proof.isFor(link, token.secret(PodContract.OPERATOR_PUBLIC_KEY))) {
            link.refuse("that is not the operator's key");
            return;
        }
        while (true) {
            Link.Message message = link.receive();
            Assignment assignment = message.is(Assignment.class) ? message.as(Assignment.class) : null;
            if (!isForThisPod(
                    link,
                    assignment != null
                            ? assignment.podUid()
                            : message.as(Inquiry.class).podUid())) {
                return;
            }
            member.heardFromOperator(assignment);
            link.send(member.report());
        }
    }

    void serveAnyMember(Link link, Inquiry inquiry) throws IOException {
        if (isForThisPod(link, inquiry.podUid())) {
            link.send(member.report());
        }
    }

    private boolean isForThisPod(Link link, String meant) throws IOException {
        if (!podUid.equals(meant)) {
            link.refuse("another pod has this address now");
        }
        return podUid.equals(meant);
    }
}
