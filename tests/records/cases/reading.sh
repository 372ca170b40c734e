# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# Files that a spreadsheet or an editor has saved, and damaged files.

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

# dated EXPIRY NEXT_DUE...: a file with a row for each pair.
dated() {
	echo "$V1_COLUMNS,expiry,next_due"
	printf '2026-01-05T10:00:00Z,ir700,7,CO2,bump,1,1,1,%%vol,passed,,%s,%s\n' "$@"
}

test_one_date_gives_the_order_of_day_and_month_for_the_file() {
	local file

	dated "" 2/4/2026 3/31/2031 "" >american.csv
	run 0 --json certificate american.csv line=2
	json .next_due '"2026-02-04"'
	says "american.csv:2: warning: next_due 2/4/2026 is read as 2026-02-04"
	dated "" 02/04/2026 31/03/2031 "" >british.csv
	tr / - <british.csv >dutch.csv
	for file in british.csv dutch.csv; do
		run 0 --json certificate $file line=2
		json .next_due '"2026-04-02"'
	done

	dated 2031-03-31 2/4/2026 31.03.2031 "" >unknown.csv
	dated 3/31/2031 2/4/2026 31/3/2031 "" >mixed.csv
	dated 31-03-2031 2/4/2026 >typed.csv
	{ dated "" 2/4/2026 && dated 31/3/2031 ""; } >joined.csv
	for file in unknown.csv mixed.csv typed.csv joined.csv; do
		run 2 due $file
		says "$file:2: next_due: \"2/4/2026\" is not a date, or is ambiguous"
	done
}

test_windows_1252_is_read_with_a_warning() {
	local file note='Fr\xfch \x96 5 \x80, Müller'

	printf '%s\r\n%s%b"\r\n' "$V1_COLUMNS,note" \
		'2026-01-05T10:00:00Z,ir700,7,CO2,bump,1,1,1,%vol,passed,,"' "$note" >r.csv
	record 1 '.note = "Früh – 5 €, Müller"' | iconv -t WINDOWS-1252 >r.json
	for file in r.csv r.json; do
		run 0 --json certificate $file
		json .note '"Früh – 5 €, Müller"'
		says "^gasctl: $file:[12]: warning: .* Windows-1252\$"
	done
}

test_excel_may_omit_the_last_empty_cells() {
	local row=2026-01-05T10:00:00Z,ir700,7,CO2,bump,1,1,1,%vol,passed

	printf '%s\r\n' "$V1_COLUMNS" "$row" >old.csv
	printf '%s\r\n' "$V1_COLUMNS,lot,Checked by" "$row,,4711" >extra.csv
	run 0 due old.csv extra.csv
}

# As a spreadsheet that expects semicolons loads and saves it: a row is one cell, or one for each
# part between its semicolons.
test_rows_that_a_spreadsheet_has_wrapped() {
	local n note

	transmitter
	for note in 'a, "b"' "c; d"; do
		run 0 "${QUICK[@]}" --record r.csv --note "$note"
		/usr/bin/python3 -S -c 'import csv, sys
rows = list(csv.reader(sys.stdin, delimiter=";"))
width = max(map(len, rows))
csv.writer(sys.stdout, delimiter=";").writerows(r + [""] * (width - len(r)) for r in rows)' \
			<r.csv >saved.csv
		equal "$(gasctl --json certificate saved.csv)" "$(gasctl --json certificate r.csv)"
	done
	run 0 "${QUICK[@]}" --record saved.csv --note e
	equal "$(for n in 2 3 4; do gasctl --json certificate saved.csv line=$n; done | jq -r .note)" \
		$'a, "b"\nc; d\ne'
}

test_a_wrapped_row_hides_no_second_row() {
	local row=T10:00:00Z,ir700,7,CO2,bump,1,1,1,%vol

	printf '%s\n' "$V1_COLUMNS" "\"2026-01-05$row,passed," "2026-01-06$row,failed,\"" >r.csv
	run 2 due r.csv
	says "r.csv:2: a quote is not closed"
}

test_sorted_rows_hide_no_failure_with_a_wrong_clock() {
	printf '%s\n' "$V1_COLUMNS,clock_behind" \
		1970-01-01T00:05:00Z,ir700,7,CO2,bump,1,0,0,%vol,failed,,2026-01-05T10:00:00Z \
		2026-01-05T10:00:00Z,ir700,7,CO2,bump,1,1,1,%vol,passed,, >r.csv
	run 1 --json due r.csv
	json 'map(.status)' '["failed"]'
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
	damaged "has 4 cells, but the header has 11" "$start,7,CO2"
	damaged "quote is not closed" "$start,\"7"
	damaged "spreadsheet has rounded it" "$start,1.23E+11,CO2,bump,1,1,1,%vol,passed,"
	damaged "not a number" "$start,7,CO2,bump,\"2,500\",1,1,ppm,passed,"

	: >empty
	refuses "empty holds no record" due empty
	echo "<html>" >page
	run 2 due page
	says "page holds no record; name a file that --record wrote"
	lacks "$err" "correct each"
	refuses "No such file" due none
	refuses "larger than the limit of 32 MiB" due /dev/zero
}
