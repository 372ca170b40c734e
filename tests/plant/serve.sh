# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# gasctl serve on plain ttys.

# Debian's own Python has its pymodbus.
client() {
	/usr/bin/python3 "$TOP/tests/plant/client.py" "$1" "$tcp"
}

serve_one() {
	instrument ir700,gas=450
	serve "$@"
	eventually unit_is 1 "1 1 32768 1" 450
}

test_mbpoll_and_pymodbus_read_six_models_in_every_state() {
	LINE=loop sim xgardiq@1,gas=12.5 ts4000h@2,gas=12
	LINE=hart sim hart,pv=3.5
	LINE=bench sim 7911,hexane=80,co2=14.5
	LINE=modbus sim xgard-bright@1,gas=7,temp=31 ir700@2,gas=450,beam_block=5,format=8N2
	target=()
	line_file modbus.conf "$PWD/modbus" format=8N2 xgard-bright@1 unit=5 ir700@2 unit=6
	serve --interval 0.25 --config modbus.conf ./loop 1=xgardiq@1 2=ts4000h@2=roof \
		3=./hart hart 4=./bench 7911=bench
	client states
}

test_exceptions_and_framing() {
	serve_one
	client exceptions
	equal "$(fetch 9 4 0 1)" "Gateway path unavailable"
	sim_has ir700 writes 0
}

test_bad_clients_delay_no_other() {
	serve_one --idle-timeout 86400
	client bad_clients
}

test_the_limit_on_clients() {
	serve_one --max-clients 3
	client limit_of_three
	equal "$(grep -c 'limit of 3 clients' serve.err)" 1
}

test_the_limit_on_idle_time() {
	serve_one --idle-timeout 2
	client idle_for_two_seconds
}

test_an_alarm_is_served_over_a_replug() {
	instrument ir700,gas=2000
	serve
	eventually unit_is 1 "1 1 32769 1" 2000
	ctl set ir700 gas=3500
	eventually unit_is 1 "1 1 32771 1" 3500
	unplug
	eventually unit_is 1 "0 5 3 5" nan
	instrument ir700,warmup=inf
	eventually unit_is 1 "0 2 3 4" nan
	ctl set ir700 warmup=0 gas=450
	eventually unit_is 1 "1 1 32768 1" 450
	kill "$server"
	wait "$server"
}

test_an_alarm_is_served_over_a_replug_into_an_inhibit() {
	instrument xgardiq,gas=25
	serve
	eventually unit_is 1 "1 1 32769 1" 25
	unplug
	eventually unit_is 1 "0 5 1 5" nan
	instrument xgardiq,gas=26,inhibit=1,inhibit_hides_alarms=1
	eventually unit_is 1 "1 3 1 4" 26
	ctl set xgardiq gas=3 inhibit=0
	eventually unit_is 1 "1 1 32768 1" 3
	kill "$server"
	wait "$server"
}

test_a_unit_that_never_answered_is_not_zeros() {
	line_file line.conf "$PWD/tty" ir700 unit=7
	serve --config line.conf
	equal "$(fetch 7 4 0 8)" "0 5 0 5 0 65535 32704 0"
	equal "$(fetch 7 4:float 100 3)" "nan nan nan"
	sim ir700,gas=450
	eventually unit_is 7 "1 1 32768 1" 450
}

test_a_missing_channel_keeps_its_place() {
	instrument hart,variables=2,pv=50,sv=99
	serve
	eventually unit_is 1 "1 1 0 1" 50
	eventually equal_channels "50 99 nan nan 12"
}

equal_channels() {
	equal "$(fetch 1 3:float 100 5)" "$1"
}

test_the_map() {
	run 0 serve --map --json
	json 'map(.register)' '[0,1,2,3,4,5,6,100]'
	sim hart@1,variables=2 xgardiq@2 ts4000h@3,mute=1
	target=()
	run 0 --json serve --map ./tty 9=hart@1 4=xgardiq@2=pit
	json 'map(select(.unit == 9 and .register >= 6) | [.register, .name, .measured_in])' \
		'[[6,"value","°C"],[100,"pv","°C"],[102,"sv","kPa"],[108,"loop_current","mA"]]'
	run 3 serve --map 4=./tty xgardiq@2=pit 5=./tty ts4000h@3
	prints '4 +pit +106 +float32 +supply +V '
	prints '5 +ts4000h@3 +1 +uint16 +state '
	says "unit 5 has not answered"
}

test_serve_refuses_bad_input() {
	local words cause

	sim ir700
	target=()
	line_file twice.conf "$PWD/tty" ir700@1 unit=3 ir700@2 unit=3
	line_file three.conf "$PWD/tty" ir700@1 unit=3
	line_file none.conf "$PWD/tty" ir700@1
	while IFS='|' read -r words cause; do
		read -ra words <<<"$words"
		refuses "$cause" serve --listen 127.0.0.1:0 "${words[@]}"
	done <<-END
		./tty|has no unit number
		0=./tty|from 1 to 247, not "0"
		248=./tty|from 1 to 247, not "248"
		1=|no source
		1=./tty 1=./other|unit 1 is given twice
		-d ./tty 1=./other|unit 1 is given twice
		1=./tty ir700@1 ir700@2|ir700@2 has no unit number
		1=./tty 2=ir700@2|name the instrument of unit 1
		1=./tty 2=./tty|name each one's instrument
		./tty 1=ir700 2=ir700@1|two instruments have address 1
		1=./none|No such file
		--config twice.conf|unit 3 is already given
		--config three.conf 3=ip:127.0.0.1:1|on the command line too
		--config none.conf|no instrument has a unit number
		1=./tty --max-clients 513|from 1 to 512
		1=./tty --idle-timeout 0|--idle-timeout takes
	END
	for words in 1502 :1502 127.0.0.1 127.0.0.1:65536 ::1:1502; do
		refuses "takes HOST:PORT" serve --listen "$words" 1=./tty
	done
	equal "$(requests || true)" 0

	serve -m ir700 1=./tty
	LINE=b instrument ir700
	run 1 serve --listen "127.0.0.1:$tcp"
	says "Address already in use"
}
