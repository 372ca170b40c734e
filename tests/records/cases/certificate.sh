# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=bash disable=SC2034,SC2154
# gasctl certificate. The page is read with libxml2's parser of HTML.

# headed FILTER TITLE VERDICT [REGEX]: so is the page of a record with that change.
headed() {
	record 1 "$1" >r.json
	run 0 certificate r.json
	equal "$(xpath 'concat(//h1, ": ", //strong)')" "Bump test $2: $3"
	prints "${4:-.}"
}

test_no_record_looks_better_than_it_is() {
	local reserved="PASSED WITH RESERVATIONS"

	headed . certificate PASSED "met the limits"
	headed '.result = "failed" | .next_due = "2099-01-01"' record FAILED
	lacks "$out" 2099
	headed '.result = "cancelled"' record CANCELLED
	headed '.result = "unknown"' record "RESULT UNKNOWN"
	headed '.stage = "begun"' record INTERRUPTED
	headed '.gases[0].after = 61' record INCONSISTENT outside
	headed '.widened = "tolerance=90"' certificate "$reserved" tolerance=90
	headed '.left_on = "inhibit"' certificate "$reserved" "Not undone"
	headed '.left = "unproved"' certificate "$reserved" "no reading confirms"
	headed '.message = "The gas could not be checked."' certificate "$reserved" "not be checked"
	headed '.expiry = "2020-01-01"' certificate "$reserved" "had expired"
	headed 'del(.gases[0].pass_low, .gases[0].pass_high)' certificate PASSED "instrument decided"

	run 0 certificate "$DATA/v1.csv" -m 7911
	equal "$(xpath 'string(//strong)') $(xpath 'count(//svg)')" "$reserved 0"
	prints "version 1.*not recorded"
}

test_the_page_shows_the_record() {
	record 1 '. + { tag: "GD-1", label: "roof", technician: "Nights", lot: "L7", note: "Windy",
		expiry: "2099-03-31", next_due: "2098-01-02" }' >r.json
	run 0 certificate r.json --output page.html
	equal "$out" ""
	out=$(<page.html)
	matches "$(xpath '//div//td[not(span)]/text()' | xargs)" \
		"XgardIQ gas detector A1 GD-1 roof Nights L7 2099-03-31 none 2098-01-02$"
	equal "$(xpath '//table[@class="gases"]//td/text()' | xargs)" "H2S ppm 50 48 40 to 60 within 12.5 s"
	prints ">Windy<"
	refuses "is the file of records" certificate r.json --output ./r.json
}

# The readings are 0, 30, none, 48 and 0, at even steps; the limits are 40 and 60.
test_the_plot_is_to_scale() {
	record 1 >r.json
	run 0 certificate r.json
	matches "$(xpath 'string(//path[@class="response"]/@d)')" '^M[^M]*L[^M]*M[^M]*L[^M]*$'
	equal "$(xpath 'concat(//path[@class="response"]/@d, " ", //rect[@class="limits"]/@y, " ",
			//rect[@class="limits"]/@height)' | sed 's/h0//g; s/[ML]/ /g' |
		awk '{ k = 30 / ($2 - $4)
		       printf "%.0f %.0f %.0f %.0f", ($2 - $6) * k, ($2 - $9) * k, ($2 - $9 - $10) * k,
			      ($5 - $1) / ($3 - $1) }')" "48 60 40 3"

	# The instrument was silent for ten seconds.
	record 1 '.readings = [[0, 1, 2, 12, 13][] | [., "gas", 45]]' >r.json
	run 0 certificate r.json
	equal "$(xpath 'string(//path[@class="response"]/@d)' | tr -cd ML)" MLLML

	record 1 '.readings = [[0, null, 1e300], [0, 5, -1e300]] | .gases[0].level = 1e-300' >r.json
	run 0 certificate r.json
	lacks "$(xpath //svg)" "nan|inf"
}

test_text_on_the_page_stays_text() {
	local text='</title></svg><script src="//x"></script><img onerror='"'"'a'"'"'>&lt;%s%n'

	record 1 | jq -c --arg t "$text" '
		(.model, .serial_number, .tag, .label, .technician, .lot, .note, .message, .id, .widened,
		 .left, .left_on, .device, .firmware_version, .gases[0].gas_name, .gases[0].unit) = $t |
		.readings[][1] = "<img>" | .undo = [{ text: $t, command: $t }]' >"<img>.json"
	run 0 certificate "<img>.json"
	equal "$(xpath 'count(//script | //img | //link | //@src | //@href | //@onerror)')" 0
	lacks "$out" '<script|<img|url\(|@import'
	equal "$(xpath 'string(//tr[th="Technician"]/td)')" "$text"
}

test_a_record_is_chosen() {
	{
		record 0 '.time = "2026-01-03T10:00:00Z" | .id = "c" | .result = "failed"'
		record 0 '.time = "2026-01-01T10:00:00Z" | .id = "a"'
		record 0 '.time = "2026-01-02T10:00:00Z" | .id = "b" | .procedure = "loop_test" |
			.serial_number = "A2" | .tag = "GD-2"'
	} >r.json
	run 0 --json certificate r.json
	json .id '"c"'
	run 0 --json certificate r.json loop-test
	json .id '"b"'
	run 0 --json certificate r.json -d gd-2
	json .id '"b"'
	run 0 --json certificate r.json line=3
	json .id '"b"'
	run 0 --json certificate r.json date=2026-01-01
	json .id '"a"'
	run 0 certificate r.json id=a
	prints "not the newest.*2026-01-03T10:00:00Z: failed"
	refuses "no such record" certificate r.json zero
	refuses "no such record .date= is the day in UTC" certificate r.json date=2026-01-04
	refuses "is not zero, calibrate" certificate r.json bmup
	refuses "is not procedure, id" certificate r.json serial=1
}
