# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The file: older records, other programs, and faults while it is written.

# traced STATUS STRACE_OPTION...: a short procedure into r.csv, under strace.
traced() {
	local status=0

	echo "strace ${*:2}"
	strace -o trace -y "${@:2}" gasctl "${target[@]}" "${QUICK[@]}" --record r.csv >out 2>err ||
		status=$?
	collect "$status" "$1"
}

# has_gained FILE RESULTS: FILE has the records of data/v1.*, each value as it was, and then those.
has_gained() {
	local old

	load "$DATA/v1.${1##*.}"
	old=$out
	load "$1"
	equal "$(jq -c --argjson old "$old" '($old | length) as $n |
		[(.[:$n] | map(to_entries[:11] | from_entries)) == $old, .[$n:][].result]' <<<"$out")" \
		"$(jq -cn '[true, $ARGS.positional[]]' --args "${@:2}")"
}

test_files_of_version_1_are_appended_to() {
	transmitter
	cp "$DATA"/v1.* .
	run 0 "${QUICK[@]}" --record v1.json --technician Nights
	has_gained v1.json passed
	cmp -n "$(stat -c %s "$DATA/v1.json")" v1.json "$DATA/v1.json"

	run 0 "${QUICK[@]}" --record v1.csv --technician Nights
	has_gained v1.csv passed
	json 'map(.technician) | unique' '["","Nights"]'
	matches "$(head -n 1 v1.csv)" "^$V1_COLUMNS,id,"

	# A gasctl of format version 1 appends its eleven cells to the wider file.
	tail -n 1 "$DATA/v1.csv" >>v1.csv
	gasctl certificate v1.csv line="$(wc -l <v1.csv)" >/dev/null
	run 0 "${QUICK[@]}" --record v1.csv
	has_gained v1.csv passed "$(tail -n 1 "$DATA/v1.csv" | cut -d, -f10)" passed
}

test_a_spreadsheets_file_keeps_its_form() {
	transmitter
	printf '\xef\xbb\xbfSite;%s\r\n"North\nhall";%s' "${V1_COLUMNS//,/;}" \
		"2026-01-05T10:00:00Z;ir700;7;CO2;bump;12,5;12,4;12,4;%vol;passed;" >r.csv
	run 0 loop-test 12.125 hold=1 --yes --record r.csv --note "a;b"
	load r.csv ";"
	json 'map([.Site, .level, .note])' '[["North\nhall","12,5",""],["","12,125","a;b"]]'
	equal "$(gasctl --json certificate r.csv | jq .level)" 12.125
	equal "$(head -c 3 r.csv) $(grep -c $'\r$' r.csv)" $'\xef\xbb\xbf 3'
}

test_another_kind_of_file_is_left_alone() {
	transmitter
	echo $'time,state\n1,ok' >log.csv
	iconv -t UTF-16 "$DATA/v1.json" >wide.json
	md5sum log.csv wide.json >sums
	refuses "its header is not that of a records file" "${QUICK[@]}" --record log.csv
	refuses "save it as UTF-8" "${QUICK[@]}" --record wide.json
	md5sum -c sums
	truncate -s 33M big.json
	refuses "larger than the limit of 32 MiB" "${QUICK[@]}" --record big.json
	sim_has xgardiq writes 0

	cp "$DATA/v1.csv" renamed.txt
	run 0 "${QUICK[@]}" --record renamed.txt
	mv renamed.txt r.csv
	has_gained r.csv passed
}

test_a_torn_line_stops_no_procedure() {
	transmitter
	{ head -n 2 "$DATA/v1.csv" && printf '2026-01-05T10:00:00Z,ir700,"cut'; } >r.csv
	run 0 "${QUICK[@]}" --record r.csv --note a,b
	says "r.csv:3: a quote is not closed"
	equal "$(sed -n 3p r.csv)" '2026-01-05T10:00:00Z,ir700,"cut'
	sed -i '3s/^/# /' r.csv
	out=$(gasctl --json certificate r.csv line=4)
	json '[.result, .note]' '["passed","a,b"]'

	printf '%s\n' "$V1_COLUMNS" $'yesterday,ir700,7,CO2,bump,1,1,1,%vol,failed,"two\nlines"' >r.csv
	run 0 "${QUICK[@]}" --record r.csv
	matches "$(<r.csv)" $'"two\nlines"'
}

test_runs_at_once_lose_nothing() {
	local n pids=()

	cp "$DATA/v1.csv" r.csv
	for n in 1 2 3 4; do LINE=tty$n transmitter; done
	# They all wait for the lock, and then start together.
	exec 8<r.csv
	flock 8
	for n in 1 2 3 4; do
		gasctl -d ./tty$n -m xgardiq "${QUICK[@]}" --record r.csv --lot $n 8<&- &
		pids+=($!)
	done
	for n in 1 2 3 4; do eventually has_open "${pids[n - 1]}" tty$n; done
	exec 8<&-
	for n in "${pids[@]}"; do wait "$n"; done
	has_gained r.csv passed passed passed passed
	json 'map(.lot) | sort | add' '"1234"'
}

test_the_record_is_on_the_disk_before_the_instrument_is_changed() {
	transmitter
	cp "$DATA/v1.csv" r.csv
	traced 137 -e trace=fsync,/^rename -e inject=fsync:signal=KILL:when=2
	matches "$(<trace)" "^fsync\([0-9]+<$PWD/\.r\.csv[^>]*>.*rename.*fsync\([0-9]+<$PWD>"
	sim_has xgardiq writes 0
	has_gained r.csv unknown
}

test_a_kill_at_each_step_tears_nothing() {
	transmitter
	cp "$DATA/v1.csv" r.csv
	traced 137 -e inject=/^rename:signal=KILL:when=1
	cmp r.csv "$DATA/v1.csv"
	traced 137 -P "$PWD/.r.csv.gasctl-new" -e inject=write:signal=KILL:when=2
	has_gained r.csv unknown
	traced 137 -e inject=/^rename:signal=KILL:when=2
	has_gained r.csv unknown unknown
	traced 137 -e inject=fsync:signal=KILL:when=4
	has_gained r.csv unknown unknown passed
	equal "$(find . -name '.r.csv*')" ""
}

test_a_full_disk_at_the_start_changes_nothing() {
	transmitter
	cp "$DATA/v1.json" r.json
	err=$(prlimit --fsize=$(($(stat -c %s r.json) + 100)) \
		gasctl "${target[@]}" "${QUICK[@]}" --record r.json 2>&1 || echo "status $?")
	says "cannot append to r.json: File too large.*nothing was changed.status 1"
	cmp r.json "$DATA/v1.json"
	traced 1 -e inject=fallocate:error=ENOSPC
	says "No space left"
	sim_has xgardiq writes 0
}

test_a_full_disk_at_the_end_loses_no_result() {
	transmitter
	cp "$DATA/v1.csv" r.csv
	# No room for a copy of the file
	traced 0 -P "$PWD/.r.csv.gasctl-new" -e inject=write:error=ENOSPC:when=2
	has_gained r.csv unknown passed
	out=$(gasctl --json certificate r.csv loop-test -m xgardiq date="$(date -u +%F)")
	json .result '"passed"'
	# No room at all
	traced 1 -e inject=fsync:error=ENOSPC:when=3+
	equal "$(grep '^{' err | jq -r .result)" passed
	has_gained r.csv passed unknown
}

test_links_and_permissions_are_kept() {
	transmitter
	mkdir real
	install -m 640 "$DATA/v1.csv" real/r.csv
	ln -s real/r.csv r.csv
	run 0 "${QUICK[@]}" --record r.csv
	equal "$(stat -c %F r.csv), $(stat -c %a real/r.csv), $(ls -A real)" "symbolic link, 640, r.csv"
	has_gained real/r.csv passed

	cp "$DATA/v1.csv" narrow.csv
	ln narrow.csv second.csv
	run 2 "${QUICK[@]}" --record narrow.csv --technician Nights
	says "lacks the newer columns.*give --record a new file"
	run 0 "${QUICK[@]}" --record narrow.csv
	has_gained second.csv unknown passed
}

# A gasctl of format version 1 keeps the file open throughout a procedure, and takes no lock.
test_a_program_that_has_the_file_open_loses_nothing() {
	transmitter
	cp "$DATA/v1.json" r.json
	exec 8>>r.json
	run 0 "${QUICK[@]}" --record r.json 8>&-
	record 0 '.result = "failed"' >&8
	exec 8>&-
	has_gained r.json unknown passed failed
	out=$(gasctl --json due r.json -d SIM-IQ-0001 || true)
	json 'map(select(.procedure == "loop_test").status)' '["no-date"]'
	run 0 "${QUICK[@]}" --record r.json
	has_gained r.json passed failed passed
}

test_a_stream_gets_only_the_finished_record() {
	transmitter
	equal "$(gasctl "${target[@]}" "${QUICK[@]}" --record /dev/fd/3 3>&1 >/dev/null | jq -r .result)" passed
	run 0 "${QUICK[@]}" --json --record /dev/stdout
	json .stage $'"finished"\n"finished"'
}
