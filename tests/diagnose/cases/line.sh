# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154,SC2034
# An instrument that is not where or what it should be, the line's figures, and bad usage.

test_report_as_text() {
	sim ir700,gas=3500
	run 5 diagnose
	prints "model +ir700.*9600 8N1, address 1.*ALARM 1 and ALARM 2.*gas +3500 ppm"
	prints "Agrees.*Not checked.*Confirm: .*Summary"$'\n'"  A GAS ALARM IS ACTIVE"
	equal "$(wc -L <out | xargs -I{} test {} -le 72 && echo fits)" fits
	equal "$err" ""
}

test_report_explains_the_conditions() {
	local help

	instrument xgard-bright,fault=1
	help=$(gasctl -m xgard-bright --json conditions output_at_fault_level | jq -r '.[0].help')
	run 4 diagnose
	tr -s ' \n' ' ' <out | grep -F "Conditions - output_at_fault_level $help Summary"
	prints "could not be checked: [1-9]"
	diagnose 4
	json '.reading.explanations | map(.name)' '["output_at_fault_level"]'
}

test_wrong_identity_of_a_described_model() {
	sim modbus,unset_read_zero=1,holding.4=4001
	run 6 -m "$TOP/userspace/descriptions/s4000c.ini" --speed 9600 diagnose
	prints "s4000c \(expected, but not identified\).*not of the model s4000c.*\[identity\]"
}

test_description_without_identity_confirms_no_model() {
	sim modbus,unset_read_zero=1
	diagnose 0 -m "$TOP/userspace/descriptions/senseair-s8.ini" -a 1
	found model agrees 'fits the description senseair-s8\..*no \[identity\], any device'
}

# The check that the manual shows.
test_the_example_in_the_manual() {
	instrument ts4000h,ppm_as_integer=1,gas=25
	run 4 diagnose
	[[ $out != *DIFFERS*"lost or damaged"* ]] || echo "gasctl: had no reply in time"
	equal "$(sed -n '/^DIFFERS/,/^$/p' out)" \
		"$(sed -n '/^   DIFFERS/,/^$/s/^   //p' "$TOP/Documentation/diagnose.rst")"
}

# At the speed of the wire. The manual allows 200 ms.
test_slow_instrument_on_an_echoing_line() {
	gassim --pty tty ir700,turnaround=240 line,echo=on >tty.ready &
	eventually test -s tty.ready
	target=(-d ./tty -m ir700)
	LOSSY=1 diagnose 6
	found turnaround differs "the limit is 200 ms"
	json '.line | [.echo, .echoes >= 50]' '[true,true]'
	# A busy host only adds to the times, and not to all of them.
	json '.line.least_turnaround_ms | . >= 238 and . < 255' true
}

test_lossy_line() {
	instrument ir700,gas=450
	ctl "inject flip=3 skip=10; inject flip=3 skip=20; inject drop skip=30; inject drop skip=40"
	ctl "inject flip=3 skip=45; inject flip=3 skip=50"
	diagnose 6 -o report
	verdicts differs line_errors
	json '.line | [.bad_checks >= 4, .timeouts >= 2, .retries >= 6, .echo]' '[true,true,true,false]'
	json .reading.channels.gas.value 450

	# The last outcomes are all good, and the recorded order has the losses.
	replay report
	diagnose 0 -m ir700
	ctl set replay order=recorded
	diagnose 6 -m ir700
	json '.line | [.bad_checks >= 4, .timeouts >= 2]' '[true,true]'
}

test_wrong_speed() {
	instrument ir700,baud=19200,gas=450
	diagnose 6 -o report
	found contact differs "--speed 19200 --format 8N1 -a 1"
	json '[.line.speed, .reading.channels.gas.value]' '[19200,450]'
	replay report
	run 0 -m ir700 --speed 19200 read gas
	prints "450 ppm"
}

test_other_address() {
	instrument xgard-bright@3
	diagnose 6
	found contact differs "-a 3"
	json '[.address, .reading.state]' '[3,"ok"]'
}

test_a_neighbour_is_not_diagnosed() {
	instrument ir700@2
	diagnose 3 -a 4
	found contact differs "No reply came.*ir700 answers at address 2"
	json '.checks.contact.next | test("^The line works")' true
	json '[.address, .identified, .reading]' '[4,false,null]'
}

test_silence_is_replayed() {
	instrument 7911,mute=1 line,echo=on
	LOSSY=1 diagnose 3 -o report
	found contact differs "No reply came. The requests echo"
	json '.checks | keys' '["contact"]'
	replay report
	run 3 -m 7911 read
	prints "state +offline"
	sim_has line replies 0
}

test_garbage() {
	instrument 7911
	ctl inject always cut_head=7 lead=f8807800
	LOSSY=1 diagnose 3
	found contact differs "bytes came, but no frame"
}

# The TS4000H's command 131 aborts a calibration. The XgardIQ's is a read.
test_another_model() {
	sim ts4000h
	diagnose 6 -m xgardiq
	found model differs "ts4000h answers, not xgardiq"
	json '[.model, .reading.state]' '["ts4000h","ok"]'
	sim_has ts4000h "requests.131 writes" "0 0"
}

test_hart_gets_no_makers_command() {
	sim xgardiq
	diagnose 6 -m hart
	found particular_model differs xgardiq
	equal "$(grep -oP ' request .* command=\K\d+' tty.frames | sort -n | tail -n 1)" 90
}

test_unknown_device() {
	sim modbus,holding.4=4000
	diagnose 6
	found model differs "address 4 \(0x04\): data 0f a0"
	json '[.model, .identified]' '[null,false]'
}

test_ignored_request() {
	instrument ir700,gas=450
	ctl inject ignore always register=0x06
	LOSSY=1 diagnose 6 -o report
	found requests differs "address 6 \(0x06\): no reply"
	found line_errors agrees
	replay report
	run 3 -m ir700 get gain
	run 0 -m ir700 read gas
}

test_instrument_dies_meanwhile() {
	instrument ir700,gas=450
	ctl on ir700 reads.0x0a set ir700 power=0
	LOSSY=1 diagnose 3 -o report
	verdicts differs requests
	found requests differs "reads were not sent"
	json '.reading | [.state, .channels.gas.value]' '["offline",null]'
	replay report
	run 3 -m ir700 read
}

test_cancelled_run_is_saved() {
	instrument xgardiq
	ctl inject ignore always command=13
	start diagnose -o report
	await tty.frames "command=13$"
	finish 7 INT
	prints "incomplete: the run was cancelled"
	replay report
	run 0 -m xgardiq raw 3
}

# The limit is a timer, whose signal need not be waited for.
test_time_limit() {
	instrument xgardiq
	ctl inject ignore always command=13
	start diagnose
	await tty.frames "command=13$"
	finish 3 ALRM
	prints "incomplete: the run reached its limit of 150 s"
}

test_unplugged_line() {
	instrument xgardiq
	ctl inject ignore always command=13
	start diagnose
	await tty.frames "command=13$"
	unplug
	finish 3
	prints "incomplete: .*has gone"
}

test_progress_on_a_terminal() {
	instrument xgardiq
	ctl inject ignore always command=13
	terminal gasctl "${target[@]}" diagnose
	shows "Reading command 13 \([0-9]+ of [0-9]+\)"
	keys C-c
	shows "Summary"
	tmux -S tmux kill-server
}

test_text_from_the_instrument_stays_text() {
	sim xgard-bright
	ctl 'set xgard-bright serial_number=a\x0aend\x200\x1b[2J gas_name=\x0dsilence\x22'
	diagnose 0 -o report
	lacks "$(<report)" $'\e|\r'
	replay report
	run 0 read
}

test_bad_usage() {
	instrument ir700
	refuses "cannot write nowhere/report: No such file" diagnose -o nowhere/report
	refuses "Is a directory" diagnose --save .
	refuses "is a device" diagnose -o ./tty
	refuses "give one" diagnose --save a --output b
	refuses "cannot share" --json diagnose -o -
	refuses "out of range" -a 0 diagnose
	sim_has line requests 0
}

test_old_file_survives_a_failure() {
	instrument ir700
	echo precious >report
	# The recording is longer than this limit, and its report goes through a pipe.
	out=$(ulimit -f 2 && gasctl "${target[@]}" diagnose --save report 2>&1 || echo "status $?")
	prints "cannot write report: File too large.*Summary.*status 1"
	equal "$(<report) $(echo report*)" "precious report"

	run 0 diagnose -o -
	mv out report
	replay report
	run 0 read
}
