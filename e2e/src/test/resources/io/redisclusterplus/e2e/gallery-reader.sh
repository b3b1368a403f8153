#!/usr/bin/env bash
# Reads images through both Services for reads, and prints each wrong answer.
for ((n = 1; n <= 20000; n++)); do
  for service in gallery-read gallery-replicas; do
    length=$(timeout 20 redis-cli -h $service strlen image:$((RANDOM % 400)) 2>&1)
    [[ $length == 93696 ]] || echo "wrong from $service: $length"
  done
  echo "read $n"
  sleep 0.02
done
