/** The subcommands of {@code kubectl rcp}. Depends on the other packages, and on picocli. */
package io.redisclusterplus.cli.commands;
