# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The program as a user runs it. Sourced by run.

gassim=$PWD/build/bin/gassim
manual=$PWD/Documentation/gassim-models.rst
identify='\xff\xff\xff\xff\xff\x02\x80\x00\x00\x82'
# How a TS4000H's reply to it begins; the whole has 29 bytes.
identity=^ffffffffff06800013....fedf89

# in_scratch FUNCTION: only for use under check, which gives it a subshell.
in_scratch() {
	scratch=$(mktemp -d) && cd "$scratch" || return
	started=()
	trap 'kill "${started[@]}" 2>/dev/null; rm -rf "$scratch"' EXIT
	"$1"
}

# start_gassim ARGUMENT...: sets port to what it prints.
start_gassim() {
	local ready

	exec {ready}< <(exec "$gassim" "$@")
	started+=($!)
	read -r -t 60 -u "$ready" port
}

read_reply() {
	timeout 60 head -c 29 | od -An -v -tx1 | tr -d ' \n'
}

identifies_on() {
	matches "$({ printf '%b' "$identify" >&0 && read_reply; } <>"$1")" "$identity"
}

has_counted() {
	equal "$("$gassim" ctl control get "$1" "$2")" "$3"
}

on_a_pty() {
	start_gassim --pty tty --control control --log frames ts4000h && equal "$port" tty &&
		equal "$(stty -F tty speed)" 1200 && identifies_on tty && identifies_on tty &&
		matches "$(<frames)" '^[0-9.]+ request (FF ){5}02 80 00 00 82 # command=0
[0-9.]+ reply .* # command=0 code=0 status=0x00' &&
		kill "${started[0]}" && eventually test ! -L tty -a ! -e control
}

at_the_wrong_speed() {
	local speed sent=0

	start_gassim --control control --fast ts4000h || return
	for speed in 9600 110 1800 1000000; do
		stty -F "$port" "$speed" && printf '%b' "$identify" >"$port" &&
			eventually has_counted line requests $((++sent)) &&
			has_counted line replies 0 || return
	done
	stty -F "$port" 1200 && identifies_on "$port"
}

on_a_socket() {
	start_gassim --socket line --fast ts4000h || return
	for peer in first second; do
		socat "PTY,link=$peer,rawer" UNIX-CONNECT:line >/dev/null 2>&1 &
		started+=($!)
		eventually test -e "$peer" && identifies_on "$peer" && kill $! || return
	done
}

on_a_tty() {
	socat PTY,link=near,rawer PTY,link=far,rawer >/dev/null 2>&1 &
	started+=($!)
	eventually test -e near -a -e far && start_gassim --tty far --control control ts4000h &&
		equal "$(stty -F far speed)" 1200 && identifies_on near &&
		kill "${started[0]}" && eventually test ! -e control
}

ways_to_give_commands() {
	start_gassim --control control 'xgardiq@1,gas=3,id_string=a\, b' line,echo=on &&
		has_counted xgardiq id_string 'a, b' && has_counted line echo on &&
		"$gassim" ctl control set @1 'id_string=x; "y"' &&
		has_counted xgardiq@1 id_string 'x; "y"' &&
		equal "$("$gassim" ctl control 'set @1 gas=4; get @1 gas')" 4 &&
		equal "$(printf 'set @1 gas=5\r\nget @1 gas\r\n' | "$gassim" ctl control)" 5
}

words_stay_words() {
	start_gassim --control control hart &&
		"$gassim" ctl control set hart "tag=a\\" 'message=\"b\ c' 'descriptor=\x41' &&
		equal "$("$gassim" ctl control get hart tag message descriptor)" 'a\x5c "b c A' &&
		fails 2 "'#3' is not KEY=VALUE" ctl control set hart pv=1 '#3'
}

script_in_utf16() {
	local order

	start_gassim --control control hart || return
	for order in LE BE; do
		equal "$(printf '\xef\xbb\xbfset hart long_tag=\xc3\xbc%s\r\nget hart long_tag\r\n' $order |
			iconv -f UTF-8 -t UTF-16$order | "$gassim" ctl control)" "\\xc3\\xbc$order" || return
	done
	printf '%5000s' list | iconv -t UTF-16 | fails 2 'under 4096 bytes' ctl control
}

delayed_error_is_reported() {
	start_gassim --control control hart 2>errors &&
		"$gassim" ctl control after 0 set hart gas=1 &&
		eventually grep -q "^gassim: the command of after failed: hart has no key 'gas'" errors
}

# A default, as a shell reads it, is valid in an argument.
keys_and_help() {
	local setting

	setting=$("$gassim" --keys xgardiq | grep ^firmware_version= | cut -f 1) &&
		eval "start_gassim --control control xgardiq,firmware_version=0,$setting" &&
		has_counted xgardiq firmware_version 'V1 i1.01' &&
		matches "$("$gassim" --keys 7911)" $'\nzero_due=720\t' &&
		matches "$("$gassim" --keys replay)" '^order=last' &&
		matches "$("$gassim" ctl --help)" 'Commands of gassim ctl'
}

# fails STATUS REGEX ARGUMENT...
fails() {
	local output status=0

	output=$(timeout 60 "$gassim" "${@:3}" 2>&1) || status=$?
	equal "$status" "$1" && matches "$output" "^gassim: .*$2"
}

bad_input() {
	echo precious >file
	start_gassim --control control hart &&
		fails 2 'name an instrument' && fails 2 "unknown model 'x'" x &&
		fails 2 'out of range' ir700@0 && fails 2 'line uses HART' hart ir700 &&
		fails 2 'replay needs file=' replay && fails 2 'no, such: No such' --replay 'no, such' &&
		fails 2 'time_scale cannot' --time-scale 0 hart &&
		fails 2 "time_scale cannot be '1,5'" --time-scale 1,5 hart &&
		fails 2 'a.b: No such' --replay 'a\b' &&
		fails 2 'only one of' --pty a --socket b hart &&
		fails 1 'File exists' --pty file hart && fails 1 'not a socket' --socket file hart &&
		fails 1 'not a tty' --tty file hart && fails 1 'in use' --control control hart &&
		fails 1 'no simulator listens' ctl absent list &&
		fails 2 "no key 'gas'" ctl control set hart gas=1 &&
		fails 2 'under 4096 bytes' ctl control "$(printf '%5000s' list)" &&
		equal "$(<file)" precious && has_counted hart pv 21.5
}

after_a_crash() {
	start_gassim --pty tty --control control ts4000h && kill -KILL "${started[0]}" &&
		eventually fails 1 refused ctl control list &&
		start_gassim --pty tty --control control --fast ts4000h && identifies_on tty
}

# run_example REGEX: the example in the manual that has it, as printed. Its first line is gassim.
run_example() {
	local lines words

	mapfile -t lines < <(awk -v RS= -v wanted="$1" '/^ +gassim / && $0 ~ wanted' "$manual")
	((${#lines[@]} > 1)) && read -ra words <<<"${lines[0]%&}" &&
		start_gassim "${words[@]:1}" &&
		PATH=${gassim%/*}:$PATH timeout 300 bash -ec "$(printf '%s\n' "${lines[@]:1}")"
}

example_with_auto_gas() {
	matches "$(run_example auto_gas=1 2>&1; kill "${started[@]}")" 'result +passed'
}

example_with_gas_applied() {
	matches "$(run_example gas=50 2>&1; kill "${started[@]}")" 'result +passed'
}

for title in on_a_pty at_the_wrong_speed on_a_socket on_a_tty ways_to_give_commands \
	words_stay_words script_in_utf16 delayed_error_is_reported keys_and_help bad_input \
	after_a_crash example_with_auto_gas example_with_gas_applied; do
	check "program: ${title//_/ }" in_scratch "$title"
done
