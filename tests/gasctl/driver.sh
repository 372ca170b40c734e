# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The cases that need the driver. They share it, so each names its own instruments.

test_attach_a_version_1_file() {
	attach --config "$DATA/line-v1.conf"
	equal "$(<attached)" "$port: /dev/line/modbus 9600 8N2 ir700@1=boiler-room xgard-bright@12"
	eventually polled boiler-room ok
	eventually polled "$port-12" ok
	run 0 -d "$port" list
	prints "$port-1 +ir700 +1 +boiler-room +iio:device[0-9]+ +ok"
	run 0 -d boiler-room info
	prints "gas_range +5000"
	run 0 -d "$port" -a 12 read
	prints "gas_lel +7 %LEL"
	run 0 -d "$port" scan --addresses 11-12
	prints "xgard-bright +12 +modbus"
	run 0 -d "$port" read
	prints "^instrument +boiler-room.*gas +450 ppm.*instrument +$port-12.*gas_lel +7 %LEL"
	run 2 -d "$port" info
	run 3 -d /dev/line/modbus read
	says "$port"
	run 3 attach /dev/line/modbus ir700
	says "$port"
	run 0 metrics --channels gas_lel /dev/line/modbus
	prints 'channel="gas_lel",unit="%LEL"\} 7'

	kill "$attached"
	wait "$attached"
	# The tty is marked, so that the next program waits for a reply to the driver's last poll.
	matches "$(stty -F /dev/line/modbus -a)" 'line = 0;.*eol = G;'
	run 0 -d /dev/line/modbus -m ir700 --format 8N2 read gas
	prints "450 ppm"
	matches "$(stty -F /dev/line/modbus -a)" 'eol = <undef>'
}

test_attach_outlives_a_replug() {
	attach --persist ttyUSB0 7911=bench
	eventually polled bench ok
	start log --interval 0.5 --channels co2,lambda bench
	await out ',bench,7911,ok,,co2,14.5,%vol,'
	host usb pull
	await out ',bench,7911,offline,,co2,,%vol,'
	await attach.err "hung up"
	host sim usb set 7911 co2=13
	host usb plug
	await out ',bench,7911,ok,,co2,13,%vol,'
	finish 0 INT
	lacks "$out" ',co2,0,'
}

# The driver takes 64 instruments on a line.
test_a_refused_instrument_does_not_stop_the_others() {
	sim ir700@1
	run 1 attach ir700@{1..65}
	says "ir700@65 is not polled"
	attach --persist ./tty ir700@{1..65}
	matches "$(<attach.err)" "ir700@65 is not polled"
	matches "$(<attached)" "ir700@64$"
	eventually polled "$port-1" ok
}

test_the_name_of_a_tty_selects_its_port() {
	instrument ir700,gas=450
	target=(-d "$(<"/sys/bus/gaslink/devices/$port/tty")")
	run 0 read gas
	prints "450 ppm"
	target=(-d nowhere)
	run 0 list
	says "no port or instrument matches"
}

test_the_name_of_an_iio_device_selects_its_instrument() {
	local iio

	sim ir700@1,gas=450 ir700@2,gas=70
	attach ./tty ir700@1 ir700@2
	eventually polled "$port-1" ok
	eventually polled "$port-2" ok
	iio=$(iio_of "$port-2")
	target=(-d "$iio")
	run 0 list
	prints "$port-2 .* $iio +ok"
	lacks "$out" "$port-1"
	run 0 read gas
	prints "gas +70 ppm"
	lacks "$out" "450 ppm"
	run 0 log --count 2 --channels gas
	prints ",gas,70,ppm"
	lacks "$out" ",gas,450,"
	run 0 monitor --count 1 --protocol modbus
	refuses "that port uses modbus, not hart" monitor --protocol hart
	refuses "that port uses modbus, not hart" monitor --poll --protocol hart
	refuses "that port uses modbus, not hart" scan --protocol hart
}

test_commands_on_a_port() {
	instrument ir700
	run 0 config load "$DATA/ir700-v1.ini"
	sim_has ir700 alarm1_level 25
	ctl "set ir700 log_event=alarm; set ir700 log_event=fault; set ir700 log_event=fault"
	gasctl -d "$port" events fault >faults &
	run 0 events alarm
	wait $!
	equal "$(cat out faults | cut -c1-8 | xargs)" "LOG I alarm 0 LOG I fault 0 fault 1"
	run 0 raw 3 0004 0001
	prints "02 02 bc"
	refuses "detach the line" set speed=19200 --yes
	ctl set ir700 gas=1300
	eventually run 5 status

	# A hang-up ends attach.
	unplug
	pid=$attached
	finish 3
}

driver_has_alarm() {
	[[ $(gasctl log --count 1 "$port") == *alarm1* ]]
}

test_status_shows_the_alarm_that_the_driver_holds() {
	instrument ir700,gas=2000
	eventually driver_has_alarm
	ctl set ir700 mute=1 gas=0
	eventually polled "$port" offline
	run 5 status
	prints "state +offline.*alarms +1"
	ctl set ir700 mute=0
	eventually polled "$port" ok
	run 0 status

	LINE=b instrument xgardiq,gas=25
	eventually driver_has_alarm
	LINE=b ctl set xgardiq fault=1
	eventually polled "$port" fault
	# The condition marks the first poll after the change.
	LINE=b ctl set xgardiq gas=0 calibration_due=1
	eventually grep -qw calibration_due "/sys/bus/iio/devices/$(iio_of "$port-0")/error_status"
	run 5 status
	run 0 read
	prints "state +fault.*ALARM +1"
}

test_an_alarm_outlives_its_iio_device() {
	local bus=/sys/bus/gaslink/devices

	LABEL=shaft instrument ir700,gas=2000
	start log --interval 0.5 --channels gas
	await out ',shaft,ir700,ok,1,gas,2000,'
	echo ir700 >"$bus/$port/delete_device"
	await out ',shaft,ir700,offline,1,'

	# The new device has measured nothing, and knows of no alarm.
	ctl set ir700 gas=0 state=warming-up
	echo ir700 label=shaft >"$bus/$port/new_device"
	await out ',shaft,ir700,warming-up,1,'
	lacks "$(<out)" ',shaft,ir700,(offline|warming-up),,'
	ctl set ir700 state=ok
	await out ',shaft,ir700,ok,,gas,0,'
	finish 0 TERM
}

test_monitor_blanks_another_programs_password() {
	instrument xgardiq,password=Sesame42
	gasctl -d "$port" monitor --pcap loop.pcap >frames &
	await frames "reply from"
	run 0 set tag=GD-101 --password-file - <<<Sesame42
	await frames "reply.*command 18"
	kill $!
	wait $!
	matches "$(<frames)" "command 137"
	lacks "$(<frames) $(tr -d '\0' <loop.pcap)" "53 65 73|Sesame"
	sim_has xgardiq "tag locked" "GD-101 1"
}

# without_ports COMMAND...: gasctl then has only sysfs, as for a user who may not open a port.
without_ports() {
	unshare -m sh -c 'mount -t tmpfs none /dev && touch /dev/null && exec "$@"' - "$@"
}

same_health() {
	without_ports gasctl --json log --count 1 "$port" >logged &&
		run 0 --json status &&
		equal "$(grep -oE '"(health|alarms_known)":[^,]*' logged | sort)" \
			"$(grep -oE '"(health|alarms_known)":[^,]*' out | sort)"
}

# IIO has other units than people have.
test_iio_and_the_library_agree() {
	local model channel value unit

	for model in 7911,co2=14.5,hexane=80,no=300,tach=40000,aux1=2 ts4000h,gas=12 hart; do
		LINE=${model%%,*} instrument "$model"
		run 0 read
		tail -n +5 out | while read -r channel value unit; do
			printf '%s,%.5g,%s\n' "$channel" "$value" "$unit"
		done | sort >asked
		without_ports gasctl log --count 1 "$port" >out
		tail -n +2 out | cut -d, -f7-9 | while IFS=, read -r channel value unit; do
			[[ $channel == lambda ]] || printf '%s,%.5g,%s\n' "$channel" "$value" "$unit"
		done | sort >logged
		test -s asked
		diff asked logged
		# A 7911 begins to ask for a zero, perhaps between the two reads.
		eventually same_health
		kill "$attached"
	done
}

# It lists the devices once, and gives up if one goes meanwhile.
start_iiod() {
	iiod >iiod.log 2>&1 &
	eventually iio_info -u "$1"
}

last_row_has() {
	matches "$(tail -n 1 out)" "$1"
}

test_alone_several_uris() {
	local a=ip:127.0.0.1 b=ip:localhost dead=ip:127.0.0.1:1

	LABEL=pit instrument xgardiq,gas=25
	target=()
	start_iiod "$a"
	run 3 log --count 1 --channels gas -m xgardiq "$a" "$b" local: "$dead"
	for source in "$a" "$b" local:; do
		prints ",$source,pit,xgardiq,ok,1,gas,25,ppm,alarm1"
	done
	prints ",$dead,,,offline,"
	says "$dead: cannot connect"

	terminal gasctl watch -m xgardiq "$a" "$b"
	shows "pit +ok +ALARM 1 +25 ppm +$a.*pit +ok +ALARM 1 +25 ppm +$b"
	ctl set xgardiq mute=1
	shows "pit +offline +ALARM 1 +-- +$a.*pit +offline +ALARM 1 +-- +$b"
	keys q
	await status '^0$'

	# A program that starts in the outage learns of the alarm too.
	run 0 metrics "$a"
	prints 'gaslink_alarm\{[^}]*"pit"[^}]*level="1"\} 1'
	lacks "$out" 'gaslink_reading\{[^}]*"pit"'

	# Another instrument under the same device number does not get the label.
	ctl set xgardiq mute=0
	start log --interval 0.5 --channels gas -m xgardiq "$a"
	await out ',pit,xgardiq,ok,1,gas,25,'
	ctl set xgardiq mute=1
	eventually last_row_has ',pit,xgardiq,offline,1,'
	ctl set xgardiq device_id=77 serial_number=OTHER gas=3 mute=0
	await out ',iio:device[0-9]+,xgardiq,ok,,gas,3,'
	finish 0 TERM
	lacks "$out" ',pit,xgardiq,ok,,'
}

is_stuck_on_a_pipe() {
	grep pipe_write "/proc/$1/task"/*/wchan
}

# A link to nothing stands for the device. libiio's complaint of it waits in a full pipe.
test_another_device_goes_while_libiio_lists_them() {
	instrument ir700,gas=450
	mkdir devices
	ln -s "$(realpath "/sys/bus/iio/devices/$(iio_of "$port-1")")" devices
	ln -s gone devices/iio:device999
	mkfifo complaints
	exec 8<>complaints
	timeout 60 head -c 65536 /dev/zero >&8
	unshare -m sh -c 'mount --bind devices /sys/bus/iio/devices && mount -t tmpfs none /dev &&
		touch /dev/null && exec "$@"' - \
		gasctl log --count 1 --channels gas "$port" >out 2>complaints 8>&- &
	pid=$!
	eventually is_stuck_on_a_pipe "$pid" || { kill -KILL "$pid" && false; }
	rm devices/iio:device999
	head -c 65536 <&8 >/dev/null
	touch err
	finish 0
	prints ',ir700,ok,,gas,450,'
}

# IR700s have no serial number, so nothing but the label tells them apart.
test_alone_remote_labels_follow_a_swap() {
	local uri=ip:127.0.0.1 driver=/sys/bus/gaslink/drivers/gaslink-iio first second number

	sim ir700@1,gas=2000 ir700@2,gas=0
	attach ./tty ir700@1=pit ir700@2=roof
	eventually polled pit ok
	eventually polled roof ok
	target=()
	start_iiod "$uri"
	start log --interval 0.5 --channels gas "$uri"
	await out ',pit,ir700,ok,1,gas,2000,'

	first=$port-1 second=$port-2
	[[ $(iio_of "$first") < $(iio_of "$second") ]] || first=$port-2 second=$port-1
	number=$(iio_of "$first")
	echo "$first" >$driver/unbind
	echo "$second" >$driver/unbind
	echo "$second" >$driver/bind
	echo "$first" >$driver/bind
	equal "$(iio_of "$second")" "$number"

	ctl set ir700@1 gas=2100
	await out ',pit,ir700,ok,1,gas,2100,'
	finish 0 TERM
	lacks "$out" ',pit,ir700,ok,,|,roof,ir700,ok,1,'
	run 0 metrics "$uri"
	prints 'gaslink_alarm\{[^}]*"pit"[^}]*level="1"\} 1'
	prints 'gaslink_alarm\{[^}]*"roof"[^}]*level="1"\} 0'
}

trigger_is() {
	equal "$(<"/sys/class/tty/$(basename "$(realpath /dev/line/spare)")/rx_trig_bytes")" "$1"
}

# Alone, and with job control, since other jobs in the background ignore SIGINT.
test_alone_each_way_out_puts_the_uart_back() {
	local signal status words

	set -m
	target=(-d /dev/line/spare -m ir700)
	trigger_is 8
	while read -r signal status words; do
		read -ra words <<<"$words"
		start "${words[@]}"
		eventually trigger_is 1
		case ${words[0]} in
		zero) await err "Go on" ;;
		log) await out ,ok, ;;
		monitor) eventually test -s capture ;;
		esac
		finish "$status" "$signal"
		trigger_is 8
	done <<-END
		INT 130 set address=7
		TERM 143 set address=7
		HUP 129 set address=7
		INT 7 zero
		INT 0 attach
		TERM 0 attach
		HUP 0 attach --persist
		HUP 0 log
		TERM 0 monitor --pcap capture
	END

	gasctl "${target[@]}" log --interval 0.1 | head -n 1
	trigger_is 8
	run 2 log --output none/gas.csv
	trigger_is 8
	run 2 log ./none
	trigger_is 8
	target=(-d /dev/line/spare)
	start log ir700@1 ir700@2
	await out ,ok,
	finish 0 INT
	trigger_is 8
}
