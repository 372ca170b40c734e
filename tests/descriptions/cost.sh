# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# The CPU time of a port's thread for each request, with the built-in IR700 and a described one.

ROUNDS=5
REQUESTS=300

has_sent() {
	(($(<"$port/statistics/requests") >= $1))
}

# cost_of MODEL: in nanoseconds
cost_of() {
	local thread before after first

	add "$1"
	eventually find_iio
	find_iio
	echo 1000 >"$dir/sampling_frequency"
	thread=/proc/$(pidof "${port##*/}")/
	read -r before _ <"${thread}schedstat"
	first=$(<"$port/statistics/requests")
	until has_sent $((first + REQUESTS)); do sleep 1; done
	read -r after _ <"${thread}schedstat"
	echo $(((after - before) / ($(<"$port/statistics/requests") - first)))
	echo "$1" >"$port/delete_device"
}

compare_cost() {
	local round

	gasctl description install "$DATA/ir700.ini" >/dev/null
	sim ir700,gas=800
	attach_line 9600
	echo "built-in described ratio (ns of CPU a request)"
	for ((round = 0; round < ROUNDS; round++)); do
		echo "$(cost_of ir700) $(cost_of ir700-described)"
	done | awk '{ print $0, $2 / $1; a += $1; b += $2 } END { print "mean ratio", b / a }'
}
