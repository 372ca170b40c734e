# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC1003,SC2154
# Finding and reading instruments on a plain tty.

test_each_model_is_found_and_read() {
	local model key channel wanted

	while read -r model key channel wanted; do
		LINE=$model sim "$model,$key"
		run 0 --json info
		json .model "\"$model\""
		run 0 -m "$model" --json read
		json "[keys, .state, .channels.$channel]" \
			"[[\"channels\",\"conditions\",\"health\",\"model\",\"state\"],\"ok\",$wanted]"
		LINE=$model sim_has "$model" writes 0
	done <<-END
		xgardiq gas=12.5 gas {"value":12.5,"unit":"ppm"}
		ts4000h gas=12 gas {"value":12,"unit":"ppm"}
		hart pv=-3.5 pv {"value":-3.5,"unit":"°C"}
		7911 co2=14.2 co2 {"value":14.2,"unit":"%vol"}
		xgard-bright gas=7 gas_lel {"value":7,"unit":"%LEL"}
		ir700 gas=450 gas {"value":450,"unit":"ppm"}
	END
}

test_no_value_is_ever_zero() {
	instrument xgardiq
	for state in warming-up fault; do
		ctl set xgardiq state=$state
		run 4 --json read gas supply
		json '[.state, .channels[].value]' "[\"$state\",null,24]"
		run 4 read gas
		prints 'gas +-$'
		run 4 status
		prints 'alarms +unknown'
	done
	ctl set xgardiq mute=1
	run 3 --json read
	json '[.state, .channels]' '["offline",{}]'
	says "no reply"
}

test_a_float_is_rounded_for_people() {
	instrument xgard-bright,gas_name=O2,unit=%vol,range=25,gas=20.9,alarm1_level=19,alarm2_level=23
	run 0 read
	prints ' 20\.9 %vol'
}

test_status_tells_of_alarms() {
	instrument xgardiq,calibration_due=1
	run 0 status
	prints 'alarms +none.*calibration_due'
	ctl set xgardiq gas=25
	run 5 --json status
	json "[.alarms, .alarms_known]" "[[1],true]"
	run 0 read
	prints 'ALARM +1$'
	refuses "no channel \"gs\"; it has gas " read gs
}

test_status_and_read_have_the_same_conditions() {
	local model conditions

	for model in xgardiq,gas=150 ts4000h,gas=500 xgard-bright,gas=150 ir700,gas=9000; do
		instrument "$model"
		run 0 --json read
		conditions=$(jq -c '[.health, .conditions]' out)
		matches "$conditions" alarm2
		run 5 --json status
		json "[.health, .conditions]" "$conditions"
		unplug
	done
}

test_health_follows_the_state() {
	local state health

	instrument xgardiq
	while read -r state health; do
		ctl set xgardiq "state=$state"
		run 0 --json read
		json .health "\"$health\""
		run 0 --json log --count 1
		json .health "\"$health\""
		run 0 metrics
		equal "$(grep -c '^gaslink_health' out)" 5
		matches "$(grep '^gaslink_health.* 1$' out)" "^[^ ]*health=\"$health\"\\} 1\$"
	done <<-END
		ok good
		warming-up function-check
		maintenance function-check
		fault failure
	END
	run 4 --json status
	json .health '"failure"'
	ctl set xgardiq mute=1
	run 3 status
	prints 'health +failure'
}

test_a_model_with_no_alarms_does_not_deny_them() {
	local model

	for model in hart 7911; do
		LINE=$model instrument "$model"
		run 0 status
		prints 'alarms +unknown'
		run 0 --json status
		json "[.alarms, .alarms_known]" "[[],false]"
		run 0 --json log --count 1
		json .alarms_known false
		run 0 metrics
		lacks "$out" 'gaslink_alarm\{'
	done
}

test_a_plain_tty_is_asked_only_for_what_is_shown() {
	local all gas

	instrument xgardiq,gas=25
	run 0 read
	all=$(requests)
	run 0 read gas
	prints 'gas +25 ppm.*ALARM +1$'
	gas=$(($(requests) - all))
	((gas < all))
	run 5 status
	(($(requests) - all - gas <= gas))
	run 0 read sensor_temp loop_current
	prints 'sensor_temp +[0-9.]+ °C.*loop_current +8 mA'
}

# 143 is a death by SIGTERM.
test_a_signal_ends_a_wait_or_a_read() {
	instrument xgardiq
	hold_lock
	start read --wait 600
	eventually has_open "$pid" tty
	finish 143 TERM
	flock -u 8

	ctl set xgardiq turnaround=200
	start get --trace
	await err "reply from"
	finish 143 TERM
	equal "$out" ""
}

test_scan_finds_addresses() {
	sim ir700@2 xgard-bright@3
	run 0 --json scan --protocol modbus --addresses 2-4
	json 'map([.model, .address, .speed, .format])' \
		'[["ir700",2,9600,"8N1"],["xgard-bright",3,9600,"8N2"]]'
	sim_has ir700 writes 0
	refuses "not of model ir700" -m ir700 -a 3 read
}

test_scan_finds_speed_and_protocol() {
	sim ir700,baud=19200
	run 0 scan --addresses 0-1
	prints 'ir700 +1 +modbus +19200 +8N1$'
	LINE=loop sim ts4000h@1
	run 0 scan --addresses 1-2
	prints 'ts4000h +1 +hart +1200 +8O1$'
	run 3 scan --protocol 7911
	says "nothing answered"
}

test_scan_goes_on_where_the_uart_has_no_parity() {
	sim ir700,baud=19200
	cc -shared -fPIC -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -o no-parity.so \
		"$TOP/tests/gasctl/no-parity.c"
	LD_PRELOAD=./no-parity.so run 0 scan --addresses 0-1
	prints 'ir700 +1 +modbus +19200 +8N1$'
	says "no parity bit"
	LD_PRELOAD=./no-parity.so refuses "1200 8O1.*no parity bit" scan --protocol hart
	LD_PRELOAD=./no-parity.so refuses "no parity bit" -m xgardiq read
}

test_scan_can_be_cut_short() {
	sim xgardiq
	start scan --protocol hart --all --trace
	await err "request to 1:"
	finish 7 INT
	prints "xgardiq +0"
}

test_a_plain_tty_serves_one_program() {
	instrument ir700
	start log
	await out ,ok,
	mv out err "$(mktemp -d -p .)"
	run 3 read
	says "lock|in use"
	kill "$pid"
	run 0 read --wait 60
}

test_events() {
	instrument ir700
	run 0 --json events
	json . "[]"
	ctl "set ir700 run_time=100 log_event=alarm; set ir700 run_time=900000 log_event=alarm"
	ctl set ir700 log_event=fault
	run 0 --json events alarm
	json 'map([.log, .index, .run_time >= 900000])' '[["alarm",0,true],["alarm",1,false]]'
	run 0 events
	prints $'\nfault +0 +2024-01-'
	refuses "alarm" events alrm
}

test_text_from_an_instrument_is_harmless() {
	instrument xgard-bright
	ctl 'set xgard-bright serial_number="\xe9\x1b[2J\x9b\x22,\x5c"'
	run 0 info
	prints 'serial_number +é\?\[2J\?",\\'$'\n'
	run 0 --json info
	json .serial_number '"é?[2J?\",\\"'
	run 0 metrics
	[[ $out == *'serial_number="é?[2J?\",\\"'* ]]

	ctl 'set xgard-bright serial_number="=1+1"'
	run 0 zero --yes settle=0 --record record.csv
	[[ $(<record.csv) == *",xgard-bright,\"'=1+1\",CH4,zero,"* ]]
}

# The instrument refuses to give its warning level.
test_unknown_levels_are_not_no_alarm() {
	instrument ir700
	ctl inject code=2 always register=0x19
	run 4 status
	prints "state +ok.*alarms +unknown.*alarm_levels_unknown"
	run 0 metrics
	prints 'gaslink_state\{[^}]*state="ok"\} 1'
	lacks "$out" 'gaslink_alarm\{'
	run 4 --json status
	json "[.alarms, .alarms_known]" "[[],false]"
	run 0 --json log --count 1
	json "[.alarms, .alarms_known]" "[[],false]"
	terminal gasctl "${target[@]}" watch
	shows "1 not ok.* ok +alarm \?"
}
