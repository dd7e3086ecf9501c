# shellcheck shell=bash
# The kernel and the libnftables of each Debian suite. Sourced after supplies.sh.

# A new suite also needs its two make_ functions.
suites=(bookworm trixie forky)

make_kernel_bookworm() { unpack_kernel bookworm; }
make_kernel_trixie() { unpack_kernel trixie; }
make_kernel_forky() { unpack_kernel forky; }
make_nftables_bookworm() { unpack_nftables bookworm; }
make_nftables_trixie() { unpack_nftables trixie; }
make_nftables_forky() { unpack_nftables forky; }

# supply_each_suite kernel|nftables
supply_each_suite() {
  local suite
  for suite in "${suites[@]}"; do
    supply "$1-$suite"
  done
}

# The suite's kernel with its network modules, and an initramfs that mounts the machine's files.
unpack_kernel() {
  use_suite "$1"
  local image parts deb release tree=${work:?}/tree
  image=$(dependencies_of linux-image-amd64 | grep '^linux-image-[0-9]')
  release=${image#linux-image-}
  # Since forky the image's package is empty, and depends on others that hold the kernel and its modules.
  mapfile -t parts < <(dependencies_of "$image" | grep -F -- "-$release")
  private_apt download "$image" "${parts[@]}" busybox-static

  mkdir -p "$tree/usr/lib"
  ln -s usr/lib "$tree/lib"
  for deb in linux-*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$tree" --exclude=./usr/share \
      --exclude='*/sound' --exclude='*/drivers/gpu' --exclude='*/drivers/media' --exclude='*/drivers/net/*/*/*'
  done
  mv "$(find "$tree" -type f -name 'vmlinuz*' -print -quit)" "$tree/vmlinuz"
  depmod --basedir "$tree" "$release"
  echo "$release" >"$tree/release"
  dpkg-deb --field "$image"_*.deb Version >"$tree/version"
  pack_initramfs "$release" >"$tree/initramfs"
}

pack_initramfs() {
  local ram=$work/initramfs
  dpkg -x busybox-static_*.deb "$ram"
  mkdir -p "$ram"/{bin,modules,machine}
  [[ -e $ram/bin/busybox ]] || mv "$ram/usr/bin/busybox" "$ram/bin/"
  cp "${root:?}/it/lab/guest-init" "$ram/init"
  # Numbered, because guest-init loads them in the order of their names.
  modprobe --dirname "$work/tree" --set-version "$1" --show-depends --all virtio_pci 9pnet_virtio 9p |
    awk -v to="$ram/modules" '$1 == "insmod" && !seen[$2]++ {
      name = $2; sub(".*/", "", name); printf "%s %s/%02d-%s\n", $2, to, NR, name
    }' | xargs -n2 cp
  (cd "$ram" && find . | bin/busybox cpio -o -H newc)
}

dependencies_of() {
  apt-cache -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=- -o Dir::State::Lists="$work/lists" \
    -o Dir::Cache="$work" -o Dir::State::status=/dev/null depends "$1" | awk '$1 == "Depends:" { print $2 }'
}

# The suite's nft and libnftables, with the libraries that they need. it/lab/pair mounts them over the machine's /usr.
unpack_nftables() {
  use_suite "$1"
  unpack nftables libnftables1 libnftnl11 libmnl0 libjansson4 libxtables12 libgmp10 libc6
  rm -r "$work/tree/usr/share"
  dpkg-deb --field libnftables1_*.deb Version >"$work/tree/version"
}

# Debian's kernel with its network modules, and an initramfs that mounts the machine's files.
make_kernel() {
  use_suite bookworm
  local package release modules=${work:?}/tree/lib/modules ram=$work/initramfs
  package=$(apt-cache -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=- \
    -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" depends linux-image-amd64 | grep -om1 'linux-image-[0-9].*')
  release=${package#linux-image-}
  private_apt download "$package" busybox-static
  dpkg-deb --fsys-tarfile "$package"_*.deb |
    tar -x -C "$work/tree" --exclude='*/sound' --exclude='*/drivers/gpu' --exclude='*/drivers/net/*/*/*' ./boot ./lib
  mv "$work/tree/boot/vmlinuz-$release" "$work/tree/vmlinuz"
  depmod --basedir "$work/tree" "$release"

  dpkg -x busybox-static_*.deb "$ram"
  mkdir "$ram"/{modules,machine}
  cp "${root:?}/it/lab/guest-init" "$ram/init"
  modprobe --dirname "${modules%/lib/*}" --set-version "$release" --show-depends --all virtio_pci 9pnet_virtio 9p |
    awk -v to="$ram/modules" '$1 == "insmod" && !seen[$2]++ { printf "%s %s/%02d.ko\n", $2, to, NR }' | xargs -n2 cp
  (cd "$ram" && find . | bin/busybox cpio -o -H newc) >"$work/tree/initramfs"
}
