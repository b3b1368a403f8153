package io.redisclusterplus.sync.fill.transport;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.rdma.RdmaDevice;
import io.redisclusterplus.sync.fill.rdma.RdmaException;
import io.redisclusterplus.sync.fill.rdma.RdmaReader;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.task.BusyTime;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Transport;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads tables for one fill, by the best transport that its policy allows, and remembers what was really used.
 *
 * <p>Under {@code AUTO} a failure of RDMA is followed by TCP to the same peer. Only if that works was RDMA the
 * problem, and not a peer that died.
 */
public final class TableClient {
    private static final Logger LOG = LoggerFactory.getLogger(TableClient.class);
    private static final Duration SILENCE = Duration.ofSeconds(15);

    private final Rdma rdma;
    private final TransportPolicy policy;
    private final String secret;
    private final boolean encrypted;
    private final Duration silence;
    private final FailoverTimeout timeout;
    private final BusyTime linkTime = new BusyTime();
    private volatile @Nullable Transport used;
    private volatile @Nullable String fallbackReason;

    /** Fails at once when the policy demands RDMA and this machine has none. */
    public TableClient(Rdma rdma, TransportPolicy policy, String secret, boolean encrypted, FailoverTimeout timeout)
            throws RdmaException {
        silence = timeout.stretch(SILENCE);
        this.timeout = timeout;
        this.encrypted = encrypted;
        this.rdma = rdma;
        this.policy = policy;
        this.secret = secret;
        if (policy == TransportPolicy.RDMA) {
            rdma.require();
        }
    }

    public boolean triesRdma() {
        return policy != TransportPolicy.TCP && rdma instanceof Rdma.Available;
    }

    /** TCP if any part came that way; empty before the first connection. */
    public Optional<Transport> used() {
        return Optional.ofNullable(used);
    }

    /** Why {@code AUTO} used TCP. */
    public Optional<String> fallbackReason() {
        return Optional.ofNullable(fallbackReason);
    }

    /** The time spent waiting for data that the other side already had. */
    public long linkNanos() {
        return linkTime.nanos();
    }

    /** Completes {@code local} from the table at {@code peer}, starting where it has got to. */
    public void copy(String what, Address peer, MappingTable local) throws IOException {
        try (MappingTable.Hold mapped = local.keepMapped()) {
            String whyNotRdma = null;
            if (policy != TransportPolicy.TCP) {
                try {
                    copyByRdma(rdma.require(), what, peer, local);
                    return;
                } catch (RdmaException e) {
                    if (policy == TransportPolicy.RDMA) {
                        throw e;
                    }
                    whyNotRdma = Text.reason(e);
                }
            }
            copyByTcp(what, peer, local, whyNotRdma);
        }
    }

    private void copyByRdma(RdmaDevice device, String what, Address peer, MappingTable local) throws IOException {
        try (Link link = Link.open(what, peer, secret, encrypted, silence)) {
            Offer offer = subscribe(link, local, device.address().getHostAddress());
            if (offer.rdma() == null) {
                throw new RdmaException("on " + what + ", " + offer.rdmaProblem());
            }
            try (RemoteMemory remote = new RdmaMemory(
                    RdmaReader.connect(timeout, device, local, offer.rdma().resolve(), offer.key()), local)) {
                used = requireNonNullElse(used, Transport.RDMA);
                new TableReader(link.connection(), remote, offer.address(), local, linkTime).copy();
            }
        }
    }

    private void copyByTcp(String what, Address peer, MappingTable local, @Nullable String whyNotRdma)
            throws IOException {
        try (Link link = Link.open(what, peer, secret, encrypted, silence);
                RemoteMemory remote = new TcpMemory(link.connection(), local)) {
            Offer offer = subscribe(link, local, null);
            if (whyNotRdma != null && !whyNotRdma.equals(fallbackReason)) {
                fallbackReason = whyNotRdma;
                LOG.info("Reading over TCP, because {}", Rdma.unavailable(whyNotRdma));
            }
            used = Transport.TCP;
            new TableReader(link.connection(), remote, offer.address(), local, linkTime).copy();
        }
    }

    private static Offer subscribe(Link link, MappingTable local, @Nullable String rdmaHost) throws IOException {
        Offer offer = link.ask(new Subscribe(local.snapshot().generation(), local.published(), rdmaHost), Offer.class);
        link.connection().leaveTls();
        return offer;
    }
}
