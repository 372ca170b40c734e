# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC1003,SC2154
# What all INI files share: comments, quotes and long lines.

# tty_file LINE: writes line.conf, with LINE as its fourth line.
tty_file() {
	printf '[gaslink]\nformat_version = 1\n[line]\n%b\n[instrument]\nmodel = ir700\n' "$1" >line.conf
}

test_where_a_value_ends() {
	local line tty warning

	while IFS='|' read -r line tty warning; do
		tty_file "$line"
		run 0 --json attach --check --config line.conf
		equal "$(jq -r .tty out)" "$tty"
		if [[ $warning ]]; then
			says "line.conf:4: warning: tty is \"$tty\", .*\"$warning\"$"
		else
			equal "$err" ""
		fi
	done <<-'END'
		tty:/dev/a|/dev/a
		\ttty\t=\t/dev/a\t# the cellar|/dev/a
		\f\ntty = /dev/a ; the cellar|/dev/a
		tty = /dev/a#3;4|/dev/a#3;4
		tty = /dev/pci-0:#3=;4|/dev/pci-0:#3=;4
		tty = /dev/a #3|/dev/a|3
		tty = /dev/a # 3|/dev/a|3
		tty\xa0=\xa0/dev/a|/dev/a
		tty = /dev/a ;3 # spare|/dev/a|3 # spare
		tty = /dev/a=#2 #3|/dev/a=#2|3
		tty = "/dev/a #3" #4|/dev/a #3
		tty = "/dev/a ; b" ; c|/dev/a ; b
		tty = "/dev/a \\; \\"b\\" \\\\"|/dev/a ; "b" \
		tty = '/dev/a #3';4|/dev/a #3
		tty = "/dev/a"\t# the "old" one|/dev/a
		tty = "/dev/a"\xc2\xa0# pasted|/dev/a
		tty = /dev/a\xc2\xa0b|/dev/a b
		tty = “/dev/a #3” # pasted|/dev/a #3
		tty = ‘/dev/a’|/dev/a
		tty = /dev/a # Windows-1252: 20 \xb0C|/dev/a
	END
}

test_a_bad_value_is_refused_with_its_line() {
	local line cause

	while IFS='|' read -r line cause; do
		tty_file "$line"
		refuses "line.conf:4: $cause" attach --check --config line.conf
	done <<-'END'
		tty = "/dev/a|the closing quote is missing
		tty = "/dev/a\\"|the closing quote is missing
		tty = "/dev/a" b|text follows the closing quote
		tty = “/dev/a"|the closing quote is missing
		tty = “/dev/a” b|tty .*“/dev/a” b
		tty = /dev/\x81|a control character
		tty /dev/a|neither
	END
}

# iconv is the reference for every character that the code page has beyond ASCII.
test_windows_1252_is_read_with_a_warning() {
	local code text=''

	for code in {128..255}; do
		[[ " 129 141 143 144 157 " == *" $code "* ]] || printf -v text '%s\\x%x' "$text" "$code"
	done
	for text in "${text:0:240}" "${text:240}"; do
		tty_file "tty = \"/$text\""
		run 0 --json attach --check --config line.conf
		equal "$(jq -r .tty out)" "$(printf '/%b' "$text" | iconv -f WINDOWS-1252)"
		says "^gasctl: line.conf:4: warning: the file is not UTF-8, so tty is read as Windows-1252"
	done
}

test_long_lines() {
	local words path bytes

	printf -v words ' and so on%.0s' {1..1000}
	printf -v path '/dev/serial/by-path/%0200d' 7
	tty_file "#$words\ntty = $path  #$words"
	run 0 --json attach --check --config line.conf
	json .tty "\"$path\""
	tty_file "tty = /dev/a$words"
	refuses "line.conf:4: the value of tty is longer than the limit of 4095 bytes" \
		attach --check --config line.conf

	instrument 7911
	printf -v bytes ' %02X' {1..73}
	printf '[gaslink]\nformat_version = 1\n[eeprom]\n0 =%s\n' "$bytes" >eeprom.ini
	run 0 eeprom load eeprom.ini
	sim_has 7911 eeprom "${bytes// /}"
}
