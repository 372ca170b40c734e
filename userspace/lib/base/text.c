// SPDX-License-Identifier: BSD-2-Clause

#include <float.h>
#include <locale.h>

#include "base.h"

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

double gl_strtod(const char *text, char **end)
{
	locale_t c = c_locale();
	double number = strtod_l(text, end, c);

	freelocale(c);
	return number;
}

/* With the fewest digits that parse back to the same float. */
void gl_format_float(char *buf, size_t size, float value)
{
	for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
		gl_format(buf, size, "%.*g", digits, value + 0.0);
		if ((float)gl_strtod(buf, NULL) == value)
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

/* Returns the length of the character at @text, or 0 if that is not UTF-8. */
size_t gl_utf8_get(const char *text, uint32_t *c)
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
void gl_sanitize(char *text)
{
	while (*text) {
		uint32_t c;
		size_t len = gl_utf8_get(text, &c);

		if (len && !gl_is_control(c))
			text += len;
		else
			*text++ = '?';
	}
}
