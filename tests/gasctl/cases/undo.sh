# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The other ways in which a procedure ends.

inhibited_xgardiq() {
	SCALE=1 instrument xgardiq,password=Sesame42
	echo Sesame42 >password
	start calibrate 50 --password-file password --record record.json
	answer y
	await err "^Apply 50 ppm H2S"
	sim_has xgardiq inhibited 1
}

test_end_of_input_and_hang_up_undo() {
	inhibited_xgardiq
	exec 7>&-
	finish 7
	sim_has xgardiq "inhibited locked" "0 1"

	start calibrate 50 --password-file password --record record.json
	answer y
	await err "^Apply"
	finish 7 HUP
	sim_has xgardiq "inhibited locked" "0 1"
	out=$(jq -s . record.json)
	json 'map([.serial_number, .level, .after, .result]) | unique' \
		'[["SIM-IQ-0001",50,null,"cancelled"]]'
}

test_what_cannot_be_undone_is_named() {
	inhibited_xgardiq
	ctl set xgardiq mute=1
	finish 9 INT
	says "may still be inhibited"
}

test_nothing_starts_without_a_yes() {
	instrument xgardiq
	run 7 zero <<<n
	run 7 calibrate
	says "no answer.*--yes"
	run 0 bump --dry-run
	says "You need test gas of 50 ppm H2S"
	refuses "500" calibrate 500 --yes
	refuses "did you mean timeout" zero timout=5 --yes
	refuses "cannot append to none/record" zero --yes --record none/record
	sim_has xgardiq writes 0
	LINE=bench instrument 7911
	refuses "needs a name here, one of: .*co2=" calibrate 12
}

test_a_zero_in_gas_is_refused() {
	SCALE=1 instrument xgardiq,gas=15
	run 1 zero --yes timeout=1
	says "too much to be taken for zero"
	sim_has xgardiq "measured inhibited" "15 0"
}

test_loop_test_frees_the_current() {
	SCALE=1 instrument xgardiq
	start loop-test 12 hold=600
	answer y
	eventually sim_has xgardiq fixed_current 12
	finish 7 TERM
	sim_has xgardiq fixed_current 0
	run 0 loop-test 8 hold=1 --yes
	sim_has xgardiq fixed_current 0
}
