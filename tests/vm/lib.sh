# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034
# What the test scripts share: paths, messages, the cache and the kernels' names.

TOP=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
VM=$TOP/tests/vm
BUILD=$TOP/build
CACHE=$(realpath -m "${GASLINK_CACHE:-$HOME/.cache/gaslink}")
SOURCE=$CACHE/source
JOBS=${JOBS:-$(nproc)}
PATH=$PATH:/usr/sbin:/sbin

# What the kernel and its checkers print when they find something.
COMPLAINTS='WARNING:|BUG:|BUG at|Oops|Kernel panic|general protection|Internal error:|UBSAN:'
COMPLAINTS+='|ODEBUG:|blocked for more than|detected stall|nobody cared|unreferenced object'
COMPLAINTS+='|kmemleak: .*(disabled|suspected)|INFO: trying to register|init: FAILED'
COMPLAINTS+='|Division by zero in kernel'

# The variables of an outer make must not leak into the kernel's.
unset MAKEFLAGS MAKELEVEL MFLAGS

say() {
	echo "gaslink: $*" >&2
}

die() {
	say "$@"
	exit 125
}

# logged LOG COMMAND...: run it quietly, and show the end of its output if it fails.
logged() {
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "failed: $*"
}

# cached DIR COMMAND...: unless DIR is complete, have COMMAND fill it as its working
# directory. Several work trees may ask at once; an interrupted DIR is begun again.
cached() {
	local dir=$1

	shift
	[[ -e $dir/.complete ]] && return
	mkdir -p "${dir%/*}"
	(
		flock -n 9 || { say "waiting for another process to prepare $dir" && flock 9; }
		[[ -e $dir/.complete ]] && exit
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir" || exit
		"$@"
		touch .complete
	) 9>"$dir.lock"
}

# digest FILE...: a short name for their contents.
digest() {
	cat "$@" | sha256sum | cut -c1-12
}

# use_arch DEBIAN_ARCH: set ARCH and CROSS_COMPILE as the kernel spells them.
use_arch() {
	DEB_ARCH=$1
	case $1 in
	amd64) ARCH=x86_64 TRIPLET=x86_64-linux-gnu ;;
	arm64) ARCH=arm64 TRIPLET=aarch64-linux-gnu ;;
	armhf) ARCH=arm TRIPLET=arm-linux-gnueabihf ;;
	*) die "unknown architecture '$1'" ;;
	esac
	CROSS_COMPILE=$TRIPLET-
}

# use_kernel NAME: fetch or build it if need be. Sets KERNEL_DIR, which holds build/
# (what KDIR would name), vmlinuz and modules/, and the variables of use_arch.
use_kernel() {
	KERNEL=$1
	case $1 in
	6.1 | 6.12) use_arch amd64 && KERNEL_DIR=$("$VM/fetch" "$1") ;;
	arm64 | armhf) use_arch "$1" && KERNEL_DIR=$("$VM/fetch" "$1") ;;
	debug | nogpio) use_arch amd64 && KERNEL_DIR=$("$VM/debug-kernel" "$1") ;;
	own) KERNEL_DIR=$("$VM/own-kernel") && use_arch "$(<"$KERNEL_DIR/arch")" ;;
	*) die "unknown kernel '$1': use 6.1, 6.12, arm64, armhf, debug, nogpio or own" ;;
	esac || exit 125
	# kbuild warns if the compiler has another name than the one that built the kernel.
	grep -sq '^CONFIG_CC_VERSION_TEXT="gcc' "$KERNEL_DIR/build/.config" &&
		[[ $TRIPLET == "$(uname -m)"-* ]] && CROSS_COMPILE=''
	return 0
}

default_kernel() {
	if [[ ${KDIR:-} ]]; then echo own; else echo 6.12; fi
}
