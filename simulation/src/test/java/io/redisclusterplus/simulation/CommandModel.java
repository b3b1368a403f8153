package io.redisclusterplus.simulation;

import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The commands that sidecars and clients send, and what Redis 7.4 refuses them for. {@link ContractTest} holds it to
 * that.
 */
record CommandModel(World world, RedisModel redis) {
    static final int BUSY_AFTER = 5000;
    private static final Set<String> DURING_SCRIPT = Set.of("AUTH", "MULTI", "WATCH");
    private static final Set<String> WITHOUT_DATA =
            Set.of("AUTH", "INFO", "CONFIG", "ACL", "CLIENT", "MULTI", "EXEC", "WATCH");
    private static final String OK = "OK";

    /** One turn of the event loop. Timeouts are served before any reply goes out. */
    void serve() {
        List<ConnectionModel> all = List.copyOf(redis.connections);
        all.forEach(ConnectionModel::deliver);
        boolean inScript = redis.scriptSince >= 0;
        if (!redis.awake() || (inScript && world.now() - redis.scriptSince < BUSY_AFTER)) {
            return;
        }
        for (ConnectionModel connection : all) {
            if (connection.blockedUntil >= 0 && connection.closedByClient) {
                connection.closedByServer = true;
            }
        }
        for (ConnectionModel connection : all) {
            if (!inScript && connection.blockedUntil >= 0 && connection.blockedUntil <= world.now()) {
                connection.blockedUntil = -1;
                connection.replies.add(List.of());
                run(connection);
            }
        }
        all.stream().filter(connection -> !isWrite(connection.received.peek())).forEach(this::run);
        all.forEach(this::run);
        redis.connections.removeIf(connection -> connection.closedByServer || connection.closedByClient);
    }

    private static boolean isWrite(String[] command) {
        return command != null && command[0].equals("SADD");
    }

    /** A vote's script is declared to write, and to need no memory. */
    private static boolean mayWrite(String[] command) {
        return isWrite(command) || command[0].equals("EVAL") || command[0].equals("MIGRATE");
    }

    private void run(ConnectionModel connection) {
        while (!connection.closedByServer && connection.blockedUntil < 0 && !connection.received.isEmpty()) {
            String[] command = connection.received.getFirst();
            String refusal = refusal(command);
            if (refusal == null && redis.holdsWrites() && mayWrite(command)) {
                return;
            }
            connection.received.remove();
            Object reply = refusal != null ? new ConnectionModel.Refusal(refusal) : queueOrExecute(connection, command);
            if (reply instanceof ConnectionModel.Refusal(String text)) {
                redis.errors.merge(text.split(" ")[0], 1, Integer::sum);
            }
            if (reply != null && !connection.closedByServer) {
                connection.replies.add(reply);
            }
        }
    }

    /** In the order of Redis's own checks. */
    private String refusal(String[] command) {
        String name = command[0];
        String refusal = mayWrite(command) ? refusalOfWrite(command) : null;
        if (refusal != null) {
            return refusal;
        }
        boolean stale = !redis.isMaster()
                && redis.upstream == null
                && redis.config.get("replica-serve-stale-data").equals("no");
        if (stale && !WITHOUT_DATA.contains(name) && !name.equals("REPLICAOF")) {
            return "MASTERDOWN Link with MASTER is down";
        }
        if (redis.loading() && !WITHOUT_DATA.contains(name)) {
            return "LOADING Redis is loading the dataset in memory";
        }
        return redis.scriptSince >= 0 && !DURING_SCRIPT.contains(name) ? "BUSY Redis is busy running a script" : null;
    }

    private String refusalOfWrite(String[] command) {
        if (redis.cluster != null && isWrite(command)) {
            String redirection =
                    new ClusterCommandModel(world, redis.cluster).redirection(Integer.parseInt(command[2]));
            if (redirection != null) {
                return redirection;
            }
        }
        if (redis.outOfMemory && isWrite(command)) {
            return "OOM command not allowed when used memory > 'maxmemory'";
        }
        if (redis.saveFailed) {
            return "MISCONF Redis is unable to persist to disk";
        }
        if (!redis.isMaster()) {
            return "READONLY You can't write against a read only replica";
        }
        return redis.config.get("min-replicas-to-write").equals("0")
                ? null
                : "NOREPLICAS Not enough good replicas to write";
    }

    private Object queueOrExecute(ConnectionModel connection, String[] command) {
        if (connection.transaction != null && !command[0].equals("EXEC")) {
            connection.transaction.add(command);
            return "QUEUED";
        }
        return execute(connection, command);
    }

    /** Null for a command that blocks. */
    private Object execute(ConnectionModel connection, String[] words) {
        if (ClusterCommandModel.NAMES.contains(words[0])) {
            return new ClusterCommandModel(world, redis.cluster).execute(words);
        }
        return switch (words[0]) {
            case "AUTH" -> logIn(connection, words);
            case "INFO" -> redis.info();
            case "CONFIG" -> configure(words);
            case "ACL" -> manageUsers(words);
            case "CLIENT" -> manageClients(connection, words);
            case "EXEC" -> commit(connection);
            case "EVAL" -> callOffFence(words);
            case "XREAD" -> {
                connection.blockedUntil = world.now() + Long.parseLong(words[2]);
                yield null;
            }
            default -> {
                change(connection, words);
                yield OK;
            }
        };
    }

    private void change(ConnectionModel connection, String[] words) {
        switch (words[0]) {
            case "WATCH" -> connection.watching = true;
            case "MULTI" -> connection.transaction = new ArrayList<>();
            case "BGSAVE" -> redis.save();
            case "REPLCONF" -> Objects.checkIndex(2, words.length);
            case "SADD" -> {
                redis.write(Integer.parseInt(words[2]));
                world.acknowledged(redis, Integer.parseInt(words[2]));
            }
            case "REPLICAOF" -> {
                if (words[1].equals("NO")) {
                    redis.becomeMaster();
                } else {
                    redis.follow(new Address(words[1], Integer.parseInt(words[2])));
                }
            }
            default -> throw new AssertionError("The model lacks " + List.of(words));
        }
    }

    private Object logIn(ConnectionModel connection, String[] words) {
        if (!redis.users.contains(words[1])) {
            return new ConnectionModel.Refusal("WRONGPASS invalid username-password pair");
        }
        connection.user = words[1];
        return OK;
    }

    private Object configure(String[] words) {
        if (words[1].equals("GET")) {
            return redis.config.containsKey(words[2]) ? List.of(words[2], redis.config.get(words[2])) : List.of();
        }
        for (int i = 2; i < words.length; i += 2) {
            redis.config.put(words[i], words[i + 1]);
        }
        return OK;
    }

    private Object manageUsers(String[] words) {
        switch (words[1]) {
            case "SETUSER" -> redis.users.add(words[2]);
            case "DELUSER" -> {
                redis.users.remove(words[2]);
                kill(other -> other.user.equals(words[2]));
            }
            default -> {
                return List.copyOf(redis.users);
            }
        }
        return OK;
    }

    private Object manageClients(ConnectionModel connection, String[] words) {
        switch (words[1]) {
            case "SETNAME" -> connection.name = words[2];
            case "PAUSE", "UNPAUSE" -> redis.paused = words[1].equals("PAUSE");
            case "KILL" ->
                kill(other -> words[2].equals("USER") ? other.user.equals(words[3]) : words[3].equals("normal"));
            default -> {
                return redis.connections.stream()
                        .filter(other -> !other.closedByServer)
                        .map(other -> "id=1 addr= name=" + other.name + " age=" + (world.now() - other.openedAt) / 1000
                                + " idle=0 flags=" + (other.blockedUntil < 0 ? "N" : "b") + " db=0 user=" + other.user
                                + "\n")
                        .collect(Collectors.joining());
            }
        }
        return OK;
    }

    private void kill(Predicate<ConnectionModel> which) {
        redis.connections.stream().filter(which).forEach(connection -> connection.closedByServer = true);
    }

    private Object commit(ConnectionModel connection) {
        List<String[]> queued = connection.transaction;
        boolean aborted = connection.watchedKeyTouched;
        connection.transaction = null;
        connection.watching = false;
        connection.watchedKeyTouched = false;
        return aborted
                ? List.of()
                : queued.stream().map(command -> execute(connection, command)).toList();
    }

    /**
     * The one script that is modelled: a vote's, which touches the watched key if Redis is late and has been computing.
     */
    private Object callOffFence(String[] words) {
        if (redis.cpuSeconds > Double.parseDouble(words[4]) && world.now() * 1000 >= Long.parseLong(words[5])) {
            redis.connections.forEach(other -> other.watchedKeyTouched |= other.watching);
        }
        return List.of();
    }
}
