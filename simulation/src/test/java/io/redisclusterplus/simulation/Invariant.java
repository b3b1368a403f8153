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
    /** A group that is to start from a backup starts with all of it, and with nothing else. */
    A_RESTORE_SERVES_ITS_BACKUP,
    /** What every volume had is there after all members were lost at once. */
    SAVED_WRITES_SURVIVE_A_RESTART,
    /** The intent says that the data was lost if every copy was, and not otherwise. */
    AN_EMPTY_START_IS_REPORTED,
    /** A rollout of pods that do not start stops before the last running copy. */
    A_BROKEN_TEMPLATE_LEAVES_THE_DATA_SERVED,
    /** Hibernation, and whatever an administrator does to pods, StatefulSets or the status, loses no write.
     * No drain evicts the last copy. */
    THE_LAST_COPY_GOES_ONLY_ON_REQUEST,
    /** Also when every other pod hangs. */
    A_STOPPING_MASTER_GETS_A_SUCCESSOR,
    /** A former master says so when a fill replaces writes of its own, and no member says so when none was lost. */
    DISCARDED_WRITES_ARE_REPORTED,
    /** A key that was safe before slots moved is there after their target has crashed. */
    A_MOVED_KEY_SURVIVES_ONE_CRASH,
    /** A group that has healed has no setting left from a fill, an import or an earlier role. */
    EVERY_SETTING_IS_THE_WANTED_ONE,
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
