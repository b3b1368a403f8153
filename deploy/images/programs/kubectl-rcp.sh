# shellcheck shell=bash
# Lays kubectl-rcp out in dist/.
lib=$PWD/dist/lib/kubectl-rcp
rm -rf "$lib"
mkdir -p "$lib"
install -D -t dist/bin cli/src/main/sh/kubectl-rcp cli/src/main/sh/kubectl_complete-rcp
cp cli/target/kubectl-rcp.jar cli/target/dependency/*.jar "$lib"
runtime "$lib/runtime" java.base,java.logging,java.net.http,java.sql
# The class archive is used only while the jars have the time they had when it was made.
touch -d @1 "$lib"/*.jar

# Archives the classes of a request that gets as far as a closed port. It cuts start-up by half.
cat >"$lib/kubeconfig" <<'END'
current-context: none
contexts: [{name: none, context: {cluster: none, user: none}}]
clusters: [{name: none, cluster: {server: "https://127.0.0.1:1"}}]
users: [{name: none, user: {token: none}}]
END
RCP_JAVA_OPTIONS=-XX:DumpLoadedClassList=dist/lib/kubectl-rcp/loaded \
  dist/bin/kubectl-rcp status --kubeconfig "$lib/kubeconfig" 2>/dev/null || true
sed 's/ id: [0-9]*$//' "$lib/loaded" | grep -vE ' source: |^@.*picocli' >"$lib/classes"
"$lib/runtime/bin/java" -Xshare:dump -XX:+UseSerialGC -Xmx256m -XX:SharedClassListFile="$lib/classes" \
  -XX:SharedArchiveFile="$lib/classes.jsa" -cp "$lib/kubectl-rcp.jar" >"$lib/log" || { cat "$lib/log" >&2; exit 1; }
rm "$lib"/{kubeconfig,loaded,classes,log}
