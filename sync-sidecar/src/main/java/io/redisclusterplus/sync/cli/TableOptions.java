package io.redisclusterplus.sync.cli;

import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.rdma.RdmaDevice;
import io.redisclusterplus.text.Text;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options of every command that has a table. */
final class TableOptions {
    private static final long SMALLEST = 8 << 20;
    private static final long LARGEST = 2L << 30;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--table-size",
            paramLabel = "SIZE",
            defaultValue = "256Mi",
            description = "The most memory a table may take, from 8Mi to 2Gi. Larger data slides through it.")
    private RcpSync.Size tableSize;

    @Option(
            names = "--rdma-address",
            paramLabel = "IP",
            description = "The IPv4 address of the RDMA device to use. By default, the first that has one.")
    private @Nullable String rdmaAddress;

    long tableBytes() {
        if (tableSize.bytes() < SMALLEST || tableSize.bytes() > LARGEST) {
            throw new ParameterException(
                    command.commandLine(), "--table-size is " + Text.size(tableSize.bytes()) + "; use 8Mi to 2Gi");
        }
        return tableSize.bytes();
    }

    /** Looks for a device, at any other address before {@code lastResort}. */
    Rdma findRdma(@Nullable String lastResort) {
        return Rdma.find(rdmaAddress, lastResort);
    }

    /** Looks for a device, and logs what it found. */
    Rdma announceRdma(@Nullable String lastResort) {
        Rdma rdma = findRdma(lastResort);
        Logger log = LoggerFactory.getLogger(TableOptions.class);
        switch (rdma) {
            case Rdma.Available(RdmaDevice device) ->
                log.info("RDMA is ready at {}", device.address().getHostAddress());
            case Rdma.Unavailable(String reason) -> log.info(Rdma.unavailable(reason));
        }
        rdma.note(tableBytes()).ifPresent(log::warn);
        return rdma;
    }
}
