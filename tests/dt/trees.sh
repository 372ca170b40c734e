# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Device trees for the tests.

# shellcheck source=tests/vm/machine.sh
. "$VM/machine.sh"

# compile OUTPUT SOURCE...: one tree from several sources.
compile() {
	printf '#include "%s"\n' "${@:2}" |
		cpp -nostdinc -undef -x assembler-with-cpp -I "$SOURCE/scripts/dtc/include-prefixes" |
		dtc -q -@ -i "$(dirname "$2")" -o "$1"
}

# dump_virt arm64|armhf OUTPUT: the source of the machine's own tree, as tests/vm/boot has it.
dump_virt() {
	local QEMU

	DEB_ARCH=$1 arm_machine
	"${QEMU[@]}" -machine "dumpdtb=$2.dtb" -smp 2 -m 1G -nodefaults -display none 2>/dev/null
	dtc -q -I dtb -O dts "$2.dtb" | cat - "$TOP/tests/dt/virt.dtsi" >"$2"
}
