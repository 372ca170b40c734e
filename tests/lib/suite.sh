# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Runs players side by side, and makes their results part of the caller's TAP.

# shellcheck disable=SC2034
INSTRUMENTS=(xgardiq ts4000h 7911 xgard-bright ir700)
declare -A players=()

# patiently COMMAND...: a busy machine can stall the simulator past the protocol's time-out.
# The library then rightly gives up, so that failure alone earns another try.
patiently() {
	local output try

	for try in 1 2 3; do
		output=$("$@" 2>&1) && echo "$output" && return
		[[ $output == *"no reply to"* ]] || break
		echo "# try $try met a time-out"
	done
	echo "$output"
	return 1
}

# start NAME COMMAND...: its output goes into the directory $dir.
start() {
	"${@:2}" >"${dir:?}/$1.tap" 2>&1 &
	players[$1]=$!
}

collect() {
	local name line status

	for name in "${!players[@]}"; do
		wait "${players[$name]}"
		status=$?
		while read -r line; do
			case $line in
			"ok "*) check "$name: ${line#ok * }" true ;;
			"not ok "*) check "$name: ${line#not ok * }" false ;;
			1..*) ;;
			*) echo "# ${line#\# }" ;;
			esac
		done <"$dir/$name.tap"
		((status == 0)) || check "$name ends well" equal "status $status" "status 0"
	done
	players=()
}
