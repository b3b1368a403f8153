package io.redisclusterplus.sync.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a running Redis's ACL users as they should be, whatever is done to them by hand: the declared ones as they are
 * declared, the product's own with the token's passwords alone, and no others.
 *
 * <p>It writes only what differs, because every change to a user makes the proxies check their caches.
 */
final class LiveUsers {
    private static final Logger LOG = LoggerFactory.getLogger(LiveUsers.class);

    private final RedisCommands redis;
    private final GroupToken token;
    private Map<RedisUser, Outcome> defined = Map.of();
    private String runId = "";

    /** How Redis describes a user. It rewrites the rules, so they can be compared only with an earlier description. */
    private record Listed(List<String> words) {
        static final Listed ABSENT = new Listed(List.of());

        Set<String> hashes() {
            return words.stream()
                    .filter(word -> word.startsWith("#") || word.equals("nopass"))
                    .map(word -> word.replace("#", ""))
                    .collect(Collectors.toSet());
        }
    }

    /** What came of the last attempt to define a user. */
    private record Outcome(Listed listed, Optional<String> refusal) {}

    LiveUsers(RedisCommands redis, GroupToken token) {
        this.redis = redis;
        this.token = token;
    }

    /** Returns why Redis refused each field of the spec that it did. */
    Map<String, String> apply(String process, List<RedisUser> declared, List<String> voters) throws IOException {
        Map<String, String> refusals = new HashMap<>();
        Map<String, Listed> present = new HashMap<>(list());
        Map<RedisUser, Outcome> known = process.equals(runId) ? defined : Map.of();
        Map<RedisUser, Outcome> next = new HashMap<>();
        for (RedisUser user : declared) {
            Listed listed = requireNonNullElse(present.remove(user.name()), Listed.ABSENT);
            Outcome before = known.get(user);
            Outcome now = before != null && before.listed().equals(listed) && hasOnlyItsPasswords(user, listed)
                    ? before
                    : define(user, listed);
            now.refusal().ifPresent(why -> refusals.put(field(user), why));
            next.put(user, now);
        }
        defined = next;
        runId = process;
        present.remove("default");
        for (Map.Entry<String, Listed> other : present.entrySet()) {
            keepIfOwn(other.getKey(), other.getValue(), voters);
        }
        return refusals;
    }

    private static boolean hasOnlyItsPasswords(RedisUser user, Listed listed) {
        return user.rules().contains("nopass") || user.hashes().containsAll(listed.hashes());
    }

    private static String field(RedisUser user) {
        return user.name().equals("default") ? "spec.auth.defaultUserRules" : "spec.auth.users." + user.name();
    }

    private Outcome define(RedisUser user, Listed before) throws IOException {
        Optional<String> refusal = refusalOf(field(user), () -> redis.define(user));
        if (refusal.isPresent()
                && !before.equals(Listed.ABSENT)
                && !user.rules().contains("nopass")) {
            // Its rights stay as they were, but a password that was withdrawn must not.
            redis.setPasswords(user.name(), user.hashes());
        }
        return new Outcome(list().getOrDefault(user.name(), Listed.ABSENT), refusal);
    }

    /** Makes a change that a field of the spec calls for, and returns why Redis is opposed to it, if it is. */
    static Optional<String> refusalOf(String field, Bookkeeping.Step change) throws IOException {
        try {
            change.run();
            return Optional.empty();
        } catch (RedisErrorException e) {
            if (!e.reply().startsWith("ERR")) {
                throw e; // Busy, not opposed: it is tried again.
            }
            LOG.warn("Redis refused {}: {}", field, e.reply());
            return Optional.of(e.reply());
        }
    }

    /**
     * To delete a voter's user withdraws its vote, which only the write gate may do. So one stays that is assigned, or
     * that has the password which the token gives it.
     */
    private void keepIfOwn(String name, Listed listed, List<String> voters) throws IOException {
        boolean vote = name.startsWith(PodContract.VOTE_PREFIX);
        List<String> hashes = token.hashesOf(vote ? PodContract.voterOf(name) : name);
        boolean own = token.ownUsers().contains(name)
                || voters.contains(name)
                || (vote && hashes.stream().anyMatch(listed.hashes()::contains));
        if (!own) {
            LOG.info("Removing the ACL user {}, which spec.auth.users does not name", name);
            // A name need not be valid UTF-8.
            redis.commandOfBytes(List.of("ACL", "DELUSER", name.getBytes(ISO_8859_1)));
        } else if (!hashes.containsAll(listed.hashes())
                || (token.ownUsers().contains(name) && !listed.hashes().containsAll(hashes))) {
            redis.setPasswords(name, hashes);
            if (!vote && !hashes.containsAll(listed.hashes())) {
                // Somebody may have logged in with the password that they added. Peers and proxies connect again.
                ClientConnections.closeUnlessFrom(List.of(), name, redis);
            }
        }
    }

    private Map<String, Listed> list() throws IOException {
        return ((List<?>) requireNonNull(redis.command("ACL", "LIST")))
                .stream()
                        .map(line -> List.of(new String((byte[]) line, ISO_8859_1).split(" ")))
                        .collect(Collectors.toMap(
                                words -> words.get(1), words -> new Listed(words.subList(2, words.size()))));
    }
}
