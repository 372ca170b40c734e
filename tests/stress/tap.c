// SPDX-License-Identifier: BSD-2-Clause
/* Results as TAP. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "stress.h"

static unsigned int count;
static bool failed;

void tap_result(bool passed, const char *format, ...)
{
	va_list args;

	printf("%sok %u ", passed ? "" : "not ", ++count);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);
	failed |= !passed;
}

int tap_done(void)
{
	printf("1..%u\n", count);

	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

void bail_out(const char *format, ...)
{
	va_list args;

	printf("Bail out! ");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	fflush(stdout);

	/* The kernel's log then shows who waits for what. */
	attr_write("/proc", "sysrq-trigger", "t");
	_exit(EXIT_FAILURE);
}
