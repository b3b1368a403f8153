package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Kubectl;
import io.redisclusterplus.cli.cluster.Roster;
import io.redisclusterplus.text.ShellScripts;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * A command's arguments reach audit logs and process lists, and its input is the user's. So the password goes ahead by
 * the input of another command, into a file in memory that is removed before redis-cli starts.
 */
@Command(
        name = "cli",
        description = "Runs redis-cli on the master, logged in. Example: kubectl rcp cli gallery -- --scan")
final class CliCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The group.")
    private String name;

    @Parameters(
            index = "1..*",
            paramLabel = "ARGUMENT",
            description = "For redis-cli. Put -- before any that start with a hyphen.")
    private List<String> arguments = new ArrayList<>();

    @Option(names = "--pod", paramLabel = "POD", description = "Another member than the master.")
    private @Nullable String pod;

    @Override
    public Integer call() throws InterruptedException {
        ProcessBuilder session;
        try (Kube kube = root.connect()) {
            RedisClusterPlus group = kube.group(name);
            String member = member(Roster.of(group));
            String file = "/dev/shm/rcp-" + UUID.randomUUID();
            Optional<byte[]> password = password(kube, group);
            if (password.isPresent()
                    && !send(
                            kube.kubectl()
                                    .exec(
                                            kube.namespace(),
                                            member,
                                            WellKnown.REDIS_CONTAINER,
                                            false,
                                            List.of(
                                                    "sh",
                                                    "-c",
                                                    ShellScripts.read(CliCommand.class, "store-password.sh"),
                                                    file)),
                            password.get())) {
                return 1;
            }
            List<String> command =
                    new ArrayList<>(List.of("sh", "-c", ShellScripts.read(CliCommand.class, "redis-cli.sh"), file));
            if (group.getSpec().tls() != null) {
                command.addAll(List.of("--tls", "--cacert", WellKnown.CONFIG_FOLDER + "/ca.crt"));
            }
            if (group.getSpec().askedOfClients() == Encryption.ClientCertificates.Required) {
                command.addAll(List.of(
                        "--cert", WellKnown.CONFIG_FOLDER + "/tls.crt", "--key", WellKnown.CONFIG_FOLDER + "/tls.key"));
            }
            if (group.getSpec().shardCount() > 1) {
                command.add("-c");
            }
            command.addAll(arguments);
            session = kube.kubectl()
                    .exec(kube.namespace(), member, WellKnown.REDIS_CONTAINER, Terminal.attached(), command);
        }
        return Kubectl.start(session.inheritIO()).waitFor();
    }

    private String member(Roster members) {
        if (pod != null && members.named(pod).isEmpty()) {
            throw new FailureException("\"" + pod + "\" is not a member of " + name + ". These are: "
                    + String.join(", ", members.names()));
        }
        return Optional.ofNullable(pod)
                .or(() -> members.masters().stream().findFirst().map(MemberStatus::name))
                .orElseThrow(() -> new FailureException(name + " has no master now. Choose a member with --pod"));
    }

    /**
     * The group's present password. A user who may not read its Secret gets none, and so uses the one that the pod
     * started with.
     */
    private static Optional<byte[]> password(Kube kube, RedisClusterPlus group) {
        try {
            return Optional.ofNullable(kube.client()
                            .secrets()
                            .inNamespace(kube.namespace())
                            .withName(
                                    WellKnown.internalSecret(group.getMetadata().getName()))
                            .get())
                    .map(secret -> secret.getData().get(WellKnown.PASSWORD_KEY))
                    .map(Base64.getDecoder()::decode);
        } catch (KubernetesClientException e) {
            if (e.getCode() != 403) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** Runs kubectl with that input, and says whether it succeeded. kubectl prints its own errors. */
    private static boolean send(ProcessBuilder command, byte[] input) throws InterruptedException {
        Process process = Kubectl.start(command.redirectError(ProcessBuilder.Redirect.INHERIT));
        try (OutputStream stdin = process.getOutputStream()) {
            stdin.write(input);
        } catch (IOException e) {
            process.waitFor();
            return false;
        }
        return process.waitFor() == 0;
    }
}
