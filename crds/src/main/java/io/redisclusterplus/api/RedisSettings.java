package io.redisclusterplus.api;

/**
 * Which Redis settings {@code spec.config} may name. The chart's admission policy and the operator go by these
 * patterns.
 */
public final class RedisSettings {
    public static final String NAME = "[A-Za-z][A-Za-z0-9_.-]{0,99}";

    /** These would cut a member off from its sidecar, break an invariant, or reach the file system. */
    public static final String RESERVED = "(?i:port|bind|bind-source-addr|protected-mode|unixsocket.*|tls-.*|cluster-.*"
            + "|requirepass|user|aclfile|(master|primary)(auth|user)|(replica|slave)of"
            + "|(replica|slave)-(read-only|serve-stale-data|announce.*|ignore-maxmemory)|repl-backlog-ttl|min-slaves-.*"
            + "|dir|dbfilename|append(filename|dirname)|logfile|pidfile|syslog-.*|daemonize|supervised"
            + "|include|loadmodule|rename-command|enable-(protected-configs|module-command))";

    private RedisSettings() {}
}
