#!/bin/sh
# Run by "sh -c", with a file's name as $0. Logs in with the password in that file, if there is one, and removes it.
if [ -f "$0" ]; then
  REDISCLI_AUTH=$(cat "$0")
  export REDISCLI_AUTH
  rm "$0"
fi
exec "$(command -v redis-cli || command -v valkey-cli)" "$@"
