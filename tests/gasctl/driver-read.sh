# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# read and status through the driver.

# field FILE KEY: from a report for people.
field() {
	sed -n "s/^$2  *//p" "$1"
}

# agrees_with_sysfs FILE: a count of gas is 1 ppb.
agrees_with_sysfs() {
	local conditions gas=-

	conditions=$(<"$iio/error_status")
	equal "$(field "$1" state)" "$(<"$iio/state")" || return
	equal "$(field "$1" health)" "$(<"$iio/health")" || return
	# status has the gravest first.
	equal "$(field "$1" conditions | tr ' ' '\n' | sort)" \
		"$(tr ' ' '\n' <<<"${conditions:-none}" | sort)" || return
	[[ $1 == read* ]] || return 0
	! cat "$iio/in_concentration0_raw" >raw 2>/dev/null || gas="$(($(<raw) / 1000)) ppm"
	equal "$(field "$1" gas)" "$gas"
}

sysfs_shows() {
	matches "$(<"$iio/state") $(cat "$iio/in_concentration0_raw" || echo -)" "^$1\$"
}

# is_silent COMMAND...: the driver may still be at a poll, so the caller tries again.
is_silent() {
	local before

	before=$(requests)
	"$@" && equal "$(requests)" "$before"
}

# at_once PAIRS READ_STATUS STATUS_STATUS
at_once() {
	local i

	rm -f read.* status.*
	for ((i = 0; i < $1; i++)); do
		gasctl -d "$port" read >"read.$i" 2>/dev/null && echo 0 >"exit.read.$i" ||
			echo $? >"exit.read.$i" &
		readers+=($!)
		gasctl -d "$port" status >"status.$i" 2>/dev/null && echo 0 >"exit.status.$i" ||
			echo $? >"exit.status.$i" &
		readers+=($!)
	done
	wait "${readers[@]}"
	readers=()
	for ((i = 0; i < $1; i++)); do
		equal "$(<"exit.read.$i") $(<"exit.status.$i")" "$2 $3" &&
			agrees_with_sysfs "read.$i" && agrees_with_sysfs "status.$i" || return
	done
}

# The driver polls only when a new rate is written, so any other request would be gasctl's.
test_read_and_status_agree_with_sysfs_and_send_nothing() {
	local iio pairs change sysfs statuses readers=()

	instrument xgardiq
	iio=/sys/bus/iio/devices/$(iio_of "$port-0")
	while IFS=: read -r pairs change sysfs statuses; do
		read -ra statuses <<<"$statuses"
		ctl "set xgardiq $change"
		echo 0.01 >"$iio/sampling_frequency"
		eventually sysfs_shows "$sysfs"
		eventually is_silent at_once "$pairs" "${statuses[@]}"
	done <<-END
		8:gas=12 calibration_due=1:ok 12000:0 0
		1:gas=45:ok 45000:0 5
		1:fault=1:fault -:0 5
		1:fault=0 gas=3:ok 3000:0 0
		1:state=warming-up:warming-up -:0 4
		1:state=ok gas=4 inhibited=1:maintenance .*:0 4
		1:inhibited=0 gas=25:ok 25000:0 5
	END

	# The driver's value stands until its next poll, whatever the instrument has now.
	ctl set xgardiq gas=0 mute=1
	at_once 1 0 5
	equal "$(field read.0 gas)" "25 ppm"
	echo 0.01 >"$iio/sampling_frequency"
	eventually sysfs_shows "offline -"
	at_once 1 3 5
}

# as_nobody STATUS ARGUMENT...
as_nobody() {
	local status=0

	su nobody -c "gasctl ${*:2}" >out 2>err || status=$?
	collect "$status" "$1"
}

test_read_access_is_enough() {
	instrument ir700,gas=450
	chmod 604 "/dev/$port"
	as_nobody 0 -d "$port" read gas
	prints "gas +450 ppm"
	as_nobody 0 -d "/dev/$port" status
	prints "state +ok"
	as_nobody 3 -d "$port" set warning_level=25
	says "Permission denied"
	sim_has ir700 writes 0

	chmod 600 "/dev/$port"
	as_nobody 0 log --count 1 "$port"
	prints ",ok,,gas,450,"
}

pit_reads() {
	run 0 -d pit read gas && prints "gas +$1 ppm"
}

test_alone_no_target_means_all_instruments() {
	LINE=loop LABEL=pit instrument xgardiq,gas=12.5
	target=()
	run 0 --json read gas
	equal "$out" '{"model":"xgardiq","state":"ok","health":"good","conditions":[],"channels":{"gas":{"value":12.5,"unit":"ppm"}}}'
	run 0 status
	prints '^model +xgardiq'

	sim xgard-bright@1,gas=7 xgard-bright@2,mute=1
	attach ./tty xgard-bright@1=roof xgard-bright@2
	target=()
	eventually polled roof ok
	run 3 status
	prints "^INSTRUMENT +MODEL +STATE +HEALTH +ALARMS +CONDITIONS"
	prints "pit +xgardiq +ok +good +none +none"
	prints "roof +xgard-bright +ok +good +none +none"
	prints "$port-2 +xgard-bright +offline +failure +unknown"
	run 3 --json read gas gas_lel
	prints '\{"instrument":"pit","model":"xgardiq","state":"ok",[^'$'\n'']*"value":12.5,'
	prints '\{"instrument":"'"$port"'-2","model":"xgard-bright","state":"offline",'
	equal "$(wc -l <out)" 3
	refuses "--trace needs one instrument" read --trace
	run 0 -m xgardiq status
	prints '^model +xgardiq'

	LINE=loop ctl set xgardiq gas=25
	eventually pit_reads 25
	eventually run 5 status
	run 5 --json status
	prints '"instrument":"pit",[^}]*"alarms":\[1\],"alarms_known":true'
	run 3 -d "$port" status
	lacks "$out" pit
	run 3 -d "pts$(basename "$(realpath tty)")" status
	prints "roof +xgard-bright +ok.*$port-2 +xgard-bright +offline"
	lacks "$out" pit
	run 3 -d ./tty status
	says "$port"

	ctl set xgard-bright@2 mute=0
	eventually polled "$port-2" ok
	run 0 read gas gas_lel
	prints "instrument +pit.*gas +25 ppm.ALARM +1"
	run 4 read gas
	says "roof has none of these channels; its main one is gas_lel"
	refuses 'no instrument has a channel "gs"' read gas gs
}
