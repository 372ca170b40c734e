# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# A Debian guest whose disk forgets, with an XgardIQ on a USB adapter and a 7911 on a UART.
# It works in $OUT, the current directory, and the guest sees share/ as /mnt.

# shellcheck source=tests/vm/machine.sh
. "$VM/machine.sh"

# Like a real adapter, it keeps its serial number in whichever socket.
USB_ADAPTER+=,serial=A10K1234
# Seconds for one command. An emulated compiler on a busy host is very slow.
COMMAND_TIMEOUT=${COMMAND_TIMEOUT:-5400}

# start_machine IMAGE
start_machine() {
	local unit

	KERNEL_DIR=$1 ROOT=$OUT
	CMDLINE="root=/dev/vda rw panic=30 loglevel=5 mitigations=off cryptomgr.notests"
	CMDLINE+=" apparmor=0 fsck.mode=skip systemd.default_timeout_start_sec=900"
	# A busy host can stall an emulated CPU for longer than the 20 s that count as a soft lockup.
	CMDLINE+=" watchdog_thresh=60"
	for unit in {apt-daily,apt-daily-upgrade,dpkg-db-backup,e2scrub_all,fstrim,man-db}.timer \
		getty.target; do
		CMDLINE+=" systemd.mask=$unit"
	done

	mkdir etc
	mkfifo {agent,monitor}.{in,out}
	exec {TO_AGENT}<>agent.in {FROM_AGENT}<>agent.out
	use_arch amd64
	choose_machine single
	add_channel agent pipe
	add_line --usb-sim 'loop xgardiq,gas=5'
	add_line --sim 'bench 7911'
	"${QEMU[@]}" -action reboot=reset -smp 2 -m 2G -kernel "$1/vmlinuz" -initrd "$1/initrd" \
		-append "$CMDLINE" -drive "file=$1/disk,format=raw,if=virtio,snapshot=on" \
		-virtfs local,path=share,mount_tag=share,security_model=none,readonly=on \
		-chardev pipe,id=monitor,path=monitor -mon monitor </dev/null 2>qemu &
	MACHINE=$!
}

stop_machine() {
	kill ${MACHINE:+"$MACHINE"} "${SIMULATORS[@]}" 2>/dev/null
}

# Sets REPLY to the agent's next line.
listen() {
	local end=$((SECONDS + COMMAND_TIMEOUT)) part

	REPLY=
	until IFS= read -r -t 5 -u "$FROM_AGENT" part; do
		REPLY+=$part
		kill -0 "$MACHINE" && ((SECONDS < end)) && continue
		echo "the guest has stopped or hangs; see $OUT/console"
		kill "$MACHINE"
		return 1
	done
	REPLY+=$part
}

await_boot() {
	while listen; do [[ $REPLY == ready ]] && return; done
	return 1
}

# guest COMMAND...: run it as root, with the functions of steps.sh.
guest() {
	echo "${*@Q}" >&"$TO_AGENT"
	while listen; do
		[[ $REPLY == :* ]] || { [[ $REPLY == 0 ]]; return; }
		echo "${REPLY#:}"
	done
	return 1
}

pull_adapter() {
	echo device_del adapter >monitor.in
}

plug_adapter() {
	echo "device_add $USB_ADAPTER" >monitor.in
}
