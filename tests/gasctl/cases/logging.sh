# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# log and metrics on plain ttys.

test_log_shows_gaps_and_keeps_alarms() {
	instrument xgardiq,gas=25
	start log --interval 0.1 --channels gas
	await out ',\./tty,xgardiq@0,xgardiq,ok,1,gas,25,ppm,alarm1'
	ctl set xgardiq mute=1
	await out ',offline,1,gas,,ppm,.*no_response'
	ctl set xgardiq mute=0 gas=0 fault=1
	await out ',fault,1?,gas,,ppm,'
	unplug
	instrument xgardiq,gas=3
	await out ',ok,,gas,3,ppm,'
	finish 0 TERM
	prints $'^time,source,instrument,model,state,alarms,channel,value,unit,conditions\n'
	prints $'\n20[0-9]{2}-[0-9]{2}-[0-9]{2}T[0-9:]{8}\\.[0-9]{3}Z,'
	lacks "$out" ',gas,0,'
}

test_log_of_two_lines_appends() {
	LINE=a sim ir700,gas=450
	LINE=b sim ts4000h,warmup=inf
	target=()
	run 0 --json log --count 2 --interval 0.1 ./a ./b
	out=$(jq -s . out)
	json 'map([.source, .state, .channels.gas.value]) | sort' \
		'[["./a","ok",450],["./a","ok",450],["./b","warming-up",null],["./b","warming-up",null]]'
	run 0 log -m ir700 --count 1 --channels gas --output gas.csv ./a
	run 0 log -m ir700 --count 1 --channels gas --output gas.csv ./a
	equal "$(cut -d, -f8 gas.csv | xargs)" "value 450 450"
	run 1 log -m ir700 --output /dev/full ./a
	says "No space left"
}

# Methane burnt in 10 % more dry air than it needs leaves, of 9.476 moles without the water,
# one of CO2 and 0.2 of O2.
test_lambda() {
	instrument 7911,co2=10.55,o2=2.11,tach=40000
	run 0 --json log --count 1 --fuel-hc 4 --fuel-oc 0
	json '[.channels.lambda.value, (.channels.tach.value | round)]' "[1.1,3000]"
	ctl set 7911 co2=0 o2=20.9
	run 0 --json log --count 1
	json .channels.lambda.value null
}

test_metrics_leave_out_what_was_not_measured() {
	local labels='source="\./b",instrument="xgardiq@0",model="xgardiq"'

	LINE=a sim ts4000h,gas=35
	LINE=b sim xgardiq,fault=1
	target=()
	run 0 metrics --output gas.prom ./a ./b
	out=$(<gas.prom)
	prints 'gaslink_reading\{source="\./a"[^}]*channel="gas",unit="ppm"\} 35'
	prints 'gaslink_alarm\{source="\./a"[^}]*level="1"\} 1'
	prints "gaslink_state\\{$labels,state=\"fault\"\\} 1"
	prints "gaslink_reading\\{$labels,channel=\"supply\",unit=\"V\"\\} 24"
	lacks "$out" "$labels,(channel=\"gas\"|level=)"
}

test_promtool_accepts_the_metrics() {
	command -v promtool || { echo "promtool could not be had" && exit "$SKIPPED"; }
	LINE=a sim xgardiq,gas=25
	LINE=b sim 7911,co2=14
	LINE=a ctl 'set xgardiq serial_number="\xe9\x0a\x22\x5c"'
	target=()
	run 0 metrics ./a ./b
	prints "gaslink_condition\\{.*channel=\"lambda\""
	promtool check metrics <out
}

test_metrics_of_a_lost_tty_replace_the_old_ones() {
	LINE=a sim ir700
	LINE=b sim ir700,gas=450
	target=(-m ir700)
	run 0 metrics --output gas.prom ./a ./b
	matches "$(<gas.prom)" 'gaslink_alarm\{source="\./a"[^}]*\} 0'
	LINE=a unplug
	run 3 metrics --output gas.prom ./a ./b no-such-label
	says '\./a: cannot open'
	out=$(<gas.prom)
	prints 'gaslink_source_up\{source="\./a"\} 0'
	prints 'gaslink_source_up\{source="no-such-label"\} 0'
	prints 'gaslink_reading\{source="\./b"[^}]*\} 450'
	lacks "$out" 'source="\./a",'
	refuses "cannot open" log ./a
}

# Leaves gasctl log running.
unplug_in_alarm() {
	instrument xgardiq,gas=25
	start log --interval 0.1 --channels gas
	await out ',ok,1,gas,25,'
	unplug
	await out ',offline,1,gas,,'
}

test_log_holds_an_alarm_over_a_replug() {
	unplug_in_alarm
	instrument xgardiq,warmup=inf
	await out ',warming-up,1,gas,,ppm,.*alarm1'
	unplug
	instrument xgardiq,fault=1
	await out ',fault,1,gas,,ppm,.*alarm1'
	ctl set xgardiq gas=3 fault=0
	await out ',ok,,gas,3,'
	finish 0 TERM
	lacks "$out" ',(offline|warming-up|fault),,'
}

test_log_holds_an_alarm_over_a_replug_into_an_inhibit() {
	unplug_in_alarm
	instrument xgardiq,gas=26,inhibit=1,inhibit_hides_alarms=1
	await out ',maintenance,1,gas,26,ppm,.*alarm1'
	ctl set xgardiq gas=3
	await out ',maintenance,1,gas,3,'
	ctl set xgardiq inhibit=0
	await out ',ok,,gas,3,'

	# With no outage, a measurement in an inhibit clears the alarm.
	ctl set xgardiq gas=27
	await out ',ok,1,gas,27,'
	ctl set xgardiq inhibit=1
	await out ',maintenance,1,gas,27,'
	ctl set xgardiq gas=4
	await out ',maintenance,,gas,4,'
	finish 0 TERM
	lacks "$out" ',maintenance,,gas,2[67],'
}

# At the speed of the wire: replies that come whole lengthen the retries past a sample's life.
test_several_on_one_tty_outlive_a_dead_one() {
	sim line,fast=0 xgardiq@1,gas=25 ts4000h@2,gas=3 xgardiq@3,mute=1
	start log --interval 0.2 --channels gas xgardiq@3=shaft xgardiq@1=pit ts4000h@2
	await out ',\./tty,pit,xgardiq,ok,1,gas,25,ppm,alarm1'
	await out ',ts4000h@2,ts4000h,ok,,gas,3,'
	await out ',shaft,xgardiq,offline,,,,,'

	ctl "set xgardiq@1 mute=1; set ts4000h gas=35"
	await out ',pit,xgardiq,offline,1,gas,,'
	await out ',ts4000h@2,ts4000h,ok,1,gas,35,'
	ctl set xgardiq@3 gas=7 mute=0
	await out ',shaft,xgardiq,ok,,gas,7,'
	lacks "$(<out)" ',ts4000h,offline,'

	unplug
	await out ',ts4000h@2,ts4000h,offline,1,gas,,'
	sim xgardiq@1,warmup=inf ts4000h@2,gas=4
	await out ',ts4000h@2,ts4000h,ok,,gas,4,'
	await out ',pit,xgardiq,warming-up,1,'
	finish 0 TERM
	lacks "$out" ',gas,0,|,pit,xgardiq,[a-z-]+,,'
	says "shaft is offline: .*address 3"
}

# Address 4 is silent, and address 3 is another model.
test_metrics_of_several_on_two_ttys() {
	LINE=a sim ir700@1,gas=2000,format=8N2 xgard-bright@2,gas=7 xgard-bright@3
	LINE=b sim ir700@5,gas=450,format=8N2
	target=(--format 8N2)
	run 0 metrics ./a ir700@4 ir700@3 ir700=pit xgard-bright@2 ./b ir700@5=roof
	prints 'gaslink_source_up\{source="\./a"\} 1'
	prints 'gaslink_alarm\{source="\./a",instrument="pit"[^}]*level="1"\} 1'
	prints 'gaslink_instrument_info\{[^}]*"xgard-bright@2"[^}]*gas_name="CH4"'
	prints 'gaslink_reading\{[^}]*"xgard-bright@2"[^}]*"gas_lel"[^}]*\} 7'
	prints 'gaslink_reading\{source="\./b",instrument="roof"[^}]*\} 450'
	prints 'gaslink_state\{[^}]*"ir700@4"[^}]*"offline"\} 1'
	prints 'gaslink_state\{[^}]*"ir700@3"[^}]*"offline"\} 1'
	lacks "$out" 'gaslink_(reading|alarm)\{[^}]*"ir700@[34]"'
	run 3 metrics ./b ir700@6 ir700@7
	prints 'gaslink_source_up\{source="\./b"\} 0'
	says "none of its instruments answers"
}

test_bad_lists_of_instruments() {
	sim ir700
	refuses 'unknown model "ir70"' log ir70@1 ir700@2
	refuses "address of model ir700 is from 1 to 247" metrics ir700@248
	refuses "two instruments have address 1" log ir700 ir700@1
	refuses "two instruments have the label pit" log ir700@1=pit ir700@2=pit
	refuses "different protocols" log ir700 xgardiq
	refuses "give the speed and format" log ir700@1 xgard-bright@2
	refuses "but not both" -m ir700 log ir700@2
	equal "$(requests || true)" 0
}
