# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The line and the HART instruments, in virtual time under the sanitizers. Sourced by run.

engine_tests=build/gassim-tests/host

build_engine_tests() {
	mkdir -p "${engine_tests%/*}" &&
		"${CC:-cc}" -std=gnu11 -D_GNU_SOURCE -g -Iuserspace/gassim -o "$engine_tests" \
			-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
			tests/gassim/{host,hart,xgardiq,ts4000h,line,sensor,departures}.c \
			userspace/gassim/*/*.c -lm
}

manual_has_keys_of() {
	local keys key

	keys=$(build/bin/gassim --keys "$1" | cut -d= -f1) && [[ $keys ]] || return
	for key in $keys; do
		grep -qE "\`\`${key/#alarm[12]/alarmN}(=[^\`]*)?\`\`" Documentation/gassim{,-hart}.rst ||
			{ echo "the manual lacks $key" && return 1; }
	done
}

check "the engine's tests build" build_engine_tests
while read -r title; do
	check "$title" "$engine_tests" "$title"
done < <("$engine_tests")

for model in line xgardiq ts4000h hart; do
	check "$model: the manual has every key" manual_has_keys_of "$model"
done
