# shellcheck shell=bash
# Lays the operator out for its image.
root=operator/target/packaged
rm -rf "$root"
mkdir -p "$root/lib"
install -D operator/src/main/sh/rcp-operator "$root/bin/rcp-operator"
cp -r operator/target/quarkus-app "$root/lib/rcp-operator"
runtime "$root/lib/rcp-operator/runtime" \
  java.base,java.desktop,java.logging,java.management,java.naming,java.sql,java.xml,jdk.httpserver,jdk.management,jdk.naming.dns,jdk.net,jdk.unsupported,jdk.zipfs

# The backup Jobs run this image too.
install -D backup/src/main/sh/rcp-backup "$root/lib/rcp-operator/backup/rcp-backup"
cp backup/target/rcp-backup.jar backup/target/dependency/*.jar "$root/lib/rcp-operator/backup"
