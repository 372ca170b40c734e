# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The guest's root file system. Each function adds to the directory $ROOT.

GUEST_TOOLS=(bash ldattach stty flock setpriv iio_info iio_attr iio_readdev iiod
	gpiodetect gpiofind gpioget gpioinfo gpioset)
# Taken where the kernel has them as modules.
GUEST_MODULES=(virtio_pci virtio_console xhci_pci ftdi_sio fixed iio_hwmon)

# add_libraries FILE: the shared libraries that it needs, if it is a program.
add_libraries() {
	local name dir

	for name in $(readelf -d "$1" 2>/dev/null | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'); do
		[[ -e $ROOT/lib/$name || -e ${BASE:-$ROOT}/lib/$name ]] && continue
		for dir in "$TOOLS"/{,usr/}"lib/$TRIPLET" /{,usr/}"lib/$TRIPLET" \
			"/usr/$TRIPLET/lib" "$BUILD"/meson{,/lib} ""; do
			[[ $dir ]] || die "cannot find $name, which $1 needs"
			[[ -e $dir/$name ]] && break
		done
		cp "$dir/$name" "$ROOT/lib"
		add_libraries "$dir/$name"
	done
}

# add_file SOURCE DESTINATION: a file or a directory.
add_file() {
	local file

	[[ -e $1 ]] || die "cannot add $1 to the guest: no such file"
	mkdir -p "$ROOT/${2%/*}"
	cp -rLT "$1" "$ROOT/$2"
	while IFS= read -r file; do
		add_libraries "$file"
	done < <(find "$ROOT/$2" -type f -executable)
}

# add_module FILE: it, and the kernel's modules that it depends on.
add_module() {
	local to=$MODULE_DIR/${1##*/} name

	to=${to%.ko*}.ko
	[[ -e $to ]] && return
	case $1 in
	*.xz) xz -dc "$1" >"$to" ;;
	*.zst) zstd -qdc "$1" >"$to" ;;
	*.gz) gzip -dc "$1" >"$to" ;;
	*) cp "$1" "$to" ;;
	esac
	for name in $(modinfo -F depends "$to" | tr , ' '); do
		add_kernel_module "$name"
	done
}

add_kernel_module() {
	local file

	file=$(grep -m1 "/${1//[-_]/[-_]}\.ko[.a-z]*\$" "$OUT/kernel-modules") || return 0
	add_module "$file"
}

# add_modules FILE|NAME...: with the indexes that modprobe needs.
add_modules() {
	local release name

	release=$(sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
		"$KERNEL_DIR/build/include/generated/utsrelease.h")
	MODULE_DIR=$ROOT/lib/modules/$release
	mkdir -p "$MODULE_DIR"
	find "$KERNEL_DIR/modules/" -name '*.ko' -o -name '*.ko.*z*' >"$OUT/kernel-modules"
	for name in "$@" "${GUEST_MODULES[@]}"; do
		if [[ $name == *.ko ]]; then add_module "$name"; else add_kernel_module "$name"; fi
	done
	touch "$MODULE_DIR"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$ROOT" "$release"
}

pack() {
	(cd "$ROOT" && find . | cpio -o -H newc -R 0:0 --quiet)
}

# libiio reaches ICU through libxml2, which needs its tables only for encodings that libiio
# never uses. They would be most of what each boot has to unpack.
empty_icu_data() {
	[[ -e $1 ]] || return 0
	"${CROSS_COMPILE}gcc" -shared -nostdlib "-Wl,-soname,${1##*/}" -o "$1" -xc - \
		<<<"const char icudt${1##*.}_dat[256];"
}

build_base() {
	local ROOT=$PWD/root BASE='' name

	mkdir -p root/{bin,sbin,lib,lib64,usr/bin,dev,proc,sys,tmp,run,etc}
	cp "$TOOLS/bin/busybox" root/bin
	ln -s busybox root/bin/sh
	ln -s ../usr/bin/bash root/bin/bash
	ln -s ../bin/busybox root/sbin/modprobe
	ln -s ../lib/ld-linux-x86-64.so.2 root/lib64
	for name in "${GUEST_TOOLS[@]}"; do
		add_file "$(find "$TOOLS"/{,usr/}{,s}bin -name "$name" -print -quit)" "/usr/bin/$name"
	done
	empty_icu_data root/lib/libicudata.so.*
	printf '%s\n' root:x:0:0::/:/bin/sh nobody:x:65534:65534::/:/bin/sh >root/etc/passwd
	printf '%s\n' root:x:0: dialout:x:20: nogroup:x:65534: >root/etc/group
	echo 127.0.0.1 localhost >root/etc/hosts
	pack >cpio
}

# Debian's programs never change, so they are packed once. Sets BASE.
use_base() {
	local dir

	TOOLS=$("$VM/fetch" "tools-$DEB_ARCH")/root
	dir=$CACHE/base-$DEB_ARCH-$(digest "$VM/initramfs.sh")
	cached "$dir" build_base
	BASE=$dir/root
}

build_event_monitor() {
	# The host's own headers may be older than the program.
	mkdir linux
	cp -r "$SOURCE/include/uapi/linux/iio" linux
	"${CROSS_COMPILE}gcc" -O2 -D_GNU_SOURCE -I. -o iio_event_monitor \
		"$SOURCE"/tools/iio/{iio_event_monitor,iio_utils}.c
}

# Debian does not package it, and a demonstration should not wait for the kernel's source.
add_event_monitor() {
	local dir=$CACHE/iio-tools-$DEB_ARCH

	[[ -e $SOURCE/.complete ]] || return 0
	cached "$dir" build_event_monitor
	add_file "$dir/iio_event_monitor" /usr/bin/iio_event_monitor
}
