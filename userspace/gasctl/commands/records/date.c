// SPDX-License-Identifier: BSD-2-Clause

#include <gaslink.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

#include "date.h"

#define DAY_SECONDS	86400
#define FIRST_YEAR	1970
#define LAST_YEAR	2200

/* The order in a date that ends with the year. The flags for hyphens are the next two bits. */
#define DAY_FIRST	1U
#define MONTH_FIRST	2U

/* A month above 12, or a day past the end of the month, carries into the next. */
static long count_days(int year, int month, int day)
{
	long months = year * 12L + month - 3, years = months / 12;

	/* The years begin in March here, which puts the leap day last. time_t may have 32 bits. */
	return years * 365 + years / 4 - years / 100 + years / 400 +
	       (months % 12 * 153 + 2) / 5 + day - 719469;
}

static void split_day(long days, int *year, int *month, int *day)
{
	for (*year = FIRST_YEAR + days / 366 - 1; count_days(*year + 1, 1, 1) <= days;)
		++*year;
	for (*month = 1; count_days(*year, *month + 1, 1) <= days;)
		++*month;
	*day = days - count_days(*year, *month, 0);
}

static long checked_day(int year, int month, int day)
{
	if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > 12 || day < 1 ||
	    count_days(year, month, day) >= count_days(year, month + 1, 1))
		return NO_DAY;

	return count_days(year, month, day);
}

long day_of(int64_t seconds)
{
	time_t moment = seconds;
	struct tm tm;

	if (moment != seconds || !localtime_r(&moment, &tm))
		return seconds / DAY_SECONDS;

	return count_days(tm.tm_year + 1900, tm.tm_mon + 1, tm.tm_mday);
}

long today(void)
{
	return day_of(time(NULL));
}

/* Reads @count numbers with one of @marks between them. Returns what follows, or NULL. */
static const char *read_numbers(const char *text, const char *marks, int *numbers, int count)
{
	for (int i = 0; i < count; i++) {
		size_t len;

		if (i && (!*text || !strchr(marks, *text++)))
			return NULL;
		len = strspn(text, "0123456789");
		if (!len || len > 4)
			return NULL;
		numbers[i] = strtol(text, NULL, 10);
		text += len;
	}

	return text;
}

/* A spreadsheet uses one separator, so a date with another was typed and proves nothing. */
static unsigned int order_shift(const char *text)
{
	return strchr(text, '-') ? 2 : 0;
}

long parse_day_in_order(const char *text, unsigned int orders)
{
	unsigned int order;
	int n[3];
	const char *rest = text ? read_numbers(text, "-/.", n, 3) : NULL;

	if (!rest || *rest)
		return NO_DAY;
	if (n[0] >= FIRST_YEAR)
		return checked_day(n[0], n[1], n[2]);
	if (strchr(text, '.') || n[0] > 12 || n[0] == n[1])
		return checked_day(n[2], n[1], n[0]);

	order = orders >> order_shift(text) & (DAY_FIRST | MONTH_FIRST);
	if (n[1] > 12 || order == MONTH_FIRST)
		return checked_day(n[2], n[0], n[1]);

	return order == DAY_FIRST ? checked_day(n[2], n[1], n[0]) : NO_DAY;
}

long parse_day(const char *text)
{
	return parse_day_in_order(text, 0);
}

unsigned int date_order_of(const char *text)
{
	int n[3];

	if (parse_day(text) == NO_DAY || !read_numbers(text, "-/", n, 3) || n[0] >= FIRST_YEAR)
		return 0;

	return (n[0] > 12 ? DAY_FIRST : n[1] > 12 ? MONTH_FIRST : 0) << order_shift(text);
}

long parse_month_end(const char *text)
{
	int n[2], year, month;
	const char *rest = read_numbers(text, "-/.", n, 2);

	if (!rest || *rest)
		return NO_DAY;

	year = n[n[0] < FIRST_YEAR];
	month = n[n[0] >= FIRST_YEAR];

	return checked_day(year, month, 1) == NO_DAY ? NO_DAY : count_days(year, month + 1, 0);
}

bool parse_moment(const char *text, int64_t *seconds)
{
	/* The library also takes "now". */
	return text && *text >= '0' && *text <= '9' &&
	       !gaslink_parse_time(text, GASLINK_TYPE_TIME, seconds) && *seconds >= 0;
}

bool parse_interval(const char *text, struct interval *interval)
{
	static const struct {
		const char *name;
		struct interval one;
	} units[] = {
		{ "days", { 1, 0 } }, { "weeks", { 7, 0 } }, { "months", { 0, 1 } },
		{ "years", { 0, 12 } },
	};
	int count;
	const char *unit = read_numbers(text, "", &count, 1);

	if (!unit)
		return false;

	/* The start of a unit's name is enough, and no unit means days. */
	unit += strspn(unit, " ");
	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (strncasecmp(unit, units[i].name, strlen(unit)) != 0)
			continue;
		interval->days = count * units[i].one.days;
		interval->months = count * units[i].one.months;
		return count && interval->days + interval->months * 30 <= MAX_INTERVAL_DAYS;
	}

	return false;
}

long add_interval(long day, const struct interval *interval)
{
	int year, month, day_of_month;
	long same, last;

	split_day(day, &year, &month, &day_of_month);
	same = count_days(year, month + interval->months, day_of_month);
	last = count_days(year, month + interval->months + 1, 0);

	/* A month after the 31st of January is the end of February. */
	return (same < last ? same : last) + interval->days;
}

const char *format_day(char buf[TIME_TEXT_SIZE], long day)
{
	int year, month, day_of_month;

	split_day(day, &year, &month, &day_of_month);
	snprintf(buf, TIME_TEXT_SIZE, "%04d-%02d-%02d", year, month, day_of_month);

	return buf;
}

const char *format_moment(char buf[TIME_TEXT_SIZE], int64_t seconds)
{
	int rest = seconds % DAY_SECONDS;

	format_day(buf, seconds / DAY_SECONDS);
	append(buf, TIME_TEXT_SIZE, "T%02d:%02d:%02dZ", rest / 3600, rest / 60 % 60, rest % 60);

	return buf;
}
