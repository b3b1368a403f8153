package io.redisclusterplus.proxy.resp;

/** Bytes that are no request. The message is the one that Redis gives, where it has one. */
public final class ProtocolException extends Exception {
    public ProtocolException(String message) {
        super("ERR Protocol error: " + message, null, false, false);
    }
}
