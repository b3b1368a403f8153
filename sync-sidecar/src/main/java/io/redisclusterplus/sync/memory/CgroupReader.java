package io.redisclusterplus.sync.memory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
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

/** The sidecar's side of {@link PodContract#MEMORY_SCRIPT}. */
public final class CgroupReader implements Container {
    private static final Pattern ANSWER = Pattern.compile("(\\d+) (\\d{1,18}) (\\d{1,18}) ([01])\n");
    /** A container that has used up its CPU quota stands still for the rest of a tenth of a second. */
    private static final Duration PATIENCE = Duration.ofMillis(250);

    private static final Duration LOOK_EVERY = Duration.ofMillis(1);

    private final Path folder;
    private long id = ThreadLocalRandom.current().nextLong(1L << 48);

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

    private synchronized Optional<Matcher> ask(String order) throws IOException {
        Path pipe = folder.resolve("ask");
        Path answers = folder.resolve("answer");
        if (!Files.exists(pipe) || !send(pipe, ++id + order + "\n")) {
            return Optional.empty();
        }
        for (Deadline deadline = Deadline.in(PATIENCE); !deadline.passed(); ) {
            Waits.sleep(LOOK_EVERY);
            Matcher answer = ANSWER.matcher(Files.exists(answers) ? Files.readString(answers, US_ASCII) : "");
            if (answer.matches() && answer.group(1).equals(Long.toString(id))) {
                return Optional.of(answer);
            }
        }
        return Optional.empty();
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
