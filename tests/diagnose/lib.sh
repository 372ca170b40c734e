# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# What the host's cases share.

# diagnose STATUS ARGUMENT...: with --json. A STATUS of "any" is for an instrument whose
# reading other suites judge.
diagnose() {
	local status=0

	echo "gasctl ${target[*]} --json diagnose ${*:2}"
	gasctl "${target[@]}" --json diagnose "${@:2}" >out 2>err || status=$?
	# These words make the runner repeat a case that a starved simulator has failed.
	[[ -n ${LOSSY:-} ]] || ! grep -q '"timeouts":[1-9]' out || echo "gasctl: had no reply in time"
	collect "$status" "${1/any/$status}"
}

# verdicts VERDICT "NAME...": exactly these checks have it.
verdicts() {
	json "[.checks | to_entries[] | select(.value.verdict == \"$1\") | .key] | join(\" \")" \
		"\"$2\""
}

# found NAME VERDICT [REGEX]
found() {
	matches "$(jq -r ".checks.$1 | \"\(.verdict): \(.found)\"" <<<"$out")" "^$2: .*${3:-}"
}

# replay FILE [KEY=VALUE]: in place of the simulator that runs.
replay() {
	[[ ! -e tty.ready ]] || unplug
	sim "replay,file=$1${2:+,$2}"
}

# table PREFIX FUNCTION: a case for each line "NAME | ARGUMENT | ..." of the standard input.
table() {
	local fields

	while IFS='|' read -ra fields; do
		fields=("${fields[@]# }")
		fields=("${fields[@]% }")
		eval "test_$1_${fields[0]}() { $2 $(printf '%q ' "${fields[@]:1}"); }"
	done
}
