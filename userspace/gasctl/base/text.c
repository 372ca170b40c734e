// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <gaslink.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "text.h"

#define HEX_DIGITS	"0123456789abcdefABCDEF"
#define HEX_GAPS	" \t,:"

bool same_name(const char *a, const char *b)
{
	for (; *a && *b; a++, b++)
		if (strncasecmp(a, b, 1) != 0 && !(strchr("-_", *a) && strchr("-_", *b)))
			return false;

	return *a == *b;
}

void append(char *buf, size_t size, const char *format, ...)
{
	size_t len = strlen(buf);
	va_list args;

	va_start(args, format);
	vsnprintf(buf + len, size - len, format, args);
	va_end(args);
}

void copy_text(char *buf, size_t size, const char *text)
{
	snprintf(buf, size, "%s", text ?: "");
	sanitize(buf);
}

/* The length of the printable character at @text, or 0. */
static size_t printable(const char *text)
{
	/* The table of well-formed sequences in RFC 3629, less the control characters. */
	static const struct {
		uint8_t first, last, second_min, second_max, len;
	} forms[] = {
		{ 0x20, 0x7e, 0x00, 0xff, 1 }, { 0xc2, 0xc2, 0xa0, 0xbf, 2 },
		{ 0xc3, 0xdf, 0x80, 0xbf, 2 }, { 0xe0, 0xe0, 0xa0, 0xbf, 3 },
		{ 0xe1, 0xec, 0x80, 0xbf, 3 }, { 0xed, 0xed, 0x80, 0x9f, 3 },
		{ 0xee, 0xef, 0x80, 0xbf, 3 }, { 0xf0, 0xf0, 0x90, 0xbf, 4 },
		{ 0xf1, 0xf3, 0x80, 0xbf, 4 }, { 0xf4, 0xf4, 0x80, 0x8f, 4 },
	};
	const uint8_t *p = (const uint8_t *)text;

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		if (p[0] < forms[i].first || p[0] > forms[i].last ||
		    p[1] < forms[i].second_min || p[1] > forms[i].second_max)
			continue;
		for (size_t n = 2; n < forms[i].len; n++)
			if (!is_continuation(text[n]))
				return 0;
		return forms[i].len;
	}

	return 0;
}

size_t sanitized_span(const char *text)
{
	size_t span = 0;

	for (size_t len = printable(text); len; len = printable(text + span))
		span += len;

	return span;
}

bool is_sanitized(const char *text)
{
	return !text[sanitized_span(text)];
}

void sanitize(char *text)
{
	for (text += sanitized_span(text); *text; text += sanitized_span(text))
		*text = '?';
}

size_t count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += !is_continuation(*text);

	return count;
}

char *trim(char *text)
{
	size_t len;

	text += strspn(text, " \t\n");
	for (len = strlen(text); len && strchr(" \t\n", text[len - 1]); len--)
		text[len - 1] = '\0';

	return text;
}

bool parse_integer(const char *text, long min, long max, long *number)
{
	char *end;

	errno = 0;
	*number = strtol(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);

	return end != text && !*end && !errno && *number >= min && *number <= max;
}

bool parse_real(const char *text, double *number)
{
	return !gaslink_parse_number(text, "", number);
}

const char *find_format(const char *speed)
{
	size_t len = strlen(speed);

	return len > 4 && strchr("-, /:_", speed[len - 4]) && strchr("NEOneo", speed[len - 2]) ?
	       speed + len - 4 : NULL;
}

bool parse_hex(const char *text, uint8_t *bytes, size_t size, size_t *len)
{
	for (text += strspn(text, HEX_GAPS); *text; text += strspn(text, HEX_GAPS)) {
		char pair[3] = "";

		if (strncasecmp(text, "0x", 2) == 0)
			text += 2;
		if (strspn(text, HEX_DIGITS) < 2 || *len == size)
			return false;

		memcpy(pair, text, 2);
		bytes[(*len)++] = strtoul(pair, NULL, 16);
		text += 2;
	}

	return true;
}

void format_hex(char *buf, size_t size, const uint8_t *bytes, size_t len)
{
	*buf = '\0';
	for (size_t i = 0; i < len; i++)
		append(buf, size, "%s%02x", i ? " " : "", bytes[i]);
}

double round_for_display(double number)
{
	char text[32];

	if (!(number > -1e7 && number < 1e7))
		return number;

	/* Adding zero turns -0 into 0. */
	snprintf(text, sizeof(text), "%.7g", number + 0.0);

	return strtod(text, NULL);
}

void format_time(char buf[TIME_TEXT_SIZE], int64_t ms)
{
	time_t seconds = ms / 1000;
	struct tm tm = {};

	gmtime_r(&seconds, &tm);
	strftime(buf, TIME_TEXT_SIZE, "%Y-%m-%dT%H:%M:%S", &tm);
	append(buf, TIME_TEXT_SIZE, ".%03dZ", (int)(ms % 1000));
}
