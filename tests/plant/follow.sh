# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2016,SC2034,SC2154
# gasctl follow on plain ttys.

# program LINE...: as the script ./program
program() {
	printf '%s\n' '#!/bin/sh' "$@" >program
	chmod +x program
}

has_been_polled() {
	(($(ctl get ts4000h requests.163) >= $1))
}

test_follow_prints_changes_and_nothing_else() {
	local keys

	instrument ts4000h,gas=3
	run 0 --json log --count 1
	keys=$(jq -c keys_unsorted out)
	start --json follow --interval 0.1
	await out '"state":"ok"'
	ctl set ts4000h gas=4 requests.163=0
	eventually has_been_polled 3
	ctl "set ts4000h gas=35; on ts4000h requests.163 set ts4000h gas=5"
	await out '"value":5,'
	ctl set ts4000h fault=1
	await out '"state":"fault"'
	unplug
	await out '"state":"offline"'
	finish 0 TERM
	out=$(jq -s . out)
	json 'map([.state, .health, .alarms, .channels.gas.value])' \
		'[["ok","good",[],3],["ok","good",[1],35],["ok","good",[],5],["fault","failure",[],null],["offline","failure",[],null]]'
	json 'map(keys_unsorted) | unique[]' "$keys"
}

test_follow_for_people() {
	sim xgardiq@1,gas=25,calibration_due=1 ts4000h@2,mute=1
	run 0 follow --count 2 xgardiq@1=pit ts4000h@2
	prints '[0-9:.]+Z \./tty pit state=ok health=[a-z-]+ alarms=1 conditions=alarm1,[^ ]*calibration_due[^ ]* gas=25 ppm'
	prints 'Z \./tty ts4000h@2 state=offline health=failure alarms=unknown conditions=no_response'
}

test_exec_gets_the_facts_and_no_shell() {
	instrument xgardiq,gas=25
	ctl 'set xgardiq serial_number="$(>x);`>y`"'
	program 'env >facts' 'echo "arguments: $#"' 'exit 3'
	GASLINK_STATE=old KEPT=yes run 0 --json follow --count 1 --exec ./program
	json .state '"ok"'
	says "arguments: 0.*program failed with status 3, for the change of xgardiq@0"
	equal "$(grep -E '^(GASLINK_(STATE|ALARMS|CHANNEL|VALUE|UNIT|MISSED|SERIAL).*|KEPT)=' facts | sort)" \
		"$(sort <<-'END'
			GASLINK_ALARMS=1
			GASLINK_ALARMS_KNOWN=1
			GASLINK_CHANNEL=gas
			GASLINK_MISSED=0
			GASLINK_MISSED_ALARMS=
			GASLINK_SERIAL_NUMBER=$(>x);`>y`
			GASLINK_STATE=ok
			GASLINK_UNIT=ppm
			GASLINK_VALUE=25
			KEPT=yes
		END
		)"
	equal "$(sed -n 's/^GASLINK_JSON=//p' facts)" "$out"
	test ! -e x -a ! -e y

	refuses "put the command in a script" follow --exec "touch x"
	refuses "not a program that can be run" follow --exec ./facts
	echo 'touch x' >program
	run 0 follow --count 1 --exec ./program
	says "a script must begin with #!"
	test ! -e x
	printf '#!/bin/sh\r\n' >program
	run 0 follow --count 1 --exec ./program
	says "must not end in CR LF"
}

# toggle COUNT: so many alarms, each of which follow has printed before it clears.
toggle() {
	local i lines

	for ((i = 0; i < $1; i++)); do
		lines=$(wc -l <out)
		ctl "set ts4000h gas=35; on ts4000h requests.163 set ts4000h gas=5"
		eventually has_lines out $((lines + 2))
	done
}

test_a_slow_program_gets_every_change_in_order() {
	instrument ts4000h,gas=5
	exec 8>gate
	flock 8
	program 'flock gate true' 'echo "$GASLINK_VALUE" >>seen'
	start follow --interval 0.1 --exec ./program
	await out state=ok
	toggle 2
	test ! -e seen
	flock -u 8
	eventually has_lines seen 5
	equal "$(xargs <seen)" "5 35 5 35 5"

	flock 8
	toggle 2
	finish 0 TERM
	says "changes not passed on: 3, with an alarm: 1"
	flock -u 8
}

lines_reach() {
	(($(wc -l <out) >= $1))
}

# The noise of the sensor makes most samples a change.
test_changes_past_the_limit_are_counted() {
	SCALE=1000 instrument xgard-bright,gas=30,noise=30,baud=115200
	exec 8>gate
	flock 8
	program '[ -e open ] || flock gate touch open' \
		'echo "$GASLINK_MISSED $GASLINK_MISSED_ALARMS" >>seen'
	start --json follow --speed 115200 --interval 0.01 --count 1100 --exec ./program
	PATIENCE=300 eventually lines_reach 1100
	await err "program is too slow: 1024 changes are queued"
	flock -u 8
	finish 0
	equal "$(wc -l <seen)" 1025
	matches "$(tail -n 1 seen)" '^[1-9][0-9]* 1'
	equal "$(awk '{ sum += 1 + $1 } END { print sum }' seen)" \
		"$(jq -s 'map(1 + (.missed // 0)) | add' out)"
}

test_follow_ends_with_its_reader() {
	instrument ts4000h,gas=30,noise=20
	gasctl "${target[@]}" follow --interval 0.05 | head -n 1
	equal "${PIPESTATUS[0]}" 0
	gasctl "${target[@]}" follow >/dev/full 2>err || equal $? 1
	await err "No space left"
}
