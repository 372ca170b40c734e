# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2016,SC2034,SC2154
# Describing a line to attach, scan, raw and monitor, and the mistakes that people make in it.

test_attach_takes_what_it_prints() {
	local printed

	run 0 attach --check ttyS1 --speed 19200-8E1 ir700@4=pit ir700@5
	equal "$out" "/dev/ttyS1 19200 8E1 ir700@4=pit ir700@5"
	read -ra printed <<<"$out"
	run 0 attach --check "${printed[@]}"
	equal "$out" "${printed[*]}"
	run 0 attach --check ttyS1 7911
	equal "$out" "/dev/ttyS1 9600 8N1 7911@0"

	sed 's|^tty.*|tty = ttyUSB0|' "$DATA/line-v1.conf" >line.conf
	run 0 attach --check --config line.conf
	prints "^/dev/ttyUSB0 "
	sed -i 's|ttyUSB0|COM3|' line.conf
	refuses 'tty is a path such as /dev/ttyUSB0, not "COM3"' attach --check --config line.conf
	refuses "longer than the limit of 255 bytes" attach --check "/$(printf %0255d 0)" ir700
	refuses "write --config line.conf" attach --check line.conf
	refuses "model 7911 has no address" attach --check ttyS1 7911@1
}

test_check_warns_of_what_cannot_work() {
	run 0 attach --check ttyS1 --format 8N1 xgardiq@1 xgardiq@2
	equal "$err" "gasctl: warning: the format is 8N1, but model xgardiq is known to have only 8O1"
	run 0 attach --check ttyS1 --format 8E1 ir700@1 xgard-bright@2
	equal "$err" \
		"gasctl: warning: the format is 8E1, but model xgard-bright is known to have only 8N2"
	sed 's|^tty.*|&\nspeed = 12345|; /^speed/d' "$DATA/line-v1.conf" >line.conf
	run 0 attach --check --config line.conf
	prints " 12345 "
	says 'line.conf: warning: attaching [^ ]+ will fail: speed "12345" is not a usual one: 300,'
	run 0 attach --check ttyS1 --speed 300 ir700
	lacks "$err" "will fail"
	run 0 attach --check ttyS1 ir700@1=Pit-1 ir700@2=pit_1
	says "cannot tell the labels Pit-1 and pit_1 apart"
	run 0 attach --check ttyS1 ir700@{1..64}
	equal "$err" ""
	run 0 attach --check ttyS1 ir700@{1..65}
	says "only the first 64 of these 65 instruments"
}

test_a_misnamed_line_file_is_not_passed_over_in_silence() {
	local name

	mkdir 'site [1]'
	for name in a.conf.txt B.CONF c.conf~ .d.conf; do
		cp "$DATA/line-v1.conf" "site [1]/$name"
	done
	run 2 attach --check --config 'site [1]'
	says "B.CONF is ignored.*a.conf.txt is ignored.*has no file named"
	lacks "$err" '[cd]\.conf'
	cp "$DATA/line-v1.conf" 'site [1]/e.conf'
	run 0 attach --check --config 'site [1]'
	equal "$(wc -l <out) $(wc -l <err)" "1 2"
}

test_scan_refuses_a_search_that_would_try_nothing() {
	sim xgardiq
	refuses "hart has only the addresses 0-63" scan --protocol hart --addresses 70-80
	refuses "model ir700 uses modbus, not hart" scan -m ir700 --protocol hart
	sim_has line requests 0
}

test_scan_says_that_it_skipped_other_speeds() {
	sim ir700@1 ir700@2,baud=19200
	run 0 scan --protocol modbus
	lacks "$out" 19200
	says "other speeds and parities were skipped.*--speed"
}

test_scan_explains_an_unknown_device() {
	sim modbus@7
	run 0 scan --protocol modbus --addresses 7
	says "address 7 is not a known model"
}

test_raw_takes_a_command_as_monitor_prints_it() {
	instrument 7911
	run 0 raw '$48' --trace
	says 'request \$48'
	refuses "number from 0 to 255" raw '$'
	refuses "number from 0 to 255" raw '$100'
	refuses "two hexadecimal digits each" raw 0x39 4
}

test_line_options_that_a_tty_lacks() {
	sim ir700
	refuses "has no RTS pin" -m ir700 read --rts on
	refuses "has no RS-485 mode" -m ir700 read --rs485
	refuses "has no DCD pin" -m ir700 read --carrier on
	refuses "give --model or --protocol" monitor
}

test_a_locked_tty_suggests_only_an_option_that_the_command_takes() {
	sim ir700
	hold_lock
	run 3 -m ir700 read
	says "locked by another program.*--wait SECONDS"
	run 3 attach ir700
	says "locked by another program; stop that program$"
}

# One read only finds out whether the pin exists.
test_carrier_off_ignores_dcd_on_a_plain_tty() {
	cc -shared -fPIC -o pins.so "$TOP/tests/gasctl/pins.c"
	instrument xgardiq
	LD_PRELOAD=./pins.so run 0 read gas --carrier auto
	(($(grep -c DCD err) > 1))
	LD_PRELOAD=./pins.so run 0 read gas --carrier off
	equal "$err" "DCD was read"
}

# Opening a tty raises RTS, so a keyed modem would jam the loop for the whole wait.
test_rts_is_low_while_a_late_reply_is_awaited() {
	cc -shared -fPIC -o pins.so "$TOP/tests/gasctl/pins.c"
	instrument ir700
	stty -F tty eol G
	LD_PRELOAD=./pins.so run 0 read gas
	equal "$(grep RTS err | xargs)" "RTS fell RTS rose"
	LD_PRELOAD=./pins.so run 0 read gas
	lacks "$err" RTS
}
