# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The emulated hardware, and the simulators on its serial lines. Adds to $QEMU.

SIMULATORS=()
# A UART's slot is how a device tree, and the guest's init, tell it from the others.
SLOT=2
LAST_SLOT=28
USB_ADAPTER=usb-serial,id=adapter,chardev=usb,always-plugged=on

# With no root file system, a kernel that gets to the end of its boot panics.
try_kvm() {
	timeout --foreground -s KILL 5 "${QEMU[@]}" -accel kvm -m 512 -nodefaults -display none \
		-no-reboot -serial file:console -kernel "$KERNEL_DIR/vmlinuz" \
		-append "console=ttyS0 quiet panic=-1" </dev/null 2>log || true
}

# Inside another virtual machine /dev/kvm may open and yet not run a kernel, so it is
# tried, once for each boot of the host.
kvm_works() {
	local dir

	[[ ${GASLINK_TCG:-0} == 0 && -w /dev/kvm ]] || return
	dir=$CACHE/kvm-$(digest /proc/sys/kernel/random/boot_id)
	cached "$dir" try_kvm
	grep -sq "Unable to mount root" "$dir/console"
}

# arm_machine: set QEMU to the ARM machine for $DEB_ARCH.
arm_machine() {
	case $DEB_ARCH in
	arm64) QEMU=(qemu-system-aarch64 -machine virt -cpu cortex-a53) ;;
	# Without LPAE, a kernel cannot reach a PCI host above 4 GiB.
	armhf) QEMU=(qemu-system-arm -machine "virt,highmem=off" -cpu cortex-a7) ;;
	esac
}

# choose_machine single|multi: whether the emulator has a thread for each CPU. If it has, a CPU
# can keep running code that another has patched meanwhile, and the kernel hangs on an int3.
choose_machine() {
	local threads=$1

	case $DEB_ARCH in
	amd64)
		# The older PC routes interrupts in an ACPI loop, which times out under KASAN.
		QEMU=(qemu-system-x86_64 -machine q35 -vga none)
		kvm_works && QEMU+=(-accel kvm)
		# Else the guest distrusts the TSC, and each look at the HPET stalls the emulator.
		CMDLINE+=" console=ttyS0 no_timer_check tsc=reliable"
		;;
	arm64 | armhf)
		arm_machine
		QEMU+=(-qtest pipe:qtest -qtest-log none)
		CMDLINE+=" console=ttyAMA0"
		# Debian builds these kernels for four and five 16550s.
		[[ $KERNEL == arm64 ]] && LAST_SLOT=5
		[[ $KERNEL == armhf ]] && LAST_SLOT=6
		# With its CPUs in turns, a 32-bit kernel's boot stalls in stop_machine().
		[[ $DEB_ARCH == armhf ]] && threads=multi
		;;
	esac
	QEMU+=(-accel "tcg,thread=$threads" -nodefaults -display none -no-reboot -serial file:console
		-device "virtio-serial-pci,addr=0x1e")
}

# add_channel NAME BACKEND: /dev/vm/NAME in the guest.
add_channel() {
	QEMU+=(-chardev "$2,id=$1,path=$1" -device "virtserialport,chardev=$1,name=$1")
}

# add_uart LINK CHARDEV: a 16550 that the guest knows as /dev/LINK.
add_uart() {
	local slot

	((SLOT <= LAST_SLOT)) || die "the machine has room for $((LAST_SLOT - 1)) UARTs"
	printf -v slot %02x $((SLOT++))
	QEMU+=(-chardev "$2,id=uart$slot" -device "pci-serial,chardev=uart$slot,addr=0x$slot")
	echo "$slot $1" >>"$ROOT/etc/uarts"
}

add_usb_adapter() {
	QEMU+=(-chardev "$1,id=usb" -device "qemu-xhci,addr=0x1d" -device "$USB_ADAPTER")
	touch "$ROOT/etc/usb-adapter"
}

# start_simulator 'NAME ARGUMENT...': gassim on the socket NAME.line.
start_simulator() {
	local words ready

	read -ra words <<<"$1"
	[[ ${words[0]} =~ ^[[:alnum:]_-]+$ ]] || die "'$1' must begin with a name for the line"
	[[ -x $BUILD/bin/gassim ]] || die "build/bin/gassim is missing: run make userspace"
	exec {ready}< <(cd "$OUT" && exec "$BUILD/bin/gassim" --socket "${words[0]}.line" \
		--control "${words[0]}.control" --log "${words[0]}.frames" "${words[@]:1}")
	SIMULATORS+=($!)
	read -r -t 60 -u "$ready" || die "gassim did not start for '$1'"
}

# add_line OPTION [VALUE]
add_line() {
	local i

	case $1 in
	--sim)
		start_simulator "$2"
		add_uart "line/${2%% *}" "socket,path=${2%% *}.line"
		;;
	--usb-sim)
		start_simulator "$2"
		add_usb_adapter "socket,path=${2%% *}.line"
		;;
	--null-modems)
		for ((i = 0; i < $2; i++)); do
			add_uart "null-modem/${i}a" "socket,path=modem$i,server=on,wait=off"
			add_uart "null-modem/${i}b" "socket,path=modem$i"
		done
		;;
	--usb-null-modem)
		add_uart null-modem/usb socket,path=modem-usb,server=on,wait=off
		add_usb_adapter socket,path=modem-usb
		;;
	esac
}

# drive_gpio PIN LEVEL: an input of the ARM machine's PL061, through QEMU's test protocol.
drive_gpio() {
	local reply

	[[ $DEB_ARCH == arm* ]] || { echo "only the ARM machines have GPIO pins" && return 1; }
	[[ $* == [0-7]\ [01] ]] || { echo "usage: host gpio 0..7 0|1" && return 1; }
	if [[ ! -s pl061 ]]; then
		echo info qom-tree /machine/unattached >monitor.in
		sed -n '/ (pl061)/ { s| *\([^ ]*\).*|/machine/unattached\1|p; q }' monitor.out >pl061
	fi
	echo "set_irq_in $(<pl061) unnamed-gpio-in $*" >qtest.in
	read -r reply <qtest.out
	[[ $reply == OK ]] || { echo "QEMU: $reply" && return 1; }
}

# Answers the guest's "host" command: lines of text, then a line with the exit status.
serve_guest() {
	local verb name rest answer status

	cd "$OUT" || return
	while read -r verb name rest; do
		status=0 answer=
		case "$verb $name" in
		"sim "*) answer=$("$BUILD/bin/gassim" ctl "$name.control" <<<"$rest" 2>&1) || status=1 ;;
		"usb pull") echo device_del adapter >monitor.in ;;
		"usb plug") echo device_add "$USB_ADAPTER" >monitor.in ;;
		"gpio "*) answer=$(drive_gpio "$name" "$rest") || status=1 ;;
		"mark "*) echo "${EPOCHREALTIME/,/.} $name" >>marks ;;
		"exit "*) echo "$name" >status ;;
		*) status=2 answer="usage: host sim LINE COMMAND... | usb pull|plug | gpio PIN 0|1 | mark NAME" ;;
		esac
		[[ -z $answer ]] || echo ":${answer//$'\n'/$'\n':}"
		echo "$status"
	done <>host.out 1<>host.in
}
