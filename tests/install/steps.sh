# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# What tests/install/run has the guest do. Each function runs as root, under set -e.

# shellcheck disable=SC2034 # eventually() reads it.
PATIENCE=180
LINK=/dev/gaslink/by-label/boiler-room

# A new login each time, with the groups that the user has by then.
as_user() {
	runuser -l user -c "set -e; cd /mnt; $1"
}

list_files() {
	find / -xdev \( -path /tmp -o -path /var/tmp -o -path /var/log -o -path /var/cache \
		-o -path /home \) -prune -o -print | sort
}

remember_files() {
	list_files >/var/tmp/files
}

modules_are_built() {
	local module

	matches "$(dkms status gaslink)" "$(uname -r).*: installed"
	for module in gaslink n_gaslink gaslink-serdev gaslink-iio; do
		matches "$(modinfo -n "$module")" /updates/dkms/
	done
}

service_waits_for_a_file() {
	systemctl is-enabled gaslink
	equal "$(systemctl is-active gaslink)" inactive
	equal "$(systemctl is-enabled gaslink-serve) $(systemctl is-active gaslink-serve)" \
		"disabled inactive"
}

has_manuals_and_completion() {
	as_user 'man -w gasctl && man -w gassim'
	matches "$(as_user '. /usr/share/bash-completion/bash_completion
		__load_completion gasctl; complete -p gasctl')" gasctl
}

example_builds() {
	# shellcheck disable=SC2016
	as_user 'gcc-12 -o /tmp/read /usr/share/doc/libgaslink-dev/examples/read.c \
		$(pkg-config --cflags --libs gaslink)'
}

await_instrument() {
	eventually test -e "$LINK"
	udevadm settle
}

gas_is() {
	matches "$(as_user 'gasctl -d boiler-room --json read gas')" "\"value\": ?$1[,.]"
}

user_reads() {
	await_instrument
	eventually gas_is "$1"
}

# user_reads_buffer PPB
user_reads_buffer() {
	equal "$(as_user 'iio_readdev -T 0 -b 1 -s 1 xgardiq concentration0' | od -An -td4 | xargs)" "$1"
}

others_are_refused() {
	local sysfs file

	sysfs=/sys$(udevadm info -q path "$LINK")
	for file in "$LINK" /dev/gaslink0 "$sysfs"/{sampling_frequency,buffer/enable}; do
		equal "$file $(stat -Lc '%U:%G %A' "$file" | cut -c1-13,15-)" \
			"$file root:dialout rw-rw-$([[ -c $file ]] && echo - || echo r)--"
	done
	equal "$(stat -c %G "$sysfs/uevent" /sys/bus/gaslink/devices/gaslink0/new_device | xargs)" \
		"root root"
	matches "$(runuser -u nobody -- gasctl -d boiler-room read 2>&1)" 'Permission denied'
}

instrument_is_gone() {
	eventually test ! -L "$LINK"
	matches "$(as_user 'gasctl -d boiler-room read || echo refused')" 'refused$'
	systemctl is-active gaslink
}

# The bad file sorts first.
second_line_runs_beside_a_bad_file() {
	local tty

	tty=$(basename /sys/bus/pci/devices/0000:00:02.0/tty/*)
	echo nonsense >/etc/gaslink/bad.conf
	printf '%s\n' '[gaslink]' 'format_version = 1' '[line]' "tty = /dev/$tty" \
		'[instrument]' 'model = 7911' 'label = bench' >/etc/gaslink/bench.conf
	systemctl restart gaslink
	eventually test -e /dev/gaslink/by-label/bench
	eventually test -e /dev/gaslink/by-label/bench:gpio
	equal "$(stat -Lc %G:%a /dev/gaslink/by-label/bench:gpio)" dialout:660
	await_instrument
	matches "$(journalctl -u gaslink)" /etc/gaslink/bad.conf
}

service_survives_a_kill() {
	local old

	old=$(systemctl show -P MainPID gaslink)
	kill -KILL "$old"
	eventually test ! -e "/proc/$old"
	eventually gas_is "$1"
}

purge() {
	apt-get purge -y gaslink-dkms gaslink-tools libgaslink0 libgaslink-dev
}

nothing_runs() {
	equal "$(pgrep -x gasctl)" ''
	udevadm settle
	equal "$(find /dev -name 'gaslink*')" ''
	rmmod gaslink_iio n_gaslink gaslink
	matches "$(modprobe n_gaslink 2>&1)" 'not found'
}

nothing_is_left() {
	# DKMS keeps its signing key for other modules; the rest is the state of systemd and apt.
	equal "$(list_files | diff /var/tmp/files - | grep '^[<>]' |
		grep -vE '^. /var/lib/(dkms/mok\.|systemd/random-seed|apt/|dpkg/[^/]*$)')" ''
	equal "$(find / -xdev -name '*gaslink*')" ''
	equal "$(grep -l gaslink "/lib/modules/$(uname -r)"/modules.* /var/lib/dpkg/status)" ''
}
