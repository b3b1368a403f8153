# shellcheck shell=bash
# Makes a worker a guest with a Soft-RoCE card. The guest takes over the worker's name, address, pod range, volumes and
# images, so images are loaded first. QEMU runs in the cluster's namespaces, and ends with them.

RDMA_TOOLS=$CACHE/rdma-tools-$(cat "$HERE"/rdma/tools/{go.mod,go.sum,attach/main.go} | sha256sum | cut -c1-12)
RDMA_RESOURCE=rdma/hca_shared_devices_a

install_rdma_node() {
  install_guest
  [[ -e $RDMA_TOOLS/complete ]] && return
  say "Building the RDMA shared device plugin"
  (cd "$HERE/rdma/tools" && GOBIN=$RDMA_TOOLS go_install tool ./attach)
  touch "$RDMA_TOOLS/complete"
}

is_rdma_node() { [[ -e $STATE/$1/guest/boot ]]; }

start_rdma_node() {
  local node=$1 job=$STATE/$1/guest
  require_node "$node"
  [[ $node != control ]] || fail "only a worker can be the RDMA node"
  if is_rdma_node "$node"; then say "$node is an RDMA node already" && return; fi
  install_rdma_node
  kubectl apply -f "$HERE/rdma/attachments-crd.yaml" >/dev/null
  if node_pid "$node" >/dev/null; then kill_node "$node"; fi
  # It registers again, and so is Ready only once the guest is.
  kubectl delete node "$node" --ignore-not-found >/dev/null
  make_guest_disk "$node" "$job"
  write_guest_settings "$node" >"$job/settings"
  write_guest_job "$job" "$HERE/rdma/node-init"
  guest_command "$job"
  in_cluster ip -n switch tuntap add "tap-$node" mode tap vnet_hdr
  in_cluster ip -n switch link set "tap-$node" up master lan
  say "Booting $node as a guest: a minute or two"
  # The second card has no cable. It is an e1000 because the device plugin finds no link name under a virtio one.
  in_cluster nsenter --net=/run/netns/switch setsid -f "${QEMU[@]}" \
    -drive "file=$job/disk,format=raw,if=virtio,cache=unsafe" \
    -netdev "tap,id=lan,ifname=tap-$node,script=no,downscript=no" \
    -device "virtio-net-pci,netdev=lan,romfile=,mac=$(node_mac "$node")" \
    -netdev hubport,id=card,hubid=0 -device e1000,netdev=card,romfile= </dev/null &>"$STATE/$node/log/console"
  await 600 "$node to offer $RDMA_RESOURCE" offers_rdma "$node"
  await 120 "$node to be ready" kubectl wait --for condition=Ready --timeout 1s "node/$node"
}

offers_rdma() {
  sleep 2 # The guest needs the processor more than kubectl does.
  kubectl get node "$1" -o json | jq -e --arg name $RDMA_RESOURCE '.status.allocatable[$name] // "0" | . != "0"'
}

# Overlay snapshots cannot live on 9p, and programs start quicker from a disk.
make_guest_disk() {
  local files=$STATE/$1/disk
  mkdir -p "$2" "$files"/{bin,cni-bin}
  # The kubelet's state is of the other kernel's cgroups.
  rm -rf "$files/kubelet"
  cp "$TOOLS"/bin/{containerd,containerd-shim-runc-v2,runc,kubelet} "$RDMA_TOOLS/k8s-rdma-shared-dp" "$files/bin"
  cp "$TOOLS"/cni/{loopback,ptp,host-local,ipvlan} "$RDMA_TOOLS/attach" "$files/cni-bin"
  mke2fs -q -t ext4 -O ^has_journal -d "$files" "$2/disk" 8G >/dev/null
}

write_guest_settings() {
  local other
  declare -p STATE TOOLS CONTROL_IP
  echo "NODE=$1 NODE_IP=$(node_ip "$1")"
  echo 'add_routes() {'
  for other in $(nodes | grep -vx "$1"); do echo "ip route add $(pod_range "$other") via $(node_ip "$other")"; done
  echo '}'
}

# in_rdma_node NODE COMMAND...: prints the command's output. Its status is lost.
in_rdma_node() {
  local words=("${@:2}")
  echo "${words[*]@Q}" | on_network_of control socat -t 600 - "TCP:$(node_ip "$1"):2222"
}
