/* SPDX-License-Identifier: BSD-2-Clause */
/* Dates and intervals. A day is counted in days since 1970, and a time in seconds. */
#ifndef GASCTL_DATE_H
#define GASCTL_DATE_H

#include <limits.h>

#include "base/text.h"

#define NO_DAY			LONG_MIN
#define MAX_INTERVAL_DAYS	3660

#define ALL_DATE_ORDERS		UINT_MAX

struct interval {
	int days;
	int months;
};

/* In this machine's time zone. */
long day_of(int64_t seconds);
long today(void);

/*
 * 2027-03-31, 2027/03/31 or 31.03.2027; with the year last and slashes or hyphens, only if the day
 * cannot be the month. NO_DAY for anything else, and for NULL.
 */
long parse_day(const char *text);

/* A flag for the order and the separator of a date such as 31/3/2027; 0 if it shows no order. */
unsigned int date_order_of(const char *text);

/* As parse_day(), but takes 3/4/2027 too if the flags in @orders show one order for slashes. */
long parse_day_in_order(const char *text, unsigned int orders);

/* The last day of a month such as 2027-03 or 03/2027, or NO_DAY. */
long parse_month_end(const char *text);

/* ISO 8601; with no zone, UTC. */
bool parse_moment(const char *text, int64_t *seconds);

/* 30, 30d, 2w, 6m or 1y; or in words, such as "6 months" */
bool parse_interval(const char *text, struct interval *interval);
long add_interval(long day, const struct interval *interval);

/* These return @buf. */
const char *format_day(char buf[TIME_TEXT_SIZE], long day);
const char *format_moment(char buf[TIME_TEXT_SIZE], int64_t seconds);

#endif
