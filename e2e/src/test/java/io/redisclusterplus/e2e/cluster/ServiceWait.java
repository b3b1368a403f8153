package io.redisclusterplus.e2e.cluster;

/** Each node routes to a Service a moment after its group is ready, and refuses connections until then. */
public final class ServiceWait {
    private ServiceWait() {}

    /** A line of Bash for a client's pod, which waits up to a minute for the Service to answer. */
    public static String script(String service) {
        return "timeout 60 bash -c 'until timeout 2 redis-cli -h %s ping; do sleep 0.1; done' &>/dev/null\n"
                .formatted(service);
    }
}
