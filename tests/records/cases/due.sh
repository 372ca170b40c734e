# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# gasctl due.

test_due_follows_the_calendar() {
	{
		record 40 '.next_due = day(-10)'
		record 9 '.next_due = day(5)'
		record 9 '.procedure = "calibrate" | .next_due = day(100)'
	} >r.json
	run 0 --json due r.json
	json 'map([.procedure, .status, .days, .attention])' \
		'[["bump","ok",5,false],["calibrate","ok",100,false]]'
	run 0 due r.json --within 4
	run 1 due r.json --within 1w
	run 1 due r.json --within 5
	prints $'^STATUS .*\ndue +A1 +xgardiq +bump +H2S +'"$(day "-9 days") +$(day "+5 days") +5"

	{
		record 9 '.serial_number = "A2" | .next_due = day(0)'
		record 9 '.serial_number = "A3" | .label = "roof" | .next_due = day(-1)'
	} >more.json
	run 1 --json due r.json more.json
	json 'map([.instrument, .status])' '[["roof","overdue"],["A2","due"],["A1","ok"],["A1","ok"]]'
	run 0 due -d a1 r.json more.json
	refuses "no record matches" due -d A9 r.json
}

test_a_last_procedure_that_did_not_pass_needs_attention() {
	local change

	for change in 'failed .result = "failed"' 'cancelled .result = "cancelled"' \
		'unknown .result = "unknown"' 'interrupted .stage = "begun"' \
		'not-undone .left_on = "inhibit"' 'inconsistent .gases[0].after = 39' \
		'not-undone .left_on = "inhibit" | del(.format_version)' \
		'future-dated .time = "2037-01-01T00:00:00Z"'; do
		# The newest first, as after sorting.
		{ record 1 "${change#* }" && record 2 '.next_due = day(30)'; } >r.json
		run 1 --json due r.json
		json 'map(.status)' "[\"${change%% *}\"]"
	done
	{ record 2 '.result = "failed"' && record 1; } >r.json
	run 0 due r.json
}

test_a_pass_with_no_date_keeps_the_reminders() {
	{ record 50 '.next_due = day(-30)' && record 21; } >r.json
	run 1 --json due r.json
	json 'map([.status, .days, .basis])' '[["overdue",-1,"earlier-interval"]]'
	run 0 --json due r.json bump=4w
	json 'map([.status, .days, .basis])' '[["ok",7,"argument"]]'

	record 0 '.time = "2024-01-31T12:00:00Z"' >r.json
	TZ=UTC run 1 --json due r.json bump=1m
	json 'map(.next_due)' '["2024-02-29"]'
	TZ=UTC run 1 --json due r.json "bump=11 months"
	json 'map(.next_due)' '["2024-12-31"]'
	refuses "bump takes an interval" due r.json bump=soon
	refuses "bump takes an interval" due r.json bump=6min
	refuses '"bmup" is not zero, calibrate' due r.json bmup=30d
	refuses "needs a file" due bump=1d
}

test_one_gas_of_a_7911_hides_no_other() {
	local span='.model = "7911" | .procedure = "calibrate" | del(.readings)'

	{
		record 3 "$span"' | .gases = [{ gas_name: ("co2", "co", "no") }] | .result = "failed"'
		record 2 "$span"' | .gases = [{ gas_name: ("co2", "co") }] | .next_due = day(30)'
	} >r.json
	run 1 --json due r.json
	json 'map([.status, .gases])' '[["failed",["no"]],["ok",["co2","co"]]]'
}

test_due_reads_version_1() {
	local file

	for file in "$DATA"/v1.{csv,json}; do
		run 1 --json due "$file"
		json 'map([.model, .procedure, .status]) | sort' \
			'[["7911","calibrate","no-date"],["xgard-bright","bump","failed"],["xgardiq","calibrate","cancelled"],["xgardiq","loop_test","no-date"]]'
	done
}

test_instruments_with_no_name_are_told_apart_by_address() {
	local unnamed='.model = "ir700" | .serial_number = null | .device = "/dev/ttyS1"'

	{ record 2 "$unnamed | .address = 1 | .result = \"failed\"" &&
		record 1 "$unnamed | .address = 2"; } >r.json
	run 1 due r.json
	prints $'failed +/dev/ttyS1 +1 +ir700 .*\nno-date +/dev/ttyS1 +2 +ir700 '

	instrument ir700
	run 0 bump --dry-run --record r.json
	says "warning: the instrument has no serial number, label or tag"
}
