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
