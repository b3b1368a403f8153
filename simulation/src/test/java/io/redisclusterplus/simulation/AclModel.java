package io.redisclusterplus.simulation;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** A Redis's users. Each may do anything, except what a rule with a minus has taken away. */
record AclModel(RedisModel redis) {
    private static final String OK = "OK";

    Optional<String> refusal(ConnectionModel connection, String[] command) {
        return command[0].equals("AUTH") || may(connection.user, command)
                ? Optional.empty()
                : Optional.of("NOPERM no permission to run the command");
    }

    private boolean may(String user, String[] command) {
        Set<String> taken = redis.rightsTaken.getOrDefault(user, Set.of());
        return taken.isEmpty()
                || !(taken.contains("@all")
                        || (command.length > 1
                                && taken.contains((command[0] + "|" + command[1]).toLowerCase(Locale.ROOT))));
    }

    Object logIn(ConnectionModel connection, String user) {
        if (!redis.users.contains(user)) {
            return new ConnectionModel.Refusal("WRONGPASS invalid username-password pair");
        }
        connection.user = user;
        return OK;
    }

    Object execute(String[] words) {
        return switch (words[1]) {
            case "SETUSER" -> set(words[2], List.of(words).subList(3, words.length));
            case "DELUSER" -> {
                redis.users.remove(words[2]);
                redis.rightsTaken.remove(words[2]);
                redis.passwords.remove(words[2]);
                redis.close(connection -> connection.user.equals(words[2]));
                yield OK;
            }
            case "DRYRUN" -> may(words[2], Arrays.copyOfRange(words, 3, words.length)) ? OK : "no permission";
            case "LIST" ->
                redis.users.stream()
                        .map(user -> "user " + user + " on "
                                + String.join(" ", redis.passwords.getOrDefault(user, Set.of())))
                        .toList();
            case "CAT" -> List.of("sadd");
            default -> List.copyOf(redis.users);
        };
    }

    private Object set(String user, List<String> rules) {
        redis.users.add(user);
        Set<String> taken = redis.rightsTaken.computeIfAbsent(user, any -> new HashSet<>());
        for (String rule : rules) {
            if (rule.startsWith("reset")) {
                redis.passwords.remove(user);
            }
            if (rule.startsWith("#")) {
                redis.passwords.computeIfAbsent(user, any -> new TreeSet<>()).add(rule);
            } else if (rule.startsWith("-")) {
                taken.add(rule.substring(1));
            } else {
                taken.removeIf(right -> rule.equals("reset") || rule.equals("+" + right));
            }
        }
        return OK;
    }
}
