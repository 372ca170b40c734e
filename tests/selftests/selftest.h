/* SPDX-License-Identifier: GPL-2.0-only */
/* What every test program adds to the kernel's harness, and its main(). */
#ifndef SELFTEST_H
#define SELFTEST_H

#include <math.h>

#include <kselftest_harness.h>

#include "rig/rig.h"

/* Longer than RIG_PATIENCE_MS, so that a failure shows which wait timed out. */
#define TIMEOUT		200
#define CASE(fixture, name)	TEST_F_TIMEOUT(fixture, name, TIMEOUT)

/* A function that asserts takes the harness's state as its first argument. */
#define HARNESS		struct __test_metadata *_metadata

#define ASSERT_OK(call)			ASSERT_EQ(0, call)
#define EXPECT_OK(call)			EXPECT_EQ(0, call)
#define ASSERT_SOON(condition)		ASSERT_TRUE(WAIT_FOR(condition))
#define EXPECT_HAS(haystack, needle)	EXPECT_STREQ("", lack_in(haystack, needle))

/* The errno of a system call, or 0. */
#define ERRNO_OF(call)	((call) < 0 ? errno : 0)

static inline const char *lack_in(const char *haystack, const char *needle)
{
	return strstr(haystack, needle) ? "" : text("no '%s' in: %s", needle, haystack);
}

/* A file that is installed with the tests. */
static inline const char *beside_program(const char *name)
{
	const char *slash = strrchr(program_invocation_name, '/');

	return text("%.*s%s", slash ? (int)(slash + 1 - program_invocation_name) : 0,
		    program_invocation_name, name);
}

static inline bool installed(const char *program)
{
	return !system(text("command -v %s >/dev/null", program));
}

/* For a failure's message. */
static inline const char *describe(const struct iio *iio, const char *label)
{
	return text("%s: %s times %s; %s [%s]", label,
		    attr_text(iio->dir, iio_name(iio, label, "raw")),
		    attr_text(iio->dir, iio_name(iio, label, "scale")),
		    attr_text(iio->dir, "state"), attr_text(iio->dir, "error_status"));
}

static inline void await_value(HARNESS, const struct iio *iio, const char *label, double value)
{
	ASSERT_SOON(iio_reads(iio, label, value))
		TH_LOG("wanted %g, got %s", value, describe(iio, label));
}

static inline void await_state(HARNESS, const struct iio *iio, const char *state)
{
	ASSERT_SOON(iio_in_state(iio, state))
		TH_LOG("wanted %s, got %s", state, describe(iio, "status"));
}

static inline struct gas_scan next_scan(HARNESS, const struct iio *iio)
{
	struct gas_scan scan = {};

	ASSERT_OK(iio_next_scan(iio, &scan, sizeof(scan)));
	return scan;
}

int main(int argc, char **argv)
{
	if (rig_lacks())
		ksft_exit_skip("%s\n", rig_lacks());

	return test_harness_run(argc, argv);
}

#endif
