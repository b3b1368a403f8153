package io.redisclusterplus.cli.migrate;

import java.util.List;

/** Something that the user must do, with the shell commands that do it. */
record ManualStep(String text, List<String> commands) {
    ManualStep(String text, String... commands) {
        this(text, List.of(commands));
    }

    /** The program, pointed at the release's namespace. */
    static String kubectl(HelmRelease release) {
        return "kubectl" + namespaceOption(release);
    }

    static String namespaceOption(HelmRelease release) {
        return release.namespace() == null ? "" : " -n " + release.namespace();
    }

    /** A command that writes one key of a Secret to its standard output. */
    static String readSecret(HelmRelease release, String secret, String key) {
        return kubectl(release) + " get secret " + secret + " -o jsonpath='{.data." + key.replace(".", "\\.")
                + "}' | base64 -d";
    }

    static String patch(HelmRelease release, Draft draft, String spec) {
        return kubectl(release) + " patch rcp " + draft.name() + " --type merge -p '{\"spec\":"
                + spec.replace("'", "'\\''") + "}'";
    }
}
