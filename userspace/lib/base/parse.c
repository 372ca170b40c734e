// SPDX-License-Identifier: BSD-2-Clause

#include "base.h"

#define DIGITS		"0123456789"
#define MAX_NUMBER	64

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

	*number = gl_strtod(copy, &end);
	if (end == copy || *end || strlen(text) >= sizeof(copy) || !isfinite(*number))
		return gl_fail(EINVAL, "\"%.64s\" is not a number", text);

	return 0;
}

int gl_parse_bool(const char *text, bool *on)
{
	static const char *const words[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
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

/* Pads with NULs and returns the length. No message quotes @text, which may be a password. */
int gl_to_latin1(const char *text, uint8_t *bytes, size_t size)
{
	size_t n = 0;

	memset(bytes, 0, size);
	while (*text) {
		uint32_t c;
		size_t len = gl_utf8_get(text, &c);

		if (!len)
			return gl_fail(EINVAL, "the text is not UTF-8");
		if (gl_is_control(c) || c > 0xff)
			return gl_fail(EINVAL, "character %zu is not printable Latin-1", n + 1);
		if (n == size)
			return gl_fail(EINVAL, "the text is longer than %zu characters", size);

		bytes[n++] = c;
		text += len;
	}

	return (int)n;
}
