package io.redisclusterplus.simulation;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisUnreachableException;
import io.redisclusterplus.redis.Replies;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Reads a Redis's state through its commands, in terms that the model shares. So it leaves out ids and addresses, and
 * says of an offset only that it has moved: a write takes one byte in the model.
 */
final class Observer {
    private static final Pattern CLIENT = Pattern.compile(" name=(\\S+) .* flags=(\\S+) .* user=(\\S+)");
    private static final String VOTE = "vote-at-";
    private static final List<String> SETTINGS = List.of(
            "min-replicas-to-write", "min-replicas-max-lag", "replica-serve-stale-data", "masteruser", "maxclients");

    final Address address;
    final RedisCommands redis;

    private Map<String, String> last = Map.of();
    private Info before;

    /** A connection that has a name. */
    record Named(String name, boolean blocked, String user) {}

    Observer(Rig rig, Address address) {
        this.address = address;
        redis = rig.connector().commands(address, () -> Login.NONE, Trial.PATIENCE);
    }

    /** It connects again if it has been closed with the other clients. */
    List<Named> clients() throws IOException {
        String list;
        try {
            list = redis.text("CLIENT", "LIST");
        } catch (RedisUnreachableException e) {
            list = redis.text("CLIENT", "LIST");
        }
        return CLIENT.matcher(list)
                .results()
                .map(line -> new Named(line.group(1), line.group(2).contains("b"), line.group(3)))
                .toList();
    }

    boolean blocks(String name) throws IOException {
        return clients().stream().anyMatch(client -> client.name().equals(name) && client.blocked());
    }

    List<Named> votesInPlace() throws IOException {
        return clients().stream()
                .filter(client -> client.name().startsWith(VOTE) && client.blocked())
                .toList();
    }

    /** Since it was last asked. */
    List<String> changes() throws IOException {
        Map<String, String> now = new LinkedHashMap<>();
        readClients(now);
        readUsers(now);
        for (String name : SETTINGS) {
            now.put(name, redis.setting(name).orElseThrow());
        }
        Info info = redis.info("all");
        readReplication(info, now);
        List<String> changes = new ArrayList<>();
        now.forEach((name, value) -> {
            if (!value.equals(last.get(name))) {
                changes.add(name + " is " + value);
            }
        });
        if (before != null) {
            changes.addAll(movesSince(before, info));
        }
        last = now;
        before = info;
        return changes;
    }

    /** During a renewal there are two votes, so they are not counted. */
    private void readClients(Map<String, String> state) throws IOException {
        List<Named> clients = clients();
        state.put(
                "clients",
                clients.stream()
                        .filter(client -> !client.name().startsWith(VOTE))
                        .map(Named::toString)
                        .sorted()
                        .toList()
                        .toString());
        state.put(
                "a vote's connection",
                clients.stream().anyMatch(client -> client.name().startsWith(VOTE)) ? "open" : "gone");
    }

    private void readUsers(Map<String, String> state) throws IOException {
        TreeSet<String> users = new TreeSet<>();
        redis.users().forEach(user -> users.add(user.replaceAll("\\.\\d+$", ".N")));
        String sidecar = World.GROUP.redisUser();
        if (users.contains(sidecar)) {
            state.put(
                    "the sidecar's right to unpause",
                    Replies.text(redis.command("ACL", "DRYRUN", sidecar, "CLIENT", "UNPAUSE"))
                                    .equals("OK")
                            ? "there"
                            : "taken");
        }
        state.put("users", users.toString());
    }

    private static void readReplication(Info info, Map<String, String> state) {
        for (String field : List.of("role", "master_link_status", "connected_slaves", "repl_backlog_active")) {
            state.put(field, info.text(field));
        }
        state.put(
                "detached",
                Boolean.toString(info.has("master_port") && info.number("master_port") == PodContract.NOWHERE.port()));
        state.put("keys", Boolean.toString(info.hasKeys()));
        state.put("unsaved", Boolean.toString(info.number("rdb_changes_since_last_save") > 0));
        state.put("refused writes", Long.toString(info.parts("cmdstat_sadd").number("rejected_calls")));
    }

    private static List<String> movesSince(Info before, Info now) {
        List<String> moves = new ArrayList<>();
        if (now.offset() != before.offset()) {
            moves.add("the offset has " + (now.offset() > before.offset() ? "grown" : "shrunk"));
        }
        if (!now.replicationId().equals(before.replicationId())) {
            boolean continues = now.text("master_replid2").equals(before.replicationId())
                    && now.number("second_repl_offset") == before.offset() + 1;
            moves.add(continues ? "a new history continues the old one" : "a new history replaces the old one");
        }
        return moves;
    }
}
