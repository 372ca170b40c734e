# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# gasctl due, and the reading of files.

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
	run 1 due r.json --within 5
	prints $'^STATUS .*\ndue +A1 +xgardiq +bump +H2S +'"$(day "-9 days") +$(day "+5 days") +5"

	{
		record 9 '.serial_number = "A2" | .next_due = day(0)'
		record 9 '.serial_number = "A3" | .label = "roof" | .next_due = day(-1)'
	} >more.json
	run 1 --json due r.json more.json
	json 'map([.instrument, .status])' '[["roof","overdue"],["A2","due"],["A1","ok"],["A1","ok"]]'
	run 0 due -d a1 r.json more.json
	refuses "no record is of the instrument" due -d A9 r.json
}

test_a_last_procedure_that_did_not_pass_needs_attention() {
	local change

	for change in 'failed .result = "failed"' 'cancelled .result = "cancelled"' \
		'unknown .result = "unknown"' 'interrupted .stage = "begun"' \
		'not-undone .left_on = "inhibit"' 'inconsistent .gases[0].after = 39' \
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
	TZ=UTC run 1 --json due r.json bump=11m
	json 'map(.next_due)' '["2024-12-31"]'
	refuses "bump takes an interval" due r.json bump=soon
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

test_files_from_windows_read_the_same() {
	local file row=2026-01-05T10:00:00Z,ir700,7,CO2,bump,1.234,1.2,1.2,%vol,passed,,2026-02-04

	printf '%s\n' "$V1_COLUMNS,next_due" "$row" >plain
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' plain; } >bom.csv
	tr '\n' '\r' <plain >mac.csv
	sed 's/,/;/g; s/\./,/g; s/2026-02-04/04.02.2026/' plain >german.csv
	sed 's/,/","/g; s/.*/"&"/' plain >quoted.csv
	tr , '\t' <plain | iconv -t UTF-16 >unicode.csv
	{ echo $'Gas tests,,\n' && sed '1s/.*/\U&/; s/$/,,/' plain && echo ,,,,; } >titled.csv
	for file in *.csv; do
		run 0 --json certificate "$file"
		json '[.level, .after, .unit, .result, .next_due]' '[1.234,1.2,"%vol","passed","2026-02-04"]'
	done
	sed 's/1,234/1.234/' german.csv >thousands
	run 2 due thousands
	says 'thousands:2: level: "1.234" is not a number, or is ambiguous'
	cat bom.csv bom.csv | gasctl certificate - line=4 >/dev/null
	{ printf '\xef\xbb\xbf' && record 1 | sed 's/$/\r/'; } >bom.json
	run 0 due bom.json
}

# damaged REGEX LINE: both commands refuse a file that has it as its third line.
damaged() {
	local command

	{ head -n 2 "$DATA/v1.$form" && printf '%b\n' "$2" && tail -n 1 "$DATA/v1.$form"; } >"r.$form"
	for command in due certificate; do
		run 2 $command "r.$form"
		says "^gasctl: r.$form:3: [^"$'\n'"]*$1.*1 line cannot be read"
		equal "$out" ""
	done
}

test_damaged_lines_are_named() {
	local form=json start=2026-01-05T10:00:00Z,ir700

	damaged "cut short" "$(record 1 | cut -c -100)"
	damaged "cut short" "$(record 1)$(record 2)"
	damaged "zero bytes" '\0\0\0'
	damaged "it has no time" '{}'
	damaged 'result: "good" is not one of' "$(record 1 '.result = "good"')"
	damaged 'level: "5x" is not a number' "$(record 1 '.level = "5x"')"
	damaged 'time: "now" is not a time' "$(record 1 '.time = "now"')"
	damaged "is ambiguous" "$(record 1 '.next_due = "3/4/2027"')"
	damaged "format_version is 3" "$(record 1 '.format_version = 3')"
	damaged "has no widened" "$(record 1 'del(.widened)')"
	damaged "reading 2 is not" "$(record 1 '.readings[1] = 7')"
	damaged "limit of 8 gases" "$(record 1 '.gases = [range(9) | {}]')"
	damaged "limit of 256 KiB" "$(record 1 '.note = "x" * 270000')"
	form=csv
	damaged "has 4 cells, and the header 11" "$start,7,CO2"
	damaged "quote is not closed" "$start,\"7"
	damaged 'save as "CSV UTF-8"' "$start,7,CO2,bump,1,1,1,%vol,failed,Fr\xfch"
	damaged "spreadsheet has rounded it" "$start,1.23E+11,CO2,bump,1,1,1,%vol,passed,"
	damaged "not a number" "$start,7,CO2,bump,\"2,500\",1,1,ppm,passed,"

	: >empty
	refuses "empty holds no record" due empty
	refuses "No such file" due none
	refuses "larger than the limit of 32 MiB" due /dev/zero
}
