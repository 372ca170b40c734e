# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2154
# The command line, its help, the completion and the manual page.

commands() {
	gasctl --help | sed -nE '/^Commands:/,/^$/ s/^  ([a-z-]+( [a-z]+)?)  .*/\1/p'
}

test_each_command_has_examples_and_is_in_the_manual() {
	local words page

	page=$(<"$BUILD/meson/gasctl.1")
	page=${page//\\-/-}
	matches "$page" '\.TH "?GASCTL"? "?1'
	(($(commands | wc -l) > 20))
	while read -ra words; do
		run 0 help "${words[@]}"
		prints $'Examples:\n  (sudo )?gasctl .*'"${words[*]}"
		[[ $page == *"\\fB${words[*]}"[\\\ ]* ]]
		while read -r name; do
			[[ $name == --help || $page == *"$name"* ]] || equal "$name" "in the manual"
		done < <(grep -oE -- '--[a-z0-9-]+' <<<"$out")
	done < <(commands)
}

test_bad_command_lines() {
	refuses "no command was given"
	refuses 'unknown command "raed"; did you mean read' raed
	refuses "config needs one of: save, diff, load" config
	refuses "unknown option --modle; did you mean --model" read --modle ir700
	refuses "--model needs a value" read --model
	refuses "--model is given twice" -m ir700 -m 7911 read
	refuses "read does not take --record" read --record x
	refuses "use --password-file" zero --password=Sesame42
	lacks "$err" Sesame42
	refuses "info takes no argument" info now
	refuses "clock takes only .*in quotes" clock 2026-12-24 10:00
	refuses "config load needs FILE" config load
	refuses 'unknown command "baud"; see' baud
	refuses "--interval takes a number from .* s, not" log --interval 0
	refuses "only watch, log, follow, metrics and serve take a URI" -d local: read
	refuses "watch needs a terminal" watch
	refuses "No such file" -d ./none read
	refuses "neither a tty nor" -d /dev/null read
	refuses 'unknown command "\?\[2J"' $'\e[2J'
}

test_options_take_what_gasctl_prints() {
	sim xgardiq@3,gas=12.5
	run 0 -m xgardiq@3 --speed 1200-8O1 read gas
	prints "gas +12.5 ppm"
	run 0 -m XgardIQ@3 -a 3 --baud "1200 8o1" --wait 2s read gas
	prints "gas +12.5 ppm"
	run 0 -m xgardiq@3 --baud=1200 log --interval 500ms --count 1 --channels gas
	prints ",gas,12.5,ppm"
	refuses "--model xgardiq@3 contradicts --address 2" -m xgardiq@3 -a 2 read
	refuses "--speed 1200-8O1 contradicts --format 8N1" --speed 1200-8O1 --format 8N1 read
	refuses '--interval: "5 ppm" cannot be converted to s' log --interval "5 ppm"
	refuses '--interval takes a number from .* s, not "2 d"' log --interval "2 d"
	refuses '--count: "3s" is not a number; give it with no unit' log --count 3s
	refuses '--interval: "2,500s" is ambiguous' log --interval 2,500s
}

test_condition_names_match_in_any_case() {
	run 0 --json -m ir700 conditions Heater-Fault heater_fault
	json 'map(.name)' '["heater_fault"]'
}

# In an alarm, so that status has an exit status of its own.
test_a_file_size_limit_is_told() {
	local words

	instrument ir700,gas=9000
	while read -ra words; do
		err=$( (ulimit -f 0 && gasctl "${target[@]}" "${words[@]}" >report) 2>&1) &&
			equal "${words[*]} succeeded" "a failure"
		says "^gasctl: .*File too large"
	done <<-END
		read
		--json status
		get
		config save
		config save saved.ini
		log --count 1
		log --count 1 --output log.csv
		metrics
		metrics --output gas.prom
		read --pcap frames.pcap
	END
}

test_a_file_size_limit_part_way_through_a_log_is_told() {
	instrument ir700
	err=$( (ulimit -f 1 && gasctl "${target[@]}" log --interval 0.1 --output log.csv) 2>&1 ||
		echo "status $?")
	says "^gasctl: cannot write the log: File too large.status 1$"
	grep -q ',gas,' log.csv
}

# completes WORD...: sets out to what bash offers for the last.
completes() {
	COMP_WORDS=(gasctl "$@") COMP_CWORD=$#
	_gasctl || true
	out=${COMPREPLY[*]}
}

test_completion() {
	# shellcheck source=userspace/gasctl/gasctl.bash
	. "$TOP/userspace/gasctl/gasctl.bash"
	completes ca && equal "$out" calibrate
	completes config "" && equal "$out" "save diff load"
	completes -m xg && equal "$out" "xgardiq xgard-bright"
	completes log ./tty xg && equal "$out" "xgardiq xgard-bright"
	completes attach --carrier o && equal "$out" "on off"
	completes zero --rec && equal "$out" --record
	completes -m ir700 set warn && equal "$out" warning_level
	completes -m xgardiq "do" start_z && equal "$out" start_zero
	completes -m xgardiq@0 "do" start_z && equal "$out" start_zero
	completes --model = ir700 conditions heat && equal "$out" heater_fault
	completes scan --protocol = mo && equal "$out" modbus
	completes scan --protocol = && equal "$out" "hart 7911 modbus"
	completes description "" && equal "$out" "check install"
	completes help ca && equal "$out" calibrate
	completes read --baud 96 && equal "$out" 9600
	completes -a "" && equal "$out" ""
	completes --note read zero --rec && equal "$out" --record
	completes certificate records.csv b && equal "$out" bump
}

test_files_use_each_other_in_one_direction() {
	layers "$BUILD/meson/gasctl/gasctl.p" "$TOP/userspace/gasctl" \
		base options.c files output sources commands main.c
}

# The loader names each library that it opens.
test_libiio_is_loaded_only_when_needed() {
	instrument ir700
	LD_DEBUG=files run 0 read
	says libgaslink
	lacks "$err" libiio
	mkdir broken
	touch broken/libiio.so.0
	target=()
	LD_LIBRARY_PATH=broken run 3 log --count 1 ip:127.0.0.1:1
	says "cannot load libiio: broken/libiio.so.0"
}
