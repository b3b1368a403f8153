package io.redisclusterplus.proxy.spec;

import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a command's specification from its bytes, without allocating. */
public final class CommandTable {
    /** Until a server has been asked: only the commands that the proxy handles itself. */
    public static final CommandTable EMPTY = new CommandTable(List.of());

    private final @Nullable CommandSpec[] table;

    /** Builds the table from the entries of a COMMAND reply. */
    public CommandTable(List<Reply> entries) {
        Map<String, CommandSpec> specs = new HashMap<>();
        entries.stream().map(CommandSpec::new).forEach(spec -> specs.put(spec.name(), spec));
        for (String name : Handling.names()) {
            String[] parts = name.split("\\|", 2);
            CommandSpec command = specs.computeIfAbsent(parts[0], CommandSpec::new);
            if (parts.length > 1) {
                command.adopt(new CommandSpec(name));
            }
        }
        table = new CommandSpec[Integer.highestOneBit(specs.size()) * 8];
        specs.forEach((name, spec) -> {
            int place = hash(Command.of(name));
            while (table[place & (table.length - 1)] != null) {
                place++;
            }
            table[place & (table.length - 1)] = spec;
        });
    }

    /** Whether the server has listed a command. */
    public boolean has(String name) {
        return find(Command.of(name)) != CommandSpec.UNKNOWN;
    }

    public CommandSpec find(Command command) {
        for (int place = hash(command); ; place++) {
            CommandSpec spec = table[place & (table.length - 1)];
            if (spec == null) {
                return CommandSpec.UNKNOWN;
            }
            if (command.is(0, spec.name())) {
                return spec.narrow(command);
            }
        }
    }

    private static int hash(Command command) {
        int hash = 0;
        int from = command.offset(0);
        for (int at = from; at < from + Math.min(command.size(0), 32); at++) {
            hash = 31 * hash + (command.bytes().getByte(at) | 0x20);
        }
        return hash;
    }
}
