#!/usr/bin/env bash
# Writes with the password that is in a file at that moment, and prints each wrong answer.
for ((n = 1; n <= 5000; n++)); do
  reply=$(REDISCLI_AUTH=$(cat /dev/shm/password) redis-cli -h g-master set k "$n" 2>&1)
  [[ $reply == OK ]] || echo "wrong: $reply"
  echo "write $n"
  sleep 0.05
done
