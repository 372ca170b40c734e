# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# What the boards' tests need. Each gives the PCI slots of its lines in SLOTS.

# shellcheck source=tests/tap.sh
. /usr/bin/tap.sh
# shellcheck source=tests/vm/guest/iio.sh
. /usr/bin/iio.sh

# A starved guest stalls between the Xgard Bright's bytes, and the driver then backs off.
export PATIENCE=180
SERDEV=/sys/bus/serial/drivers/gaslink-serdev

# serdev_of LINE
serdev_of() {
	basename "$(realpath /sys/bus/serial/devices/serial*-0 | grep "/0000:00:${SLOTS[$1]}.0/")"
}

# master_is LINE REGEX: the top bit of the address is set by the primary master.
master_is() {
	matches "$(host sim "$1" get line last_request | tr -d ' ' | tr a-f A-F)" "^(FF)+[08]2$2"
}

unbind_all() {
	local line

	for line in "${!SLOTS[@]}"; do serdev_of "$line" >"$SERDEV/unbind" || return; done
	equal "$(ls /sys/bus/gaslink/devices)" ""
}

# run_alone LINE REQUESTS: the trace does not say which UART it means, so the line has the
# machine to itself. The PC's console is a 16550 too.
run_alone() {
	dmesg -n 1
	host mark "$1"
	serdev_of "$1" >"$SERDEV/bind" && await_requests "$1" "$2"
	serdev_of "$1" >"$SERDEV/unbind"
	host mark "$1-end"
	dmesg -n 5
}
