#!/bin/sh
# Holds Redis back until the sidecar has written its files and says whether there is an AOF to load.
# The arguments are Redis's command line. StartGate is the sidecar's side.
trap exit TERM
gate=/var/run/rcp
date >$gate/waiting
until [ -e $gate/go ]; do sleep 0.1; done
aof=$(cat $gate/go)
rm $gate/waiting $gate/go

entrypoint=$(command -v bundle-docker-entrypoint.sh || command -v docker-entrypoint.sh)
exec ${entrypoint:+"$entrypoint"} "$@" --appendonly "$aof"
