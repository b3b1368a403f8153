package io.redisclusterplus.operator.simulation;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One seeded run: a group settles, suffers, is left to heal, and is checked for what it may have lost. */
final class Schedule {
    private final World world;
    private final Random random;
    private final Kind kind;
    private final TreeMap<Long, List<Runnable>> repairs = new TreeMap<>();

    /** What a run may do to the group. The operators' troubles come on top of each. */
    private enum Kind {
        PLANNED_CHANGES,
        ONE_MEMBER_LOST,
        CONTROL_PLANE_DOWN,
        ANYTHING,
        ANYTHING_TO_THE_MASTER
    }

    Schedule(long seed, World.Sabotage sabotage) {
        world = new World(seed, sabotage);
        random = world.random;
        kind = Kind.values()[(int) (seed % Kind.values().length)];
    }

    void run() {
        world.replicas = kind == Kind.PLANNED_CHANGES ? random.nextInt(4) : 1 + random.nextInt(4);
        world.settle();
        if (kind == Kind.ONE_MEMBER_LOST) {
            hurt(random.nextBoolean() ? world.writer().orElseThrow() : anyMember());
        }
        for (long until = world.now + 8000; world.now < until || !repairs.isEmpty(); ) {
            if (world.now < until && random.nextInt(12) == 0) {
                strike();
            }
            repairs.headMap(world.now, true).values().forEach(due -> due.forEach(Runnable::run));
            repairs.headMap(world.now, true).clear();
            world.step();
            world.require(
                    kind != Kind.CONTROL_PLANE_DOWN || world.lastWriteAt == world.now,
                    "Data outlives the control plane");
        }
        world.settle();
        Set<Integer> kept = new HashSet<>(world.writer().orElseThrow().redis.writes);
        world.require(
                kind != Kind.PLANNED_CHANGES || kept.containsAll(world.acknowledged), "Planned changes lose nothing");
        world.require(
                kind != Kind.ONE_MEMBER_LOST || kept.containsAll(world.confirmed),
                "A confirmed write survives one loss");
    }

    private void strike() {
        if (kind == Kind.CONTROL_PLANE_DOWN) {
            world.operators.forEach(operator -> {
                if (random.nextBoolean()) {
                    cut(operator, World.API);
                } else {
                    crash(operator);
                }
            });
        } else if (random.nextInt(3) == 0) {
            troubleAnOperator();
        } else if (kind == Kind.PLANNED_CHANGES) {
            change();
        } else if (kind != Kind.ONE_MEMBER_LOST) {
            SimMember victim =
                    kind == Kind.ANYTHING ? anyMember() : world.writer().orElseGet(this::anyMember);
            switch (random.nextInt(5)) {
                case 0 -> change();
                case 1 -> cut(victim, pick(everyoneBut(victim)));
                default -> hurt(victim);
            }
        }
    }

    private void troubleAnOperator() {
        SimOperator operator = pick(world.operators);
        switch (random.nextInt(3)) {
            case 0 -> crash(operator);
            case 1 -> cut(operator, World.API);
            default -> {
                world.trace("pausing operator " + world.operators.indexOf(operator));
                operator.pausedUntil = world.now + random.nextInt(6000);
            }
        }
    }

    private void crash(SimOperator operator) {
        operator.crash();
        until("crashing operator " + world.operators.indexOf(operator), () -> operator.up = true);
    }

    private void change() {
        switch (random.nextInt(4)) {
            case 0 -> world.replicas = random.nextInt(4);
            case 1 -> world.requested = "g-" + random.nextInt(4);
            case 2 -> world.template = world.newId();
            default -> world.delete(anyMember());
        }
        world.trace(
                "wanted: " + world.replicas + " replicas, template " + world.template + ", master " + world.requested);
    }

    private void hurt(SimMember member) {
        switch (member == null ? -1 : random.nextInt(5)) {
            case 0 -> {
                member.redis.dead = true;
                until("killing Redis on " + member.name(), () -> restartIfDead(member));
            }
            case 1 -> {
                member.crashSidecar(true);
                until("killing the sidecar of " + member.name(), () -> member.sidecarUp = true);
            }
            case 2 -> {
                member.crashSidecar(false);
                member.redis.dead = true;
                member.powered = false;
                until("cutting the power of " + member.name(), () -> {
                    member.powered = true;
                    member.sidecarUp = true;
                    restartIfDead(member);
                });
            }
            case 3 -> {
                member.frozen = true;
                until("freezing " + member.name(), () -> member.frozen = false);
            }
            case 4 -> everyoneBut(member).forEach(other -> cut(member, other));
            default -> world.trace("no pod to hurt");
        }
    }

    private void restartIfDead(SimMember member) {
        if (member.redis.dead && member.powered && world.at(member.uid) != null) {
            member.restartRedis();
        }
    }

    private void cut(Object one, Object other) {
        if (one != null) {
            Set<Object> pair = Set.of(one, other);
            world.cuts.add(pair);
            until("cutting " + describe(one) + " from " + describe(other), () -> world.cuts.remove(pair));
        }
    }

    private String describe(Object party) {
        return party instanceof SimMember member
                ? member.name()
                : party == World.API ? "the API server" : "operator " + world.operators.indexOf(party);
    }

    private void until(String what, Runnable repair) {
        long at = world.now + World.STEP + random.nextInt(7000);
        world.trace(what + " until " + at);
        repairs.computeIfAbsent(at, time -> new ArrayList<>()).add(repair);
    }

    private List<Object> everyoneBut(SimMember member) {
        return Stream.<Stream<?>>of(world.members.values().stream(), world.operators.stream(), Stream.of(World.API))
                .<Object>flatMap(parties -> parties)
                .filter(party -> party != member)
                .toList();
    }

    private SimMember anyMember() {
        return world.members.isEmpty() ? null : pick(List.copyOf(world.members.values()));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
