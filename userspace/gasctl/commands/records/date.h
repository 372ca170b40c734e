/* SPDX-License-Identifier: BSD-2-Clause */
/* The calendar. A day is a count of days since 1970, and a time one of seconds. */
#ifndef GASCTL_DATE_H
#define GASCTL_DATE_H

#include <limits.h>

#include "base/text.h"

#define NO_DAY			LONG_MIN
#define MAX_INTERVAL_DAYS	3660

struct interval {
	int days;
	int months;
};

/* In this machine's time zone. */
long day_of(int64_t seconds);
long today(void);

/*
 * 2027-03-31, 2027/03/31 or 31.03.2027; with the year last and slashes, only if the day cannot
 * be the month. NO_DAY for anything else, and for NULL.
 */
long parse_day(const char *text);

/* The last day of a month such as 2027-03 or 03/2027, or NO_DAY. */
long parse_month_end(const char *text);

/* ISO 8601; with no zone, UTC. */
bool parse_moment(const char *text, int64_t *seconds);

/* 30 or 30d, 2w, 6m, 1y */
bool parse_interval(const char *text, struct interval *interval);
long add_interval(long day, const struct interval *interval);

/* These return @buf. */
const char *format_day(char buf[TIME_TEXT_SIZE], long day);
const char *format_moment(char buf[TIME_TEXT_SIZE], int64_t seconds);

#endif
