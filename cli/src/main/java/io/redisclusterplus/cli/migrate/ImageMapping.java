package io.redisclusterplus.cli.migrate;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses a stock image that can load the release's snapshot, which no older version can. */
record ImageMapping(HelmRelease release, Values values, Draft draft) {
    private static final Pattern VERSION = Pattern.compile("v?(\\d{1,2})(\\.\\d{1,2})?([.@-].*)?");

    void apply(@Nullable String given) {
        Matcher tag = VERSION.matcher(values.text("image.tag").orElse(""));
        if (given != null) {
            draft.spec().put("image", given);
            return;
        }
        boolean valkey = release.chart().engine().equals("valkey");
        String repository = valkey ? "docker.io/valkey/valkey:" : "docker.io/library/redis:";
        String image;
        if (!tag.matches()) {
            image = repository + (valkey ? "9" : "8");
            draft.notes()
                    .add("The values name no version, so the image is " + image + ". To keep your version, give"
                            + " --image, or the output of helm get values --all. It must not be older than the"
                            + " release's.");
        } else if (Integer.parseInt(tag.group(1)) < (valkey ? 8 : 7)) {
            image = repository + (valkey ? "8.1" : "7.4");
            draft.notes()
                    .add("The release's version is too old for a group, so the move upgrades it to " + image + ".");
        } else {
            image = repository + tag.group(1) + (tag.group(2) == null ? "" : tag.group(2));
        }
        draft.spec().put("image", image);
    }
}
