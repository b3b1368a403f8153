package io.redisclusterplus.cli.redact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Removes secrets from text: those that it has been given, and whatever stands where a password usually does. */
public final class Redactor {
    public static final String REDACTED = "[redacted]";

    /** A shorter secret is removed only as a whole word, since it may be part of many other words. */
    public static final int DISTINCTIVE_LENGTH = 8;

    private static final Pattern SECRET_NAME =
            Pattern.compile("(?i)pass|pwd|secret|token|auth|credential|(api|access|private|license).?key");

    /** In each pattern, the first group is kept and the rest is the secret. */
    private static final List<Pattern> PLACES = List.of(
            Pattern.compile("(?s)(-----BEGIN [A-Z ]*PRIVATE KEY-----).*?(?:(?=-----END)|\\z)"),
            Pattern.compile("(://)\\S+(?=@(?!sha256:))"),
            Pattern.compile("(?i)((?:pass(?:word|wd)?|pwd|secret|token|(?:api|access)[-_]?key|_auth|authorization)"
                    + "\\\\?[\"']?[ \\t]*[=:][ \\t]*)(?:\"[^\"\\n]*\"|'[^'\\n]*'|(?:Bearer |Basic )?\\S+)"),
            Pattern.compile("(?i)((?:requirepass|(?:master|primary)auth|(?:auth|sentinel|file)-pass"
                    + "|(?<!\\S)--?[a-z.-]*(?:pass|password|token))[\"']?[ \\t]+).+"),
            Pattern.compile("((?:redis|valkey)-(?:cli|benchmark)\\b.* -a[ \\t]+).+"),
            Pattern.compile("(\\bAUTH[\"']?[ \\t]+).+"),
            // An ACL rule that gives a password or its hash.
            Pattern.compile("((?i:\\b(?:set)?user)\\b.*?[ \"'](?=>\\S|#\\p{XDigit}{64})).+"),
            // Redis's crash report quotes the last command.
            Pattern.compile("(argv\\[[1-9]\\d*]: ).+"));

    /** The longest comes first, so that no part of it is left behind by a shorter one. */
    private final Set<String> known =
            new TreeSet<>(Comparator.comparing(String::length).reversed().thenComparing(Comparator.naturalOrder()));

    /** Whether a variable, setting or annotation of this name is likely to hold a secret. */
    public static boolean isSecretName(String name) {
        return SECRET_NAME.matcher(name).find();
    }

    /** From now on the secret is removed, also where it is written for a URL, in base64 or in quotes. */
    public void add(String secret) {
        String text = secret.strip();
        if (!text.isEmpty()) {
            known.add(text);
            known.add(text.replace("\\", "\\\\").replace("\"", "\\\""));
            known.add(URLEncoder.encode(text, UTF_8));
            known.add(URLEncoder.encode(text, UTF_8).replace("+", "%20"));
            known.add(Base64.getEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8)));
        }
    }

    public String redact(String text) {
        String result = text;
        for (String secret : known) {
            if (result.contains(secret)) {
                result = secret.length() >= DISTINCTIVE_LENGTH
                        ? result.replace(secret, REDACTED)
                        : result.replaceAll("(?<!\\p{Alnum})" + Pattern.quote(secret) + "(?!\\p{Alnum})", REDACTED);
            }
        }
        for (Pattern place : PLACES) {
            result = place.matcher(result).replaceAll("$1" + REDACTED);
        }
        return result;
    }

    public boolean findsSecretIn(String text) {
        return !redact(text).equals(text);
    }
}
