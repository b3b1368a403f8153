package io.redisclusterplus.simulation;

/** What a schedule checks. */
enum Invariant {
    /** No master acknowledges a write that was sent after a later master had acknowledged one. */
    ONE_WRITER,
    /** An empty member is not made master while another has data. */
    DATA_BEATS_EMPTINESS,
    /** A volume's copy is not made master while the last master's volume has more. */
    NEWEST_VOLUME_WINS,
    /** A master that is only busy, full or slow, or has one such replica, closes no client and refuses no write. */
    THE_FENCE_DOES_NO_HARM,
    /** A client that writes to a former master is closed. */
    NO_CLIENT_IS_STRANDED,
    PLANNED_CHANGES_LOSE_NOTHING,
    A_CONFIRMED_WRITE_SURVIVES_ONE_LOSS,
    DATA_OUTLIVES_THE_CONTROL_PLANE,
    AN_IMPORT_LOSES_NOTHING,
    /** No member takes Redis's own full sync from another. */
    FILLS_GO_THROUGH_THE_TABLE,
    /** Once faults stop, the master's Service takes writes within {@link Schedule#WRITES_RESUME_WITHIN}. */
    WRITES_RESUME,
    /** Then the group becomes as its spec asks. */
    THE_GROUP_HEALS;

    /** An invariant that did not hold, with all that happened before. */
    static final class Violation extends AssertionError {
        final Invariant invariant;

        Violation(Invariant invariant, String story) {
            super(invariant + ": " + story);
            this.invariant = invariant;
        }
    }
}
