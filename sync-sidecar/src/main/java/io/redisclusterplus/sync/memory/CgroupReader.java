package io.redisclusterplus.sync.memory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.PodScripts;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The sidecar's side of {@link PodScripts#MEMORY_WATCH}. */
public final class CgroupReader implements Container {
    private static final Pattern ANSWER = Pattern.compile("(\\d+) (\\d{1,18}) (\\d{1,18}) ([01])\n");
    /** A container that has used up its CPU quota stands still for the rest of a tenth of a second. */
    private static final Duration PATIENCE = Duration.ofMillis(250);

    private static final Duration LOOK_EVERY = Duration.ofMillis(1);

    private final Path folder;
    private long id = ThreadLocalRandom.current().nextLong(1L << 48);
    private String lastAnswer = "";
    private volatile boolean silent;

    public CgroupReader(Path folder) {
        this.folder = folder;
    }

    @Override
    public Optional<Usage> look() throws IOException {
        return ask("").map(answer -> new Usage(Long.parseLong(answer.group(2)), Long.parseLong(answer.group(3))));
    }

    @Override
    public boolean stopForks() throws IOException {
        return ask(" stop").filter(answer -> answer.group(4).equals("1")).isPresent();
    }

    @Override
    public boolean silent() {
        return silent;
    }

    /** No two answers are equal, so any new one shows that the watch lives, even one that is late or has no figures. */
    private synchronized Optional<Matcher> ask(String order) throws IOException {
        Path pipe = folder.resolve("ask");
        if (!Files.exists(pipe)) {
            return Optional.empty();
        }
        String earlier = lastAnswer;
        Deadline deadline = Deadline.in(send(pipe, ++id + order + "\n") ? PATIENCE : Duration.ZERO);
        Path answers = folder.resolve("answer");
        do {
            Waits.sleep(LOOK_EVERY);
            lastAnswer = Files.exists(answers) ? Files.readString(answers, US_ASCII) : "";
        } while (!lastAnswer.startsWith(id + " ") && !deadline.passed());
        silent = lastAnswer.equals(earlier);
        return Optional.of(ANSWER.matcher(lastAnswer))
                .filter(answer -> answer.matches() && answer.group(1).equals(Long.toString(id)));
    }

    /** Never blocks: a pipe that is opened for both ways waits for no reader, and this one is never filled. */
    private static boolean send(Path pipe, String line) throws IOException {
        try (RandomAccessFile both = new RandomAccessFile(pipe.toFile(), "rw");
                FileInputStream unread = new FileInputStream(both.getFD())) {
            boolean empty = unread.available() == 0;
            if (empty) {
                both.write(line.getBytes(US_ASCII));
            }
            return empty;
        }
    }
}
