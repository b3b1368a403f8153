package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.migrate.AuthMapping.SecretKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The group that matches a Bitnami release, and what its user must know. Neither holds a password: the resource names
 * Secrets, and the advice names keys but never their values.
 *
 * @param advice lines of text
 */
public record Migration(ObjectNode resource, List<String> advice) {
    /** The longest name that a sharded group may have. */
    private static final int MAX_NAME = 48;

    private static final String SUFFIX = "-rcp";

    /** What a values file does not say. */
    public record Options(
            @Nullable String release,
            @Nullable String namespace,
            @Nullable String name,
            @Nullable String chart,
            @Nullable String key,
            @Nullable String image,
            @Nullable String masterPod) {}

    public static Migration of(ObjectNode file, Options options) {
        Subchart subchart = Subchart.in(file, options.key());
        HelmRelease release = HelmRelease.of(subchart, options);
        Draft draft = new Draft(groupName(release, options.name()));
        noteAssumptions(subchart, release, options, draft);

        Values values = release.values();
        AuthMapping auth = new AuthMapping(release, values, draft);
        auth.learnPasswords();
        ServerConfig config = new ServerConfig(release, draft);
        SizeMapping size = new SizeMapping(release, values, draft);
        size.members();
        new ImageMapping(release, values, draft).apply(options.image());
        size.resources(config.maxmemory());
        size.storage(config);
        config.writeToSpec();
        Optional<SecretKey> password = auth.apply(config.disabledCommands());
        Optional<SecretKey> authority = new TlsMapping(release, values, draft).apply();
        new ServiceMapping(release, values, draft).apply();
        new PodMapping(release, values, draft).apply();
        new ImportMapping(release, values, draft).apply(options.masterPod(), password, authority);
        if (config.disabledCommands().stream().anyMatch(it -> it.matches("psync|replconf|info|ping"))) {
            draft.preparations()
                    .add(new ManualStep("An import needs PING, INFO, PSYNC and REPLCONF. Enable them in the release."));
        }
        List<ManualStep> steps =
                new MoveSteps(release, draft, !config.disabledCommands().contains("config")).list();
        new UnmappedKeys(release, values, draft).list();
        return new Migration(resource(release, draft), advice(draft, steps));
    }

    /** The release has Services called FULLNAME-master and FULLNAME-replicas, as a group of that name would. */
    private static String groupName(HelmRelease release, @Nullable String given) {
        String name =
                given != null ? given : HelmRelease.shortened(release.fullName(), MAX_NAME - SUFFIX.length()) + SUFFIX;
        if (!name.matches("[a-z]([-a-z0-9]*[a-z0-9])?") || name.length() > MAX_NAME) {
            throw new FailureException("the group's name must start with a letter, and have at most " + MAX_NAME
                    + " lower-case letters, digits and hyphens. Choose one with --name");
        }
        if (name.equals(release.fullName())) {
            throw new FailureException("the group cannot be called " + name
                    + ", because its objects would have the same names as the release's. Choose another --name");
        }
        return name;
    }

    private static void noteAssumptions(Subchart subchart, HelmRelease release, Options options, Draft draft) {
        List<String> notes = draft.notes();
        notes.add("The values" + (subchart.key().isEmpty() ? "" : " under \"" + subchart.key() + "\"")
                + " were read as those of the " + release.chart().title() + " chart ("
                + release.topology().name().toLowerCase(Locale.ROOT) + "), whose objects' names start with "
                + release.fullName() + "." + (options.chart() == null ? " For another chart, give --chart." : ""));
        if (options.release() == null && Values.isEmpty(release.values().peek("fullnameOverride"))) {
            notes.add("The release is assumed to be called \"" + release.name() + "\". If it is not, give"
                    + " --release NAME, or the names of its Service and Secret will be wrong.");
        }
        if (subchart.values().isEmpty()) {
            notes.add("The values are empty, so the chart's defaults apply. If you piped them in, check that"
                    + " helm succeeded.");
        }
    }

    private static ObjectNode resource(HelmRelease release, Draft draft) {
        ObjectNode resource = draft.spec()
                .objectNode()
                .put("apiVersion", HasMetadata.getApiVersion(RedisClusterPlus.class))
                .put("kind", HasMetadata.getKind(RedisClusterPlus.class));
        ObjectNode metadata = resource.putObject("metadata").put("name", draft.name());
        if (release.namespace() != null) {
            metadata.put("namespace", release.namespace());
        }
        return resource.set("spec", draft.spec());
    }

    private static List<String> advice(Draft draft, List<ManualStep> steps) {
        List<String> lines = new ArrayList<>(List.of("Check before you apply it:"));
        draft.notes().forEach(note -> lines.add("  - " + note));
        lines.addAll(List.of("", "Not carried over:" + (draft.dropped().isEmpty() ? " nothing." : "")));
        draft.dropped().forEach((reason, keys) -> {
            lines.add("  - " + String.join(", ", keys));
            lines.add("    " + reason);
        });
        lines.addAll(List.of("", "To move:"));
        for (int i = 0; i < steps.size(); i++) {
            lines.add("  " + (i + 1) + ". " + steps.get(i).text());
            steps.get(i).commands().forEach(command -> lines.add("       " + command));
        }
        return lines;
    }
}
