# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash
# Readings from sysfs, for tests in the guest. An INSTRUMENT is a model or a label.

# iio_dir INSTRUMENT
iio_dir() {
	local file

	file=$(grep -lsx -- "$1" /sys/bus/iio/devices/*/{label,name})
	[[ $file ]] || { echo "no IIO device is called $1" >&2 && return 1; }
	file=${file%%$'\n'*}
	echo "${file%/*}"
}

# channel_of INSTRUMENT CHANNEL: the stem of its attributes' paths.
channel_of() {
	local dir file

	dir=$(iio_dir "$1") && file=$(grep -lx -- "$2" "$dir"/in_*_label) && echo "${file%_label}"
}

# reads INSTRUMENT CHANNEL VALUE: in IIO's units, to a thousandth of VALUE.
reads() {
	local stem raw scale=1

	stem=$(channel_of "$1" "$2") && read -r raw <"${stem}_raw" || return
	[[ ! -e ${stem}_scale ]] || read -r scale <"${stem}_scale" || return
	awk -v raw="$raw" -v scale="$scale" -v want="$3" 'BEGIN {
		got = raw * scale
		print "read", got, "for", want
		exit (got - want) * (got - want) * 1e6 > want * want
	}'
}

# follows LINE MODEL SETTING INSTRUMENT CHANNEL VALUE: a change at the simulator arrives.
follows() {
	host sim "$1" set "$2" "$3" && eventually reads "${@:4}"
}

# sim_has LINE TARGET KEY VALUE
sim_has() {
	equal "$(($(host sim "$1" get "$2" "$3")))" "$4"
}

# await_requests LINE COUNT: until the simulator has heard that many more.
await_requests() {
	host sim "$1" set line requests=0 && eventually has_heard "$@"
}

has_heard() {
	(($(host sim "$1" get line requests) >= $2))
}
