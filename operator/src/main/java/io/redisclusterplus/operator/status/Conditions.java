package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.ClientServices;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Sync;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Shard;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Transport;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Judges each of a group's conditions. */
record Conditions(ReplicaSet group, RedisClusterPlusSpec spec, ReconcileProblems findings, Instant now) {
    Map<String, Verdict> all() {
        Map<String, Verdict> verdicts = new LinkedHashMap<>();
        Verdict clients = acceptingClients();
        verdicts.put("Ready", namingTheClientLimit(ready(), clients));
        verdicts.put("MasterAvailable", masterAvailable());
        verdicts.put("ReplicasSynced", replicasSynced());
        verdicts.put("RdmaActive", rdmaActive());
        verdicts.put("ConfigApplied", configApplied());
        verdicts.put(DataPreserved.TYPE, DataPreserved.verdict(group, now));
        verdicts.put("SingleWriter", SingleWriter.verdict(group, spec));
        verdicts.put("AcceptingClients", clients);
        if (spec.importFrom() != null && group instanceof SingleMasterGroup single) {
            verdicts.put("ImportSynced", ImportStatus.verdict(single, spec.importFrom()));
        }
        return verdicts;
    }

    private Verdict ready() {
        long outdated = group.members(member -> member.pod().outdated()).size();
        Optional<Problem> problem = findings.problems().stream().findFirst().or(this::podProblem);
        if (problem.isPresent()) {
            return Verdict.no(problem.get());
        }
        if (!masterAvailable().holds()) {
            return masterAvailable();
        }
        if (outdated > 0) {
            return Verdict.no(
                    "Updating", outdated + " of " + group.members().size() + " pods are still to be replaced");
        }
        if (!replicasSynced().holds()) {
            return replicasSynced();
        }
        if (group.members().stream().anyMatch(member -> member.pod().resize() != PodState.Resize.NONE)) {
            return Verdict.no("Updating", "The pods are being resized");
        }
        if (!tuned()) {
            return Verdict.no("Updating", "The members are applying changed settings");
        }
        if (group.replicas() > 0 && group instanceof SingleMasterGroup single && !single.canFenceMaster()) {
            return Verdict.no(
                    "ArmingFailover",
                    "Failover is not possible yet if the master's node is lost, because no replica renews the master's"
                            + " write lease. This ends once a replica is in sync and can reach the master");
        }
        return findings.lesser().stream()
                .findFirst()
                .map(Verdict::no)
                .orElse(Verdict.yes("Ready", "The master and " + replicas(group.replicas()) + " are serving"));
    }

    /** Clients that are connected go on, so the limit alone leaves a group ready. */
    private static Verdict namingTheClientLimit(Verdict ready, Verdict clients) {
        return clients.holds()
                ? ready
                : new Verdict(ready.holds(), ready.reason(), ready.message() + ". " + clients.message());
    }

    private Verdict acceptingClients() {
        return group.members().stream()
                .flatMap(member -> Refusals.ofClients(member).stream())
                .findFirst()
                .map(why -> Verdict.no("MaxClients", why))
                .orElse(Verdict.yes("Accepting", "No member is at maxclients"));
    }

    private Optional<Problem> podProblem() {
        return group.members().stream()
                .flatMap(member -> MemberStatuses.problem(group, member).stream())
                .findFirst();
    }

    private Verdict masterAvailable() {

        MemberState master = group.master().orElse(null);
        if (master == null || !group.started()) {
            return podProblem()
                    .filter(any -> !group.started())
                    .map(Verdict::no)
                    .orElseGet(() -> ElectionStatus.verdict(group, now));
        }
        if (master.report().isEmpty()) {
            return Verdict.no("Unreachable", MemberStatuses.unreachable(master) + ". No replica can take over yet");
        }
        Optional<Problem> refusal = Refusals.ofWrites(master);
        if (refusal.isPresent()) {
            return Verdict.no(refusal.get());
        }
        return group instanceof SingleMasterGroup single && single.importing()
                ? ImportStatus.takesNoWrites(single, master, spec.importFrom())
                : takesWrites(master);
    }

    private Verdict takesWrites(MemberState master) {
        if (!group.writable()) {
            return switch (group) {
                case Shard _ -> Verdict.no("Starting", master.name() + " is waiting for the Redis Cluster to form");
                case SingleMasterGroup _ ->
                    Verdict.no(
                            "Fenced",
                            master.name() + " takes no writes until its replicas renew its write lease."
                                    + " If this lasts, check that their pods run and can reach it");
            };
        }
        // The Service of a sharded group selects by the label alone.
        boolean routed = group instanceof Shard
                || hasNoMasterService()
                || master.name().equals(group.whole().routedTo());
        if (!master.serving() || !routed || !master.pod().labelledMaster()) {
            return Verdict.no(
                    master.pod().terminating() ? "HandingOver" : "Starting", master.name() + " is not in its Service");
        }
        int needed = Integer.parseInt(master.tuning().settings().getOrDefault("min-replicas-to-write", "0"));
        return inSync() < needed
                ? Verdict.no("TooFewReplicas", master.name() + " refuses writes with fewer than " + replicas(needed))
                : Verdict.yes("Serving", master.name() + " takes writes");
    }

    private boolean hasNoMasterService() {
        return Optional.ofNullable(spec.services())
                .map(ClientServices::master)
                .map(ClientServices.Settings::enabled)
                .equals(Optional.of(false));
    }

    private long inSync() {
        return group.others().stream().filter(MemberState::inSync).count();
    }

    private Verdict replicasSynced() {
        String count = inSync() + " of " + replicas(group.replicas()) + " in sync";
        if (group.master().isEmpty()) {
            return Verdict.no("NoMaster", "There is no master to follow");
        }
        if (group.others().size() > group.replicas()
                || !group.members().stream().allMatch(member -> member.pod().ordinal() <= group.replicas())) {
            return Verdict.no(
                    "ScalingIn", "Scaling in to " + replicas(group.replicas()) + ". The extra pods are being removed");
        }
        return inSync() == group.replicas()
                ? Verdict.yes("Synced", count)
                : podProblem().map(Verdict::no).orElse(Verdict.no("Syncing", count));
    }

    private Verdict rdmaActive() {
        if (spec.sync().transport() == Sync.Policy.TCP) {
            return Verdict.no("TcpRequested", "spec.sync.transport is TCP");
        }
        for (MemberState member : group.members()) {
            String problem = member.lastReport() == null
                    ? null
                    : member.lastReport().filling().rdmaProblem();
            if (problem != null) {
                return Verdict.no(
                        "RdmaUnavailable",
                        "RDMA is unavailable on " + member.name() + ": " + problem + ". " + remedy());
            }
        }
        Set<Transport> used = StatusReport.transports(group.members());
        if (!used.equals(Set.of(Transport.RDMA))) {
            return used.isEmpty()
                    ? Verdict.no("NothingFilledYet", "No replica has been filled yet")
                    : Verdict.no("FilledByTcp", "Some replicas were filled over TCP");
        }
        Optional<String> note = group.members().stream()
                .flatMap(
                        member -> member.report().map(report -> report.filling().rdmaNote()).stream())
                .findFirst();
        return Verdict.yes(
                "FilledByRdma",
                "Replicas are filled by RDMA reads"
                        + note.map(text -> "; " + text).orElse(""));
    }

    private String remedy() {
        if (spec.sync().transport() == Sync.Policy.RDMA) {
            return "Fix that, or set spec.sync.transport to Auto or TCP";
        }
        return "Replicas are filled over TCP"
                + (spec.sync().rdma() == null ? "; set spec.sync.rdma to give the pods a device" : "");
    }

    private boolean tuned() {
        return group.members().stream()
                .flatMap(member -> member.report().stream().map(report -> report.isTunedTo(member.tuning())))
                .allMatch(Boolean::booleanValue);
    }

    private Verdict configApplied() {
        Map<String, String> refused = new TreeMap<>(findings.notInEffect());
        RedisConfig.of(spec).refused().forEach((name, why) -> refused.put("spec.config." + name, why));
        if (refused.isEmpty() && (!tuned() || group.master().isEmpty())) {
            return Verdict.no("Applying", "Not every member has the settings yet");
        }
        List<String> failing = new ArrayList<>();
        for (MemberState member : group.members()) {
            member.report().map(MemberReport::rejectedSettings).orElse(Map.of()).forEach((what, why) -> {
                if (what.startsWith("spec.")) {
                    refused.put(what, why);
                } else {
                    failing.add(member.name() + " could not " + what + ", and keeps trying: " + why);
                }
            });
        }
        String message = Stream.concat(
                        refused.entrySet().stream()
                                .map(setting -> setting.getKey() + " is not applied: " + setting.getValue()),
                        failing.stream())
                .collect(Collectors.joining(". "));
        return message.isEmpty()
                ? Verdict.yes("Applied", "Every setting is in effect")
                : Verdict.no(
                        refused.keySet().stream().anyMatch(what -> what.startsWith("spec."))
                                ? StatusReport.SETTING_REFUSED
                                : "BookkeepingFailed",
                        message);
    }

    private static String replicas(int count) {
        return count + (count == 1 ? " replica" : " replicas");
    }
}
