package io.redisclusterplus.operator.objects;

import io.redisclusterplus.wire.GroupTokens;
import io.redisclusterplus.wire.PodContract;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a group's token, and with it the passwords of the product's own users, while everything runs.
 *
 * <p>The tokens reach the members through a mounted Secret, each at its own time. So there are three steps, and each
 * waits until every member reports the one before:
 *
 * <ol>
 *   <li>Members accept the new token beside the old one.
 *   <li>Members and proxies log in with the new one.
 *   <li>Members drop the old one, and close the connections that others have made with it.
 * </ol>
 *
 * <p>All its state is in the Secret NAME-internal, so another operator pod can go on at any point.
 */
public record TokenRotation(Credentials secrets) {
    /** Proxies report nothing, so they get this long to read their new password. */
    public static final Duration TIME_FOR_PROXIES = Duration.ofSeconds(30);

    private static final String REQUEST = "rotation-request";
    private static final String DUE = "rotation-due";
    private static final String STEP_AT = "rotation-step-at";
    private static final String DONE_AT = "rotation-done-at";

    /**
     * A pod that has been given a node.
     *
     * @param tokens the digest that it reports, or null
     * @param filling a fill keeps the token that it began with
     */
    public record Holder(
            String name, @Nullable String address, @Nullable String tokens, boolean filling) {}

    /** For a new group, whose token needs no rotation whatever its annotation says. */
    public TokenRotation heard(String request) {
        return new TokenRotation(secrets.with(Map.of(REQUEST, request)));
    }

    /** Notes that a rotation is due, if {@code request} is new or somebody has lost their access. */
    public TokenRotation asked(String request, boolean accessWithdrawn) {
        boolean news = !request.isEmpty() && !request.equals(request());
        TokenRotation noted = news ? heard(request) : this;
        return news || accessWithdrawn ? new TokenRotation(noted.secrets.with(Map.of(DUE, "true"))) : this;
    }

    public TokenRotation step(List<Holder> members, Instant now) {
        GroupTokens tokens = secrets.tokens();
        String wanted = wanted();

        if (!underWay() || waitingFor(members, now).isPresent()) {
            return this;
        }
        if (tokens.accepted().size() > 1) {
            return begin(
                    wanted.equals(tokens.accepted().getLast())
                            ? GroupTokens.of(wanted, tokens.inUse())
                            : new GroupTokens(
                                    List.of(tokens.inUse()),
                                    members.stream()
                                            .map(Holder::address)
                                            .filter(Objects::nonNull)
                                            .toList()),
                    now);
        }
        if (secrets.get(DUE).isEmpty() && wanted.equals(tokens.inUse())) {
            return new TokenRotation(secrets.without(STEP_AT)
                    .with(Map.of(DONE_AT, now.truncatedTo(ChronoUnit.SECONDS).toString())));
        }
        String next = wanted.equals(tokens.inUse()) ? Credentials.generate() : wanted;
        return new TokenRotation(secrets.without(DUE).with(Map.of(Credentials.TOKEN_KEY, next)))
                .begin(GroupTokens.of(tokens.inUse(), next), now);
    }

    private TokenRotation begin(GroupTokens tokens, Instant now) {
        return new TokenRotation(
                secrets.with(Map.of(PodContract.TOKENS, tokens.text(), STEP_AT, Long.toString(now.getEpochSecond()))));
    }

    /** A token that somebody has typed counts if it is one word. */
    private String wanted() {
        return secrets.get(Credentials.TOKEN_KEY)
                .map(String::strip)
                .filter(token -> token.matches("\\S+"))
                .orElse(secrets.tokens().inUse());
    }

    public boolean underWay() {
        return secrets.get(DUE).isPresent()
                || secrets.get(STEP_AT).isPresent()
                || !secrets.tokens().accepted().equals(List.of(wanted()));
    }

    /** What holds up the next step, in words that can follow "waiting for". */
    public Optional<String> waitingFor(List<Holder> members, Instant now) {
        GroupTokens tokens = secrets.tokens();
        List<String> behind = members.stream()
                .filter(member -> !tokens.digest().equals(member.tokens()))
                .map(Holder::name)
                .toList();
        if (!behind.isEmpty()) {
            return Optional.of(String.join(", ", behind) + " to take up the tokens in the group's Secret");
        }
        if (tokens.accepted().size() == 1 || wanted().equals(tokens.accepted().getLast())) {
            return Optional.empty();
        }
        return sinceLastStep(now).compareTo(TIME_FOR_PROXIES) < 0
                ? Optional.of("the last users of the old token, for " + TIME_FOR_PROXIES.toSeconds() + " seconds")
                : members.stream().filter(Holder::filling).findFirst().map(member -> member.name() + " to be filled");
    }

    public Duration sinceLastStep(Instant now) {
        return Duration.ofSeconds(now.getEpochSecond()
                - secrets.get(STEP_AT)
                        .filter(text -> text.matches("\\d{1,18}"))
                        .map(Long::parseLong)
                        .orElse(0L));
    }

    /** The last value of the annotation that asked for one, or "". */
    public String request() {
        return secrets.get(REQUEST).orElse("");
    }

    public Optional<String> doneAt() {
        return secrets.get(DONE_AT);
    }
}
