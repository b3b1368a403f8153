package io.redisclusterplus.backup.cli;

import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.GroupIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real master and replica with the operator's replication user, and the command as a Job would run it. */
final class BackupFixture implements AutoCloseable {
    static final GroupIdentity GROUP = new GroupIdentity("uid", "token");

    /** Backups as release 0.1.0 wrote them. */
    static final Path STORED = Path.of("src/test/resources/stored-0.1.0").toAbsolutePath();

    final RedisServer master;
    final RedisServer replica;

    final Path secret;
    final boolean tls;
    final RedisServer.Launch launch;

    record Outcome(int status, String result) {}

    /** It speaks TLS if the folder for its secrets has certificates. */
    BackupFixture(Path program, Path secret) throws IOException {
        this.secret = secret;
        tls = Files.exists(secret.resolve("tls.crt"));
        writeSecret(secret);
        launch = new RedisServer.Launch(program, List.of(), "127.0.0.1", "clients", List.of(settings()));
        master = launch.start();
        replica = launch.start();
        master.run(DataSets::everyType);
        replica.run(jedis -> jedis.replicaof("127.0.0.1", master.port()));
        replica.awaitCaughtUpWith(master);
    }

    static void writeSecret(Path folder) throws IOException {
        Files.writeString(folder.resolve("token"), GROUP.token());
        Files.writeString(folder.resolve("replication-password"), GROUP.passwordOf(GROUP.replicationUser()));
    }

    /** The arguments that give a member of Redis Cluster the product's users. */
    static String[] shardUsers() {
        return GROUP.users(true).stream()
                .flatMap(user -> Stream.concat(Stream.of("--user"), user.definition().stream()))
                .toArray(String[]::new);
    }

    private String[] settings() {
        String[] plain = GROUP.users().stream()
                .map(user -> " --user " + String.join(" ", user.definition()))
                .collect(Collectors.joining("", "--repl-diskless-sync-delay 0 --masterauth clients", ""))
                .split(" ");
        return tls ? RedisServer.overTls(secret, plain) : plain;
    }

    private List<String> group() {
        return List.of("--group-uid=" + GROUP.uid(), "--group-secret=" + secret, "--tls=" + tls);
    }

    Outcome save(List<String> where, String... more) throws IOException {
        return run(List.of(List.of("save", "--id=one"), where, group(), List.of(more)));
    }

    Outcome restore(List<String> where, Address... sidecars) throws IOException {
        return run(List.of(
                List.of("restore"),
                Stream.of(sidecars).map(sidecar -> "--sidecar=" + sidecar).toList(),
                where,
                group()));
    }

    Outcome delete(List<String> where) throws IOException {
        return run(List.of(List.of("delete", "--id=one"), where));
    }

    private Outcome run(List<List<String>> arguments) throws IOException {
        Path result = Files.createTempFile(secret, "result", "");
        int status = RcpBackup.run(Stream.concat(arguments.stream(), Stream.of(List.of("--result=" + result)))
                .flatMap(List::stream)
                .toArray(String[]::new));
        return new Outcome(status, Files.readString(result));
    }

    /** The digest of a server that starts from the file. */
    static String digestOf(Path program, Path rdb) {
        List<String> settings = List.of(
                "--dir",
                rdb.getParent().toString(),
                "--dbfilename",
                rdb.getFileName().toString());
        try (RedisServer loaded = new RedisServer.Launch(program, List.of(), "127.0.0.1", null, settings).start()) {
            return loaded.digest();
        }
    }

    @Override
    public void close() {
        replica.close();
        master.close();
    }
}
