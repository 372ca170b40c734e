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

# keys_documented MODEL: its own keys, which are listed before the common ones.
keys_documented() {
	local key count=0

	while read -r key; do
		count=$((count + 1))
		[[ $key =~ ^(hexane|propane|co2|co|o2|no)_(.*(span|zero_drift|sensed|settled|true_|_time).*) ]] &&
			key=${BASH_REMATCH[2]}
		grep -qE "\`\`$key(=[^\`]*)?\`\`" Documentation/gassim{,-models}.rst ||
			{ echo "the manual lacks $key" && return 1; }
	done < <(build/bin/gassim --keys "$1" | sed '/^address=/,$d; s/=.*//')
	((count))
}

check 'the player of dialogues builds' build_dialogue
for file in tests/gassim/dialogues/*.txt; do
	while read -r title; do
		check "$(basename "$file" .txt): $title" "$dialogue" "$file" "$title"
	done < <(sed -n 's/^test //p' "$file")
done

for model in 7911 xgard-bright ir700 modbus; do
	check "$model: the manual has every key" keys_documented "$model"
done
