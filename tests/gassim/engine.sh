# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The line and the HART instruments, in virtual time under the sanitizers. Sourced by run.

engine_tests=build/gassim-tests/host

build_engine_tests() {
	mkdir -p "${engine_tests%/*}" &&
		"${CC:-cc}" -std=gnu11 -D_GNU_SOURCE -g -Iuserspace/gassim -o "$engine_tests" \
			-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
			tests/gassim/{host,hart,xgardiq,ts4000h,line,sensor,departures,commands}.c \
			userspace/gassim/*/*.c -lm
}

check "the engine's tests build" build_engine_tests
while read -r title; do
	check "$title" "$engine_tests" "$title"
done < <("$engine_tests")
