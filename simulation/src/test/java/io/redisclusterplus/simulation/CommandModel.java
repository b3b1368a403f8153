package io.redisclusterplus.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The commands that sidecars and clients send, and what Redis 7.4 refuses them for. {@link ContractTest} holds it to
 * that.
 */
record CommandModel(World world, RedisModel redis) {
    private static final Set<String> DURING_SCRIPT = Set.of("AUTH", "MULTI", "WATCH", "SCRIPT", "SHUTDOWN");
    private static final Set<String> WITHOUT_DATA =
            Set.of("AUTH", "INFO", "CONFIG", "ACL", "CLIENT", "MULTI", "EXEC", "WATCH", "SHUTDOWN");
    private static final String OK = "OK";
    private static final String MISCONF = "MISCONF Redis is unable to persist to disk";

    static boolean isWrite(String[] command) {
        return command != null && command[0].equals("SADD");
    }

    /** A vote's script is declared to write, and to need no memory. */
    private static boolean mayWrite(String[] command) {
        return isWrite(command) || command[0].equals("EVAL") || command[0].equals("MIGRATE");
    }

    /** Runs what a connection has sent, until it blocks. */
    void run(ConnectionModel connection) {
        while (connection.hasWork()) {
            String[] command = connection.received.getFirst();
            connection.lastCommand = command[0].toLowerCase(Locale.ROOT);
            String refusal = new AclModel(redis).refusal(connection, command).orElseGet(() -> refusal(command));
            connection.postponed = refusal == null && redis.holdsWrites() && mayWrite(command);
            if (connection.postponed) {
                return;
            }
            connection.transactionFailed |= refusal != null && connection.transaction != null;
            connection.received.remove();
            Object reply = refusal != null ? new ConnectionModel.Refusal(refusal) : queueOrExecute(connection, command);
            if (reply instanceof ConnectionModel.Refusal) {
                redis.errors++;
                redis.rejectedWrites += isWrite(command) ? 1 : 0;
            }
            if (reply != null) {
                connection.unsent.add(reply);
            }
        }
    }

    /** In the order of Redis's own checks. */
    private String refusal(String[] command) {
        String name = command[0];
        String refusal =
                mayWrite(command) ? refusalOfWrite(command) : name.equals("PING") && redis.saveFailed ? MISCONF : null;
        if (refusal != null) {
            return refusal;
        }
        if (refusesStaleReads() && !WITHOUT_DATA.contains(name) && !name.equals("REPLICAOF")) {
            return "MASTERDOWN Link with MASTER is down";
        }
        if (redis.loading() && !WITHOUT_DATA.contains(name)) {
            return "LOADING Redis is loading the dataset in memory";
        }
        return redis.scriptSince >= 0 && !DURING_SCRIPT.contains(name) ? "BUSY Redis is busy running a script" : null;
    }

    private boolean refusesStaleReads() {
        return !redis.isMaster()
                && redis.upstream == null
                && redis.config.get("replica-serve-stale-data").equals("no");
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
            return MISCONF;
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
            case "AUTH" -> new AclModel(redis).logIn(connection, words[1]);
            case "ACL" -> new AclModel(redis).execute(words);
            case "INFO" -> new InfoModel(world, redis).text();
            case "CONFIG" -> configure(words);
            case "CLIENT" -> manageClients(connection, words);
            case "EXEC" -> commit(connection);
            case "EVAL" -> touchIfFrozenAndCutOff(words);
            case "SADD" -> {
                redis.write(Integer.parseInt(words[2]));
                yield new ConnectionModel.Written(Integer.parseInt(words[2]), connection.sentAt);
            }
            case "XREAD" -> {
                connection.blockedUntil = world.now() + Long.parseLong(words[2]) + world.fenceLateBy(redis);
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
            case "SHUTDOWN" -> ((PodModel) redis.host).exitRedis();
            case "BGSAVE" -> redis.save();
            case "SCRIPT" -> redis.scriptSince = world.sabotage == World.Sabotage.ENDLESS_WAIT ? redis.scriptSince : -1;
            case "PING", "REPLCONF" -> assertThat(words).hasSizeLessThanOrEqualTo(3);
            case "REPLICAOF" -> {
                if (words[1].equals("NO")) {
                    redis.becomeMaster();
                } else {
                    follow(new Address(words[1], Integer.parseInt(words[2])));
                }
            }
            default -> throw new AssertionError("The model lacks " + List.of(words));
        }
    }

    /** A change of master ends every blocking read, and so withdraws every vote. */
    private void follow(Address master) {
        if (!master.equals(redis.masterAddress)) {
            redis.connections.stream()
                    .filter(other -> other.blockedUntil >= 0)
                    .forEach(ConnectionModel::unblockByForce);
        }
        redis.follow(master);
    }

    private Object configure(String[] words) {
        if (words[1].equals("GET")) {
            return Stream.of(words)
                    .skip(2)
                    .filter(redis.config::containsKey)
                    .flatMap(name -> Stream.of(name, redis.config.get(name)))
                    .toList();
        }
        for (int i = 2; i < words.length; i += 2) {
            if (words[i].equals("appendonly")) {
                redis.logging = words[i + 1].equals("yes");
            } else {
                redis.config.put(words[i], words[i + 1]);
            }
        }
        return OK;
    }

    private Object manageClients(ConnectionModel connection, String[] words) {
        switch (words[1]) {
            case "ID" -> {
                return connection.id;
            }
            case "LIST" -> {
                return redis.connections.stream()
                        .filter(other -> !other.closedByServer)
                        .map(other -> "id=" + other.id + " addr= name=" + other.name + " age=0 idle=0 flags="
                                + (other.blockedUntil < 0 && !other.postponed ? "N" : "b") + " db=0 cmd="
                                + other.lastCommand + " user="
                                + other.user + "\n")
                        .collect(Collectors.joining());
            }
            case "SETNAME" -> connection.name = words[2];
            case "PAUSE", "UNPAUSE" -> redis.paused = words[1].equals("PAUSE");
            case "KILL" -> {
                redis.close(other -> other != connection && isMeant(other, words));
                connection.closeAfterReply |=
                        isMeant(connection, words) && List.of(words).contains("SKIPME");
            }
            case "UNBLOCK" ->
                redis.connections.stream()
                        .filter(other -> other.id == Long.parseLong(words[2]) && other.blockedUntil >= 0)
                        .forEach(other -> other.blockedUntil = world.now());
            default -> assertThat(words[1]).isEqualTo("NO-EVICT");
        }
        return OK;
    }

    private static boolean isMeant(ConnectionModel connection, String[] kill) {
        return switch (kill[2]) {
            case "USER" -> connection.user.equals(kill[3]);
            case "ID" -> connection.id == Long.parseLong(kill[3]);
            default -> kill[3].equals("normal");
        };
    }

    private Object commit(ConnectionModel connection) {
        List<String[]> queued = connection.transaction;
        boolean aborted = connection.watchedKeyTouched;
        boolean failed = connection.transactionFailed;
        connection.transaction = null;
        connection.transactionFailed = false;
        connection.watching = false;
        connection.watchedKeyTouched = false;
        if (failed) {
            return new ConnectionModel.Refusal("EXECABORT Transaction discarded because of previous errors");
        }
        return aborted
                ? List.of()
                : queued.stream().map(command -> execute(connection, command)).toList();
    }

    /** The one script that is modelled: a vote's. */
    private Object touchIfFrozenAndCutOff(String[] words) {
        if (redis.loopMillis * 1000 > Long.parseLong(words[4]) && world.now() - redis.replicaHeardAt >= 2000) {
            redis.connections.forEach(other -> other.watchedKeyTouched |= other.watching);
            // Its SET and DEL count as changes to save, and are not replicated.
            redis.savedWrites -= 2;
        }
        return List.of();
    }
}
