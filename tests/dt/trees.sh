# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Device trees for the tests.

# compile OUTPUT SOURCE...: one tree from several sources.
compile() {
	printf '#include "%s"\n' "${@:2}" |
		cpp -nostdinc -undef -x assembler-with-cpp -I "$SOURCE/scripts/dtc/include-prefixes" |
		dtc -q -@ -i "$(dirname "$2")" -o "$1"
}

# dump_virt OUTPUT: the source of the arm64 machine's own tree, as tests/vm/boot has it.
dump_virt() {
	qemu-system-aarch64 -machine "virt,dumpdtb=$1.dtb" -cpu cortex-a53 -smp 2 -m 1G \
		-nodefaults -display none 2>/dev/null
	dtc -q -I dtb -O dts "$1.dtb" | cat - "$TOP/tests/dt/virt.dtsi" >"$1"
}
