package io.redisclusterplus.operator.status;

/** The condition {@code TokenRotated}, which a group has once a rotation has been asked for. */
public record TokenStatus(boolean done, String message) {
    public static final String TYPE = "TokenRotated";

    public static TokenStatus waitingFor(String what) {
        return new TokenStatus(false, "The old token still works. Waiting for " + what);
    }

    /** {@code kubectl rcp rotate-token} looks for its request, in quotes. */
    public static TokenStatus done(String at, String request) {
        return new TokenStatus(
                true,
                "The token was rotated at " + at
                        + (request.isEmpty() ? "" : ". The last request was \"" + request + "\""));
    }

    Verdict verdict() {
        return new Verdict(done, done ? TYPE : "Rotating", message);
    }
}
