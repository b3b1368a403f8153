#!/usr/bin/env bash
# Writes to the master that the Sentinel in the file "sentinel" names, until there is a file "stop".
cd /dev/shm || exit
echo shop-redis >sentinel
touch replies
for ((n = 1; SECONDS < 540; n += 100)); do
  [[ -e stop ]] && break
  master=$(timeout 5 redis-cli -h "$(<sentinel)" -p 26379 sentinel get-master-addr-by-name shop)
  for ((i = n; i < n + 100; i++)); do echo "incrby written:$i $i"; done |
    timeout 20 redis-cli -h "${master%%$'\n'*}" >>replies
  sleep 0.05
done
touch stopped
sleep 300
