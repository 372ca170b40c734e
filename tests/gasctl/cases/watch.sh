# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# What needs a terminal.

test_watch() {
	LINE=a sim xgardiq,gas=12.5
	LINE=b sim 7911,co2=14.5,co=0.2,o2=0.5,hexane=80,tach=40000
	terminal gasctl watch --interval 0.2 ./a ./b
	shows '> xgardiq@0 +ok +12.5 ppm.*H2S  serial SIM-IQ-0001.*12.5 \| +█'
	LINE=a ctl set xgardiq gas=45
	shows '1 IN ALARM.*ALARM 1\+2 45 ppm'
	LINE=a ctl set xgardiq mute=1
	shows '1 IN ALARM  1 not ok.*offline +ALARM 1\+2 --.*no reply.*█x'
	keys Down
	shows '1 IN ALARM.*> 7911@0.*tach +3000 rpm.*q quit'
	keys Left
	shows 'lambda +1\.01.*lambda, last'
	tmux -S tmux resize-window -x 20 -y 4
	shows '1 IN ALARM'
	keys q
	await status '^0$'
}

test_watch_of_one_line_with_a_dead_instrument() {
	sim xgardiq@1,gas=12.5 xgardiq@2,mute=1
	terminal gasctl watch ./tty xgardiq@1=pit xgardiq@2=roof
	shows '1 not ok  2 instruments.*> pit +ok +12.5 ppm.*roof +offline +--'
	ctl set xgardiq@1 gas=45
	shows '1 IN ALARM  1 not ok.*pit +ok +ALARM 1\+2 45 ppm'
	keys Down
	shows '> roof.*address 2.*no reply'
	keys q
	await status '^0$'
}

test_password_is_not_echoed() {
	sim xgardiq,password=Sesame42
	terminal gasctl -d ./tty -m xgardiq set tag=A --ask-password
	shows "Enter the instrument's password"
	keys Sesame42 Enter
	shows "GASSIM +A"
	lacks "$out" Sesame42
}

test_ctrl_c_in_a_terminal() {
	SCALE=1 sim xgardiq
	terminal gasctl -d ./tty -m xgardiq calibrate
	shows 'Go on\?'
	keys y Enter
	shows 'Apply 50 ppm H2S.*0 ppm'
	sim_has xgardiq inhibited 1
	keys C-z C-c
	await status '^7$'
	sim_has xgardiq inhibited 0
}

# The terminal's bytes as well as its picture, since what is cleared leaves no trace there.
recorded_terminal() {
	terminal bash -c 'read -r && exec "$@"' - "$@"
	tmux -S tmux pipe-pane "cat >$PWD/bytes"
	keys Enter
}

test_progress_is_shown_and_cleared() {
	sim ir700,gas=450
	hold_lock
	terminal gasctl -d ./tty -m ir700 --json read gas --wait 600
	shows '^[-|/\] [A-Z][a-z ]+ \([0-9]+ s\)$'
	flock -u 8
	await status '^0$'
	on_screen '^\{"model":"ir700".*"value":450,.*\}$'
}

test_progress_stays_out_of_a_question() {
	sim ir700
	hold_lock
	terminal gasctl -d ./tty -m ir700 set address=7 --wait 600
	shows ' s\)$'
	flock -u 8
	shows '^gasctl: address is dangerous.*Go on\? \[y/N\]$'
	keys n Enter
	await status '^7$'
	on_screen 'nothing was changed$'
	lacks "$out" ' s\)'
}

# Three time-outs of a HART request take well over a second.
test_no_progress_in_a_trace_or_a_file() {
	instrument xgardiq,mute=1
	run 3 read
	lacks "$out$err" $'\r|\e| s\\)'
	recorded_terminal gasctl "${target[@]}" read --trace
	await status '^3$'
	await bytes offline
	lacks "$(<bytes)" $'\e| s\\)'
}
