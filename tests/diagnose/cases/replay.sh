# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154,SC2016
# A recording of each model gives the same reading, and a bad one a clear error.

READING='{model, state, conditions, channels}'

# What a read could change: all keys but those that count requests or time.
settings_of() {
	ctl keys "$1" | cut -f 1 |
		grep -vE '^(requests|uptime|time|clock|run_time|zero_due|warmup)='
}

# round_trip INSTRUMENT STATUS STATE CHANNEL VALUE
round_trip() {
	local model=${1%%,*} before recorded

	instrument "$1"
	before=$(settings_of "$model")
	diagnose "$2" -o report
	verdicts differs ""
	json "[.reading.state, .reading.channels.$4.value]" "[\"$3\",$5]"
	json '[.checks[] | select(.verdict == "unchecked") | .next] | length > 0 and all' true
	equal "$(diff <(echo "$before") <(settings_of "$model"))" ""
	sim_has "$model" "writes violations reads.0x2d" "0 0 0"
	recorded=$(jq -c ".reading | [$READING, .alarms, .health]" out)

	replay report
	run 0 -m "$model" --json read
	json "$READING" "$(jq -c '.[0]' <<<"$recorded")"
	diagnose "$2" -m "$model"
	json ".reading | [$READING, .alarms, .health]" "$recorded"
	# All settings can be read from the recording too, but for those that HART 5 lacks.
	[[ $1 == *revision=5* ]] || run 0 -m "$model" get
	sim_has replay "unrecorded last_unrecorded" "0 "
}

table replay round_trip <<'END'
xgardiq | xgardiq,gas=12.5,password=Sesame42 | 0 | ok | gas | 12.5
xgardiq_alarm | xgardiq,gas=45 | 5 | ok | gas | 45
xgardiq_fault | xgardiq,fault=1 | 4 | fault | gas | null
ts4000h | ts4000h,gas=12 | 0 | ok | gas | 12
ts4000h_alarm | ts4000h,gas=70 | 5 | ok | gas | 70
ts4000h_fault | ts4000h,fault=1 | 4 | fault | gas | null
hart | hart,pv=33.5 | 0 | ok | pv | 33.5
hart_5 | hart,revision=5,variables=1 | 0 | ok | pv | 21.5
hart_fault | hart,fault=1 | 4 | fault | pv | null
7911 | 7911,zero_due=0,co2=14.5,o2=0.5 | 0 | ok | co2 | 14.5
7911_warming | 7911,zero_due=0,warmup=1e6 | 4 | warming-up | co2 | null
7911_fault | 7911,zero_due=0,fault=1 | 4 | fault | co2 | null
bright | xgard-bright,gas=7,base=998,multi_value=1 | 0 | ok | gas_lel | 7
bright_alarm | xgard-bright,gas=45 | 5 | ok | gas_lel | 45
bright_fault | xgard-bright,fault=1 | 4 | fault | gas_lel | null
ir700 | ir700,gas=450,crc_low_errors=3 | 0 | ok | gas | 450
ir700_alarm | ir700,gas=3500 | 5 | ok | gas | 3500
ir700_fault | ir700,fault=1 | 4 | fault | gas | null
END

# noisy INSTRUMENT: no two of its replies are alike, and it is found with no model named.
noisy() {
	local recorded

	sim "$1,noise=1"
	diagnose 0 -o report
	recorded=$(jq -c ".reading | $READING" out)
	replay report
	run 0 --json read
	json "$READING" "$recorded"
}

table noisy noisy <<'END'
xgardiq | xgardiq,gas=12
7911 | 7911,co2=14
bright | xgard-bright,gas=7
ir700 | ir700,gas=450
END

# version_1 MODEL CHANNEL READING: these files must load for good.
version_1() {
	replay "$DATA/$1-v1.txt"
	run 0 -m "$1" read "$2"
	prints "$2 +$3"
}

table version_1 version_1 <<'END'
ts4000h | ts4000h | gas | 12 ppm
7911 | 7911 | co2 | 14.5 %vol
ir700 | ir700 | gas | 450 ppm
END

test_described_model_at_another_speed() {
	local description=$TOP/userspace/descriptions/senseair-s8.ini

	sim modbus@254,baud=19200,unset_read_zero=1,input.3=450
	LOSSY=1 diagnose 6 -m "$description" -o report
	found contact differs "--speed 19200 --format 8N1 -a 254"
	json '[.model, .reading.channels.gas.value]' '["senseair-s8",450]'
	sim_has modbus requests.3 0
	replay report
	run 0 -m "$description" --speed 19200 read gas
	prints "450 ppm"
}

test_replay_at_another_address_and_master() {
	sim --replay "$DATA/ts4000h-v1.txt"
	ctl set replay address=5
	run 0 -a 5 -m ts4000h --hart-master secondary read gas
	prints "12 ppm"
	unplug
	sim "replay@9,file=$DATA/ir700-v1.txt"
	run 0 -a 9 read gas
	prints "450 ppm"
}

test_unrecorded_requests() {
	replay "$DATA/ir700-v1.txt"
	run 1 -m ir700 raw 3 0030 0001
	says "exception 2"
	sim_has replay "unrecorded model" "1 ir700"
	matches "$(ctl get replay last_unrecorded)" "03 00 30 00 01"
	ctl set replay missing=ignore
	run 3 -m ir700 raw 3 0030 0001 --repeatable
}

test_unrecorded_password_is_not_kept() {
	instrument xgardiq,password=Sesame42
	diagnose 0 -o report --trace
	lacks "$out$err$(<report)" "Sesame|53 65 73 61"
	sim_has xgardiq "requests.135 requests.137 locked" "0 0 1"
	replay report
	run 2 -m xgardiq set tag=X --password-file - <<<Sesame42
	equal "$(ctl get replay last_unrecorded)" 89
	lacks "$(<tty.frames)" "53 65 73 61"
}

# loads FILE
loads() {
	replay "$1"
	run 0 -m ir700 read gas
	prints "450 ppm"
}

test_files_from_mail_and_windows() {
	local good=$DATA/ir700-v1.txt

	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$good"; } >notepad
	loads notepad
	sed 's/$/\r/' "$good" | iconv -f UTF-8 -t UTF-16 >powershell
	loads powershell
	sed 's/  /\xc2\xa0 /g; s/$/ \n/' "$good" >mail
	loads mail
	grep -v '^#' "$good" | tr '[:lower:]' '[:upper:]' | fold -s -w 24 | tr '\n' '\r' >'wrapped, too'
	unplug
	sim --replay 'wrapped, too'
	run 0 -m ir700 read gas
}

# rejects FILE REGEX
rejects() {
	local status=0

	timeout 60 gassim --replay "$1" >out 2>err || status=$?
	collect $status 2
	says "^gassim: $1$2"
}

# edited SED REGEX
edited() {
	sed "$1" base >bad
	rejects bad "$2"
}

test_damaged_files() {
	# Lines 1 to 7 are the header, and the first request and its reply follow.
	grep -vE '^(#|$)' "$DATA/ir700-v1.txt" >base
	edited '1s/1/2/' ":1: the recording has version 2.*newer"
	edited 1d ":1: not a recording"
	edited '3s/modbus/can/' ":3: protocol takes"
	edited '4s/1/0/' ":4: address takes a whole number from 1 "
	edited 5d ":7: the line 'speed' is missing"
	edited 5p ":6: speed is given twice"
	edited '6s/8N1/7E1/' ":6: format takes"
	edited '8s/ 03 / 04 /' ":8: this .*modbus request.*bytes were changed or lost"
	edited '9s/ ..$//' ":9: this .*modbus reply.*bytes were changed or lost"
	edited '9s/ 03 / 0\x1b /' ":9: '0\?' is not a byte"
	edited 8d ":8: 'reply' has no request"
	edited 9d ":9: the request before this line has no reply"
	edited 8,9d ":[0-9]+: the recording should have [0-9]+ requests, but has"
	edited '$d' ":[0-9]+: the recording is cut short"
	edited '$a request' ":[0-9]+: text follows"
	edited "9s/\$/$(printf ' 00%.0s' {1..600})/" ":9: a frame has at most 528 bytes"
	edited d ":1: .*empty"
	rejects missing ": No such file"
	rejects . ": Is a directory"
	head -c 4096 "$(command -v gassim)" >binary
	rejects binary ":1: not a recording"
}

# repeated COUNT: a recording of the first exchange of ./base, so many times
repeated() {
	awk -v n="$1" 'NR < 8; NR == 8 { request = $0 }
		NR == 9 { for (i = 0; i < n; i++) print request "\n" $0; print "end", n }' base
}

test_limits() {
	grep -vE '^(#|$)' "$DATA/ir700-v1.txt" >base
	repeated 2000 >full
	replay full
	repeated 2001 >over
	rejects over ":4008: a recording has at most 2000 requests"
	truncate -s 4194305 large
	rejects large ": larger than a recording's limit of 4 MiB"
	rejects /dev/zero ": larger than"
}
