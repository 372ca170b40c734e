# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What these cases add to tests/gasctl/lib.sh.

V1_COLUMNS=time,model,serial_number,gas_name,procedure,level,before,after,unit,result,message
# The shortest procedure, for an instrument from "transmitter".
QUICK=(loop-test 12 hold=1 --yes)

transmitter() {
	SCALE=1 instrument "xgardiq${1:+,$1}"
}

# attend STATUS "KEY=VALUE..." "KEY=VALUE..." ARGUMENT...: the simulator gets the first keys when
# gasctl asks for gas, and the second when it asks to remove it.
attend() {
	local applied=$2 removed=$3

	converse "$1" change_gas gasctl "${target[@]}" "${@:4}"
}

# change_gas LINE: the handler of attend.
change_gas() {
	case $1 in
	Apply*Enter.) ctl "set ${target[3]} $applied" && answer ;;
	Remove*Enter.) ctl "set ${target[3]} $removed" && answer ;;
	esac
}

# load FILE: sets out to an array of its records, as another program reads them. A row of CSV
# must have as many cells as the header.
load() {
	if [[ $1 != *.csv ]]; then
		out=$(jq -cRn '[inputs | fromjson]' "$1")
		return
	fi
	out=$(/usr/bin/python3 -S -c 'import csv, json, sys
with open(sys.argv[1], encoding="utf-8-sig", newline="") as file:
    header, *rows = csv.reader(file, delimiter=sys.argv[2], strict=True)
assert len(set(header)) == len(header) and header not in rows
print(json.dumps([dict(zip(header, row, strict=True)) for row in rows]))' "$1" "${2:-,}")
}

# day OFFSET: such as "-3 days"
day() {
	date -d "$1" +%F
}

# record DAYS_AGO [FILTER]: the line of a bump test that passed, changed by that filter of jq.
record() {
	jq -cn --arg time "$(date -u -d "-$1 days" +%FT%TZ)" '
		def day(n): now + n * 86400 | localtime | strftime("%Y-%m-%d");
		{ time: $time, model: "xgardiq", serial_number: "A1", gas_name: "H2S",
		  procedure: "bump", level: 50, before: 48, after: 48, result: "passed", message: "",
		  unit: "ppm", id: $time, stage: "finished", next_due: null, widened: "",
		  left: "unchanged", left_on: "", format_version: 2,
		  gases: [{ gas_name: "H2S", unit: "ppm", level: 50, before: 48, after: 48,
		            pass_low: 40, pass_high: 60, response_time: 12.5 }],
		  readings: [[0, "prepare", 0], [10, "gas", 30], [20, "gas", null], [30, "check", 48],
		             [40, "clear", 0]] } | '"${2:-.}"
}

# xpath EXPRESSION: of the page that gasctl has just printed.
xpath() {
	xmllint --html --xpath "$1" - <<<"$out" 2>/dev/null
}
