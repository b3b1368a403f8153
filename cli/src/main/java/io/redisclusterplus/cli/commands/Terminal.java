package io.redisclusterplus.cli.commands;

import java.io.Console;
import java.util.Optional;

/** Whether a person is at both ends, and not a pipe. */
final class Terminal {
    private Terminal() {}

    static boolean attached() {
        return Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
    }
}
