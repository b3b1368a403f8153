package io.redisclusterplus.sync.settings;

/** The stages of a fill in which a Redis needs other settings than usual. A source can be in one for each joiner. */
public enum FillStage {
    /** It is about to fork for a snapshot. The fork keeps the settings that it was born with. */
    FORKING,
    /** It waits for a snapshot from the source's Redis. */
    AWAITING_SNAPSHOT,
    /** It loads straight from the socket, beside its old data. */
    LOADING_BESIDE_OLD_DATA,
    /** It writes the snapshot to a file, and loads that once its old data is gone. */
    LOADING_THROUGH_FILE
}
