package io.redisclusterplus.cli.text;

import java.time.Duration;

/** Progress, times and others' text, made fit for a terminal. */
public final class TerminalText {

    private static final int BAR = 20;

    private TerminalText() {}

    /** A message may quote a user's text, and no part of it may steer the terminal. */
    public static String plain(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}]", " ");
    }

    static String bar(int percent) {
        int done = Math.clamp(percent * BAR / 100, 0, BAR);
        return "[" + "#".repeat(done) + "-".repeat(BAR - done) + "] " + percent + "%";
    }

    static String fromNow(Duration time) {
        if (!time.isPositive()) {
            return "now";
        }
        if (time.toHours() > 0) {
            return "in "
                    + (time.toDays() > 0
                            ? time.toDays() + "d" + time.toHoursPart() + "h"
                            : time.toHours() + "h" + time.toMinutesPart() + "m");
        }
        return "in " + (time.toMinutes() > 0 ? time.toMinutes() + "m" : "") + time.toSecondsPart() + "s";
    }
}
