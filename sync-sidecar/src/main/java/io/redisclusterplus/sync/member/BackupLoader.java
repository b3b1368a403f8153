package io.redisclusterplus.sync.member;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.sync.redis.BorrowedSettings;
import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.StandInMaster;
import io.redisclusterplus.sync.task.Text;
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
                pass(link, load.bytes(), local);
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

    private void pass(Link link, long bytes, Redis local) throws IOException {
        String mark = StandInMaster.randomId();
        try (StandInMaster standIn = StandInMaster.of(local, StandInMaster.randomId(), 0)) {
            link.connection().timeout(SILENCE);
            link.send(new Load.Ready());
            standIn.send(US_ASCII.encode("$EOF:" + mark + "\r\n"));
            ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
            for (long left = bytes; left > 0; standIn.send(buffer.flip())) {
                left -= link.connection().readSome(buffer.clear().limit((int) Math.min(left, BUFFER_BYTES)));
            }
            link.receive().as(Load.Commit.class);
            checkNeverLed();
            standIn.send(US_ASCII.encode(mark));
            standIn.awaitLoaded();
        }
    }

    private void checkNeverLed() throws IOException {
        if (!neverLed.getAsBoolean()) {
            throw new IOException("the group has had a master, and a backup overwrites nothing");
        }
    }
}
