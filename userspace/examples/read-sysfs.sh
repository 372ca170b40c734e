#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Print one channel from sysfs, in IIO's unit: percent by volume for a concentration.
#
# usage: read-sysfs.sh MODEL LABEL	such as: read-sysfs.sh xgardiq gas
model=${1:?usage: read-sysfs.sh MODEL LABEL} label=${2:?usage: read-sysfs.sh MODEL LABEL}

for file in /sys/bus/iio/devices/iio:device*/in_*_label; do
	device=${file%/*} channel=${file%_label}
	[ -e "${channel}_raw" ] || continue
	[ "$(cat "$device/name") $(cat "$file")" = "$model $label" ] || continue

	# A value that was not measured is an error. Never take it for 0.
	if ! raw=$(cat "${channel}_raw" 2>/dev/null); then
		echo "no measurement: $(cat "$device/state")" >&2
		exit 1
	fi
	scale=1
	if [ -e "${channel}_scale" ]; then
		scale=$(cat "${channel}_scale") || exit
	fi
	# A scale also goes missing when its device does.
	[ -e "${channel}_raw" ] || continue
	awk -v raw="$raw" -v scale="$scale" 'BEGIN { print raw * scale }'
	exit
done
echo "no $model with a channel $label" >&2
exit 1
