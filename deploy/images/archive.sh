# shellcheck shell=bash
# Makes container images out of Debian packages and folders, with no container engine and no registry.

DEBIAN_INDEX_READ=
APT_OPTIONS=()

read_debian_index() {
  [[ $DEBIAN_INDEX_READ ]] || ((EUID != 0)) || apt-get update -qq
  DEBIAN_INDEX_READ=yes
}

# use_debian_release CODENAME FOLDER: from now on packages come from that release, whatever this machine runs.
use_debian_release() {
  mkdir -p "$2/lists/partial"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${DEBIAN_MIRROR:-http://deb.debian.org/debian} $1 main" \
    >"$2/sources.list"
  APT_OPTIONS=(-o "Dir::Etc::SourceList=$2/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$2/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o Acquire::Languages=none)
  apt-get update -qq -o APT::Sandbox::User=root "${APT_OPTIONS[@]}"
  DEBIAN_INDEX_READ=yes
}

# unpack_debian ROOT PACKAGE...: the packages and all they depend on. No install script runs.
unpack_debian() {
  local root=$1 debs deb folder
  shift
  debs=$(mktemp -d)
  mkdir "$debs/partial"
  read_debian_index >&2
  apt-get install -y -qq --download-only --no-install-recommends -o Dir::State::status=/dev/null \
    -o Dir::Cache::archives="$debs" -o APT::Sandbox::User=root -o Debug::NoLocking=1 "${APT_OPTIONS[@]}" "$@" >&2
  mkdir -p "$root/etc" "$root/var/lib/dpkg/status.d"
  for deb in "$debs"/*.deb; do
    dpkg-deb -x "$deb" "$root"
    # Scanners and SBOM tools read an image's packages from here.
    dpkg-deb -f "$deb" >"$root/var/lib/dpkg/status.d/$(basename "$deb" | cut -d_ -f1)"
  done
  # From Debian 13 on, packages leave these links to the installer.
  for folder in bin sbin lib lib64; do [[ -e $root/$folder ]] || ln -s "usr/$folder" "$root/$folder"; done
  install -d -m 1777 "$root/tmp"
  echo 'root:x:0:0::/:/bin/sh' >"$root/etc/passwd"
  rm -rf "$debs" "$root"/usr/share/{man,locale,info}
}

# pack_image NAME CONFIG ROOT...: writes a Docker archive to standard output, with a layer for each folder.
pack_image() {
  local work root layer layers=() owner=()
  work=$(mktemp -d)
  ((EUID == 0)) || owner=(--owner 0 --group 0)
  for root in "${@:3}"; do
    tar -C "$root" --numeric-owner "${owner[@]}" --sort name --mtime @1 -cf "$work/layer" .
    layer=$(sha256sum <"$work/layer" | cut -c1-64)
    mv "$work/layer" "$work/$layer.tar"
    layers+=("$layer")
  done
  jq -n --argjson config "$2" --arg arch "$(dpkg --print-architecture)" \
    '{architecture: $arch, os: "linux", rootfs: {type: "layers", diff_ids: ($ARGS.positional | map("sha256:" + .))},
      config: ({Env: ["PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"]} + $config)}' \
    --args "${layers[@]}" >"$work/config.json"
  jq -n --arg name "$1" '[{Config: "config.json", RepoTags: [$name], Layers: ($ARGS.positional | map(. + ".tar"))}]' \
    --args "${layers[@]}" >"$work/manifest.json"
  tar -C "$work" -cf - manifest.json config.json "${layers[@]/%/.tar}"
  rm -rf "$work"
}
