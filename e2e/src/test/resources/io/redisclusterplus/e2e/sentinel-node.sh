#!/usr/bin/env bash
# A Redis and its Sentinel, as a chart runs them. The pod OLD_MASTER is the master.
cd /dev/shm || exit
master=$OLD_MASTER.shop-redis-headless
[[ $HOSTNAME == "$OLD_MASTER" ]] || follow=(--replicaof "$master" 6379)
redis-server --requirepass "$REDISCLI_AUTH" --masterauth "$REDISCLI_AUTH" --save '' --repl-diskless-sync-delay 0 \
  --replica-announce-ip "$HOSTNAME.shop-redis-headless" "${follow[@]}" &
for _ in {1..180}; do redis-cli -h "$master" ping && break; sleep 1; done
cat >sentinel.conf <<END
requirepass $REDISCLI_AUTH
sentinel resolve-hostnames yes
sentinel announce-hostnames yes
sentinel monitor shop $master 6379 2
sentinel auth-pass shop $REDISCLI_AUTH
END
exec redis-server sentinel.conf --sentinel
