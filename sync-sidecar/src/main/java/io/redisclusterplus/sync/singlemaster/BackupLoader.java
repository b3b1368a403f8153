package io.redisclusterplus.sync.singlemaster;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.redisclusterplus.redis.BorrowedSettings;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.role.BackupReceiver;
import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sidecar's side of a {@link Load}. Redis keeps what it is sent only when the mark that ends it follows. */
public final class BackupLoader {
    private static final Logger LOG = LoggerFactory.getLogger(BackupLoader.class);
    private static final Duration TIME_TO_END_LOAD = Duration.ofSeconds(50);

    private final Address redis;
    private final GroupToken token;
    private final BooleanSupplier neverHadMaster;

    public BackupLoader(Address redis, GroupToken token, BooleanSupplier neverHadMaster) {
        this.redis = redis;
        this.token = token;
        this.neverHadMaster = neverHadMaster;
    }

    public synchronized void serve(Link link, Load load) throws IOException {
        try (Redis local = new Redis(redis, token.login());
                BorrowedSettings borrowed = new BorrowedSettings(local)) {
            Info before = local.info();
            checkNeverHadMaster();
            if (before.whole() || before.loading() || before.hasKeys()) {
                throw new IOException("this Redis has data already, and a backup overwrites nothing");
            }
            borrowed.prefer("repl-diskless-load", "swapdb");
            try {
                pass(link, load, local);
            } finally {
                if (neverHadMaster.getAsBoolean()) {
                    local.awaitEndOfLoad(TIME_TO_END_LOAD);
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
            BackupReceiver.receive(link, load, standIn::send);
            checkNeverHadMaster();
            standIn.send(US_ASCII.encode(mark));
            standIn.awaitLoaded();
        }
    }

    private void checkNeverHadMaster() throws IOException {
        if (!neverHadMaster.getAsBoolean()) {
            throw new IOException("the group has had a master, and a backup overwrites nothing");
        }
    }
}
