# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC1003,SC2016,SC2154
# The three kinds of file. Those in data/ are of format version 1, and must always load.

test_version_1_line_file() {
	run 0 --json attach --check --config "$DATA/line-v1.conf"
	json '[.tty, .speed, .format, .rs485, .rts, .hart_master, (.instruments[] | map(.))]' \
		'["/dev/line/modbus",9600,"8N2","off","auto","primary",["ir700",1,"boiler-room"],["xgard-bright",12,null]]'
}

test_carrier_detect_is_a_key_and_an_option() {
	sed 's/^rts.*/Carrier = Yes/' "$DATA/line-v1.conf" >line.conf
	run 0 --json attach --check --config line.conf
	json .carrier '"on"'
	run 0 --json attach --check ttyS1 xgardiq --carrier auto
	json .carrier '"auto"'
	refuses "carrier is one of off, on, auto" attach --check ttyS1 xgardiq --carrier dcd
}

test_version_1_settings_files() {
	local model keys wanted

	while IFS=: read -r model keys wanted; do
		LINE=$model instrument "$model"
		run 6 config diff "$DATA/$model-v1.ini"
		LINE=$model sim_has "$model" writes 0
		run 0 config load "$DATA/$model-v1.ini"
		LINE=$model sim_has "$model" "$keys" "$wanted"
		run 0 config diff "$DATA/$model-v1.ini"
	done <<-END
		xgardiq:tag alarm1_level alarm2_latching suppression:GD-101 12.5 1 light
		ts4000h:tag alarm1_level alarm2_level:GD-102 20 45
		7911:vacuum_threshold:180
		xgard-bright:alarm1_level calibration_level:12.5 45
		ir700:alarm1_level hazard_watch:25 1
	END
}

test_version_1_eeprom_file() {
	instrument 7911
	run 0 --json eeprom load "$DATA/eeprom-v1.ini"
	json .written 21
	matches "$(ctl get 7911 eeprom)" '^0102030405060708090A0B0C0D0E0F10DEADBEEF0*7F$'
	run 0 --json eeprom load "$DATA/eeprom-v1.ini"
	json .written 0
}

test_eeprom() {
	local row

	instrument 7911
	refuses "protected" eeprom write 72 01 02
	refuses "count is 1 to 6" eeprom read 250 7
	sim_has 7911 requests 0
	run 0 eeprom write 0x10 de ad
	run 0 eeprom save bench.ini
	run 0 eeprom write 0x10 00ad
	run 0 eeprom load bench.ini
	sim_has 7911 writes 3
	run 0 --json eeprom read 15 4
	json .data '"00 de ad 00"'
	run 0 eeprom read 0x10 2
	read -ra row <out
	run 0 --json eeprom write "${row[@]}"
	json .differed 0
	ctl set 7911 stuck_address=5
	run 1 eeprom write 5 77
}

test_save_restores_only_what_differs() {
	instrument xgardiq
	run 0 set 'long_tag=Kühlraum "2"; #3\' alarm1_level=22
	run 0 config save saved.ini
	run 0 set long_tag=other
	ctl set xgardiq writes=0
	run 0 --json config load saved.ini
	json 'map(.new)' '["Kühlraum \"2\"; #3\\"]'
	sim_has xgardiq writes 1

	cp saved.ini before.ini
	ctl set xgardiq mute=1
	run 3 config save saved.ini
	cmp before.ini saved.ini
}

# edited SCRIPT REGEX: the XgardIQ's file, so changed, is refused like that.
edited() {
	sed "$1" "$DATA/xgardiq-v1.ini" >edited.ini
	refuses "$2" config load edited.ini
}

test_a_bad_file_changes_nothing() {
	instrument xgardiq
	edited 's/^zero_suppression/zero_supression/' "ini:[0-9]+: .*did you mean zero_suppression"
	edited 's/^bump_test_time.*/bump_test_time = 900/' "ini:[0-9]+: .*out of range"
	edited 's/format_version = 1/format_version = 2/' "needs a newer gasctl"
	edited '/format_version/d' "no format_version"
	edited '$a tag = "B"' "tag.* is already on line"
	edited '$a password = x' "is secret"
	edited '$a words' "ini:[0-9]+: neither"
	edited 's/^tag.*/tag = GD #1/' "in quotes"
	edited 's/^tag.*/tag = "\x81"/' "save the file as UTF-8"
	refuses "limit of 256 KiB" config load /dev/zero
	sim_has xgardiq requests 0
	edited 's/"H2S"/"CO"/' 'gas_name "CO", but'
	edited 's/^gas_range = 100/gas_range = 50/' "gas_range"
	edited 's/^alarm2_level.*/alarm2_level = 150/' "150"
	refuses "is for model ir700" config load "$DATA/ir700-v1.ini"
	sim_has xgardiq writes 0
}

test_files_as_people_save_them() {
	local file=$DATA/xgard-bright-v1.ini

	instrument xgard-bright
	{ printf '\xef\xbb\xbf' && cat "$file"; } >bom.ini
	iconv -t UTF-16 "$file" >utf-16.ini
	iconv -t UTF-16BE "$file" >unmarked.ini
	sed 's/$/\r/' "$file" >crlf.ini
	tr '\n' '\r' <"$file" >cr.ini
	tr '[:lower:]' '[:upper:]' <"$file" >upper.ini
	sed 's/12\.5/12,5/; s/^/\t/' "$file" >comma.ini
	for file in *.ini; do
		run 6 --json config diff "$file"
		json 'map([.setting, .new])' '[["calibration_level","45"],["alarm1_level","12.5"]]'
	done
}

test_the_range_and_its_unit_as_people_type_them() {
	instrument xgardiq
	run 0 config save saved.ini
	sed 's/^gas_range.*/gas_range = 100 ppm/; s/^range_unit.*/range_unit = PPM/' saved.ini >typed.ini
	run 0 config diff typed.ini
	edited 's/^gas_range.*/gas_range = 100 %LEL/' 'is for gas_range "100 %LEL"'
}

test_bad_lines() {
	local script cause

	while IFS='|' read -r script cause; do
		sed "$script" "$DATA/line-v1.conf" >line.conf
		refuses "line.conf:.*$cause" attach --check --config line.conf
	done <<-'END'
		s/= 12/= 1/|two instruments have address 1
		s/= 12/= 248/|from 1 to 247
		s/xgard-bright/ts4000h/|different protocols
		s/ir700/ir70/|unknown model
		s/boiler-room/boiler room/|a label is
		s/^speed/rate/|unknown key "rate"
		/^format =/d|give the speed and format
		/^tty/d|no tty
	END
	mkdir lines
	cp "$DATA/line-v1.conf" lines/a.conf
	cp "$DATA/line-v1.conf" lines/b.conf
	run 2 attach --check --config lines
	says "b.conf: an earlier file has /dev/line/modbus"
}

test_config_of_another_instrument_renames_openly() {
	instrument xgardiq,tag=GD-101,long_tag=north
	run 0 config save saved.ini
	ctl set xgardiq tag=GD-9
	run 0 config load saved.ini
	equal "$err" ""

	ctl set xgardiq tag=GD-202 long_tag=south serial_number=OTHER alarm1_level=10
	terminal gasctl "${target[@]}" config load saved.ini
	shows '\[y/N\]'
	keys n Enter
	await status 7
	run 0 config load saved.ini --keep-identity
	equal "$err" ""
	sim_has xgardiq "tag long_tag alarm1_level" "GD-202 south 20"
	run 0 config diff saved.ini --keep-identity
	run 0 config load saved.ini
	says 'warning: .*tag "GD-202" to "GD-101".*--keep-identity'
	sim_has xgardiq tag GD-101
}

test_config_keeps_the_unit_of_a_range() {
	instrument hart,range_unit=35,lower_range=273.15,upper_range=373.15,upper_limit=500
	run 0 config save saved.ini
	grep -x 'range_unit = "\?K"\?' saved.ini
	# As the last release wrote it: the comment has the unit of PV.
	sed '/^range_unit/d; s/# K$/# °C/' saved.ini >older.ini
	run 0 config load older.ini
	says "warning: .*taken to be in K"

	ctl set hart range_unit=0 lower_range=0 upper_range=50
	refuses "range is in K, but the instrument's is in °C" config load saved.ini
	sed 's/# °C$/# bar/' older.ini >pressure.ini
	refuses "seems to be in bar" config load pressure.ini
	sim_has hart writes 0
	sed 's/ # K$/K/' saved.ini >typed.ini
	run 0 config load typed.ini
	sim_has hart "lower_range upper_range" "0 100"
}

test_config_takes_a_unit_as_the_instrument_spells_it() {
	instrument xgard-bright,gas_name=O2,unit=%V/V,range=25,gas=20.9,alarm1_level=19,alarm2_level=23
	run 0 config save saved.ini
	sed 's|^gas_unit.*|gas_unit = %V/V|' saved.ini >spelt.ini
	run 0 config diff spelt.ini
	sed 's|^gas_unit.*|gas_unit = ppm|' saved.ini >other.ini
	refuses 'is for gas_unit "ppm"' config load other.ini
}
