# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What the cases share, on the host and in the guest, besides tests/gasctl/lib.sh.

# serve ARGUMENT...: on a free port of loopback. Sets tcp to that, and server to the process.
serve() {
	rm -f serve.err
	gasctl "${target[@]}" serve --listen 127.0.0.1:0 "$@" 2>serve.err &
	server=$!
	await serve.err 'serving [0-9]+ unit'
	tcp=$(sed -n 's/.*serving .* on 127.0.0.1://p' serve.err)
}

# fetch UNIT TYPE ADDRESS COUNT: by mbpoll, with spaces between the values.
fetch() {
	{ mbpoll -1 -0 -B -o 10 -p "$tcp" -a "$1" -t "$2" -r "$3" -c "$4" 127.0.0.1 2>&1 || true; } |
		sed -nE 's/^\[[0-9]+\]:\s*([^ ]*).*/\1/p; s/.*failed: //p' | xargs
}

# unit_is UNIT "VALID STATE ALARMS HEALTH" VALUE
unit_is() {
	equal "$(fetch "$1" 4 0 4) $(fetch "$1" 3:float 6 1)" "$2 $3"
}

# line_file FILE TTY ITEM...: an ITEM with an = is a key of the section before it, and any other
# is the model of a new [instrument].
line_file() {
	local item

	{
		printf '[gaslink]\nformat_version = 1\n[line]\ntty = %s\n' "$2"
		for item in "${@:3}"; do
			[[ $item == *=* ]] && echo "$item" || printf '[instrument]\nmodel = %s\n' "$item"
		done
	} >"$1"
}

# has_lines FILE COUNT
has_lines() {
	equal "$(wc -l <"$1")" "$2"
}
