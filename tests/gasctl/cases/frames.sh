# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# monitor, and captures as Wireshark reads them.

# dissect FILE FIELD...: sets out to a line a frame.
dissect() {
	local fields=("${@:2}")

	out=$(tshark -n -r "$1" -T fields -E separator=, "${fields[@]/#/-e}" -e_ws.malformed 2>dissect.err)
}

test_hart_capture_has_no_password() {
	instrument xgardiq,password=Sesame42,gas=12.5
	run 0 monitor --poll --count 24 --pcap read.pcap
	prints "> request to 0: command 0 "
	equal "$(wc -l <out)" 24
	echo Barley7 >new
	run 0 set password --secret-file new --password-file - --yes --pcap set.pcap --trace \
		--json <<<Sesame42
	says "command 137.*command 135"
	lacks "$err" "53 65 73|42 61 72"
	lacks "$(tr -d '\0' <set.pcap)" "Sesame|Barley"

	# A capture's header is 24 bytes.
	tail -c +25 set.pcap | cat read.pcap - >both.pcap
	dissect both.pcap hart_ip.pt.command hart_ip.pt.rsp.pv
	prints $'\n3,12.5,\n.*\n135,,\n'
	lacks "$out" "[Mm]alformed"
}

test_modbus_capture() {
	instrument ir700@9
	run 0 -a 9 get model_number --pcap bus.pcap
	dissect bus.pcap mbtcp.unit_id modbus.func_code modbus.regnum16 modbus.regval_uint16
	prints $'\n9,3,4,700,$'
	lacks "$out" "[Mm]alformed"
}

test_a_capture_goes_through_a_pipe() {
	instrument ir700@9
	gasctl "${target[@]}" -a 9 monitor --poll --count 2 --pcap - | cat >piped.pcap
	dissect piped.pcap mbtcp.unit_id modbus.func_code
	equal "$out" $'9,3,\n9,3,'

	# The reader leaves after the capture's header, which begins with the magic number.
	gasctl "${target[@]}" -a 9 monitor --poll --pcap - 2>err | od -An -N4 -tx4 >out
	collect "${PIPESTATUS[0]}" 0
	equal "$out$err" " a1b23c4d"

	refuses "only monitor takes --pcap -" -a 9 read --pcap -
	[[ ! -e - ]]
	terminal gasctl "${target[@]}" monitor --pcap -
	shows "a capture is binary"
}

test_monitor_hears_another_master() {
	instrument xgardiq line,handheld=secondary,handheld_interval=200
	run 0 --json monitor --count 4
	out=$(jq -s . out)
	json 'map([.request, .sent, .damaged]) | unique' '[[false,false,false],[true,false,false]]'
	sim_has xgardiq requests 0
}

test_monitor_polls_only_in_the_given_protocol() {
	sim ir700
	refuses 'unknown protocol "profibus"' monitor --poll --protocol profibus
	refuses "model ir700 uses modbus, not hart" monitor --poll -m ir700 --protocol hart
	refuses "model ir700 uses modbus, not hart" monitor -m ir700 --protocol hart
	run 3 monitor --poll --count 1 --protocol hart
	sim_has ir700 requests 0
	run 0 monitor --poll --count 1 --protocol modbus
	prints "request to 1"
}

test_monitor_shows_damage() {
	instrument 7911
	ctl inject flip=-1 skip=2
	start monitor --poll --json
	await out '"damaged":true'
	finish 0 INT
}

# delay_second_reply MS: nothing in a Modbus reply tells the model's register from the error one.
delay_second_reply() {
	instrument ir700,turnaround=150 line,fast=0
	ctl inject "late=$1" register=4 skip=1
}

test_late_reply_is_not_left_for_the_next_program() {
	delay_second_reply 270
	# A starved gasctl finds the reply waiting. These words make the runner repeat the case.
	run 8 raw 3 0004 0001 || { echo "gasctl: no reply was late" && false; }
	run 0 raw 3 0002 0001
	prints '02 00 00'
}

test_late_reply_is_not_left_by_a_killed_program() {
	# The reply then comes just before the one to the next program's second request.
	delay_second_reply 120
	start raw 3 0004 0001
	grep -m2 ' request ' <(tail -n +1 -f --pid "$pid" tty.frames)
	kill -KILL "$pid" || true
	wait "$pid" || true
	run 0 raw 3 0002 0001
	prints '02 00 00'
	matches "$(stty -F tty -a)" 'eol = <undef>'
}
