package io.redisclusterplus.operator.guard;

import static io.redisclusterplus.api.Figures.count;
import static io.redisclusterplus.api.Figures.size;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.forecast.rehash.Doubling;
import io.redisclusterplus.forecast.rehash.Outlook;
import io.redisclusterplus.forecast.rehash.Raise;
import io.redisclusterplus.wire.KeyspaceSample;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Says what an outlook means, and what to do.
 *
 * @param raise the one to be in force from now on
 * @param sampledUnder the one that was in force for the sample
 */
@RecordBuilder.Include(RehashStatus.Doubling.class)
record Verdicts(
        GuardMode guardMode,
        String member,
        KeyspaceSample sample,
        Headroom headroom,
        RehashStatus.@Nullable Raise raise,
        RehashStatus.@Nullable Raise sampledUnder) {

    RehashStatus on(Optional<Outlook> outlook) {
        if (sample.problem() != null) {
            return calm(
                    "NotSampled", "The sizes of " + member + "'s hash tables are unknown: " + sample.problem(), null);
        }
        return outlook.map(this::on).orElseGet(() -> calm("NoForecastYet", member + " has no keys", null));
    }

    private RehashStatus on(Outlook outlook) {
        Doubling doubling = outlook.doubling();
        boolean justRaised = raise != null && (sampledUnder == null || raise.to() > sampledUnder.to());
        if (outlook.due() && !justRaised) {
            return due(outlook);
        }
        RehashStatus.Doubling next = describe(outlook, null, null);
        if (raise != null) {
            return calm(
                    "Raised",
                    "maxmemory is " + size(raise.to()) + " on " + members(raise.shardIndex()) + ", "
                            + size(raise.to() - raise.from())
                            + " above its setting, for a hash table that had to double",
                    next);
        }
        String what = what(doubling);
        return switch (doubling.fate()) {
            case FITS -> calm("DoublingFits", what + ", and there is room for it", next);
            case SLIGHT ->
                calm(
                        "DoublingSlight",
                        doubling.growth().perSlot()
                                ? sample.engine() + " has a table for each slot, and each doubles by itself, by about "
                                        + size(doubling.bytes())
                                : what + ", which is too little to do harm",
                        next);
            case OUT_OF_REACH ->
                calm("MemoryFillsFirst", what + ", but with keys of today's size, memory is full before that", next);
            case HARMFUL ->
                outlook.basis() == null
                        ? calm("NoForecastYet", what + ", with no room for it. There is no forecast yet", next)
                        : calm("NotDue", what + ", with no room for it. That is not expected soon", next);
        };
    }

    private RehashStatus due(Outlook outlook) {
        Doubling doubling = outlook.doubling();
        long needed = Raise.wanted(sample, doubling.roomBytes());
        String danger = what(doubling) + ", likeliest at " + time(outlook.likeliest()) + " and at the earliest "
                + time(outlook.earliest()) + ". With no room for that, "
                + (sample.evicts() ? "keys will be evicted in bulk" : "writes will be refused");
        if (needed > headroom.ceiling()) {
            long missing = Raise.limitFor(needed - headroom.ceiling());
            return new RehashStatus(
                    true,
                    "NoHeadroom",
                    danger + ". maxmemory must rise to " + size(needed) + ", which " + headroom.member()
                            + "'s container has no room for. It needs " + size(missing)
                            + " more: raise spec.resources.limits.memory to at least "
                            + mebibytes(headroom.memoryLimit() + missing) + "Mi"
                            + (guardMode == GuardMode.WARN ? ", and set spec.rehashGuard.mode to Auto" : ""),
                    describe(outlook, needed, missing),
                    raises());
        }
        String when = doubling.overdue()
                ? ""
                : ", once it has " + count(doubling.growth().at()) + " keys";
        RehashStatus.Doubling next = describe(outlook, needed, null);
        String advice = guardMode == GuardMode.PAUSED
                ? "Remove spec.paused, so that Auto can raise maxmemory"
                : "Set spec.rehashGuard.mode to Auto, or raise maxmemory in spec.config to " + mebibytes(needed)
                        + "mb in one step" + when;
        return guardMode == GuardMode.AUTO
                ? calm(
                        "WillRaise",
                        what(doubling) + ". maxmemory will be raised to " + size(needed) + " first" + when,
                        next)
                : new RehashStatus(true, "DoublingDue", danger + ". " + advice, next, raises());
    }

    private String what(Doubling doubling) {
        return "The table of " + (doubling.expiring() ? "expiring keys" : "keys") + " in database "
                + doubling.database()
                + " of " + member + " doubles at " + count(doubling.threshold()) + " keys and takes "
                + size(doubling.bytes()) + " at once";
    }

    private RehashStatus calm(String reason, String message, RehashStatus.@Nullable Doubling next) {
        return new RehashStatus(false, reason, message, next, raises());
    }

    private List<RehashStatus.Raise> raises() {
        return raise == null ? List.of() : List.of(raise);
    }

    private RehashStatus.Doubling describe(Outlook outlook, @Nullable Long needed, @Nullable Long missing) {
        Doubling doubling = outlook.doubling();
        return DoublingBuilder.builder()
                .member(member)
                .engine(sample.engine())
                .database(doubling.database())
                .table(doubling.expiring() ? "expires" : "keys")
                .keys(doubling.entries())
                .atKeys(doubling.threshold())
                .bytes(doubling.bytes())
                .earliest(time(outlook.earliest()))
                .likeliest(time(outlook.likeliest()))
                .model(outlook.earliest() == null ? null : outlook.basis())
                .neededMaxmemory(needed)
                .missingBytes(missing)
                .build();
    }

    private static @Nullable String time(@Nullable Instant at) {
        return at == null ? null : at.truncatedTo(ChronoUnit.SECONDS).toString();
    }

    /** Rounded up, for a value that a user is to set. */
    private static long mebibytes(long bytes) {
        return Math.ceilDiv(bytes, 1 << 20);
    }

    static String members(OptionalInt shard) {
        return "every member" + (shard.isEmpty() ? "" : " of shard " + shard.getAsInt());
    }
}
