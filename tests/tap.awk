# SPDX-License-Identifier: BSD-2-Clause
# Judge one suite's TAP or KTAP, given its exit status in the variable "status".
# Prints "PASSED FAILED SKIPPED", then a line for each failure.
#
# Several streams may follow one another; their plans are added up. Indented subtests
# are left to the line that sums them up.

function fail(why)
{
	reasons = reasons "FAILED: " why "\n"
	failed++
}

/^1\.\.[0-9]+/ {
	plans++
	planned += substr($1, 4)
	if ($1 == "1..0")
		skipped++
}

/^ok( |$)/ {
	results++
	if (toupper($0) ~ /# *SKIP/)
		skipped++
	else
		passed++
}

/^not ok( |$)/ {
	results++
	fail($0)
}

/^Bail out!/ {
	fail($0)
}

END {
	if (!plans)
		fail("no plan (exit status " status ")")
	else if (planned != results)
		fail("planned " planned " tests but ran " results + 0 " (exit status " status ")")
	else if (status && !failed)
		fail("exit status " status)
	printf "%d %d %d\n%s", passed, failed, skipped, reasons
}
