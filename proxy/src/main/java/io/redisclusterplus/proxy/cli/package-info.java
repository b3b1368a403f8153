/** The command line. Depends on {@code server}, and on the settings of {@code topology} and {@code routing}. */
package io.redisclusterplus.proxy.cli;
