# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# Plays the rows of rows/*.txt, with the helpers of tests/gasctl/lib.sh.
#
# A row starts with "= TITLE", or with "== TITLE" if it is also played through the driver.
# Each other line is a comment, or a verb and its words:
#
#   each WORD...         the row is played once for each word, which stands in place of @@
#   use INSTRUMENT       gassim's argument
#   sim SCRIPT           gassim's commands, in which MODEL stands for the model's name
#   has KEY VALUE        the simulator's key has that value
#   until KEY VALUE      wait until it has
#   is FACT...           log, read and status all say so
#   watch                start one gasctl log, which "is" then waits on
#   never FACT...        no later sample of that log has all these facts
#   refused              it is refused as another instrument
#   run STATUS WORD...   gasctl WORD... exits with STATUS, or with one of 0|1
#   start WORD...        the same in the background, until "finish STATUS"
#   prints, says, omits REGEX
#                        its output has it; its messages have it; neither has it
#   terminal WORD...     gasctl in a terminal, for "shows REGEX" and "keys KEY..."
#
# A FACT is NAME=PATTERN or NAME!=PATTERN, with | between patterns. The names are state, health,
# conditions, alarms (such as 1,2, none or unknown), exit (that of gasctl status), and each
# channel's label, whose value is - if it is withheld, and LABEL.unit.

shopt -s extglob
declare -a ROW_TEXTS=()
declare -A facts=()
# A simulator's time runs as the host's does, or an inhibit would lapse in mid-row.
SCALE=1
# More requests than any two samples take.
FRESH_REQUESTS=16
INTERVAL=0.2

add_row() {
	local name=${1,,}

	name=${name//+([^a-z0-9])/_}
	ROW_TEXTS+=("$2")
	! declare -F "test_$name" >/dev/null || { echo "two rows are called $name" && exit 2; }
	eval "test_$name() { play $((${#ROW_TEXTS[@]} - 1)); }"
}

# end_row: adds the row that load_rows has gathered.
end_row() {
	local word

	[[ $title && ${title%% *} =~ $mark ]] || return 0
	for word in "${each[@]}"; do
		add_row "$kind ${title#* }${word:+ $word}" "${text//@@/$word}"
	done
}

# load_rows MARK FILE...: a case for each row whose = or == matches the regex MARK.
load_rows() {
	local mark=$1 file kind line title text each

	for file in "${@:2}"; do
		kind=${file##*/} kind=${kind%.txt} title=''
		while IFS= read -r line; do
			case $line in
			'= '* | '== '*) end_row && title=$line text='' each=('') ;;
			'each '*) read -ra each <<<"${line#each }" ;;
			'' | '#'*) ;;
			*) text+=$line$'\n' ;;
			esac
		done <"$file"
		end_row
	done
}

# parse JSON: fills in facts. It starts no program, since that is slow in a guest.
parse() {
	local rest=$1 name channel='"([a-z0-9_]+)":\{"value":([^,]*),"unit":"?([^"}]*)"?\}(.*)'

	facts=()
	for name in state health conditions alarms; do
		[[ $1 =~ \"$name\":(\[([^]]*)\]|\"([^\"]*)\") ]] || continue
		facts[$name]=${BASH_REMATCH[2]//\"/}${BASH_REMATCH[3]}
		facts[$name]=${facts[$name]:-none}
	done
	[[ ${facts[alarms]:-} != none || $1 == *'"alarms_known":true'* ]] || facts[alarms]=unknown
	while [[ $rest =~ $channel ]]; do
		facts[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]/null/-}
		facts[${BASH_REMATCH[1]}.unit]=${BASH_REMATCH[3]}
		rest=${BASH_REMATCH[4]}
	done
}

# hold all|present FACT...: with "present", a fact that the report does not have is passed over.
hold() {
	local fact name got wanted

	for fact in "${@:2}"; do
		name=${fact%%?(!)=*} wanted="@(${fact#*=})"
		[[ $fact != *!=* ]] || wanted="!(${fact#*=})"
		[[ $name != exit && $1 == all || -v facts[$name] ]] || continue
		got=${facts[$name]:-absent}
		[[ $got/${facts[state]} != absent/offline ]] || got=-
		# shellcheck disable=SC2053
		[[ $got == $wanted ]] || { echo "$name is $got, wanted $fact" && return 1; }
		[[ $got != - || $name == loop_current ||
			${facts[state]}/${facts[conditions]} != ok/none ]] ||
			{ echo "$name is missing, and nothing says why" && return 1; }
	done
}

# The first channel that the facts name.
first_channel() {
	local fact

	channel=''
	for fact; do
		fact=${fact%%?(!)=*}
		[[ $fact == @(state|health|conditions|alarms|exit|*.unit) ]] ||
			channel=${channel:-$fact}
	done
}

# report WORD...: facts from gasctl, whatever its exit status. Sets status to that.
report() {
	local message

	status=0
	gasctl "${target[@]}" --json "$@" >out 2>err || status=$?
	read -r sample <out || true
	read -r message <err || true
	echo "gasctl $*: $status $sample $message"
	parse "$sample"
	[[ -v facts[state] ]]
}

status_holds() {
	report status
	facts[exit]=$status
	hold present "$@"
}

# On a plain tty each command asks only for what it shows, so each is tried.
ask_once() {
	local channel

	report log --count 1
	hold all "$@"
	status_holds "$@"
	first_channel "$@"
	[[ $channel && $channel != lambda ]] || return 0
	report read
	hold present "$@"
	report read "$channel"
	hold present "$@"
}

nap() {
	read -r -t 0.1 -u "$never_written" || true
}

start_log() {
	mkfifo nap
	exec {never_written}<>nap
	: >samples
	exec {samples}<samples
	gasctl "${target[@]}" --json log --interval "$INTERVAL" >>samples &
	logger=$!
}

# next_sample: waits for one more line of the log, and holds it against each "never".
next_sample() {
	local part forbidden words last=$sample

	sample=''
	until read -r -u "$samples" part && sample+=$part; do
		sample+=$part
		((SECONDS < deadline)) || { echo "nothing better came after $last" && return 1; }
		nap
	done
	parse "$sample"
	for forbidden in "${nevers[@]}"; do
		read -ra words <<<"$forbidden"
		! hold all "${words[@]}" >/dev/null ||
			{ echo "a sample has $forbidden: $sample" && return 1; }
	done
}

count_frames() {
	local lines

	mapfile lines <tty.frames
	frames=${#lines[@]}
}

# The samples that were under way at the last change of the simulator do not count.
follow_log() {
	local deadline=$((SECONDS + ${PATIENCE:-60})) frames

	until next_sample || return; count_frames; ((frames >= fresh_from)) &&
		hold all "$@" >/dev/null; do
		((SECONDS < deadline)) || { echo "$sample" && hold all "$@"; return; }
	done
}

verb_use() {
	model=${1%%[@,]*}
	instrument "$1"
	[[ ${1%%,*} != *@* ]] || { : "${1%%,*}" && target+=(-a "${_#*@}"); }
}

verb_sim() {
	local frames

	ctl "${*//MODEL/$model}"
	[[ $logger ]] || return 0
	count_frames
	fresh_from=$((frames + 2 * FRESH_REQUESTS))
}

verb_is() {
	if [[ $logger ]]; then follow_log "$@"; else ask_once "$@"; fi
}

verb_run() {
	status=0
	gasctl "${target[@]}" "${@:2}" >out 2>err || status=$?
	[[ $status == @($1) ]] && set -- "$status"
	collect "$status" "$1"
}

verb_refused() {
	run 2 read
	equal "$out" ""
}

play() {
	local lines line words model logger='' nevers=() fresh_from=0 sample='' status

	mapfile -t lines <<<"${ROW_TEXTS[$1]%$'\n'}"
	for line in "${lines[@]}"; do
		echo "> $line"
		read -ra words <<<"$line"
		case ${words[0]} in
		use | sim | is | refused) "verb_${words[0]}" "${words[@]:1}" ;;
		has) sim_has "$model" "${words[@]:1}" ;;
		until) eventually sim_has "$model" "${words[@]:1}" ;;
		watch) watch_instrument ;;
		never) nevers+=("${line#* }") ;;
		run) verb_run "${words[@]:1}" ;;
		start | finish | keys) "${words[@]}" ;;
		prints | says | shows) "${words[0]}" "${line#* }" ;;
		omits) lacks "$out$err" "${line#* }" ;;
		terminal) terminal gasctl "${target[@]}" "${words[@]:1}" ;;
		*) echo "unknown verb" && return 1 ;;
		esac
	done
}

watch_instrument() {
	start_log
}
