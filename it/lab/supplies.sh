# shellcheck shell=bash
# Downloads the software that test hosts need. Engines and firewalls are unpacked into a cache, because installing them
# would replace or start the machine's own. Source this after machine.sh.

cache=${NETMOOR_LAB_CACHE:-/var/cache/netmoor-lab}
work=$cache/.partial
# shellcheck disable=SC2034 # for the scripts that source this
IFS=', ' read -ra engines <<<"${NETMOOR_LAB_ENGINES:-28 20.10}"

need_lab_tools() {
  need ip=iproute2 nft=nftables libnftables.so.1=libnftables1 iptables-legacy=iptables conntrack=conntrack \
    dig=bind9-dnsutils sysctl=procps curl=curl /usr/bin/python3=python3 zsh=zsh openssl=openssl
}

# supply NAME [CURE]: runs make_NAME to fill $cache/NAME, unless that exists. The directory appears atomically.
supply() {
  [[ -d $cache/$1 ]] && return
  mkdir -p "$cache"
  local status
  # The result is not tested with ||, because that would turn errexit off inside.
  set +e
  (
    set -e
    flock 9
    [[ -d $cache/$1 ]] && exit
    say "Unpacking $1 into $cache"
    trap 'rm -rf "$work"' EXIT
    rm -rf "$work"
    mkdir -p "$work"/{lists/partial,archives/partial,tree}
    cd "$work/archives"
    "make_${1//[-.]/_}" >&2
    mv "$work/tree" "$cache/$1"
  ) 9<"$cache"
  status=$?
  set -e
  ((status == 0)) || die "could not get $1 from this machine's Debian mirror; the reason is above. ${2:-}"
}

# supply_engine NAME: all that the scenarios need on that engine. A folder has no Compose, so it borrows Docker 28's.
supply_engine() {
  need_engine "$1"
  [[ $1 != /* ]] || supply docker-28 "The scenarios take Compose from it."
}

# need_engine NAME: one of the lab's own engines, or a folder of the user's.
need_engine() {
  local other
  case $1 in
    28) other=20.10 ;;
    20.10) other=28 ;;
    /*)
      check_engine_folder "$1"
      return
      ;;
    *) die "there is no engine '$1' in the lab. In NETMOOR_LAB_ENGINES, name 28, 20.10, or a folder by an absolute path without spaces or commas." ;;
  esac
  supply runc
  supply "docker-$1" "To use the other engine alone: sudo NETMOOR_LAB_ENGINES=$other bin/test (or bin/demo)"
}

check_engine_folder() {
  local program version missing=() place="NETMOOR_LAB_ENGINES: $1"
  local cure="Unpack Docker's static tarball, and name the folder that holds dockerd."
  [[ -d $1 ]] || die "$place is not a folder. $cure"
  [[ $1 != *:* ]] || die "$place has a colon in its path, so it cannot be in a PATH. Rename it."
  [[ $(readlink -f "$1")/ != /run/* ]] || die "$place is under /run, which a test host replaces. Move it."
  for program in dockerd docker docker-init docker-proxy containerd containerd-shim-runc-v2 runc; do
    [[ -f $1/$program && -x $1/$program ]] || missing+=("$program")
  done
  ((${#missing[@]} == 0)) || die "$place lacks these programs: ${missing[*]}. $cure"
  version=$("$1/dockerd" --version 2>&1) || true
  [[ $version == "Docker version "[0-9]* ]] ||
    die "$place has a dockerd that answers --version with '$version'. Use the tarball for $(uname -m)."
}

make_runc() {
  use_suite bookworm
  unpack runc tini
  ln -s tini-static "$work/tree/usr/bin/docker-init"
}

make_docker_20_10() {
  use_suite bookworm
  unpack docker.io containerd libdevmapper1.02.1
}

make_docker_28() {
  use_suite forky
  unpack docker.io docker-cli containerd docker-compose
  local version
  version=$("$work/tree/usr/sbin/dockerd" --version)
  [[ $version == "Docker version 28."* ]] || die "the suite forky has $version, not 28."
}

# Their dependencies would pull in polkit, systemd and NetworkManager, which are not needed when running as root.
make_firewalls() {
  use_suite bookworm
  private_apt install --download-only -y --no-install-recommends python3-firewall python3-nftables dbus-daemon
  unpack firewalld ufw
  /usr/bin/python3 -m compileall -q "$work/tree/usr/lib/python3"
}

# The iptables of Debian 11 and Ubuntu 22.04. The suite is named again because the machine's own version is newer.
make_iptables_1_8_7() {
  use_suite bullseye
  unpack {iptables,libxtables12,libip4tc2,libip6tc2}/bullseye
}

make_cluster() {
  use_suite bookworm
  unpack etcd-server etcd-client bird2 libssh-gcrypt-4 wireguard-tools
}

# Debian 12 has no moto, so this is a whole root file system with the Python of Debian 13.
make_moto() {
  use_suite trixie
  private_apt install --download-only -y --no-install-recommends -o Dir::State::status=/dev/null \
    python3-moto python3-flask-cors python3-yaml python3-jsondiff python3-docker
  unpack python3-moto
  ln -sfn usr/lib64 "$work/tree/lib64"
  # moto makes no request, but a library of its loads this file.
  cat "$work"/tree/usr/share/ca-certificates/mozilla/*.crt >"$work/tree/etc/ssl/certs/ca-certificates.crt"
  chroot "$work/tree" /usr/bin/python3 -m compileall -q /usr/lib/python3/dist-packages/{moto/{ec2,core},botocore,werkzeug,jinja2}
}

# The services run unpacked, with the machine's Python.
make_openstack() {
  use_suite bookworm
  private_apt install --download-only -y --no-install-recommends python3-neutron python3-keystone rabbitmq-server \
    openvswitch-switch ipset ethtool mariadb-server-core python3-pymysql
  rm -f ./{systemd,dbus,udev,python3.11,libpython3.11}*.deb
  unpack neutron-common keystone
  sed -i "s|/usr/lib/erlang|$cache/openstack&|" "$work"/tree/usr/lib/erlang/{,erts-*/}bin/erl
  /usr/bin/python3 -m compileall -q -j 0 "$work/tree/usr/lib/python3" >/dev/null || true
}

make_systemd() {
  use_suite bookworm
  private_apt install --download-only -y --no-install-recommends systemd
  unpack systemd libsystemd-shared
}

make_resolved() {
  use_suite bookworm
  private_apt install --download-only -y --no-install-recommends systemd-resolved
  unpack systemd-resolved libsystemd-shared dbus-daemon
}

# A base for netmoor's own image. It has the newest Java that netmoor is tested on, which Debian 12 lacks.
make_java_25() {
  use_suite trixie
  unpack openjdk-25-jre-headless libc6 libc-bin libstdc++6 libgcc-s1 zlib1g bash libtinfo6 busybox-static \
    libnftables1 libnftnl11 libmnl0 libjansson4 libxtables12 libgmp10
  cd "$work/tree" || exit
  rm -r usr/share usr/lib/*/gconv usr/lib/jvm/java-25-*/lib/server/classes_*.jsa
  [[ ! -d usr/lib64 ]] || ln -s usr/lib64 lib64
  usr/bin/busybox --list | while read -r tool; do [[ -e usr/bin/$tool ]] || ln -s busybox "usr/bin/$tool"; done
  ln -s ../../"$(echo usr/lib/jvm/java-25-*)"/bin/java usr/bin/
  usr/sbin/ldconfig -r .
}

# What an image needs besides busybox to run nginx.
make_nginx() {
  use_suite bookworm
  private_apt download nginx
  dpkg -x nginx_*.deb "$work/tree"
  cd "$work/tree" || exit
  mkdir -p etc/nginx run var/{lib,log}/nginx
  echo nogroup:x:65534: >etc/group
  ldd usr/sbin/nginx | grep -o '/[^ ]*' | xargs cp --parents --dereference --target-directory=.
}

# The root file system of the containers: busybox, and as much of Python as the server needs.
make_image() {
  use_suite bookworm
  private_apt download busybox-static
  dpkg -x busybox-static_*.deb "$work/busybox"
  cd "$work/tree" || exit
  mkdir bin etc tmp
  chmod 1777 tmp
  cp "$work/busybox/bin/busybox" bin/
  bin/busybox --list | grep -vx busybox | xargs -I{} ln -s busybox bin/{}
  printf '%s\n' root:x:0:0::/:/bin/sh nobody:x:65534:65534::/:/bin/sh >etc/passwd
  {
    echo /usr/bin/python3
    ldd /usr/bin/python3 | grep -o '/[^ ]*'
    /usr/bin/python3 -IS -c 'import _thread, encodings.ascii, selectors, socket, sys
for module in list(sys.modules.values()):
    print(getattr(module, "__file__", None) or "", getattr(module, "__cached__", None) or "")'
  } | xargs -n1 | sort -u | xargs cp --parents --dereference --preserve=timestamps --target-directory=.
  mkdir "$(echo usr/lib/python3.*)/lib-dynload"
}

# The archive that the machine takes Debian from, by its package lists.
mirror() {
  # shellcheck disable=SC2016 # apt's own placeholder
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

use_suite() {
  [[ $(mirror) ]] || apt-get -q update || true
  [[ $(mirror) ]] || die "apt knows no Debian mirror on this machine."
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(mirror) $1 main" >"$work/sources.list"
  private_apt update --error-on=any
}

# Uses private package lists, so that the machine's apt never sees another suite.
private_apt() {
  apt-get -q -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=- -o Dir::State::Lists="$work/lists" \
    -o Dir::Cache="$work" -o Acquire::Languages=none -o Acquire::Retries=3 -o APT::Sandbox::User=root \
    -o Debug::NoLocking=true "$@"
}

# unpack PACKAGE...: these and whatever else was downloaded, with /lib, /bin and /sbin merged into /usr.
unpack() {
  local deb merged
  private_apt download "$@"
  for merged in bin sbin lib; do
    mkdir -p "$work/tree/usr/$merged"
    ln -s "usr/$merged" "$work/tree/$merged"
  done
  for deb in ./*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$work/tree"
  done
}
