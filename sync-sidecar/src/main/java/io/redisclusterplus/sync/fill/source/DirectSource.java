package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fill.wave.DirectOffer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets one joiner's Redis at a time take a full sync from the local one. The fork is admitted and counted like that of
 * a table, and the sync is ended if the joiner's sidecar gives it up.
 */
final class DirectSource {
    private static final Logger LOG = LoggerFactory.getLogger(DirectSource.class);

    /** A replica that has loaded its copy acknowledges it, and so has another last command. */
    private static final Pattern SYNCING = Pattern.compile("(?m)^id=(\\d+) addr=\\[?(\\S+?)]?:\\d+ .* cmd=p?sync ");

    private final Publisher.Settings settings;
    private final SnapshotCount count;
    private final AtomicInteger underWay = new AtomicInteger();

    DirectSource(Publisher.Settings settings, SnapshotCount count) {
        this.settings = settings;
        this.count = count;
    }

    /** Says whether it has served the joiner. If not, that is to read a table. */
    boolean serve(Link link, Join join, Redis redis, Address master) throws IOException {
        boolean alone = underWay.getAndIncrement() == 0;
        try {
            Info info = redis.info();
            if (join.direct() != DirectPolicy.ALWAYS && (!alone || info.forking())) {
                return false;
            }
            DirectOffer offer = new DirectOffer(master, redis.address().port(), info.runId(), info.dataBytes());
            if (link.ask(offer, DirectOffer.Step.class).stage() == DirectOffer.Stage.DECLINED) {
                return false;
            }
            settings.forks().admit();
            count.taken(info);
            LOG.info("{} syncs directly", join.name());
            supervise(link, join, redis);
            return true;
        } finally {
            underWay.decrementAndGet();
        }
    }

    private void supervise(Link link, Join join, Redis redis) throws IOException {
        String host = link.connection().remoteAddress().host();
        try {
            DirectOffer.Stage stage;
            try (SettingsWriter.Loan quickest = settings.live().during(FillStage.FORKING, redis)) {
                link.send(new DirectOffer.Step(DirectOffer.Stage.ACCEPTED));
                stage = awaitBeyond(DirectOffer.Stage.ACCEPTED, link);
            }
            if (stage != DirectOffer.Stage.DONE) {
                awaitBeyond(stage, link);
            }
            LOG.info("{} left", join.name());
        } catch (IOException e) {
            LOG.info("Ending the sync of {}: {}", join.name(), e.getMessage());
            endSyncsTo(host, redis);
        }
    }

    private static DirectOffer.Stage awaitBeyond(DirectOffer.Stage stage, Link link) throws IOException {
        DirectOffer.Stage reached;
        do {
            reached = link.receive().as(DirectOffer.Step.class).stage();
        } while (reached == stage);
        return reached;
    }

    /** A Redis that loads from a socket takes no order to stop, so only its master can end that. */
    private static void endSyncsTo(String host, Redis redis) throws IOException {
        InetAddress joiner = InetAddress.getByName(host);
        Matcher syncing = SYNCING.matcher(redis.retryingOnce(() -> redis.text("CLIENT", "LIST", "TYPE", "replica")));
        while (syncing.find()) {
            if (InetAddress.getByName(syncing.group(2)).equals(joiner)) {
                redis.command("CLIENT", "KILL", "ID", syncing.group(1));
            }
        }
    }
}
