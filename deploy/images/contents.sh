# shellcheck shell=bash
# What is in each image. The Dockerfile and the way without a container engine both take it from here.

# shellcheck source=deploy/images/archive.sh
. deploy/images/archive.sh

# shellcheck disable=SC2034 # For the scripts that read this file.
PROGRAMS=(rcp-sync rcp-proxy rcp-operator)

packages_of() {
  echo libc6 libstdc++6 zlib1g dash
  [[ $1 != rcp-sync ]] || echo libibverbs1 librdmacm1 ibverbs-providers
}

# make_base PROGRAM ARCHITECTURE ROOT: the lower layer, which is a shell and the libraries that the program loads.
make_base() {
  # Naming the architecture after each package would not do, since apt takes some dependencies from the builder's own.
  local APT_OPTIONS=(-o "APT::Architecture=$2" -o "APT::Architectures=$2" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
  # shellcheck disable=SC2046 # It is a list.
  unpack_debian "$3" $(packages_of "$1")
  cp -L /etc/os-release "$3/etc"
  chmod -R a+rX "$3"
}

# make_layer PROGRAM ROOT: the upper layer, from what "package" has laid out.
make_layer() {
  local from=dist
  [[ $1 != rcp-operator ]] || from=operator/target/packaged
  mkdir -p "$2"/usr/local/{bin,lib}
  cp -a "$from/bin/$1" "$2/usr/local/bin"
  cp -a "$from/lib/$1" "$2/usr/local/lib"
  chmod -R a+rX "$2"
}
