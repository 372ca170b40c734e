# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# Logs and line files, as a service uses them.

test_a_short_alarm_is_in_a_slow_log() {
	instrument ts4000h,gas=3
	start log --interval 3600 --channels gas,supply
	await out ',ok,,supply,24,'
	ctl "set ts4000h gas=35; on ts4000h requests.163 set ts4000h gas=5"
	await out ',ok,,gas,5,'
	finish 0 TERM
	equal "$(grep ,gas, out | cut -d, -f5-8 | xargs)" "ok,,gas,3 ok,1,gas,35 ok,,gas,5"
}

test_log_reopens_its_file() {
	instrument ir700,gas=450
	start log --interval 0.1 --channels gas --output gas.csv
	await gas.csv ',450,'
	mv gas.csv old.csv
	kill -HUP "$pid"
	await gas.csv ',450,'
	matches "$(<gas.csv)" '^time,source,'

	# As logrotate's copytruncate does
	: >gas.csv
	await gas.csv '^time,source,'

	mv gas.csv kept.csv
	echo '{}' >gas.csv
	kill -HUP "$pid"
	await err "gas.csv holds JSON"
	ctl set ir700 gas=460
	await kept.csv ',460,'
	finish 0 TERM
	equal "$(<gas.csv)" '{}'
	equal "$(grep -c ^time old.csv)" 1
}

test_log_never_mixes_formats() {
	instrument ir700
	run 0 log --count 1 --output gas.csv
	run 0 --json log --count 1 --output gas.json
	truncate -s -1 gas.csv
	cat gas.csv gas.json >before
	refuses "gas.csv holds CSV.*leave out --json" --json log --count 1 --output gas.csv
	refuses "gas.json holds JSON; add --json" log --count 1 --output gas.json
	cat gas.csv gas.json | cmp - before

	start log --interval 0.1 --output new
	await new '^time'
	echo '{}' | dd of=new conv=notrunc
	finish 2
	says "holds JSON"
}

test_a_released_log_is_continued() {
	instrument ir700,gas=450
	printf '%s\n' time,source,instrument,model,state,alarms,channel,value,unit,conditions \
		2025-03-31T14:05:00.120Z,local:,pit,xgardiq,ok,1,gas,25,ppm,alarm1 >gas.csv
	run 0 log --count 1 --channels gas --output gas.csv
	equal "$(cut -d, -f7- gas.csv | xargs)" \
		"channel,value,unit,conditions gas,25,ppm,alarm1 gas,450,ppm,"
}

test_units_and_rates_in_line_files() {
	local items cause

	line_file line.conf /dev/ttyS1 "baud = 19200-8N2" "Sampling-Frequency = 0,5 Hz" \
		ir700@4 unit=12 ir700 address=5 sampling_frequency=2 "label = Tank #3"
	run 0 --json attach --check --config line.conf
	json '[.speed, .format, (.instruments[] | [.address, .unit, .sampling_frequency])]' \
		'[19200,"8N2",[4,12,0.5],[5,null,2]]'
	says '^gasctl: line.conf:[0-9]+: warning: label is "Tank"[^'$'\n'']*$'

	while IFS='|' read -r items cause; do
		read -ra items <<<"$items"
		line_file line.conf /dev/ttyS1 "${items[@]}"
		run 2 attach --check --config line.conf
		says "line.conf.*$cause"
	done <<-END
		ir700 unit=ppm|a Modbus unit number is from 1 to 247, not "ppm"
		ir700 sampling_frequency=0|from 0.001 to 1000 Hz
		sampling_frequency=5s ir700|from 0.001 to 1000 Hz
		ir700@1 address=2|already follows the model
		speed=9600 baud=19200 ir700|both 9600 and 19200
		speed=9600-8N1 format=8E1 ir700|both 8N1 and 8E1
		ir700@1 unit=2 ir700@2 unit=2|unit 2 is already given
	END
}

test_check_warns_of_a_speed_that_the_model_lacks() {
	run 0 attach --check ttyS1 --speed 9600 xgardiq@1 xgardiq@2
	equal "$err" "gasctl: warning: the speed is 9600, but model xgardiq is known to have only 1200"
	run 0 attach --check ttyS1 --speed 38400 ir700
	says "only 2400, 4800, 9600, 19200"
	run 0 attach --check ttyS1 --speed 19200 ir700
	equal "$err" ""
}
