# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What a scan tells besides its finds.

test_scan_says_what_it_did_not_try() {
	sim ir700@1 ir700@40
	run 0 scan --protocol modbus
	prints "ir700 +1 "
	lacks "$out" 40
	says "modbus addresses above 32 were not all tried; .* --protocol modbus --addresses 33-247"
	run 0 scan --protocol modbus --addresses 40
	prints "ir700 +40 "
	equal "$err" ""
}

test_scan_prints_each_find_at_once() {
	sim ir700@1
	start scan --protocol modbus --all
	await out "^ir700 +1 "
	finish 7 INT
	start --json scan --protocol modbus --all
	await err "found ir700 at address 1"
	finish 7 INT
	json 'map(.model)' '["ir700"]'
}

test_scan_tells_garbage_from_silence() {
	sim ir700@1
	run 3 scan --protocol modbus --speed 9600-8N1 --addresses 2
	says "nothing answered"
	ctl inject cut_head=2 always
	run 3 scan --protocol modbus --speed 9600-8N1 --addresses 1
	says "only garbage was heard"
	ctl set line babble=1
	run 3 scan --protocol modbus --speed 9600-8N1 --addresses 2
	says "only garbage was heard"
}
