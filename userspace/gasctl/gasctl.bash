# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Completion for gasctl. The words come from gasctl itself, and no line is touched.

# _gasctl_column N PATTERN ARGUMENT...: a column of the rows of a table that match.
_gasctl_column() {
	"${COMP_WORDS[0]}" "${@:3}" 2>/dev/null |
		awk -v n="$1" -v want="$2" 'NR > 1 && $0 ~ want && $n != "-" { print $n }'
}

_gasctl_commands() {
	"${COMP_WORDS[0]}" --help | sed -nE '/^Commands:/,/^$/ s/^  ([a-z-]+( [a-z]+)?)  .*/\1/p'
}

_gasctl_targets() {
	local n

	for n in 1 3 6; do _gasctl_column "$n" . list; done
	compgen -G '/dev/tty[A-Z]*'
	compgen -G '/dev/serial/by-id/*'
}

# _gasctl_settings PATTERN MODEL TARGET
_gasctl_settings() {
	local model=$2

	[[ $model ]] || model=$(_gasctl_column 4 . ${3:+-d "$3"} list | sort -u)
	[[ $model ]] && _gasctl_column 1 "^[^ ]+ +$1" -m "$model" settings
}

_gasctl() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
	local commands command='' model='' target='' words='' i

	commands=$(_gasctl_commands)
	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		-m | --model) model=${COMP_WORDS[++i]} ;;
		-d | --device) target=${COMP_WORDS[++i]} ;;
		*)
			[[ $'\n'$commands$'\n' == *$'\n'"${command:+$command }${COMP_WORDS[i]}"[$' \n']* ]] &&
				command+=${command:+ }${COMP_WORDS[i]}
			;;
		esac
	done

	case $before in
	-d | --device) words=$(_gasctl_targets) ;;
	-m | --model) words=$(_gasctl_column 1 . models) ;;
	--protocol) words="hart 7911 modbus" ;;
	--format) words="8N1 8N2 8E1 8O1 8E2 8O2" ;;
	--speed) words="1200 2400 4800 9600 19200" ;;
	--rts | --carrier) words="auto on off" ;;
	--hart-master) words="primary secondary" ;;
	-c | --config | -o | --output | --save | --pcap | --record | --exec | --*-file | --*-dir)
		return
		;;
	*)
		case $word:$command in
		-*)
			# shellcheck disable=SC2086
			words=$("${COMP_WORDS[0]}" $command --help |
				sed -nE 's/^  (-., |    )(--[a-z0-9-]+).*/\2/p')
			;;
		*:) words=$(cut -d' ' -f1 <<<"$commands" | uniq) ;;
		*:config | *:eeprom) words=$(sed -n "s/^$command //p" <<<"$commands") ;;
		*:attach) words="$(_gasctl_targets) $(_gasctl_column 1 . models)" ;;
		*:watch | *:log | *:follow | *:metrics | *:serve)
			words=$(_gasctl_targets)
			[[ ${COMP_WORDS[*]:1:COMP_CWORD-1} != */* ]] ||
				words+=" $(_gasctl_column 1 . models)"
			;;
		*:get) words=$(_gasctl_settings read "$model" "$target") ;;
		*:set) words=$(_gasctl_settings '(read )?write' "$model" "$target") ;;
		*:do) words=$(_gasctl_settings action "$model" "$target") ;;
		*:settings) words=$(_gasctl_settings '' "$model" "$target") ;;
		*:events) words="warning alarm fault maintenance calibration" ;;
		*:conditions) words=$("${COMP_WORDS[0]}" -m "${model:-hart}" conditions | sed -n 's/ (.*)$//p') ;;
		*:clock) words=now ;;
		esac
		;;
	esac

	# Not compgen -W, which would expand what a label holds.
	COMPREPLY=()
	while read -r i; do
		[[ $i && $i == "$word"* ]] && COMPREPLY+=("$i")
	done <<<"${words// /$'\n'}"
	return 0
}

complete -o default -F _gasctl gasctl
