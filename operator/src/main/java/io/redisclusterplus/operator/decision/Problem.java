package io.redisclusterplus.operator.decision;

/**
 * Something that holds a group up, as a condition tells it.
 *
 * @param reason one word
 */
public record Problem(String reason, String message) {
    public static final String DAMAGED_FILES = "DamagedFiles";
    public static final String NO_VOLUME = "NoStorageClass";
    public static final String UNSCHEDULABLE = "Unschedulable";

    /** For an exception that nothing foresaw. */
    public static Problem unexpected(String reason, RuntimeException failure) {
        return new Problem(
                reason, "The operator failed with " + rootOf(failure) + ". Check the last change to the spec");
    }

    public static Throwable rootOf(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root;
    }
}
