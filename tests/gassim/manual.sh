# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The manual's tables of keys, against gassim --keys and in the man page. Sourced by run.

# keys_documented MODEL PAGE: each key has a row with its meaning, there or in gassim.rst.
keys_documented() {
	local rows key meaning count=0

	# One line for each row of a table.
	rows=$(cat Documentation/gassim.rst "Documentation/$2.rst" |
		awk '{ printf "%s%s", /^ / ? "" : "\n", $0 }' | tr -s ' ')
	while IFS=$'\t' read -r key meaning; do
		count=$((count + 1))
		# The 7911's keys for each gas are described in the text.
		[[ $key =~ ^(hexane|propane|co2|co|o2|no)_response_time$ ]] && continue
		[[ $key =~ ^(hexane|propane|co2|co|o2|no)_(span|zero_drift|sensed|settled|true_.*)$ ]] &&
			key=${BASH_REMATCH[2]}
		[[ $'\n'$rows =~ $'\n'\`\`${key//[0-9]/[0-9N]}\`\`\ [^$'\n']*"$meaning" ]] ||
			{ echo "the manual lacks $key: $meaning" && return 1; }
	done < <(build/bin/gassim --keys "$1" | sed 's/=[^\t]*//')
	((count))
}

for row in line:gassim {xgardiq,ts4000h,hart}:gassim-hart \
	{7911,xgard-bright,ir700,modbus}:gassim-models; do
	check "${row%:*}: the manual has every key" keys_documented "${row%:*}" "${row#*:}"
done

# A warning of groff would be the first line.
man_page_is_readable() {
	local page

	page=$(groff -t -man -Tascii -P-cbou -rLL=78n build/meson/gassim.1 2>&1) &&
		matches "$page" '^[[:space:]]*GASSIM\(1\)' &&
		matches "$page" 'address +by model +HART polling address or Modbus address' &&
		equal "$(grep -E '.{81}' <<<"$page")" ''
}

check "the man page is readable at 80 columns" man_page_is_readable
