package io.redisclusterplus.cli.commands;

import java.util.concurrent.Callable;
import picocli.CommandLine.ParentCommand;

/** A command of {@code kubectl rcp}. Its result is the exit code. */
abstract class Subcommand implements Callable<Integer> {
    @ParentCommand
    KubectlRcp root;
}
