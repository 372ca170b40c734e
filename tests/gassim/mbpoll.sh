# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# mbpoll, a Modbus master that is not ours, against the program on a pty. Sourced by run.

# with_slaves 'INSTRUMENT...' FUNCTION: only for use under check, which gives it a subshell.
with_slaves() {
	local slaves ready

	read -ra slaves <<<"$1"
	exec {ready}< <(exec build/bin/gassim "${slaves[@]}")
	slaves_pid=$!
	trap 'kill "$slaves_pid"' EXIT
	read -r -t 60 -u "$ready" slaves_tty && "$2"
}

# ask_slave 'OPTION...' [VALUE...]: prints the values read, or the error.
ask_slave() {
	local options

	read -ra options <<<"$1"
	mbpoll -m rtu -b 9600 -P none -o 10 -1 -q -B "${options[@]}" "$slaves_tty" "${@:2}" 2>&1 |
		sed -nE 's/^\[[0-9]+\]:\s*//p; s/.*failed: //p; s/^Written.*/written/p' | paste -sd ' '
}

# mbpoll counts registers from 1, as this manual does.
mbpoll_bright() {
	equal "$(ask_slave '-s 2 -r 1001 -t 4:float')" 12.5 &&
		equal "$(ask_slave '-s 2 -r 1003 -t 4:float')" 24000 &&
		equal "$(ask_slave '-s 2 -r 200 -c 8 -t 4:hex')" \
			'0x4348 0x3400 0x0000 0x0000 0x0000 0x0000 0x0000 0x0000' &&
		equal "$(ask_slave '-s 2 -r 400 -t 4:float' 17.5)" written &&
		equal "$(ask_slave '-s 2 -r 400 -t 4:float')" 17.5 &&
		equal "$(ask_slave '-s 2 -r 1001')" 'Illegal data address' &&
		equal "$(ask_slave '-s 2 -r 203' 1)" 'Illegal function'
}

mbpoll_ir700() {
	equal "$(ask_slave '-0 -a 1 -r 19')" 800 &&
		equal "$(ask_slave '-0 -a 247 -r 19')" 1234 &&
		equal "$(ask_slave '-0 -r 24' 75)" written &&
		equal "$(ask_slave '-0 -r 24')" 75 &&
		equal "$(ask_slave '-0 -a 247 -r 24')" 60 &&
		equal "$(ask_slave '-0 -r 24' 96)" 'Illegal data value' &&
		equal "$(ask_slave '-0 -r 36')" 'Illegal data address' &&
		equal "$(ask_slave '-0 -r 0 -t 3')" 'Illegal function'
}

check 'mbpoll reads and writes an Xgard Bright' with_slaves xgard-bright,gas=12.5 mbpoll_bright
check 'mbpoll reads and writes two IR700s on one line' \
	with_slaves 'ir700@1,gas=800 ir700@247,gas=1234' mbpoll_ir700
