# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The driver's part: loading tables, IIO, and a table's life under running readers.

BUS=/sys/bus/gaslink/devices
UPDATES=/lib/firmware/updates/gaslink

# The port of ./LINE, by default ./tty.
find_port() {
	local name

	name=$(realpath "${LINE:-tty}")
	port=$(grep -lx "pts${name##*/}" "$BUS"/*/tty) && port=${port%/tty}
}

# attach_line SPEED: with no program of ours. Sets port to its directory.
attach_line() {
	ldattach -d -s "$1" -8 -n -1 29 "./${LINE:-tty}" >/dev/null 2>&1 &
	eventually find_port
}

# add LINE_FOR_NEW_DEVICE: which then is the target.
add() {
	echo "$1" >"$port/new_device"
	target=(-d "${port##*/}")
}

use() {
	attach_line 9600
	add "$1"
	model=$1
}

# Sets dir to the port's one IIO device, and stem to the start of its gas channel's attributes.
find_iio() {
	local file label

	for file in "$port"-*/iio:*/in_*_label; do
		read -r label <"$file" || return
		[[ $label == gas || $label == gas_lel ]] && dir=${file%/*} stem=${file%_label} && return
	done
	return 1
}

# The IIO device says the same as gasctl.
becomes() {
	local raw

	eventually gives "$@"
	eventually find_iio
	find_iio
	equal "$(<"$dir/name") $(<"$dir/state") $(<"$dir/error_status")" "$model $1 ${*:3}"
	if [[ $2 == null ]]; then
		equal "$(cat "${stem}_raw" 2>/dev/null || echo withheld)" withheld
	else
		read -r raw <"${stem}_raw"
		[[ $stem != *concentration* ]] || equal "$raw" "$(awk "BEGIN { printf \"%.0f\", $2 * 1000 }")"
	fi
}

# refused LINE_FOR_NEW_DEVICE ERROR REGEX: with one line in the log.
refused() {
	dmesg -c >/dev/null
	matches "$({ echo "$1" >"$port/new_device"; } 2>&1)" "$2"
	matches "$(dmesg)" "^[^"$'\n'"]*$3[^"$'\n'"]*\$"
}

test_alone_a_bad_table_gets_an_errno_and_one_log_line() {
	local table=$UPDATES/my-sensor.bin

	serve 254
	attach_line 9600
	refused my-sensor 'Invalid argument' "unknown model 'my-sensor'"
	refused ../gaslink/s4000c 'Invalid argument' 'unknown model'
	example
	gasctl description install my.ini
	cp "$table" good
	refused 'my-sensor 255' 'out of range' 'takes 1 to 254'
	head -c 300 good >"$table"
	refused my-sensor 'Bad message' 'my-sensor.bin: the table is damaged'
	{ head -c 7 good && printf '\2' && tail -c +9 good; } >"$table"
	refused my-sensor 'Protocol not supported' 'newer format'
	head -c 1000000 /dev/zero | cat good - >"$table"
	refused my-sensor 'File too large' 'limit of 32 KiB'
	cp good "$UPDATES/other.bin"
	refused other 'Bad message' 'is that of my-sensor'

	# A table cannot stand in for a built-in model.
	cp good "$UPDATES/ir700.bin"
	add ir700
	[[ ! -e $port-1/table ]]
	cp good "$table"
	add 'MY-SENSOR label=cellar'
	cmp good "$port-254/table"
	echo my-sensor >"$port/delete_device"
	[[ ! -e $port-254 ]]

	rm "$UPDATES"/{other,ir700}.bin
	mkdir gaslink
	mv "$table" gaslink
	echo "$PWD" >/sys/module/firmware_class/parameters/path
	add my-sensor
	echo >/sys/module/firmware_class/parameters/path
}

has_event() {
	grep -q "thresh.*$1" events
}

test_buffers_events_and_health() {
	local file

	example 's/my-sensor/buffered/'
	gasctl description install my.ini
	input 0=0 1=0 2=0 3=412
	serve 254
	use buffered
	becomes ok 412
	equal "$(<"$dir/health") $(<"$dir/gas_name") ${stem##*/}" "good CO2 in_concentration0_co2"
	equal "$(cat "$dir"/events/*thresh_rising_value 2>/dev/null || true)" 5000000
	equal "$(iio_readdev -T 60000 -b 1 -s 2 "${dir##*/}" "${stem##*/in_}" |
		od -An -td4 | xargs)" "412000 412000"

	for file in "$dir"/events/*_en; do echo 1 >"$file"; done
	iio_event_monitor "/dev/${dir##*/}" >events &
	eventually has_open_iio $!
	input 3=6000
	becomes ok 6000 alarm1
	eventually has_event rising
	input 0=1
	becomes fault null alarm1 fatal_error
	equal "$(<"$dir/health")" failure
}

has_open_iio() {
	[[ $(ls -l "/proc/$1/fd") == *iio:event* ]]
}

test_a_hart_description() {
	sim hart,pv=12.5,pv_unit=161,status.0=0x01
	attach_line 1200
	add smc-5100-it
	model=smc-5100-it
	becomes ok 12.5 more_status
	ctl set hart status.0=0x10
	becomes maintenance null more_status calibrating
}

# One of each kind of reader, each of which comes back when its device has gone.
start_readers() {
	while :; do cat "$port"-254/{model,table} "$port"-254/iio:*/{name,error_status,in_*}; done &
	while :; do iio_readdev -b 1 changing || sleep 0.2; done &
	while :; do iio_event_monitor changing || sleep 0.2; done &
	while :; do gasctl -d "${port##*/}" --json log -i 0.1 >>lines || sleep 0.2; done &
}

test_alone_tables_change_and_go_under_running_readers() {
	local round

	example 's/my-sensor/changing/'
	gasctl description install my.ini
	input 0=0 1=0 2=0 3=100
	serve 254
	use changing
	becomes ok 100
	set +e
	start_readers >/dev/null 2>&1
	set -e

	for round in 2 3 4; do
		example "s/my-sensor/changing/; s/^unit/scale = $round\n&/; s/fatal_error/error$round/"
		target=()
		run 0 description install my.ini
		says "${port##*/}-254 keeps the description that it was added with"
		target=(-d "${port##*/}")
		becomes ok $((100 * (round - 1)))

		echo changing >"$port/delete_device"
		add changing
		becomes ok $((100 * round))
		await lines "\"value\":$((100 * round)),"
	done

	rm "$UPDATES/changing.bin"
	input 0=1
	becomes fault null error4
	await lines error4
	echo changing >"$port/delete_device"
	matches "$({ echo changing >"$port/new_device"; } 2>&1)" 'Invalid argument'
}
