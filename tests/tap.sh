# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# TAP for suites written in bash, on the host or in a guest.

tap_count=0 tap_failed=0

# check NAME COMMAND...: one test. The command's output is shown if it fails.
check() {
	local name=$1 output

	shift
	tap_count=$((tap_count + 1))
	if output=$("$@" 2>&1); then
		echo "ok $tap_count $name"
	else
		echo "# ${output//$'\n'/$'\n'# }"
		echo "not ok $tap_count $name"
		tap_failed=1
	fi
}

# equal GOT WANTED
equal() {
	[[ $1 == "$2" ]] && return
	echo "got '$1', wanted '$2'"
	return 1
}

# matches TEXT REGEX
matches() {
	[[ $1 =~ $2 ]] && return
	echo "nothing like '$2' in: $1"
	return 1
}

# eventually COMMAND...: wait for it to succeed, for at most PATIENCE seconds.
eventually() {
	local end=$((SECONDS + ${PATIENCE:-60}))

	until "$@" >/dev/null 2>&1; do
		((SECONDS < end)) || { "$@"; return; }
		sleep 0.2
	done
}

# The plan comes last, so a suite that dies has none.
tap_done() {
	echo "1..$tap_count"
	exit "$tap_failed"
}
