package io.redisclusterplus.sync.cli;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Shows a fill's progress: one line redrawn on a terminal, and a line for every tenth elsewhere. */
final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 30;
    private static final Duration REDRAW = Duration.ofMillis(100);

    private final FillProgress progress;
    private final PrintWriter out;
    private final boolean terminal = errorsGoToATerminal();
    private final Thread painter;
    private String shown = "";

    ProgressBar(FillProgress progress, PrintWriter out) {
        this.progress = progress;
        this.out = out;
        painter = Thread.ofPlatform().name("progress").daemon().start(this::paint);
    }

    private static boolean errorsGoToATerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException e) {
            return false;
        }
    }

    private void paint() {
        try {
            while (true) {
                draw();
                Thread.sleep(REDRAW);
            }
        } catch (InterruptedException e) {
            draw();
            if (terminal && !shown.isEmpty()) {
                out.println();
            }
        }
    }

    private void draw() {
        int percent = progress.percent();
        String step = terminal ? line(percent) : Integer.toString(percent / 10);
        if (progress.stage() != FillProgress.Stage.WAITING && !step.equals(shown)) {
            shown = step;
            // The cursor goes back to the start, so that a log line replaces the bar instead of trailing it.
            out.print(terminal ? "\033[K" + step + "\r" : line(percent) + "\n");
            out.flush();
        }
    }

    private String line(int percent) {
        int done = percent * WIDTH / 100;
        return "[" + "#".repeat(done) + "-".repeat(WIDTH - done) + "] " + percent + "%  "
                + Text.size(progress.loadedBytes())
                + progress.describeTransport() + " from "
                + progress.upstream();
    }

    @Override
    public void close() {
        painter.interrupt();
        Waits.join(painter);
    }
}
