#!/usr/bin/env bash
# Prints the number of each write that is acknowledged, until its input ends. The arguments are redis-cli's.
for ((n = 1; SECONDS < 900; n++)); do
  [[ $(timeout 20 redis-cli "$@" set "written:$n" "$n" 2>&1 </dev/null) == OK ]] && echo "$n"
  read -rt 0.1
  (($? > 128)) || exit 0
done
