#!/bin/sh
# Stands in for valkey-bundle's entry point, which loads the modules only for a server that is called valkey-server.
if [ "$1" = valkey-server ]; then
  for module in /usr/lib/valkey/*.so; do set -- "$@" --loadmodule "$module"; done
fi
exec docker-entrypoint.sh "$@"
