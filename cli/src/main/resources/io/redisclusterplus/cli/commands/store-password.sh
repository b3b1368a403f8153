#!/bin/sh
# Run by "sh -c", with a file's name as $0. Keeps its input there, for redis-cli.sh.
umask 077 && cat >"$0"
