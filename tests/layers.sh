# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Do a program's files use each other in one direction?

# uses OBJECT_DIR SOURCE_DIR: "USER USED SYMBOL" for each symbol that one source takes from another.
# meson names the object of a/b.c a_b.c.o.
uses() {
	local source symbols

	symbols=$(find "$2" -name '*.c' -printf '%P\n' | while read -r source; do
		nm -gP "$1/${source//\//_}.o" | sed "s|^|$source |"
		((PIPESTATUS[0] == 0)) || exit
	done) || return
	awk '$3 == "U" { taken[$1, $2] } $3 != "U" { home[$2] = $1 }
		END { for (pair in taken) { split(pair, part, SUBSEP)
			if (part[2] in home) print part[1], home[part[2]], part[2] } }' <<<"$symbols"
}

# layers OBJECT_DIR SOURCE_DIR LAYER...: each is a folder or a file, from the bottom up.
# Fails if a file uses a later layer or is in none, or if files form a circle.
layers() {
	local list

	list=$(uses "$1" "$2") && [[ $list ]] || return
	cut -d ' ' -f 1,2 <<<"$list" | tsort >/dev/null || return
	awk -v order="${*:3}" '
		function level(file, i) {
			for (i = 1; i <= count; i++)
				if (file == layer[i] || index(file, layer[i] "/") == 1)
					return i
			print file " is in no layer"
			bad = 1
		}
		BEGIN { count = split(order, layer) }
		level($1) < level($2) { print $1 " uses " $3 " of " $2; bad = 1 }
		END { exit bad }' <<<"$list"
}
