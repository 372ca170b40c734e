# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# What the cases share, on the host and in the guest, beside tests/gasctl/lib.sh.

# build_server: on the host. Sets SERVER.
build_server() {
	SERVER=$BUILD/descriptions/modbus-server
	mkdir -p "${SERVER%/*}"
	[[ $SERVER -nt $TOP/tests/descriptions/server.c ]] && return
	cc -O1 -Wall -Werror -D_GNU_SOURCE -o "$SERVER.$$" "$TOP/tests/descriptions/server.c" \
		-lmodbus && mv "$SERVER.$$" "$SERVER"
}

# put FUNCTION ADDRESS=VALUE...: the registers change together.
put() {
	local pair

	{
		[[ ! -e registers ]] || echo "$(<registers)"
		for pair in "${@:2}"; do echo "$1 ${pair/=/ }"; done
	} >next
	mv next registers
}

holding() {
	put 3 "$@"
}

input() {
	put 4 "$@"
}

# serve ADDRESS [MOST_REGISTERS]: on ./tty
serve() {
	modbus-server tty "$1" "${2:-125}" registers >requests &
	eventually test -e tty
	target=(-d ./tty)
}

# gives STATE VALUE [CONDITION]...: what gasctl reads now; VALUE is that of the main channel.
gives() {
	local conditions=''

	(($# < 3)) || conditions=$(printf '"%s",' "${@:3}")
	out=$(gasctl "${target[@]}" --json read) || true
	prints "\"state\":\"$1\"" && prints "\"conditions\":\[${conditions%,}\]" || return
	[[ $1 == offline && $out == *'"channels":{}'* ]] ||
		prints "\"channels\":\{\"[a-z_]+\":\{\"value\":${2//./\\.},"
}

# The description in the manual, which the cases change.
example() {
	sed "${1:-}" "$DATA/example.ini" >my.ini
}
