package io.redisclusterplus.sync.fill.rdma;

import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/** Proves a path with an RDMA READ of random bytes, through the same calls as a fill. It touches no Redis. */
public final class TrialRead {
    public static final int BYTES = 1 << 20;

    private static final SnapshotId NO_SNAPSHOT = new SnapshotId(0, "", 0);

    private TrialRead() {}

    /** Where the bytes are, and their checksum. As text it is one word. */
    public record Ticket(String host, int port, int key, long address, long checksum) {
        private static final Pattern FORM =
                Pattern.compile("([0-9.]{7,15}):(\\d{1,5})/(-?\\d{1,10})/(\\d{1,18})/(\\d{1,10})");

        public static Ticket parse(String text) throws IOException {
            Matcher parts = FORM.matcher(text.strip());
            if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
                throw new IOException("that is not a ticket of \"rcp-sync check --offer-to\"");
            }
            return new Ticket(
                    parts.group(1),
                    Integer.parseInt(parts.group(2)),
                    (int) Long.parseLong(parts.group(3)),
                    Long.parseLong(parts.group(4)),
                    Long.parseLong(parts.group(5)));
        }

        @Override
        public String toString() {
            return host + ":" + port + "/" + key + "/" + address + "/" + checksum;
        }
    }

    /** What happens while an offer's connection stands. */
    public interface Meanwhile {
        void run() throws IOException;
    }

    /** Offers bytes to one reader, who has ten seconds to connect. */
    public static void offer(RdmaDevice device, String readerHost, Consumer<Ticket> announce, Meanwhile connected)
            throws IOException {
        try (MappingTable table = new MappingTable(NO_SNAPSHOT, MappingTable.MIN_BYTES);
                MappingTable.Hold hold = table.keepMapped();
                RdmaResponder responder = RdmaResponder.listen(FailoverTimeout.DEFAULT, device, table)) {
            byte[] random = new byte[BYTES];
            new Random().nextBytes(random);
            table.slice(0, BYTES).put(random);
            announce.accept(new Ticket(
                    responder.address().getHostString(),
                    responder.address().getPort(),
                    responder.key(),
                    table.addressOf(0),
                    checksum(table.slice(0, BYTES))));
            responder.accept(readerHost);
            connected.run();
        }
    }

    public static void read(RdmaDevice device, Ticket ticket) throws IOException {
        try (MappingTable table = new MappingTable(NO_SNAPSHOT, MappingTable.MIN_BYTES);
                MappingTable.Hold hold = table.keepMapped();
                RdmaReader reader = RdmaReader.connect(
                        FailoverTimeout.DEFAULT,
                        device,
                        table,
                        new InetSocketAddress(ticket.host(), ticket.port()),
                        ticket.key())) {
            reader.post(ticket.address(), table.addressOf(0), BYTES);
            reader.complete();
            if (checksum(table.slice(0, BYTES)) != ticket.checksum()) {
                throw new RdmaException("an RDMA read gave other bytes than were offered");
            }
        }
    }

    /** What memlock costs a table of that size, if anything. It fails if there is no room for the smallest. */
    public static Optional<String> memlockNote(long tableBytes) throws IOException {
        Memlock memlock = Memlock.ofThisProcess();
        memlock.requireRoomForATable();
        return memlock.effectOn(tableBytes);
    }

    private static long checksum(ByteBuffer bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return crc.getValue();
    }
}
