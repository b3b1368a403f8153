package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.rdma.RdmaResponder;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Transport;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Lets authenticated members read this process's tables, be they a source's or a relay's. */
public final class TableServer {
    /** A reader shows a sign of life twice a second. One that stops must not hold the table still for long. */
    private static final Duration SILENCE = Duration.ofSeconds(5);

    private static final Duration AWAIT = Duration.ofMillis(250);

    private final Rdma rdma;
    private final Supplier<FailoverTimeout> timeout;
    private final Map<Long, MappingTable> tables = new ConcurrentHashMap<>();
    private final AtomicLong sentByRdma = new AtomicLong();
    private final AtomicLong sentByTcp = new AtomicLong();

    public TableServer(Rdma rdma, Supplier<FailoverTimeout> timeout) {
        this.timeout = timeout;
        this.rdma = rdma;
    }

    /** Offers a table until it is freed. */
    public void offer(MappingTable table) {
        long generation = table.snapshot().generation();
        tables.put(generation, table);
        table.beforeFree(() -> tables.remove(generation, table));
    }

    /** The memory of the tables that have not been freed. */
    public long tableBytes() {
        return tables.values().stream().mapToLong(MappingTable::capacity).sum();
    }

    /** The bytes that readers have confirmed. */
    public long sentBytes(Transport transport) {
        return (transport == Transport.RDMA ? sentByRdma : sentByTcp).get();
    }

    public void serve(Link link, Subscribe subscribe) throws IOException {
        MappingTable table = tables.get(subscribe.generation());
        if (table == null) {
            link.refuse("the table is gone");
            return;
        }
        MappingTable.Hold hold;
        try {
            hold = table.hold(subscribe.position());
        } catch (IOException e) {
            link.refuse(Text.reason(e));
            return;
        }
        try (hold) {
            link.connection().timeout(timeout.get().stretch(SILENCE));
            Session session = new Session(link, table, hold, subscribe.position());
            if (subscribe.rdmaHost() == null) {
                link.send(new Offer(table.memory().address(), null, 0, null));
                session.answerRequests(sentByTcp);
            } else {
                serveByRdma(session, subscribe.rdmaHost());
            }
        }
    }

    private void serveByRdma(Session session, String readerHost) throws IOException {
        long address = session.table().memory().address();
        RdmaResponder responder;
        try {
            responder = RdmaResponder.listen(timeout.get(), rdma.require(), session.table());
        } catch (IOException e) {
            session.link().send(new Offer(0, null, 0, Text.reason(e)));
            return;
        }
        try (responder) {
            session.link().send(new Offer(address, Address.of(responder.address()), responder.key(), null));
            responder.accept(readerHost);
            session.answerRequests(sentByRdma);
        }
    }

    private record Session(Link link, MappingTable table, MappingTable.Hold hold, long start) {
        /** Runs until the reader leaves or the table is closed. */
        void answerRequests(AtomicLong sent) throws IOException {
            // With TLS the table holds ciphertext, which need not be encrypted again at every hop.
            link.connection().leaveTls();
            long released = start;
            while (table.isOpen()) {
                TableRequest request = TableRequest.receive(link.connection());
                switch (request.kind()) {
                    case TableRequest.READ -> link.connection().write(bytesAt(request.value(), request.length()));
                    case TableRequest.AWAIT -> table.awaitBatchBeyond(request.value(), AWAIT);
                    case TableRequest.RELEASE -> {
                        hold.advance(request.value());
                        sent.addAndGet(Math.max(0, request.value() - released));
                        released = Math.max(released, request.value());
                    }
                    default -> throw new ProtocolException("unknown request " + request.kind());
                }
            }
        }

        private ByteBuffer bytesAt(long address, int length) throws ProtocolException {
            MemorySegment memory = table.memory();
            try {
                return memory.asSlice(address - memory.address(), length).asByteBuffer();
            } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
                throw new ProtocolException("a read lies outside the table");
            }
        }
    }
}
