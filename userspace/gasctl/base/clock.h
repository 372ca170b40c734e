/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASCTL_CLOCK_H
#define GASCTL_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t clock_ms(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);

	return now.tv_sec * INT64_C(1000) + now.tv_nsec / 1000000;
}

#endif
