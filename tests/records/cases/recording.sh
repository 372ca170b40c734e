# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What a procedure puts into its record.

test_a_calibration_is_recorded_whole() {
	local expiry

	expiry=$(day "+1 year")
	transmitter span=0.9,calibration_time=0.5
	run 0 set long_tag="Boiler room, east" --yes
	attend 0 gas=50 gas=0 calibrate 50 --record r.json --technician "Früh-Schicht 2" \
		--lot 0047-B --expiry "$expiry" --note "New filter" --next-due 2w
	prints $'before +45\nafter +50\nresult +passed\n'
	load r.json
	json 'length' 1
	json '.[0] | [keys_unsorted[:11][]] | join(",")' \
		'"time,model,serial_number,gas_name,procedure,level,before,after,result,message,unit"'
	json '.[0] | [.stage, .result, .tag, .technician, .lot, .note, .left, .widened, .undo]' \
		'["finished","passed","Boiler room, east","Früh-Schicht 2","0047-B","New filter","adjusted","",[]]'
	json '.[0] | [.expiry, .next_due]' "[\"$expiry\",\"$(day "+14 days")\"]"
	json '.[0].gases | map([.gas_name, .unit, .level, .before, .after, .pass_low, .pass_high])' \
		'[["H2S","ppm",50,45,50,47.5,52.5]]'
	json '.[0].readings | map(.[2] | values) | [first, max, last]' '[0,50,0]'
	run 0 certificate r.json
	equal "$(xpath 'string(//strong)')" PASSED
}

test_each_gas_of_a_7911_is_recorded() {
	SCALE=1 instrument 7911,calibration_time=0.5,sensitivity=0.9
	attend 0 "propane=3200 co2=12 co=8" "propane=0 co2=0 co=0" \
		calibrate propane=3200 co2=12 co=8 settle=1 --record r.csv
	prints $'\nco +%vol +8 +7.2 +8 '
	load r.csv
	json '.[0].gases | fromjson | map([.gas_name, .unit, .level, .before, .after])' \
		'[["propane","ppm",3200,2880,3200],["co2","%vol",12,10.8,12],["co","%vol",8,7.2,8]]'
	json '.[0].readings | fromjson | transpose | .[2:] | map(max)' '[3200,12,8]'
	target=()
	run 0 certificate r.csv
	equal "$(xpath 'count(//path[@class="response"])') $(xpath 'count(//rect[@class="limits"])')" "3 3"
}

test_the_response_time_and_widened_limits_are_recorded() {
	SCALE=1 instrument xgard-bright,response_time=4,sensitivity=0.7
	attend 0 gas=50 gas=0 bump 50 tolerance=40 --json --record r.json
	equal "$out" "$(<r.json)"
	json '[.widened, .pass_low, .pass_high, .response_time > 1]' '["tolerance=40",30,70,true]'
	target=()
	run 0 certificate r.json
	equal "$(xpath 'string(//strong)')" "PASSED WITH RESERVATIONS"
}

test_a_failure_gets_no_next_due_date() {
	SCALE=1 instrument xgard-bright,sensitivity=0.5
	attend 1 gas=50 gas=0 bump 50 settle=1 --next-due 30d --record r.json
	load r.json
	json 'map([.result, .after, .next_due])' '[["failed",25,null]]'
}

test_bad_details_are_refused_before_anything_is_sent() {
	transmitter
	refuses "cylinder expired on $(day yesterday)" bump --yes --record r --expiry "$(day yesterday)"
	refuses "cylinder expired on 2024-02-29" calibrate --yes --expiry 02/2024
	refuses "--expiry takes a date" bump --expiry 03/04/2099
	refuses "--expiry takes a date" bump --expiry 2099-02-29
	refuses "--next-due takes a date" bump --next-due 0
	refuses "--next-due takes a date" bump --next-due 11y
	refuses "not after today" bump --next-due "$(day today)"
	refuses "--technician takes at most 64" bump --technician "$(printf 'é%.0s' {1..65})"
	refuses "--note takes one line" bump --note $'a\nb'
	refuses "--lot takes one line" bump --lot $'\xfc'
	sim_has xgardiq requests 0
	run 0 bump --dry-run --expiry "$(day today)" --record r
	[[ ! -e r ]]
}

test_a_killed_run_leaves_a_trace_and_its_undoing() {
	local command

	transmitter password=Sesame42
	echo Sesame42 >"my password"
	start calibrate 50 --password-file "my password" --record r.csv --technician Nights
	answer y
	await err "^Apply"
	finish 137 KILL
	sim_has xgardiq inhibited 1
	load r.csv
	json 'map([.stage, .result, .level, .unit, .technician])' '[["begun","unknown","50","ppm","Nights"]]'
	lacks "$out" Sesame42

	run 3 calibrate 50 --password-file "my password" --record r.csv --yes
	says "r.csv:2: this instrument's calibrate of .* was interrupted"
	command=$(sed -n 's/.*inhibited.*to end that: //p' err)
	matches "$command" "^gasctl .* do inhibit off$"
	bash -c "$command --yes"
	sim_has xgardiq inhibited 0

	run 0 "${QUICK[@]}" --password-file "my password" --record r.csv
	run 0 bump --dry-run --password-file "my password" --record r.csv
	lacks "$err" interrupted
	load r.csv
	json 'map([.procedure, .result])' '[["calibrate","unknown"],["loop_test","passed"]]'
	target=()
	run 1 --json due r.csv
	json 'map([.procedure, .status])' '[["calibrate","interrupted"],["loop_test","no-date"]]'
}

test_a_command_from_the_file_stays_one_command() {
	transmitter
	# shellcheck disable=SC2016
	record 1 '.serial_number = "SIM-IQ-0001" | .stage = "begun" |
		.undo = [{ text: "x", command: "status; touch $(touch a) b" }]' >r.json
	run 0 bump --dry-run --record r.json
	bash -c "$(sed -n 's/.*to end that: //p' err)" 2>said || true
	matches "$(<said)" 'unknown command "status;"'
	[[ ! -e a && ! -e b ]]
}

test_what_was_not_undone_is_recorded() {
	transmitter
	start calibrate 50 timeout=5 --record r.json
	answer y
	await err "^Apply"
	ctl set xgardiq mute=1
	finish 9 INT
	says "to end that: gasctl --device ./tty --model xgardiq do inhibit off"
	target=()
	run 1 --json due r.json
	json 'map(.status)' '["not-undone"]'
}

test_text_stays_text() {
	local file technician='=HYPERLINK("http://x","y")' lot="'+1" note='a,b;"c" \ <b>é</b>'

	transmitter
	for file in r.csv r.json; do
		run 0 "${QUICK[@]}" --record $file --technician "$technician" --lot "$lot" --note "$note"
		out=$(gasctl --json certificate $file | jq -r '.technician, .lot, .note')
		equal "$out" "$technician"$'\n'"$lot"$'\n'"$note"
	done
	load r.csv
	equal "$(jq -r '.[0] | .technician, .note' <<<"$out")" "'$technician"$'\n'"$note"
}

test_a_clock_that_is_behind_hides_no_result() {
	transmitter
	record 0 '.serial_number = "SIM-IQ-0001" | .procedure = "loop_test" |
		.time = "2037-01-01T00:00:00Z"' >r.json
	start loop-test 12 hold=600 --record r.json
	answer y
	eventually sim_has xgardiq fixed_current 12
	finish 7 INT
	says "check this machine's clock"
	target=()
	run 1 --json due r.json
	json 'map(.status)' '["cancelled"]'
}
