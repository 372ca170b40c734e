// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "text.h"

#define DIGITS		"0123456789"
#define MAX_NAME	48
#define MAX_NUMBER	64

/* glibc and musl hand out the C locale as a constant, so this cannot fail. */
static locale_t c_locale(void)
{
	return newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

void gl_vformat(char *buf, size_t size, const char *format, va_list args)
{
	locale_t c = c_locale();
	locale_t previous = uselocale(c);

	vsnprintf(buf, size, format, args);
	uselocale(previous);
	freelocale(c);
}

void gl_format(char *buf, size_t size, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	gl_vformat(buf, size, format, args);
	va_end(args);
}

void gl_append(char *buf, size_t size, const char *format, ...)
{
	size_t len = strlen(buf);
	va_list args;

	va_start(args, format);
	gl_vformat(buf + len, size - len, format, args);
	va_end(args);
}

static double c_strtod(const char *text, char **end)
{
	locale_t c = c_locale();
	double number = strtod_l(text, end, c);

	freelocale(c);
	return number;
}

/* With as few digits as bring the same float back. */
void gl_format_float(char *buf, size_t size, float value)
{
	for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
		gl_format(buf, size, "%.*g", digits, value + 0.0);
		if ((float)c_strtod(buf, NULL) == value)
			break;
	}
}

void gl_format_time(char *buf, size_t size, int64_t seconds, bool date_only)
{
	time_t when = (time_t)seconds;
	struct tm tm = {};

	gmtime_r(&when, &tm);
	strftime(buf, size, date_only ? "%Y-%m-%d" : "%Y-%m-%dT%H:%M:%SZ", &tm);
}

static bool is_control(uint32_t c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0);
}

/* Returns the length of the character at @text, or 0 if that is not UTF-8. */
static size_t utf8_get(const char *text, uint32_t *c)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *p = (const uint8_t *)text;
	size_t len = *p >= 0xf0 ? 4 : *p >= 0xe0 ? 3 : 2;

	*c = *p;
	if (*p < 0x80)
		return 1;
	if (*p < 0xc0 || *p > 0xf4)
		return 0;

	*c &= 0x7f >> len;
	for (size_t i = 1; i < len; i++) {
		if ((p[i] & 0xc0) != 0x80)
			return 0;
		*c = *c << 6 | (p[i] & 0x3f);
	}

	return *c < least[len] || *c > 0x10ffff || (*c >= 0xd800 && *c < 0xe000) ? 0 : len;
}

/* Turns control characters, and bytes that are not UTF-8, into question marks. */
void gl_tame(char *text)
{
	while (*text) {
		uint32_t c;
		size_t len = utf8_get(text, &c);

		if (len && !is_control(c))
			text += len;
		else
			*text++ = '?';
	}
}

/* The text ends at a NUL, and its trailing spaces are padding. */
void gl_from_latin1(char *buf, size_t size, const uint8_t *bytes, size_t len)
{
	size_t n = 0;

	for (size_t i = 0; i < len && bytes[i] && n + 2 < size; i++) {
		uint8_t c = is_control(bytes[i]) ? '?' : bytes[i];

		if (c >= 0x80) {
			buf[n++] = (char)(0xc0 | c >> 6);
			c = 0x80 | (c & 0x3f);
		}
		buf[n++] = (char)c;
	}
	while (n && buf[n - 1] == ' ')
		n--;
	buf[n] = '\0';
}

/* Pads with NULs and returns the length. No message quotes @text, which may be a password. */
int gl_to_latin1(const char *text, uint8_t *bytes, size_t size)
{
	size_t n = 0;

	memset(bytes, 0, size);
	while (*text) {
		uint32_t c;
		size_t len = utf8_get(text, &c);

		if (!len)
			return gl_fail(EINVAL, "the text is not UTF-8");
		if (is_control(c) || c > 0xff)
			return gl_fail(EINVAL, "character %zu is not printable Latin-1", n + 1);
		if (n == size)
			return gl_fail(EINVAL, "the text is longer than %zu characters", size);

		bytes[n++] = c;
		text += len;
	}

	return (int)n;
}

static int fold(char c)
{
	if (c == '-')
		return '_';

	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool gl_same_name(const char *typed, const char *name)
{
	for (; fold(*typed) == fold(*name); typed++, name++)
		if (!*name)
			return true;

	return false;
}

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

static bool differ(char a, char b)
{
	return fold(a) != fold(b);
}

/* Two letters that have changed places count as one slip. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, MAX_NAME), columns = strnlen(b, MAX_NAME);
	uint8_t cost[MAX_NAME + 1][MAX_NAME + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i && j)
				best = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
					       cost[i - 1][j - 1] + differ(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && !differ(a[i - 1], b[j - 2]) &&
			    !differ(a[i - 2], b[j - 1]))
				best = smaller(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}

	return cost[rows][columns];
}

void gl_nearest_try(struct gl_nearest *nearest, const char *name)
{
	size_t distance = edit_distance(nearest->typed, name);
	size_t len = strlen(nearest->typed);

	/* A part of a name is as good as a slip of two keys. */
	if (len >= 3 && distance > 2 && strcasestr(name, nearest->typed))
		distance = 2;
	if (distance <= len / 2 + 1 && (!nearest->name || distance < nearest->distance)) {
		nearest->name = name;
		nearest->distance = distance;
	}
}

int gl_fail_unknown(int error, const struct gl_nearest *nearest, const char *what)
{
	if (!nearest->name)
		return gl_fail(error, "unknown %s \"%.64s\"", what, nearest->typed);

	return gl_fail(error, "unknown %s \"%.64s\"; did you mean %s?", what, nearest->typed,
		       nearest->name);
}

/* "2,500" is 2.5 to some and 2500 to others, and a gas level must not be a guess. */
static bool is_ambiguous(const char *text)
{
	size_t whole;

	text += *text == '-' || *text == '+';
	whole = strspn(text, DIGITS);

	return whole >= 1 && whole <= 3 && *text != '0' && text[whole] == ',' &&
	       strspn(text + whole + 1, DIGITS) == 3 && !text[whole + 4];
}

int gl_parse_number(const char *text, double *number)
{
	char copy[MAX_NUMBER];
	char *comma, *end;

	if (is_ambiguous(text))
		return gl_fail(EINVAL, "\"%s\" is ambiguous: use a decimal point, or no comma",
			       text);

	gl_format(copy, sizeof(copy), "%s", text);
	comma = strchr(copy, ',');
	if (comma)
		*comma = '.';

	*number = c_strtod(copy, &end);
	if (end == copy || *end || strlen(text) >= sizeof(copy) || !isfinite(*number))
		return gl_fail(EINVAL, "\"%.64s\" is not a number", text);

	return 0;
}

int gl_parse_bool(const char *text, bool *on)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++) {
		if (gl_same_name(text, words[i])) {
			*on = i % 2;
			return 0;
		}
	}

	return gl_fail(EINVAL, "\"%.64s\" is neither on nor off", text);
}

/* False for a day or a time that does not exist. */
bool gl_make_time(int year, int month, int day, int hour, int minute, int second,
		  int64_t *seconds)
{
	struct tm tm = {
		.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day,
		.tm_hour = hour, .tm_min = minute, .tm_sec = second,
	};

	*seconds = timegm(&tm);

	return tm.tm_year == year - 1900 && tm.tm_mon == month - 1 && tm.tm_mday == day &&
	       tm.tm_hour == hour && tm.tm_min == minute && tm.tm_sec == second;
}

/* Takes one of the characters in @before, if any are given, and then @count digits. */
static bool take(const char **text, const char *before, size_t count, int *number)
{
	const char *p = *text;

	if (*before && (!*p || !strchr(before, *p++)))
		return false;
	if (strspn(p, DIGITS) < count)
		return false;

	for (*number = 0; count; count--)
		*number = *number * 10 + *p++ - '0';
	*text = p;

	return true;
}

/* ISO 8601. A time with no zone is UTC. */
int gl_parse_time(const char *text, bool date_only, int64_t *seconds)
{
	int year, month, day, hour = 0, minute = 0, second = 0, zone_hour = 0, zone_minute = 0;
	const char *p = text;
	int east = 1;
	bool ok;

	if (gl_same_name(text, "now")) {
		*seconds = time(NULL);
		return 0;
	}

	ok = take(&p, "", 4, &year) && take(&p, "-", 2, &month) && take(&p, "-", 2, &day);
	if (ok && !date_only) {
		ok = take(&p, "Tt ", 2, &hour) && take(&p, ":", 2, &minute);
		take(&p, ":", 2, &second);
		east = *p == '-' ? -1 : 1;
		if (take(&p, "+-", 2, &zone_hour))
			take(&p, ":", 2, &zone_minute);
		else if (*p == 'Z' || *p == 'z')
			p++;
	}
	if (!ok || *p || zone_hour > 23 || zone_minute > 59 ||
	    !gl_make_time(year, month, day, hour, minute, second, seconds))
		return gl_fail(EINVAL, "\"%.64s\" is not a %s", text,
			       date_only ? "date like 2025-03-31" :
					   "time like 2025-03-31T14:05:00Z");

	*seconds -= east * (zone_hour * 3600L + zone_minute * 60L);
	return 0;
}
