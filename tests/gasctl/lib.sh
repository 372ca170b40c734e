# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# What the cases share, on the host and in the guest. A case is a function named test_*.
# It runs under set -e, in an empty directory of its own.

SKIPPED=77
# What run puts before its arguments.
target=()
out='' err='' pid=''

# sim ARGUMENT...: a simulator on the pty ./LINE, by default ./tty, which becomes the target.
sim() {
	local line=${LINE:-tty}

	gassim --pty "$line" --control "$line.control" --log "$line.frames" --fast \
		--time-scale "${SCALE:-50}" "$@" >"$line.ready" &
	echo $! >"$line.pid"
	eventually test -s "$line.ready"
	target=(-d "./$line")
}

# instrument MODEL[@ADDRESS][,KEY=VALUE]... [ARGUMENT]...: the same, with the model named.
instrument() {
	sim "$@"
	target+=(-m "${1%%[@,]*}")
}

unplug() {
	local simulator

	simulator=$(<"${LINE:-tty}.pid")
	kill "$simulator"
	wait "$simulator" || true
	rm "${LINE:-tty}.ready"
}

ctl() {
	gassim ctl "${LINE:-tty}.control" "$@"
}

# sim_has MODEL "KEY..." "VALUE..."
sim_has() {
	equal "$1 $2 $(ctl "get $1 $2")" "$1 $2 $3"
}

# How many the simulator has had.
requests() {
	grep -c ' request ' "${LINE:-tty}.frames"
}

# Holding the tty's lock makes a command wait for as long as the case likes.
hold_lock() {
	exec 8<./tty
	flock 8
}

# has_open PID FILE: gasctl does, and not the shell that is about to run it.
has_open() {
	local fd

	[[ $(<"/proc/$1/comm") == gasctl ]] || return
	for fd in "/proc/$1/fd"/*; do [[ $fd -ef $2 ]] && return; done
	return 1
}

# collect STATUS WANTED
collect() {
	out=$(<out) err=$(<err)
	[[ $1 == "$2" ]] && return
	printf 'exit status %s, wanted %s\n%s\n%s\n' "$1" "$2" "$out" "$err"
	return 1
}

# run STATUS ARGUMENT...: gasctl must exit with that. Sets out and err.
run() {
	local status=0

	echo "gasctl ${target[*]} ${*:2}"
	gasctl "${target[@]}" "${@:2}" >out 2>err || status=$?
	collect "$status" "$1"
}

# start ARGUMENT...: the same in the background, reading what "answer" says. Sets pid.
start() {
	echo "gasctl ${target[*]} $* &"
	rm -f answers out err
	mkfifo answers
	exec 7<>answers
	gasctl "${target[@]}" "$@" <answers >out 2>err 7>&- 8>&- &
	pid=$!
}

answer() {
	echo "${1:-}" >&7
}

# converse STATUS HANDLER COMMAND...: runs a procedure, which must exit with STATUS. Confirms its
# plan, then calls HANDLER with each line of its standard error, so that HANDLER can "answer".
# Sets pid, out and err.
converse() {
	local line status=0

	echo "$SECONDS s: ${*:3}"
	rm -f answers said err
	mkfifo answers said
	exec 7<>answers
	"${@:3}" <answers >out 2>said 7>&- &
	pid=$!
	answer y
	while IFS= read -r line; do
		echo "$line" >>err
		"$2" "$line" || return
	done <said
	wait "$pid" || status=$?
	collect "$status" "$1"
}

# finish STATUS [SIGNAL]
finish() {
	local status=0

	[[ -z ${2:-} ]] || kill "-$2" "$pid"
	wait "$pid" || status=$?
	collect "$status" "$1"
}

# await FILE REGEX
await() {
	eventually grep -qE -- "$2" "$1" && return
	echo "nothing like '$2' in $1: $(<"$1")"
	return 1
}

prints() {
	matches "$out" "$1"
}

says() {
	matches "$err" "$1"
}

# lacks TEXT REGEX
lacks() {
	[[ ! $1 =~ $2 ]] && return
	echo "'${BASH_REMATCH[0]}' should not be in: $1"
	return 1
}

# json FILTER WANTED
json() {
	equal "$(jq -c "$1" <<<"$out")" "$2"
}

# refuses REGEX ARGUMENT...: as bad input, in one line, with no report.
refuses() {
	run 2 "${@:2}"
	says "^gasctl: [^"$'\n'"]*$1[^"$'\n'"]*\$"
	equal "$out" ""
}

# terminal COMMAND...: run it in a terminal of 80x24. Its exit status goes to ./status.
terminal() {
	tmux -S tmux -f /dev/null -D &
	eventually test -S tmux
	tmux -S tmux new-session -d -x 80 -y 24 \
		bash -c 'trap : INT; "$@"; echo $? >status; read -r' - "$@"
}

keys() {
	tmux -S tmux send-keys "$@"
}

on_screen() {
	out=$(tmux -S tmux capture-pane -p)
	prints "$1"
}

# shows REGEX
shows() {
	eventually on_screen "$1"
}

run_case() {
	mkdir "$1" && cd "$1" || exit
	trap 'echo "at ${BASH_SOURCE[0]##*/}:$LINENO, from line ${BASH_LINENO[0]}"' ERR
	trap 'trap - ERR; kill $(jobs -p) 2>/dev/null || true; wait' EXIT
	set -eE
	"$1"
}

# A reply has 300 ms to come, which a starved simulator can miss. Only then is a case repeated.
try_case() {
	local status try

	for try in 1 2 3; do
		rm -rf "$1"
		(run_case "$1") </dev/null >"$1.log" 2>&1
		status=$?
		((status)) && ((try < 3)) &&
			grep -m1 -E 'gasctl: .*(no (valid )?reply|nothing answered)' "$1.log" \
				>>"$1.repeats" && continue
		break
	done
	echo $status >"$1.status"
}

# run_cases PARALLEL [REGEX]: most of their time goes in waiting, so several run at once.
# One named test_alone_* has the machine to itself.
run_cases() {
	local name names count=0 failed=0

	mapfile -t names < <(compgen -A function test_ | grep -E -- "${2:-.}")
	for name in "${names[@]}"; do
		while (($(jobs -rp | wc -l) >= $1)); do wait -n; done
		if [[ $name == test_alone_* ]]; then
			wait
			try_case "$name"
		else
			try_case "$name" &
		fi
	done
	wait

	echo "1..${#names[@]}"
	for name in "${names[@]}"; do
		[[ ! -s $name.repeats ]] || sed 's/^/# repeated after: /' "$name.repeats"
		case $(<"$name.status") in
		0) echo "ok $((++count)) ${name#test_}" ;;
		"$SKIPPED") echo "ok $((++count)) ${name#test_} # SKIP $(tail -n 1 "$name.log")" ;;
		*)
			tail -n 40 "$name.log" | sed 's/^/# /'
			echo "not ok $((++count)) ${name#test_}"
			failed=1
			;;
		esac
	done
	return $failed
}
