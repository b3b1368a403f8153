package io.redisclusterplus.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.Kube;
import io.redisclusterplus.cli.cluster.Operators;
import io.redisclusterplus.cli.redact.Redactor;
import io.redisclusterplus.cli.text.Columns;
import io.redisclusterplus.cli.text.StatusText;
import io.redisclusterplus.cli.text.TerminalText;
import io.redisclusterplus.text.Text;
import java.io.PrintWriter;
import java.net.URLEncoder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Writes one group's state as a text that can be attached to a public bug report.
 *
 * <p>Secrets are kept out in three ways. No Secret is printed, and their values are removed wherever they appear.
 * Fields with a user's free text are removed from every object. Logs are taken only from the product's own containers.
 * What cannot be read is named and skipped, since a report is wanted most when things are broken.
 */
public final class BugReport {
    private static final String PROXY_LABEL = "redisclusterplus.io/proxy";
    private static final String OWN_CONTAINERS = "redis|sync|proxy|operator";
    private static final String TOKEN_LINE = "token ";
    private static final String PUBLIC_KEYS =
            "created-at|tls-auth-clients|client-auth-since|rotation-.*|(.*[-.])?user(name)?|.*\\.crt";

    private final Kube kube;
    private final RedisClusterPlus group;
    private final String name;
    private final PrintWriter out;
    private final KubernetesSerialization serialization = new KubernetesSerialization();
    private final Redactor text = new Redactor();
    private final ObjectRedactor objects = new ObjectRedactor(text);
    private final Set<String> gaps = new LinkedHashSet<>();

    public BugReport(Kube kube, RedisClusterPlus group, PrintWriter out) {
        this.kube = kube;
        this.group = group;
        this.name = group.getMetadata().getName();
        this.out = out;
    }

    /** Writes the report, and returns what is missing from it and why. */
    public Set<String> write(String pluginVersion, Operators operators, int logLines) {
        String own = "/apis/" + HasMetadata.getApiVersion(RedisClusterPlus.class);
        JsonNode resource = get("the resource", inNamespace(own, "redisclusterpluses/" + name));
        learnSecrets(resource.path("spec"));
        boolean knowsEverySecret = gaps.isEmpty();
        List<JsonNode> pods = new ArrayList<>(labelled("/api/v1", "pods", WellKnown.CLUSTER_LABEL));
        pods.addAll(labelled("/api/v1", "pods", PROXY_LABEL));
        List<JsonNode> others = Stream.of(
                        labelled("/apis/apps/v1", "statefulsets", WellKnown.CLUSTER_LABEL),
                        labelled("/apis/apps/v1", "deployments", WellKnown.CLUSTER_LABEL),
                        labelled("/api/v1", "services", WellKnown.CLUSTER_LABEL),
                        labelled("/api/v1", "persistentvolumeclaims", WellKnown.CLUSTER_LABEL))
                .flatMap(List::stream)
                .toList();
        List<JsonNode> operatorPods = attempt("the operator's pods", operators::all).stream()
                .flatMap(List::stream)
                .map(pod -> serialization.convertValue(pod, JsonNode.class))
                .toList();

        section("Versions", versions(pluginVersion, operatorPods));
        section("Status", StatusText.of(group));
        section("Events", events(Stream.concat(pods.stream(), others.stream())));
        Stream.of(List.of(resource), pods, others)
                .flatMap(List::stream)
                .filter(JsonNode::isObject)
                .forEach(object -> print(title(object), serialization.asYaml(objects.redact(object))));
        if (!knowsEverySecret) {
            gaps.add("The logs are left out, because passwords that cannot be read cannot be removed from them.");
        } else if (logLines > 0) {
            Stream.concat(pods.stream(), operatorPods.stream()).forEach(pod -> logs(pod, logLines));
        }
        section("Missing from this report", gaps.isEmpty() ? "Nothing." : String.join("\n", gaps));
        return gaps;
    }

    private void learnSecrets(JsonNode spec) {
        objects.learnFrom(spec);
        Stream.of(
                        Stream.of(WellKnown.internalSecret(name)),
                        Stream.of("secretName", "backupSecretName")
                                .flatMap(field -> spec.findValues(field).stream())
                                .map(JsonNode::asText),
                        Stream.of("secretKeyRef", "secretRef")
                                .flatMap(field -> spec.findValues(field).stream())
                                .map(reference -> reference.path("name").asText()))
                .flatMap(names -> names)
                .filter(secret -> secret.matches("[a-z0-9][-a-z0-9.]*"))
                .distinct()
                .map(secret -> get("the Secret " + secret, inNamespace("/api/v1", "secrets/" + secret)))
                .flatMap(secret -> secret.path("data").properties().stream())
                .filter(entry -> !entry.getKey().matches(PUBLIC_KEYS))
                .flatMap(entry -> secretsIn(
                        entry.getKey(),
                        Text.decode(Base64.getDecoder().decode(entry.getValue().asText()), UTF_8)))
                .forEach(text::add);
    }

    /** Each line of "tokens" is a word and a value. During a rotation two of them are {@code token SECRET}. */
    private static Stream<String> secretsIn(String key, String value) {
        return key.equals("tokens")
                ? value.lines()
                        .filter(line -> line.startsWith(TOKEN_LINE))
                        .map(line -> line.substring(TOKEN_LINE.length()))
                : Stream.of(value);
    }

    private String versions(String pluginVersion, List<JsonNode> operatorPods) {
        Columns table = new Columns()
                .row("Written at", Instant.now().truncatedTo(ChronoUnit.SECONDS))
                .row("Plugin", pluginVersion)
                .row(
                        "Kubernetes",
                        get("the version", "/version").path("gitVersion").asText("unknown"));
        for (JsonNode pod : operatorPods) {
            JsonNode container = pod.at("/status/containerStatuses/0");
            table.row(
                    "Operator",
                    pod.at("/spec/containers/0/image").asText() + " in " + nameOf(pod)
                            + (container.path("ready").asBoolean() ? ", ready, " : ", not ready, ")
                            + container.path("restartCount").asInt() + " restarts");
        }
        return (operatorPods.isEmpty() ? table.row("Operator", "no pod was found") : table).toString();
    }

    /** The Events of the group and its objects, also those of members that are gone. */
    private String events(Stream<JsonNode> owned) {
        List<String> names = owned.map(BugReport::nameOf).toList();
        Columns table = new Columns().row("TIME", "TYPE", "REASON", "OBJECT", "COUNT", "MESSAGE");
        get("the Events", inNamespace("/api/v1", "events"))
                .path("items")
                .valueStream()
                .filter(event -> {
                    String about = event.at("/involvedObject/name").asText();
                    return names.contains(about) || about.matches(name + "((-s\\d+)?-\\d+)?");
                })
                .sorted(Comparator.comparing(BugReport::timeOf))
                .forEach(event -> table.row(
                        timeOf(event),
                        event.path("type").asText(),
                        event.path("reason").asText(),
                        event.at("/involvedObject/kind").asText() + "/"
                                + event.at("/involvedObject/name").asText(),
                        event.path("count").asInt(1),
                        eventMessage(event)));
        return table.toString();
    }

    /** The kubelet quotes the command and the output of a hook that fails. */
    private String eventMessage(JsonNode event) {
        String container = event.at("/involvedObject/fieldPath").asText().replaceAll(".*\\{|}", "");
        boolean quotesUser = event.path("reason").asText().matches("Unhealthy|ProbeWarning|Failed\\w+Hook")
                && !container.matches(OWN_CONTAINERS);
        return quotesUser
                ? Redactor.REDACTED
                : text.redact(event.path("message").asText());
    }

    private static String timeOf(JsonNode event) {
        return Stream.of("/lastTimestamp", "/eventTime", "/metadata/creationTimestamp")
                .map(event::at)
                .filter(JsonNode::isTextual)
                .findFirst()
                .map(JsonNode::asText)
                .orElse("");
    }

    private void logs(JsonNode pod, int lines) {
        for (String list : List.of("initContainerStatuses", "containerStatuses")) {
            for (JsonNode status : pod.path("status").path(list)) {
                String container = status.path("name").asText();
                if (!container.matches(OWN_CONTAINERS)) {
                    continue;
                }
                String log = "log of " + nameOf(pod) + "/" + container;
                String path =
                        "/api/v1/namespaces/" + pod.at("/metadata/namespace").asText() + "/pods/" + nameOf(pod)
                                + "/log?container=" + container + "&timestamps=true&tailLines=" + lines;
                if (status.path("restartCount").asInt() > 0) {
                    fetch("the previous " + log, path + "&previous=true")
                            .ifPresent(content -> section("Previous " + log, content));
                }
                fetch("the " + log, path).ifPresent(content -> section("Current " + log, content));
            }
        }
    }

    /** The items of a list do not say their kind. */
    private List<JsonNode> labelled(String api, String plural, String label) {
        JsonNode list = get(
                "the " + plural,
                inNamespace(api, plural + "?labelSelector=" + URLEncoder.encode(label + "=" + name, UTF_8)));
        String kind = list.path("kind").asText().replaceFirst("List$", "");
        return list.path("items")
                .valueStream()
                .<JsonNode>map(item -> item.withObject("").put("kind", kind))
                .toList();
    }

    private String inNamespace(String api, String path) {
        return api + "/namespaces/" + kube.namespace() + "/" + path;
    }

    private JsonNode get(String what, String path) {
        return fetch(what, path)
                .map(json -> serialization.unmarshal(json, JsonNode.class))
                .orElse(MissingNode.getInstance());
    }

    private Optional<String> fetch(String what, String path) {
        return attempt(what, () -> kube.client().raw(path));
    }

    private <T> Optional<T> attempt(String what, Supplier<T> request) {
        try {
            return Optional.ofNullable(request.get());
        } catch (KubernetesClientException e) {
            String why = e.getStatus() == null ? e.getMessage() : e.getStatus().getMessage();
            gaps.add(TerminalText.plain(text.redact("Could not read " + what + ". " + requireNonNullElse(why, ""))));
            return Optional.empty();
        }
    }

    private static String nameOf(JsonNode object) {
        return object.at("/metadata/name").asText();
    }

    private static String title(JsonNode object) {
        return object.path("kind").asText() + " " + nameOf(object);
    }

    private void section(String title, String content) {
        print(title, text.redact(content));
    }

    private void print(String title, String redacted) {
        out.println("===== " + title + " =====");
        redacted.lines().map(TerminalText::plain).forEach(out::println);
        out.println();
    }
}
