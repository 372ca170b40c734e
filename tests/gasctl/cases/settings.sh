# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# Settings, actions and raw requests.

test_set_and_get() {
	instrument xgardiq
	run 0 --json set TAG=gd-101 alarm1-level=25,5 alarm2_level=40
	json 'map([.setting, .old, .new])' '[["tag","GASSIM","GD-101"],["alarm1_level","20","25.5"]]'
	sim_has xgardiq "tag alarm1_level writes" "GD-101 25.5 2"
	run 0 set tag GD-101
	prints already
	run 0 set tag=other --dry-run
	sim_has xgardiq writes 2
	run 0 --json get alarm1_level alarm1_latching
	json . '{"alarm1_level":{"value":25.5,"unit":"ppm"},"alarm1_latching":{"value":false,"unit":""}}'
	run 0 get
	prints $'\ntag +GD-101\n'
	run 0 settings alarm1_on_delay
	prints 'max +300'
}

test_bad_settings_send_nothing() {
	instrument xgardiq
	refuses "did you mean alarm1_level" set alarm1_levl=3
	refuses 'unknown setting or action "colour".*gasctl settings lists' get colour
	refuses "301 is out of range" set tag=ok alarm1_on_delay=301
	refuses "ambiguous" set alarm1_level=2,500
	refuses "alarm1_level" set alarm1_level=nan
	refuses "longer than 8" set tag=123456789
	refuses "given twice" set tag=a tag=b
	refuses "needs a value" set tag
	refuses "can only be read" set pv=3
	refuses "is an action" set inhibit=on
	refuses "is a setting" "do" tag
	refuses "needs its argument" "do" inhibit
	refuses "is secret" set password=Sesame42
	refuses "carries the password" raw 137 41
	refuses "hexadecimal" raw 3 xy
	refuses "neither now nor a time" clock 2025-02-30T00:00:00Z
	refuses "out of range" -a 64 read
	sim_has xgardiq requests 0
}

test_a_change_is_not_sent_twice() {
	instrument xgardiq
	ctl inject drop command=18
	run 8 set tag=lost
	says "outcome is unknown"
	ctl inject drop command=17
	run 8 raw 17 820820 820820 820820 820820 820820 820820 820820 820820
	ctl inject drop command=1
	run 0 raw 1 --repeatable
	sim_has xgardiq "requests.18 requests.17" "1 1"
	(($(ctl get xgardiq requests.1) >= 2))
}

test_dangerous_changes_ask_first() {
	instrument ir700
	run 7 set address=7 <<<n
	sim_has ir700 writes 0
	run 0 set address=7 <<<y
	says "now at .*address 7"
	run 0 -a 7 set speed=19200 --yes
	says "19200"
	run 0 -a 7 --speed 19200 "do" clear_events --yes

	LINE=bench instrument 7911
	run 7 raw 0x49
	LINE=bench sim_has 7911 loader 0
}

test_passwords() {
	instrument xgardiq,password=Sesame42
	refuses "--password-file" set tag=a
	refuses "password is wrong" set tag=a --password-file - <<<Sesame43
	refuses "no terminal" set tag=a --ask-password
	printf '\xef\xbb\xbfSesame42\r\n' >old
	echo Barley7 >new
	run 0 set password --secret-file new --password-file old --yes
	lacks "$out$err" "Sesame|Barley"
	sim_has xgardiq "password locked" "Barley7 1"
}

test_alarms_and_clock() {
	SCALE=1 instrument ts4000h,alarm1_latching=1
	run 0 --json alarm 1 20
	json . '{"alarm1":{"value":20,"unit":"ppm"}}'
	ctl set ts4000h gas=25
	run 5 status
	ctl set ts4000h gas=0
	run 5 status
	run 0 acknowledge
	run 0 status
	run 0 clock 2025-03-31T16:05:00+02:00
	prints "2025-03-31T14:0[5-9]"
}

test_raw() {
	instrument ir700
	run 0 --json raw 3 0004 0001
	json . '{"code":0,"status":0,"data":"02 02 bc"}'
	run 1 --json raw 3 7000 0001
	json .code 2
}

test_levels_are_typed_with_units() {
	SCALE=1 instrument xgardiq
	run 0 --json alarm 1 25ppm
	json .alarm1.value 25
	run 0 alarm 1 0,0015 %vol
	sim_has xgardiq alarm1_level 15
	refuses "cannot be converted to ppm" alarm 1 "20 %LEL"
	run 0 --json set "alarm2_level=45000 ppb" fault_current=3
	json '.[0]' '{"setting":"alarm2_level","old":"40","new":"45","unit":"ppm"}'
	run 0 set alarm2_level=45ppm
	prints already
	refuses "cannot be converted to ppm" set alarm2_level=45%LEL
	run 0 clock "2026-12-24 10:00"
	prints "2026-12-24T10:0"
}

test_typed_forms() {
	instrument xgardiq
	run 0 set fault_current=2 long_tag=$'Ku\xcc\x88hlraum'
	run 0 --json get fault_current long_tag
	json 'map(.value)' '["2mA","Kühlraum"]'
	run 0 alarm 1 "25 ppm"
	sim_has xgardiq alarm1_level 25
	run 0 calibrate 25ppm tolerance=10% timeout=10s --dry-run
	matches "$out$err" "test gas of 25 ppm"
	run 0 loop-test 12mA --dry-run
	matches "$out$err" "held at 12 mA"
	refuses 'unknown option "colour".*--dry-run lists' zero colour=red
}

# set_takes_what_get_prints MODEL[,KEY=VALUE]... [REGEX]: each writable setting is typed back
# with its unit, as arguments and in a file. What get prints must match REGEX.
set_takes_what_get_prints() {
	local name value kinds changes=()

	# A clock must read back within the real time that has passed, so it may not run fast.
	SCALE=1 instrument "$1"
	run 0 --json settings
	kinds=$(jq -r '.[] | select(.flags | contains(["read", "write"])) | " \(.name) "' out)
	run 0 config save saved.ini
	sed '/^\[settings\]/q' saved.ini >typed.ini
	run 0 get
	prints "${2:-.}"
	while read -r name value; do
		[[ $kinds == *" $name "* ]] || continue
		changes+=("$name=$value")
		echo "$name = \"$value\"" >>typed.ini
	done <out
	equal "${#changes[@]}" "$(wc -l <<<"$kinds")"

	# The clocks have moved on meanwhile.
	run 0 --json set "${changes[@]}"
	json 'map(.setting) - ["clock", "run_time"]' '[]'
	run 0 --json config load typed.ini
	json 'map(.setting) - ["clock", "run_time"]' '[]'
	unplug
}

test_set_takes_what_get_prints() {
	local model

	for model in xgardiq ts4000h hart 7911 xgard-bright ir700; do
		set_takes_what_get_prints "$model"
	done
}

test_set_takes_what_get_prints_for_unset_values() {
	set_takes_what_get_prints xgard-bright,last_zero=3600 'zero_time +1970.*calibration_time +-'
	set_takes_what_get_prints xgard-bright,initialising=1 'alarm1_level +0'
	set_takes_what_get_prints hart,revision=5,date=000000 'date +-.*long_tag +-'
	set_takes_what_get_prints ts4000h,sensor=17 'sensor_type +code_17'
}

test_unset_values_are_not_written() {
	instrument xgardiq
	refuses 'date: "-" is not a date' set tag=a date=-
	refuses "0 is out of range" set "alarm1_off_level=0 ppm"
	refuses "code_7.* is not one of" set zero_suppression=code_7
	refuses "the year must be from 2013" set clock=2000-01-01T00:00:00Z
	sim_has xgardiq writes 0
	run 0 set tag=-
	sim_has xgardiq tag -
}

test_a_time_can_be_cleared() {
	instrument xgard-bright,last_zero=1743429900
	run 0 --json set zero_time -
	json 'map([.old, .new])' '[["2025-03-31T14:05:00Z",null]]'
	sim_has xgard-bright last_zero 0
}

test_a_unit_may_be_the_next_argument() {
	instrument xgardiq
	run 0 set alarm1_level 25 ppm
	run 0 set alarm1_on_delay=2 min fault_current=3 mA tag=7
	sim_has xgardiq "alarm1_level tag" "25 7"
	run 0 --json get alarm1_on_delay fault_current
	json 'map(.value)' '[120,"3mA"]'
	refuses "cannot be converted to ppm" set alarm1_level 26 %LEL
	refuses "tag needs a value" set alarm1_on_delay=5 tag
	refuses 'unknown setting or action "ppm"' set tag=8 ppm
	run 0 calibrate 0.0025 %vol timeout=1 min --dry-run
	says "test gas of 25 ppm"
	refuses '"50" is not NAME=VALUE' calibrate 25 50 --dry-run
	run 0 "do" fixed_current 12000 uA --yes
	sim_has xgardiq fixed_current 12
}

test_no_reply_names_the_next_step() {
	instrument ir700
	run 3 -a 5 get
	says "address 5: no reply .*run gasctl diagnose"
}

test_set_points_to_alarm() {
	instrument xgardiq
	run 2 set alarm1_level=5
	says "gasctl alarm 1 LEVEL"
	LINE=bus instrument ir700
	run 2 set alarm_level=2000
	says "gasctl alarm 2 LEVEL"
}

test_alarms_out_of_order_are_questioned() {
	instrument xgard-bright,range=500,alarm2_level=100
	terminal gasctl "${target[@]}" alarm 1 300
	shows 'only after alarm 2.*\[y/N\]'
	keys n Enter
	await status 7
	sim_has xgard-bright writes 0

	run 0 set alarm1_level=200 --dry-run
	says "warning: alarm 1 at 200"
	run 0 alarm 1 300
	says "warning: alarm 1 at 300 %LEL would be set only after alarm 2 at 100"
	run 0 set alarm1_level=200
	says "warning: alarm 1 at 200"
	sim_has xgard-bright alarm1_level 200
	run 0 set alarm1_level=300 alarm2_level=400
	equal "$err" ""
}
