# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Completion for gasctl. The words come from gasctl itself, and nothing is sent on a serial line.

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

# _gasctl_model MODEL TARGET: the model that was typed, or else that of the driver's instrument.
_gasctl_model() {
	if [[ $1 ]]; then echo "$1"; else _gasctl_column 4 . ${2:+-d "$2"} list | sort -u; fi
}

# _gasctl_settings PATTERN MODEL TARGET
_gasctl_settings() {
	local model

	model=$(_gasctl_model "$2" "$3")
	[[ $model ]] && _gasctl_column 1 "^[^ ]+ +$1" -m "$model" settings
}

# _gasctl_takes_value WORD: whether it is an option that the next word belongs to.
_gasctl_takes_value() {
	case $1 in
	--json | --help | --version | --yes | --dry-run | --repeatable | --all | --persist | \
		--check | --poll | --ask-password | --rs485 | --trace | --keep-identity | --map | --*=*)
		return 1
		;;
	esac
	[[ $1 == --?* || $1 == -[acdimno] ]]
}

_gasctl() {
	local word=${COMP_WORDS[COMP_CWORD]} option='' arguments=0
	local commands command='' model='' target='' words='' i

	# Bash makes three words of --model=ir700.
	[[ $word != = ]] || word=''
	commands=$(_gasctl_commands)
	for ((i = 1; i < COMP_CWORD; i++)); do
		if [[ $option && ${COMP_WORDS[i]} == = ]]; then
			continue
		elif [[ $option ]]; then
			case $option in
			-m | --model) model=${COMP_WORDS[i]} ;;
			-d | --device) target=${COMP_WORDS[i]} ;;
			esac
			option=''
		elif _gasctl_takes_value "${COMP_WORDS[i]}"; then
			option=${COMP_WORDS[i]}
		elif [[ $'\n'$commands$'\n' == *$'\n'"${command:+$command }${COMP_WORDS[i]}"[$' \n']* ]]; then
			command+=${command:+ }${COMP_WORDS[i]}
		elif [[ $command && ${COMP_WORDS[i]} != -* ]]; then
			arguments=$((arguments + 1))
		fi
	done

	case $option in
	-d | --device) words=$(_gasctl_targets) ;;
	-m | --model) words=$(_gasctl_column 1 . models) ;;
	--protocol) words="hart 7911 modbus" ;;
	--format) words="8N1 8N2 8E1 8O1 8E2 8O2" ;;
	--speed | --baud) words="1200 2400 4800 9600 19200" ;;
	--rts | --carrier) words="auto on off" ;;
	--hart-master) words="primary secondary" ;;
	'')
		case $word:$command in
		-*)
			# shellcheck disable=SC2086
			words=$("${COMP_WORDS[0]}" $command --help |
				sed -nE 's/^  (-., |    )(--[a-z0-9-]+).*/\2/p')
			;;
		*:) words=$(cut -d' ' -f1 <<<"$commands" | uniq) ;;
		*:config | *:eeprom | *:description) words=$(sed -n "s/^$command //p" <<<"$commands") ;;
		*:attach) words="$(_gasctl_targets) $(_gasctl_column 1 . models)" ;;
		*:watch | *:log | *:follow | *:metrics | *:serve)
			words=$(_gasctl_targets)
			[[ ${COMP_WORDS[*]:1:COMP_CWORD-1} != */* ]] ||
				words+=" $(_gasctl_column 1 . models)"
			;;
		*:get) words=$(_gasctl_settings read "$model" "$target") ;;
		*:set) words=$(_gasctl_settings '(read )?write' "$model" "$target") ;;
		*:do) ((arguments)) || words=$(_gasctl_settings action "$model" "$target") ;;
		*:settings) words=$(_gasctl_settings '' "$model" "$target") ;;
		*:events) words="warning alarm fault maintenance calibration" ;;
		*:conditions)
			model=$(_gasctl_model "$model" "$target")
			words=$("${COMP_WORDS[0]}" -m "${model:-hart}" conditions 2>/dev/null |
				sed -n 's/^\([^ ]*\) (.*)$/\1/p')
			;;
		*:clock) words=now ;;
		*:certificate) ((!arguments)) || words="zero calibrate bump loop-test" ;;
		esac
		;;
	esac

	# Not compgen -W, which would expand a $ in a label. With no match, bash offers files.
	COMPREPLY=()
	while read -r i; do
		[[ $i && $i == "$word"* ]] && COMPREPLY+=("$i")
	done <<<"${words// /$'\n'}"
	return 0
}

complete -o default -F _gasctl gasctl
