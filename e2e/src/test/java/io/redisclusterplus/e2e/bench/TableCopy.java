package io.redisclusterplus.e2e.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.table.BlockWriter;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.transport.TableClient;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.concurrent.FutureTask;

/**
 * The two ends of a copy from table to table, with no Redis at either. Its arguments are {@code serve} or {@code read},
 * the card's address, the link's port, and the number of bytes. The reader makes one copy for each transport that is
 * named on its input, and prints the rate.
 */
final class TableCopy {
    private static final SnapshotId SNAPSHOT = new SnapshotId(1, "0".repeat(40), 0);

    private TableCopy() {}

    public static void main(String[] arguments) throws Exception {
        Rdma rdma = Rdma.find(arguments[1], null);
        Address link = new Address(arguments[1], Integer.parseInt(arguments[2]));
        if (arguments[0].equals("serve")) {
            serve(rdma, link, Long.parseLong(arguments[3]));
            return;
        }
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String transport; (transport = orders.readLine()) != null; ) {
            System.out.println(read(rdma, link, TransportPolicy.valueOf(transport)));
        }
    }

    private static void serve(Rdma rdma, Address link, long bytes) throws IOException {
        byte[] data = DataSets.randomBytes(128 << 10, 1);
        TableServer tables = new TableServer(rdma, () -> new FailoverTimeout(30));
        try (MappingTable table = new MappingTable(SNAPSHOT, bytes + 2 * MappingTable.MIN_BYTES);
                BlockWriter writer = new BlockWriter(table);
                LinkServer server = new LinkServer(link, () -> "")) {
            BlockWriter.Input input = into -> {
                into.put(data, 0, into.remaining());
                return writer.rawBytes() < bytes;
            };
            while (!table.complete()) {
                writer.write(input, false);
            }
            tables.offer(table);
            server.on(Subscribe.class, tables::serve).start();
            System.out.println("Listening");
            System.in.readAllBytes();
        }
    }

    /** Bytes a second, from when the joiner's window has been round once. Every block is checked. */
    private static double read(Rdma rdma, Address link, TransportPolicy transport) throws Exception {
        try (MappingTable window = new MappingTable(SNAPSHOT, MappingTable.WINDOW_BYTES)) {
            FutureTask<long[]> lapped = new FutureTask<>(() ->
                    new long[] {window.awaitBeyond(MappingTable.WINDOW_BYTES, Duration.ofMinutes(5)), System.nanoTime()
                    });
            Thread.ofPlatform().daemon().start(lapped);
            new TableClient(rdma, transport, "", false, new FailoverTimeout(30)).copy("the source", link, window);
            long end = System.nanoTime();
            return (window.published() - lapped.get()[0]) * 1e9 / (end - lapped.get()[1]);
        }
    }
}
