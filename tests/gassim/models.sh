# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# The dialogues, played against the engine under the sanitizers. Sourced by run.

dialogue=build/gassim-tests/dialogue

build_dialogue() {
	mkdir -p "${dialogue%/*}" &&
		"${CC:-cc}" -std=gnu11 -D_GNU_SOURCE -g -Iuserspace/gassim -o "$dialogue" \
			-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
			tests/gassim/dialogue.c userspace/gassim/*/*.c -lm
}

check 'the player of dialogues builds' build_dialogue
for file in tests/gassim/dialogues/*.txt; do
	while read -r title; do
		check "$(basename "$file" .txt): $title" "$dialogue" "$file" "$title"
	done < <(sed -n 's/^test //p' "$file")
done
