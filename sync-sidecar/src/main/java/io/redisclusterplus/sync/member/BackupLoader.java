package io.redisclusterplus.sync.member;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.redis.BorrowedSettings;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sidecar's side of a {@link Load}. Redis keeps what it is sent only when the mark that ends it follows. */
final class BackupLoader {
    private static final Logger LOG = LoggerFactory.getLogger(BackupLoader.class);
    private static final Duration SILENCE = Duration.ofSeconds(50);
    private static final int BUFFER_BYTES = 256 << 10;

    private final Address redis;
    private final GroupToken token;
    private final BooleanSupplier neverLed;

    BackupLoader(Address redis, GroupToken token, BooleanSupplier neverLed) {
        this.redis = redis;
        this.token = token;
        this.neverLed = neverLed;
    }

    synchronized void serve(Link link, Load load) throws IOException {
        try (Redis local = new Redis(redis, token.login());
                BorrowedSettings borrowed = new BorrowedSettings(local)) {
            Info before = local.info();
            checkNeverLed();
            if (before.whole() || before.loading() || before.hasKeys()) {
                throw new IOException("this Redis has data already, and a backup overwrites nothing");
            }
            borrowed.prefer("repl-diskless-load", "swapdb");
            try {
                pass(link, load, local);
            } finally {
                if (neverLed.getAsBoolean()) {
                    local.awaitEndOfLoad(SILENCE);
                    local.replicaOf(PodContract.NOWHERE);
                }
            }
        } catch (IOException e) {
            LOG.warn("Did not load a backup: {}", e.getMessage());
            link.refuse(Text.reason(e));
            return;
        }
        LOG.info("Loaded a backup of {}", Text.size(load.bytes()));
        link.send(new Load.Done());
    }

    private void pass(Link link, Load load, Redis local) throws IOException {
        String mark = StandInMaster.randomId();
        try (StandInMaster standIn = StandInMaster.of(local, StandInMaster.randomId(), 0)) {
            standIn.send(US_ASCII.encode("$EOF:" + mark + "\r\n"));
            receive(link, load, standIn::send);
            checkNeverLed();
            standIn.send(US_ASCII.encode(mark));
            standIn.awaitLoaded();
        }
    }

    /** Where a file's bytes go. */
    interface Sink {
        void take(ByteBuffer bytes) throws IOException;
    }

    /** Returns once all of the file has come, and its sender has committed it. */
    static void receive(Link link, Load load, Sink sink) throws IOException {
        link.connection().timeout(SILENCE);
        link.send(new Load.Ready());
        ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
        for (long left = load.bytes(); left > 0; sink.take(buffer.flip())) {
            left -= link.connection().readSome(buffer.clear().limit((int) Math.min(left, BUFFER_BYTES)));
        }
        link.receive().as(Load.Commit.class);
    }

    private void checkNeverLed() throws IOException {
        if (!neverLed.getAsBoolean()) {
            throw new IOException("the group has had a master, and a backup overwrites nothing");
        }
    }
}
