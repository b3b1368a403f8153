package io.redisclusterplus.operator.objects;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * A user's rules, as Redis is to get them. Redis puts the commands that stop other clients into {@code @connection},
 * which every app needs, and with them a reader could hold all writes or lift the fence. So a rule that would grant
 * them in passing is followed by their removal, unless an earlier rule has asked for them.
 */
final class AclRules {
    private static final List<String> GUARDED =
            List.of("client|pause", "client|unpause", "client|kill", "client|unblock");
    private static final Set<String> ON_PURPOSE = Set.of("@admin", "@all");
    private static final Set<String> IN_PASSING = Set.of("@connection", "@slow", "@dangerous", "client");

    private AclRules() {}

    static List<String> of(String rules) {
        List<String> words = new ArrayList<>();
        Set<String> askedByUser = new HashSet<>();
        // A selector, in brackets, is a set of rights of its own.
        Set<String> askedBySelector = new HashSet<>();
        boolean inSelector = false;
        for (String word : rules.split("\\s+", -1)) {
            boolean opens = !inSelector && word.startsWith("(");
            inSelector |= opens;
            boolean closes = inSelector && word.endsWith(")");
            String unclosed = word.substring(0, word.length() - (closes ? 1 : 0));
            words.add(unclosed);
            words.addAll(removalsAfter(unclosed.substring(opens ? 1 : 0), inSelector ? askedBySelector : askedByUser));
            if (closes) {
                words.add(words.removeLast() + ")");
                askedBySelector.clear();
                inSelector = false;
            }
        }
        return words.stream().filter(word -> !word.isEmpty()).toList();
    }

    /** Keeps {@code asked}, the guarded commands that the rules so far have granted on purpose. */
    private static List<String> removalsAfter(String word, Set<String> asked) {
        String rule =
                word.toLowerCase(Locale.ROOT).replace("allcommands", "+@all").replace("nocommands", "-@all");
        String subject = rule.isEmpty() ? "" : rule.substring(1);
        List<String> covered = ON_PURPOSE.contains(subject) || IN_PASSING.contains(subject)
                ? GUARDED
                : GUARDED.stream().filter(subject::equals).toList();
        if (rule.startsWith("-")) {
            covered.forEach(asked::remove);
        } else if (rule.startsWith("+") && IN_PASSING.contains(subject)) {
            return GUARDED.stream()
                    .filter(command -> !asked.contains(command))
                    .map(command -> "-" + command)
                    .toList();
        } else if (rule.startsWith("+")) {
            asked.addAll(covered);
        }
        return List.of();
    }
}
