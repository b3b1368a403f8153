# shellcheck shell=bash
# Lays rcp-sync out in dist/.

package_sidecar() {
  local lib=dist/lib/rcp-sync built=sync-sidecar/target
  rm -rf "$lib"
  mkdir -p "$lib"
  install -D sync-sidecar/src/main/sh/rcp-sync dist/bin/rcp-sync
  cp "$built"/rcp-sync.jar "$built"/dependency/*.jar "$built/libdisni.so" "$lib"
  # zstd-jni would unpack this at every start, and a pod's file system is read-only.
  unzip -p "$lib/zstd-jni.jar" "linux/$(uname -m | sed s/x86_64/amd64/)/libzstd-jni-*.so" >"$lib/libzstd-jni.so"
  runtime "$lib/runtime" java.base,java.sql,jdk.net,jdk.unsupported
  "$JAVA_HOME/bin/java" -XX:TieredStopAtLevel=1 deploy/images/AddStackMaps.java "$lib/picocli.jar"
  # The class archive is used only while the jars have the time they had when it was made; images set it to this.
  touch -d @1 "$lib"/*.jar
  archive_classes "$PWD/$lib"
}

# Runs each command once against a real Redis, and archives the classes that they load, linked ahead of time.
archive_classes() (
  lib=$1
  kept=$PWD/target/rcp-sync
  work=$(mktemp -d)
  started=()
  trap 'kill "${started[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
  cd "$work" || exit
  ln -s "$(command -v redis-server || command -v redis-check-rdb)" redis-server
  free_port() { while port=$((20000 + RANDOM % 10000)); ss -Hltn "sport = $port" | grep -q .; do :; done; echo "$port"; }
  await_log() { timeout 60 sh -c "until grep -qs '$2' $1; do sleep 0.05; done" || { cat "$1" >&2; exit 1; }; }
  traced() { RCP_JAVA_OPTIONS="-XX:DumpLoadedClassList=$1.classes" exec "$lib/../../bin/rcp-sync" "$@" &>"$1.log"; }
  unset RCP_PASSWORD REDISCLI_AUTH

  for role in master replica; do
    ports+=("$(free_port)")
    ./redis-server --bind 127.0.0.1 --port "${ports[-1]}" --save '' >"$role.log" &
    started+=($!)
    await_log "$role.log" 'Ready to accept'
  done
  redis-cli -p "${ports[0]}" setrange filler 5000000 x >/dev/null
  source=127.0.0.1:$(free_port)
  traced serve --redis "127.0.0.1:${ports[0]}" --listen "$source" &
  started+=($!)
  await_log serve.log Listening
  for transport in auto tcp; do
    (traced pull --from "$source" --redis "127.0.0.1:${ports[1]}" --transport $transport) || { cat pull.log >&2; exit 1; }
    mv pull.classes $transport.classes
  done
  echo token >token
  traced member --name n --pod-uid u --group-uid g --token-file token --state-dir . --redis "127.0.0.1:${ports[1]}" \
    --listen 127.0.0.1:0 --http 127.0.0.1:0 &
  started+=($!)
  await_log member.log Listening
  kill "${started[@]:2}"
  wait "${started[@]:2}" || true

  # The list and the options are kept, so that "layers" can repeat the dump for another architecture.
  mkdir -p "$kept"
  sed 's/ id: [0-9]*$//' ./*.classes | grep -vE ' source: ' | awk '!seen[$0]++' >"$kept/classes"
  printf '"%s"\n' -Xshare:dump -XX:+AOTClassLinking -XX:+UseSerialGC -Xmx256m -XX:SharedClassListFile="$kept/classes" \
    --enable-native-access=ALL-UNNAMED --add-exports java.base/sun.nio.ch=ALL-UNNAMED \
    -XX:SharedArchiveFile="$lib/classes.jsa" -cp "$lib/rcp-sync.jar" >"$kept/dump-options"
  "$lib/runtime/bin/java" "@$kept/dump-options" >dump.log || { cat dump.log >&2; exit 1; }
)

package_sidecar
