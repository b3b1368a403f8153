package io.redisclusterplus.cli.migrate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.redisclusterplus.api.WellKnown;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The password and the ACL users. The group reads the release's own Secret, so that clients keep their password. */
record AuthMapping(HelmRelease release, Values values, Draft draft) {
    /** Where a password is. */
    record SecretKey(String secret, String key) {
        void writeTo(ObjectNode fields) {
            fields.put("secretName", secret);
            if (!key.equals(WellKnown.PASSWORD_KEY)) {
                fields.put("secretKey", key);
            }
        }
    }

    /** Comes first, so that a password is recognised wherever else the values repeat it. */
    void learnPasswords() {
        Stream.concat(
                        Stream.of("auth.password", "password", "global.redis.password", "global.valkey.password")
                                .map(values::get),
                        values.peek("auth.acl.users").findValues("password").stream())
                .forEach(password -> draft.passwords().add(password.asText()));
    }

    /** Returns where the default user's password is, if it has one. */
    Optional<SecretKey> apply(Set<String> disabledCommands) {
        Optional<SecretKey> password = Optional.empty();
        if (values.flag(true, "auth.enabled", "usePassword")) {
            password = Optional.of(password());
            password.get().writeTo(draft.spec("auth"));
        } else {
            draft.spec("auth").put("enabled", false);
        }
        if (!disabledCommands.isEmpty()) {
            draft.spec("auth")
                    .put(
                            "defaultUserRules",
                            disabledCommands.stream().map(it -> "-" + it).collect(Collectors.joining(" ")));
        }
        if (values.flag(false, "auth.acl.enabled")) {
            values.list("auth.acl.users").forEach(user -> user(user, disabledCommands));
        }
        return password;
    }

    private SecretKey password() {
        String usualKey = release.chart().engine() + "-password";
        Optional<String> key = release.objectName("auth.existingSecretPasswordKey", "existingSecretPasswordKey");
        Optional<String> existing = release.objectName("auth.existingSecret", "existingSecret");
        if (existing.isPresent()) {
            return new SecretKey(existing.get(), key.orElse(usualKey));
        }
        String copy = draft.name() + "-password";
        String create =
                ManualStep.kubectl(release) + " create secret generic " + copy + " --from-file=" + usualKey + "=";
        if (!values.flag(true, "auth.usePasswordFileFromSecret")) {
            draft.preparations()
                    .add(new ManualStep("The release has no Secret. Put its password into one:", create + "FILE"));
            return new SecretKey(copy, usualKey);
        }
        draft.cleanUps()
                .add(new ManualStep(
                        "The group reads the Secret " + release.fullName()
                                + ", which Helm deletes with the release. Give the group a copy:",
                        ManualStep.readSecret(release, release.fullName(), usualKey) + " | " + create + "/dev/stdin",
                        ManualStep.patch(release, draft, "{\"auth\":{\"secretName\":\"" + copy + "\"}}")));
        return new SecretKey(release.fullName(), usualKey);
    }

    private void user(JsonNode user, Set<String> disabledCommands) {
        String name = user.path("username").asText();
        if (!name.matches("(?!default$|rcp-)\\w[\\w.@-]*")) {
            draft.drop("auth.acl.users", "A user is left out whose name is reserved, or has unusual characters.");
            return;
        }
        String key = "auth.acl.users (" + name + ")";
        if (user.path("enabled").asText().matches("off|false")) {
            draft.drop(key, "The user is switched off.");
            return;
        }
        // The chart disables a command for every user, and spec.auth.defaultUserRules only for the default one.
        String rules = Stream.concat(
                        Stream.of(
                                rule(user, "keys", "~*"),
                                rule(user, "channels", "&*"),
                                rule(user, "commands", "+@all")),
                        disabledCommands.stream().map(it -> "-" + it))
                .collect(Collectors.joining(" "));
        if (Stream.of(rules.split("\\s+")).anyMatch(it -> it.matches("(?i)[<>#!].*|on|off|nopass|reset(pass)?"))) {
            draft.drop(key, "Its rules set a password or a state. Add the user to spec.auth.users by hand.");
            return;
        }
        if (draft.admits(key, draft.spec().textNode(rules))) {
            String secret = draft.name() + "-user-"
                    + (draft.spec("auth").path("users").size() + 1) + "-"
                    + name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
            addUser(name, rules, secret.replaceFirst("-$", ""));
        }
    }

    private void addUser(String name, String rules, String secret) {
        draft.spec("auth")
                .withArrayProperty("users")
                .addObject()
                .put("name", name)
                .put("secretName", secret)
                .put("rules", rules);
        String create = ManualStep.kubectl(release) + " create secret generic " + secret + " --from-file=password=";
        draft.preparations()
                .add(new ManualStep(
                        "Put the password of the user " + name + " into a Secret:",
                        release.objectName("auth.acl.userSecret")
                                .map(shared ->
                                        ManualStep.readSecret(release, shared, name) + " | " + create + "/dev/stdin")
                                .orElse(create + "FILE")));
    }

    private static String rule(JsonNode user, String field, String otherwise) {
        return Values.isEmpty(user.path(field))
                ? otherwise
                : user.get(field).asText().strip();
    }
}
