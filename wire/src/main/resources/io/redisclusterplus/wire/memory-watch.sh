#!/bin/sh
# Stays in Redis's container, where the sidecar cannot look. CgroupReader is the sidecar's side.
# For each line "ID [stop]" in the pipe "ask", the watch writes "ID LIMIT USED STOPPED" to the file "answer".
#
# Kubernetes runs this once for each container, so it leaves two processes that replace each other: the keeper
# restarts a watch that has died, and a watch whose keeper has died becomes the keeper.
exec </dev/null >/dev/null 2>&1
cd /var/run/rcp-memory || exit 0
rm -f ask
mkfifo -m 660 ask || exit 0
cgroup=/sys/fs/cgroup max=memory.max
[ -e $cgroup/$max ] || cgroup=$cgroup/memory max=memory.limit_in_bytes

# Redis takes a fork that ends by SIGUSR1 for called off, not for failed.
stop_forks() {
  for process in /proc/[0-9]*; do
    title=
    read -r title <"$process/cmdline"
    case $title in redis-rdb-* | redis-aof-* | valkey-rdb-* | valkey-aof-*)
      kill -USR1 "${process#/proc/}" && stopped=1 ;;
    esac
  done
}

watch() {
  while read -r id stop; do
    stopped=0
    [ -z "$stop" ] || stop_forks
    read -r limit <$cgroup/$max
    while read -r name used; do case $name in anon | rss) break ;; esac done <$cgroup/memory.stat
    echo "$id $limit $used $stopped" >answer
    read -r _ _ _ parent _ </proc/self/stat
    [ "$parent" = "$keeper" ] || keep
  done <>ask
}

keep() {
  read -r keeper _ </proc/self/stat
  while :; do
    (watch)
    sleep 1
  done
}

keep &
