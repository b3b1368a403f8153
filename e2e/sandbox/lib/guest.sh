# shellcheck shell=bash
# A QEMU guest on Debian's kernel, which has Soft-RoCE. It sees the host's files, and what it writes stays in its memory.

GUEST=$CACHE/guest-$(sha256sum <"${BASH_SOURCE[0]}" | cut -c1-12)

install_guest() {
  [[ ! -e $GUEST/initrd ]] || return 0
  local work=$GUEST/work kernel version deb order module
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 \
    cpio e2fsprogs ibverbs-providers ibverbs-utils iproute2 kmod librdmacm1 perftest qemu-system-x86 xz-utils >/dev/null
  rm -rf "$GUEST"
  mkdir -p "$work"/initramfs/{bin,modules}
  kernel=$(apt-cache depends linux-image-amd64 | awk '/Depends:/ {print $2}')
  version=${kernel#linux-image-}
  (cd "$work" && apt-get download -qq -o APT::Sandbox::User=root "$kernel" busybox-static)
  for deb in "$work"/*.deb; do dpkg-deb -x "$deb" "$GUEST"; done
  [[ -d $GUEST/lib/modules ]] || ln -s usr/lib "$GUEST/lib"
  depmod -b "$GUEST" "$version"

  cp "$GUEST/bin/busybox" "$work/initramfs/bin"
  modprobe -d "$GUEST" -S "$version" --show-depends -a virtio_pci 9pnet_virtio 9p overlay |
    awk '$1 == "insmod" && !seen[$2]++ {print $2}' | nl -nrz |
    while read -r order module; do xz -dcf "$module" >"$work/initramfs/modules/$order.ko"; done
  install /dev/stdin "$work/initramfs/init" <<INIT
#!/bin/busybox sh
/bin/busybox --install -s /bin
for module in /modules/*; do insmod \$module; done
mkdir /host /changes /new
mount -t 9p -o ro,trans=virtio,cache=loose,msize=512000 host /host
mount -t tmpfs tmpfs /changes
mkdir /changes/upper /changes/work
mount -t overlay -o lowerdir=/host,upperdir=/changes/upper,workdir=/changes/work overlay /new
mkdir -p /new/job /new/usr/lib/modules
mount -t 9p -o trans=virtio job /new/job
mount --bind "/host$GUEST/lib/modules" /new/usr/lib/modules
exec switch_root /new /bin/bash /job/boot
INIT
  (cd "$work/initramfs" && find . | cpio --quiet -o -H newc) >"$work/initrd"
  mv "$work/initrd" "$GUEST"
  rm -rf "$work"
}

# write_guest_job JOB COMMAND...: the guest sees the folder JOB as /job, and leaves the command's status in JOB/status.
write_guest_job() {
  local job=$1
  shift
  cat >"$job/boot" <<BOOT
export PATH=${PATH@Q} HOME=${HOME@Q} SANDBOX_CACHE=${CACHE@Q} ENGINE=${ENGINE-}
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t cgroup2 cgroup2 /sys/fs/cgroup
mount -t devtmpfs devtmpfs /dev
mount -t tmpfs tmpfs /run
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
mkdir /dev/pts /dev/shm
mount -t devpts devpts /dev/pts
mount -t tmpfs tmpfs /dev/shm
ip link set lo up
stty -onlcr
cd ${PWD@Q} && ${*@Q} </dev/null
echo \$? >/job/status
echo o >/proc/sysrq-trigger
sleep infinity
BOOT
}

# guest_command JOB: sets QEMU to the command that boots it. Westmere has AES, and no AVX, which is slow to emulate.
# Six members of the RDMA example must fit, but only the memory that the guest touches is used.
guest_command() {
  # shellcheck disable=SC2034,SC2054 # The caller runs it, and the commas are QEMU's.
  QEMU=(qemu-system-x86_64 -accel tcg,thread=multi -cpu Westmere -smp 2 -m 14G
    -nodefaults -nic none -display none -serial stdio -no-reboot
    -kernel "$GUEST"/boot/vmlinuz-* -initrd "$GUEST/initrd" -append 'console=ttyS0 loglevel=1 panic=-1 mitigations=off'
    -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap
    -virtfs "local,path=$1,mount_tag=job,security_model=none")
}
