package io.redisclusterplus.cli.text;

import io.redisclusterplus.api.Figures;
import io.redisclusterplus.api.RehashStatus;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The rehash guard's verdict. */
public final class ForecastText {
    private ForecastText() {}

    public static String of(RehashStatus verdict, Instant now) {
        Columns table = new Columns().row("Risk:", (verdict.atRisk() ? "yes" : "no") + " (" + verdict.reason() + ")");
        RehashStatus.Doubling next = verdict.next();
        if (next != null) {
            table.row(
                            "Table:",
                            next.table() + " of database " + next.database() + " on " + next.member() + ", "
                                    + next.engine())
                    .row("Keys:", Figures.count(next.keys()) + ", and it doubles at " + Figures.count(next.atKeys()))
                    .row("Allocates:", Figures.size(next.bytes()))
                    .row("Earliest:", time(next.earliest(), now))
                    .row("Likeliest:", time(next.likeliest(), now));
            if (next.model() != null) {
                table.row("Model:", next.model());
            }
            if (next.neededMaxmemory() != null) {
                table.row("Needs:", "a maxmemory of " + Figures.size(next.neededMaxmemory()));
            }
        }
        for (RehashStatus.Raise raise : verdict.raises()) {
            table.row(
                    "Raised:",
                    "maxmemory" + (raise.shard() == null ? "" : " of shard " + raise.shard()) + ", from "
                            + Figures.size(raise.from()) + " to " + Figures.size(raise.to()));
        }
        return table + "\n" + TerminalText.plain(verdict.message()) + ".\n";
    }

    private static String time(@Nullable String time, Instant now) {
        return time == null
                ? "not in sight"
                : time + " (" + TerminalText.fromNow(Duration.between(now, Instant.parse(time))) + ")";
    }
}
