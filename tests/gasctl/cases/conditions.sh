# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# What conditions mean: in status, in gasctl conditions, and on the instruments' pages.

BUILT_IN=(xgardiq ts4000h hart 7911 xgard-bright ir700)

test_every_condition_has_a_meaning_and_a_next_step() {
	local model

	for model in "${BUILT_IN[@]}"; do
		run 0 --json -m "$model" conditions
		json 'length > 15' true
		json 'map(select(.help | test("^[A-Z].{15,}[.] [A-Z].*[.]$") | not) | .name)' '[]'
		json 'map(.name) | length == (unique | length)' true
	done
}

# The advice for a model's own conditions names only settings and actions of that model.
test_advice_names_real_settings_and_actions() {
	local model name

	for model in "${BUILT_IN[@]}"; do
		gasctl -m "$model" settings >"$model.settings"
		gasctl --json -m "$model" conditions >>all.json
	done
	for model in "${BUILT_IN[@]}"; do
		gasctl --json -m "$model" conditions | jq -r --slurpfile all all.json '
			.[] | select(.name as $name | $all | all(any(.name == $name)) | not) |
			.help | scan("gasctl (?:do|get|set) ([a-z0-9_]+)")[0]' |
			while read -r name; do
				echo "$model $name"
				grep -q "^$name " "$model.settings"
			done
	done >checked
	grep -q '^7911 clear_o2_error$' checked
}

# Air has oxygen and carbon dioxide, and a 7911 spans its oxygen cell in a zero.
test_advice_names_the_right_gas() {
	local name

	for name in zeroing zero_failed clean_windows; do
		run 0 -m ir700 conditions "$name"
		prints nitrogen
	done
	run 0 --json -m 7911 conditions o2_span_failed
	prints 'gasctl zero in room air'
}

test_status_puts_the_cause_first() {
	instrument xgardiq,supply=9
	run 4 status
	prints $'\nconditions +supply_too_low .*malfunction.* more_status'
	prints $'\n\nsupply_too_low \\(fault\\)\n    The supply voltage is too low. Check the power'
	run 4 --json status
	json '.explanations[0] | [.name, .effect]' '["supply_too_low","fault"]'
	json '(.conditions | sort) == (.explanations | map(.name) | sort)' true

	ctl set xgardiq supply=24 gas=45 calibration_due=1
	run 5 status
	prints $'\nconditions +alarm2 alarm1 calibration_due malfunction '
}

test_conditions_by_name() {
	run 0 -m ir700 conditions partial_beam_block heater_fault
	prints $'^heater_fault \\(fault\\)\n.*\npartial_beam_block \\(maintenance-required\\)\n'
	refuses 'model ir700 has no condition "bump_due"' -m ir700 conditions bump_due
}

# page_table MODEL: its own conditions, or with "common" those that all models have.
page_table() {
	local model=$1 keep=not
	local command='gasctl ((do|get|set) [a-z0-9_=]+( off| 0)?|clock now|zero blind=on|[a-z]+)'

	[[ $1 != common ]] || model=hart keep=.
	cat <<-END
		.. SPDX-License-Identifier: BSD-2-Clause
		.. Made from the library's table by: UPDATE=1 tests/gasctl/run pages

		.. list-table::
		   :header-rows: 1

		   * - Condition
		     - Effect
		     - Meaning, and what to do
	END
	gasctl --json -m "$model" conditions | jq -r --slurpfile all all.json \
		--arg literal "(?<c>$command|--[a-z-]+)" '
		.[] | select(.name as $name | $all | all(any(.name == $name)) | '"$keep"') |
		"   * - ``\(.name)``\n     - \(.effect)\n     - \(.help | gsub($literal; "``\(.c)``"))"'
}

test_pages_are_made_from_the_table() {
	local model file

	for model in "${BUILT_IN[@]}"; do gasctl --json -m "$model" conditions; done >all.json
	for model in common "${BUILT_IN[@]}"; do
		file=$TOP/Documentation/instruments/conditions/$model.inc
		[[ -z ${UPDATE:-} ]] || page_table "$model" >"$file"
		page_table "$model" | diff "$file" -
	done
}
