# shellcheck shell=bash
# The cluster's addresses. Node N ends in 10 + N and has pod range N; the control node is number 0.

# A cluster keeps the family that it was started with.
if [[ ${1-} != up && -e $STATE/ip-family ]]; then IP_FAMILY=$(<"$STATE/ip-family"); fi
case $IP_FAMILY in
  ipv4)
    NODE_NET=10.88.0. NODE_BITS=24 CONTROL_HOST=10.88.0.10
    SERVICE_RANGE=10.96.0.0/16 API_SERVICE_IP=10.96.0.1
    POD_RANGES=10.244.0.0/16 POD_RANGE=10.244.N.0/24 ANYWHERE=0.0.0.0/0
    ADDRESS_OPTIONS=() FORWARDING=net.ipv4.ip_forward
    ;;
  ipv6)
    NODE_NET=fd88:: NODE_BITS=64 CONTROL_HOST='[fd88::10]'
    SERVICE_RANGE=fd96::/112 API_SERVICE_IP=fd96::1
    POD_RANGES=fd44::/48 POD_RANGE=fd44:0:0:N::/64 ANYWHERE=::/0
    ADDRESS_OPTIONS=(nodad) FORWARDING=net.ipv6.conf.all.forwarding
    ;;
  *) echo "sandbox: SANDBOX_IP_FAMILY must be ipv4 or ipv6, and is '$IP_FAMILY'" >&2; exit 2 ;;
esac
CONTROL_IP=${NODE_NET}10

node_number() { [[ $1 == control ]] && echo 0 || echo "${1#node-}"; }
node_ip() { echo "$NODE_NET$((10 + $(node_number "$1")))"; }
node_mac() { printf 02:58:00:00:00:%02x "$(node_number "$1")"; }
pod_range() { echo "${POD_RANGE/N/$(node_number "$1")}"; }
