#!/bin/sh
# Stands in for the official images' entry point: settings alone start the server, whose files are for its own user.
case $1 in -* | *.conf) set -- redis-server "$@" ;; esac
umask 0077
exec "$@"
