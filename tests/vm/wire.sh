# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# What QEMU's trace, kept in $LOGS, saw of the one UART that was busy between two marks.
#
# A busy host delays any byte, and QEMU's UART is empty at once however late the byte came.
# So order must hold for every request, but the bytes' times are asked only of the best one.

export LC_ALL=C

# events WINDOW: "SECONDS WHAT VALUE" between the marks WINDOW and WINDOW-end.
events() {
	awk -v window="$1" '
	FILENAME ~ /marks$/ { mark[$2] = $1; next }
	{ split($1, field, /[@:]/); time = field[2]; event = field[3] }
	time < mark[window] || time > mark[window "-end"] { next }
	event == "serial_update_parameters" { print time, "format", $2, $3, $4, $5 }
	event == "pl061_set_output" && $5 == 0 { print time, "gpio", 1 - $7 }
	event != "serial_write" { next }
	$4 == "0x03" { divisor_latch = $6 ~ /^0x[89a-f]/ }
	$4 == "0x04" { print time, "rts", $6 ~ /[2367abef]$/ }
	$4 == "0x00" && !divisor_latch { print time, "byte", $6 }
	' "$LOGS/marks" "$LOGS/trace"
}

# has_format WINDOW BAUD PARITY: as it was when the first byte went out.
has_format() {
	equal "$(events "$1" | awk '$2 == "byte" { print format; exit }
		$2 == "format" { format = $3 " " $4 " " $5 " " $6 }')" \
		"baudrate=$2 parity='$3' data=8 stop=1"
}

# keys_hart WINDOW rts|gpio: that signal rises before each request, covers its last stop
# bit at 1200 baud, and falls within the 20 ms after which a reply may start. The last
# request may be cut short, because the port is removed under it.
keys_hart() {
	events "$1" | awk -v signal="$2" '
	function fail(why) { print why " at " $1; failed = 1 }
	function tail_since(start) { return ($1 - start - bytes * 11 / 1200) * 1000 }
	$2 == signal && $3 && !keyed { keyed = $1 }
	$2 == "byte" {
		if (!keyed)
			fail("a byte was sent unkeyed")
		if (!bytes++)
			first = $1
	}
	$2 == signal && !$3 {
		if (bytes) {
			if (early > 0)
				fail("unkeyed " early " ms early in the request before the one")
			early = -tail_since(keyed)
			tail = tail_since(first)
			tails = tails " " tail
			requests++
			timely += tail >= 0 && tail < 20
		}
		keyed = bytes = 0
	}
	END {
		print "ms from the last stop bit to the fall:" tails
		exit failed || requests < 5 || !timely
	}'
}

# spaces_bytes WINDOW: at 9600 baud, the eight bytes of a request start two stop bits apart
# or more. A busy host only adds to the driver's pause, so one gap under 5 ms shows that it is short.
spaces_bytes() {
	events "$1" | awk '
	$2 == "byte" {
		gap = ($1 - last) * 1000
		last = $1
		gaps = gaps sprintf(" %.2f", gap)
		spaced = gap >= 11 / 9.6
		run = spaced ? run + 1 : 1
		whole += run == 8
		brief += spaced && gap < 5
	}
	END {
		print "ms between bytes:" gaps
		exit !whole || !brief
	}'
}
