# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The manual's walk-throughs, with the commands taken from their pages.

# guided BLOCK STEPS: at each of the procedure's questions, the next line of STEPS is run.
guided() {
	exec 6<"$2"
	converse 0 next_step bash -e "$1"
	cat out >>shown
	equal "$(cat <&6)" ""
}

# next_step LINE: the handler of guided.
next_step() {
	local step

	[[ $1 == *"press Enter." ]] || return 0
	read -r step <&6 && bash -ec "$step" && answer
}

# follow PAGE: runs each "sh" block. What the commands print is in ./shown.
# Only the cylinder's year is changed, so that it never expires.
follow() {
	local blocks i

	sed -E "s/--expiry [0-9]{4}/--expiry $(($(date +%Y) + 1))/" "$TOP/Documentation/$1.rst" |
		awk '/^\.\. code-block:: sh$/ { file = sprintf("block%02d", ++n); next }
			/^[^ ]/ { file = "" }
			file && NF { print substr($0, 4) >file }'
	blocks=(block??)
	# shellcheck source=/dev/null
	. "${blocks[0]}" >ready
	eventually test -s ready
	for ((i = 1; i < ${#blocks[@]}; i++)); do
		cat "${blocks[i]}"
		if grep -q -- --record "${blocks[i]}"; then
			guided "${blocks[i]}" "${blocks[i + 1]}"
			i=$((i + 1))
		else
			bash -e "${blocks[i]}" >>shown
		fi
	done
}

test_a_page_bump_and_calibrate() {
	follow bump-and-calibrate
	load service.csv
	json 'map([.procedure, .result, .before, .after])' \
		'[["bump","passed","46","46"],["zero","passed","1","0"],["calibrate","passed","45","50"]]'
	out=$(<calibration.html)
	equal "$(xpath 'concat(//h1, ": ", //strong)')" "Calibration certificate: PASSED"
}

test_a_page_analyzer_7911() {
	follow analyzer-7911
	matches "$(<shown)" $'\noutputs +7\n'
	equal "$(gassim ctl bench.ctl get 7911 lines interlock_mask zeros calibrations)" "1 4 1 1"
	out=$(<span.html)
	equal "$(xpath 'concat(//strong, " ", count(//td[.="within"]))')" "PASSED 3"
}
