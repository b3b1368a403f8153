package io.redisclusterplus.sync.fill;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.transport.TableClient;
import io.redisclusterplus.sync.fill.wave.DirectOffer;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.fill.wave.LinkProbe;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Link;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A joiner's link to its source: joining the wave, and what the source's answer lets it read. */
final class SourceLink implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SourceLink.class);

    /** The source may have to wait for another fork of its Redis to end. */
    private static final Duration JOIN_TIMEOUT = Duration.ofMinutes(2);

    private static final Duration SILENCE = Duration.ofSeconds(15);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

    private final Filler.Settings settings;
    private final Rdma rdma;
    private final Filler.Order order;
    private final FillProgress progress;
    private final TableClient client;
    private final Link link;
    private Link.@Nullable Message unread;

    SourceLink(Filler.Settings settings, Rdma rdma, Filler.Order order, FillProgress progress) throws IOException {
        this.settings = settings;
        this.rdma = rdma;
        this.order = order;
        this.progress = progress;
        boolean encrypted = settings.logins().redis().get().tls() != null;
        client = new TableClient(
                rdma, order.policy(), settings.logins().linkSecret().get(), encrypted, order.timeout());
        link = Link.open(
                "the source",
                order.source(),
                settings.logins().linkSecret().get(),
                encrypted,
                order.timeout().stretch(CONNECT_TIMEOUT));
    }

    /** The source's offer to sync directly, if it makes one. Otherwise {@link #welcome} follows. */
    Optional<DirectOffer> join() throws IOException {
        link.connection().timeout(JOIN_TIMEOUT);
        link.send(new Join(
                settings.name(),
                settings.relayPort(),
                client.triesRdma(),
                order.wave(),
                order.spoiled(),
                order.direct()));
        Link.Message first = link.receive();
        if (first.is(LinkProbe.Probe.class)) {
            LinkProbe.receive(link);
            first = link.receive();
        }
        if (first.is(DirectOffer.class)) {
            return Optional.of(first.as(DirectOffer.class));
        }
        unread = first;
        return Optional.empty();
    }

    /** Returns once the source's Redis is ready to fork. */
    void acceptDirect() throws IOException {
        link.ask(new DirectOffer.Step(DirectOffer.Stage.ACCEPTED), DirectOffer.Step.class);
    }

    void report(DirectOffer.Stage stage) throws IOException {
        link.send(new DirectOffer.Step(stage));
    }

    /** Declines an offer to sync directly, if there was one. */
    Join.Welcome welcome() throws IOException {
        if (unread == null) {
            report(DirectOffer.Stage.DECLINED);
        }
        Link.Message answer = unread != null ? unread : link.receive();
        if (answer.is(Join.NotYet.class)) {
            LOG.info(
                    "Waiting for the next snapshot: {}",
                    answer.as(Join.NotYet.class).reason());
        }
        while (answer.is(Join.NotYet.class)) {
            answer = link.receive();
        }
        Join.Welcome welcome = answer.as(Join.Welcome.class);
        link.connection().timeout(order.timeout().stretch(SILENCE));
        progress.joined(welcome.snapshot().generation(), client);
        return welcome;
    }

    /** The source's master, at an address that leads to it from here. */
    Address master(Address master) throws IOException {
        InetAddress host = master.resolve().getAddress();
        boolean onSourceHost = host.isLoopbackAddress() || host.isAnyLocalAddress();
        return onSourceHost && !order.source().resolve().getAddress().isLoopbackAddress()
                ? new Address(order.source().host(), master.port())
                : master;
    }

    MappingTable window(Join.Welcome welcome) throws IOException {
        long bytes = Math.min(
                Math.min(MappingTable.WINDOW_BYTES, settings.limits().tableBytes()),
                welcome.dataBytes() + 2 * MappingTable.MIN_BYTES);
        return new MappingTable(welcome.snapshot(), client.triesRdma() ? rdma.fit(bytes) : bytes);
    }

    TableFetcher fetcher(Join.Welcome welcome, MappingTable window) {
        return new TableFetcher(link, order.source(), welcome.tableBytes(), window, client, progress);
    }

    @Override
    public void close() {
        link.close();
    }
}
