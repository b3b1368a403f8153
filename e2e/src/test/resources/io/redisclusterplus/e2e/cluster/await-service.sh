#!/usr/bin/env bash
# Waits up to three minutes until SERVICE takes a connection, and fails if it does not.
deadline=$((SECONDS + 180))
until timeout 2 bash -c ": >/dev/tcp/$SERVICE/6379" 2>/dev/null; do
  ((SECONDS < deadline)) || { echo "$SERVICE takes no connection" >&2; exit 1; }
  sleep 0.1
done
