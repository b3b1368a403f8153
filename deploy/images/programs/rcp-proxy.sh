# shellcheck shell=bash
# Lays rcp-proxy out in dist/.
lib=dist/lib/rcp-proxy
rm -rf "$lib"
mkdir -p "$lib"
install -D proxy/src/main/sh/rcp-proxy dist/bin/rcp-proxy
cp proxy/target/rcp-proxy.jar proxy/target/dependency/*.jar "$lib"
# Netty would unpack this at every start, and a pod's file system is read-only.
unzip -qj "$lib/netty-transport-native-epoll-linux-$(uname -m | sed s/aarch64/aarch_64/).jar" '*.so' -d "$lib"
rm "$lib"/netty-transport-native-epoll-*.jar
runtime "$lib/runtime" java.base,java.logging,jdk.unsupported
