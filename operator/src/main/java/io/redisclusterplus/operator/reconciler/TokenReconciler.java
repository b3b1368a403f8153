package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.TokenRotation;
import io.redisclusterplus.operator.status.TokenStatus;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a group's {@link TokenRotation} one step further in each pass. */
final class TokenReconciler {
    private static final String REFRESH_ANNOTATION = "redisclusterplus.io/secret-refresh";
    private static final Duration REFRESH_EVERY = Duration.ofSeconds(10);

    /** By then the kubelet has looked by itself. */
    private static final Duration REFRESH_FOR = Duration.ofMinutes(2);

    private final Names names;
    private final OwnedObjects objects;
    private final GroupApi api;
    private final List<Pod> pods;
    private final List<TokenRotation.Holder> members;
    private final Instant now;
    private @Nullable TokenRotation seen;
    private @Nullable TokenRotation reached;

    TokenReconciler(OwnedObjects objects, GroupApi api, GroupSnapshot group, Instant now) {
        names = objects.names();
        this.objects = objects;
        this.api = api;
        this.now = now;
        pods = objects.caches().all(Pod.class, names).stream()
                .filter(pod -> pod.getSpec().getNodeName() != null)
                .toList();
        members = group.members().stream()
                .filter(member -> pods.stream()
                        .anyMatch(pod ->
                                pod.getMetadata().getUid().equals(member.pod().uid())))
                .map(TokenReconciler::member)
                .toList();
    }

    private static TokenRotation.Holder member(MemberState member) {
        return new TokenRotation.Holder(
                member.name(),
                member.pod().host(),
                member.vitals().map(Vitals::tokens).orElse(null),
                member.report().filter(report -> report.filling().active()).isPresent());
    }

    /**
     * Returns the secrets to save. The default user can read the replication password, and other users may be allowed
     * to. So a password that stops working takes the token with it.
     */
    Credentials advance(Credentials before, Credentials next) {
        String request =
                names.resource().getMetadata().getAnnotations().getOrDefault(WellKnown.ROTATE_TOKEN_ANNOTATION, "");
        if (before.get(Credentials.TOKEN_KEY).isEmpty()) {
            return new TokenRotation(next).heard(request).secrets();
        }
        boolean passwordIsNew = before.get(WellKnown.PASSWORD_KEY).isEmpty()
                && next.get(WellKnown.PASSWORD_KEY).isPresent();
        seen = new TokenRotation(before);
        reached = new TokenRotation(next)
                .asked(request, passwordIsNew || next.passwords().withdrawsAnyOf(before.passwords()))
                .step(members, now);
        return reached.secrets();
    }

    /** A kubelet brings a changed Secret within a minute or two, or at once when its pod changes. */
    void hurryKubelets() {
        TokenRotation saved = seen;
        if (saved == null || saved.sinceLastStep(now).compareTo(REFRESH_FOR) > 0) {
            return;
        }
        String digest = saved.secrets().tokens().digest();
        String mark = digest + "-" + saved.sinceLastStep(now).dividedBy(REFRESH_EVERY);
        Set<String> behind = members.stream()
                .filter(member -> !digest.equals(member.tokens()))
                .map(TokenRotation.Holder::name)
                .collect(Collectors.toSet());
        List<Pod> proxies = names.resource().getSpec().proxy() == null
                ? List.of()
                : objects.context()
                        .getClient()
                        .pods()
                        .inNamespace(names.namespace())
                        .withLabels(names.proxySelector())
                        .list()
                        .getItems();
        Stream.concat(
                        pods.stream()
                                .filter(pod -> behind.contains(pod.getMetadata().getName())),
                        proxies.stream())
                .filter(pod -> !pod.isMarkedForDeletion()
                        && !mark.equals(pod.getMetadata().getAnnotations().get(REFRESH_ANNOTATION)))
                .forEach(pod -> api.annotate(pod, Map.of(REFRESH_ANNOTATION, mark)));
    }

    /** The state of the saved rotation, or of one that is about to begin. Empty if there has never been one. */
    Optional<TokenStatus> status() {
        if (seen == null || reached == null) {
            return Optional.empty();
        }
        if (seen.underWay() || reached.underWay()) {
            return Optional.of(
                    TokenStatus.waitingFor(reached.waitingFor(members, now).orElse("the next step")));
        }
        String request = seen.request();
        return seen.doneAt().map(at -> TokenStatus.done(at, request));
    }
}
