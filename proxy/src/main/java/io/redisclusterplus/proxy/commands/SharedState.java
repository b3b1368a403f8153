package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.cache.CacheGate;

/** What the clients of all event loops share. */
public record SharedState(Scripts scripts, ClientRegistry clients, CacheGate cacheGate, SentinelReplies sentinel) {}
