package io.redisclusterplus.sync.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.rdma.RdmaDevice;
import io.redisclusterplus.sync.fill.rdma.TrialRead;
import io.redisclusterplus.text.Text;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code rcp-sync check}. Each line of its output is a check's name, {@code ok}, {@code warning} or {@code failed}, and
 * what was found. {@code kubectl rcp doctor} reads them.
 */
@Command(name = "check", description = "Checks memlock and the RDMA device, and makes an RDMA read between two hosts.")
final class CheckCommand implements Callable<Integer> {
    @Option(
            names = "--offer-to",
            paramLabel = "IP",
            description = "Offers 1 MiB to the device at that address, prints a ticket, and waits for a line of input.")
    private @Nullable String reader;

    @Option(names = "--read", description = "Takes a ticket as a line of input, and reads what it offers.")
    private boolean read;

    @Mixin
    private TableOptions table;

    private final BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));

    @Override
    public Integer call() {
        long tableBytes = table.tableBytes();
        try {
            Optional<String> note = TrialRead.memlockNote(tableBytes);
            say(
                    "memlock",
                    note.isEmpty() ? "ok" : "warning",
                    note.orElse("a table of " + Text.size(tableBytes) + " fits"));
        } catch (IOException e) {
            return fail("memlock", e);
        }
        Rdma rdma = table.findRdma(System.getenv("POD_IP"));
        RdmaDevice device;
        try {
            device = rdma.require();
        } catch (IOException e) {
            return fail("device", e);
        }
        say("device", "ok", device.address().getHostAddress());
        try {
            if (reader != null) {
                TrialRead.offer(device, reader, ticket -> say("offer", "ok", ticket.toString()), input::readLine);
            } else if (read) {
                TrialRead.Ticket ticket = TrialRead.Ticket.parse(requireNonNullElse(input.readLine(), ""));
                TrialRead.read(device, ticket);
                say("read", "ok", Text.size(TrialRead.BYTES) + " came intact from " + ticket.host());
            }
        } catch (IOException e) {
            return fail(reader != null ? "offer" : "read", e);
        }
        return 0;
    }

    private static int fail(String check, IOException cause) {
        say(check, "failed", Text.reason(cause));
        return 1;
    }

    private static void say(String check, String result, String detail) {
        System.out.println(check + " " + result + " " + detail);
    }
}
