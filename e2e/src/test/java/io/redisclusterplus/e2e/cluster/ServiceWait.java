package io.redisclusterplus.e2e.cluster;

import io.redisclusterplus.text.ShellScripts;

/** Each node routes to a Service a moment after its group is ready, and refuses connections until then. */
public final class ServiceWait {
    private ServiceWait() {}

    /** Lines of Bash that wait for the Service, to put before a client's own. */
    public static String script(String service) {
        return "SERVICE=" + service + "\n" + ShellScripts.read(ServiceWait.class, "await-service.sh");
    }

    /** Waits until a pod that has a container {@code redis} reaches the Service. */
    public static void from(Namespace namespace, String pod, String service) {
        namespace.kubectl("exec", pod, "-c", "redis", "--", "bash", "-c", script(service));
    }
}
