#!/bin/sh
# Stands in for Redis Stack's start script. It is the image's CMD, so a container with arguments never runs it.
for module in /opt/redis-stack/lib/*.so; do set -- "$@" --loadmodule "$module"; done
exec redis-server --protected-mode no "$@"
