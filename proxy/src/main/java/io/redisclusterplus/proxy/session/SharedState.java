package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.cache.CacheGate;
import io.redisclusterplus.proxy.commands.clients.ClientRegistry;
import io.redisclusterplus.proxy.commands.scripts.Scripts;
import io.redisclusterplus.proxy.commands.sentinel.SentinelReplies;

/** What the clients of all event loops share. */
public record SharedState(Scripts scripts, ClientRegistry clients, CacheGate cacheGate, SentinelReplies sentinel) {}
