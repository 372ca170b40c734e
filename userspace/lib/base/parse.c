// SPDX-License-Identifier: BSD-2-Clause
/* What users type: numbers with units, switches, times and text. */

#include "base.h"

#define DIGITS		"0123456789"
#define MAX_NUMBER	64

/* A number in this unit, plus @zero, times @size, is the number in the first unit of its kind. */
static const struct unit {
	const char *spellings;
	char kind;
	double size;
	double zero;
} units[] = {
	{ "s sec second seconds", 't', 1 }, { "ms", 't', 0.001 }, { "µs μs us", 't', 0.000001 },
	{ "min minute minutes", 't', 60 }, { "h hour hours", 't', 3600 },
	{ "d day days", 't', 86400 },
	{ "ppm ppmv", 'c', 1 }, { "ppb", 'c', 0.001 }, { "%vol vol% %v/v %o2", 'c', 1e4 },
	{ "%LEL LEL %LFL", 'l', 1 }, { "%", '%', 1 },
	{ "mA", 'i', 1 }, { "A", 'i', 1e3 }, { "µA μA uA", 'i', 0.001 },
	{ "V", 'v', 1 }, { "mV", 'v', 0.001 },
	{ "°C ºC degC C", 'T', 1 }, { "K", 'T', 1, -273.15 },
	{ "°F ºF degF F", 'T', 5.0 / 9, -32 },
	{ "kPa", 'p', 1 }, { "Pa", 'p', 0.001 }, { "hPa mbar", 'p', 0.1 }, { "bar", 'p', 100 },
	{ "Hz /s", 'f', 1 }, { "bit/s bps baud bd", 'b', 1 }, {}
};

static const struct unit *find_unit(const char *name)
{
	size_t len = strlen(name);

	for (const struct unit *unit = units; unit->spellings; unit++)
		for (const char *word = unit->spellings; *word; word += strspn(word, " ")) {
			if (strcspn(word, " ") == len && !strncasecmp(word, name, len))
				return unit;
			word += strcspn(word, " ");
		}

	return NULL;
}

/* Replaces Unicode spaces, the Unicode minus and the decimal comma. False if @text is too long. */
static bool make_plain(const char *text, char plain[MAX_NUMBER])
{
	size_t n = 0, len;
	u32 c;

	for (; *text && n + 4 < MAX_NUMBER; text += len) {
		len = gl_utf8_get(text, &c) ?: 1;
		if (c == '\t' || c == 0xa0 || c == 0x2009 || c == 0x202f)
			plain[n++] = ' ';
		else if (c == 0x2212 || c == ',')
			plain[n++] = c == ',' ? '.' : '-';
		else
			n = (char *)mempcpy(plain + n, text, len) - plain;
	}
	plain[n] = '\0';

	return !*text;
}

static char *drop_spaces(char *text)
{
	char *out = text;

	for (const char *in = text; *in; in++)
		if (*in != ' ')
			*out++ = *in;
	*out = '\0';

	return text;
}

/* "2,500" is 2.5 to some and 2500 to others, and a gas level must not be a guess. */
static bool is_ambiguous(const char *text)
{
	const char *first = text + strcspn(text, DIGITS ",.");
	size_t whole = strspn(first, DIGITS);

	return whole >= 1 && whole <= 3 && *first != '0' && first[whole] == ',' &&
	       strspn(first + whole + 1, DIGITS) == 3;
}

int gaslink_parse_number(const char *text, const char *unit, double *number)
{
	char plain[MAX_NUMBER], wanted[MAX_NUMBER], *typed;
	bool fits = make_plain(text, plain);
	const struct unit *from, *to;

	if (is_ambiguous(text))
		return gl_fail(EINVAL, "\"%.64s\" is ambiguous: use a decimal point, or no comma",
			       text);

	*number = gl_strtod(plain, &typed);
	if (!fits || typed == plain || !isfinite(*number) ||
	    strspn(drop_spaces(typed), DIGITS ".+-"))
		return gl_fail(EINVAL, "\"%.64s\" is not a number", text);
	if (!*typed || !unit)
		return !!*typed;

	/* A bare percent sign stands for whichever percent is wanted. */
	make_plain(unit, wanted);
	if (!strcmp(typed, drop_spaces(wanted)) || (*wanted == '%' && !strcmp(typed, "%")))
		return 1;

	from = find_unit(typed);
	to = find_unit(wanted);
	if (!*unit)
		return gl_fail(EINVAL, "\"%.64s\" is not a number; give it with no unit", text);
	if (!from || !to || from->kind != to->kind)
		return gl_fail(EINVAL, "\"%.64s\" cannot be converted to %s; give it in %s", text,
			       unit, unit);

	/* Rounded, so that 0.0025 %vol is exactly 25 ppm. */
	gl_format(plain, sizeof(plain), "%.12g",
		  (*number + from->zero) * from->size / to->size - to->zero);
	*number = gl_strtod(plain, NULL);

	return 1;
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

int gaslink_parse_time(const char *text, enum gaslink_type type, int64_t *seconds)
{
	bool date_only = type == GASLINK_TYPE_DATE;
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
		ok = (take(&p, "Tt ", 2, &hour) || take(&p, " ", 1, &hour)) &&
		     take(&p, ":", 2, &minute);
		if (take(&p, ":", 2, &second) && (*p == '.' || *p == ',') && strspn(p + 1, DIGITS))
			p += 1 + strspn(p + 1, DIGITS);
		p += *p == ' ';
		east = *p == '-' ? -1 : 1;
		if (take(&p, "+-", 2, &zone_hour))
			take(&p, *p == ':' ? ":" : "", 2, &zone_minute);
		else if (gl_same_name(p, "Z") || gl_same_name(p, "UTC"))
			p += strlen(p);
	}
	if (!ok || *p || zone_hour > 23 || zone_minute > 59 ||
	    !gl_make_time(year, month, day, hour, minute, second, seconds))
		return gl_fail(EINVAL, "\"%.64s\" is not a %s", text,
			       date_only ? "date like 2025-03-31" :
					   "time like 2025-03-31T14:05:00Z");

	*seconds -= east * (zone_hour * 3600L + zone_minute * 60L);
	return 0;
}

/* macOS and some keyboards give a letter and then its accent. 0 if Latin-1 lacks the pair. */
static u8 compose(u8 letter, u32 accent)
{
	/* Latin-1 from 0xc0 on: the letter, and the accent's last byte, plus '0', in U+03xx */
	static const char letters[] = "AAAAAA CEEEEIIII NOOOOO  UUUUY  ";
	static const char accents[] = "01238: W01280128 301238  01281  ";
	const u8 small = 'a' - 'A';

	for (size_t i = 0; letters[i]; i++)
		if (letters[i] != ' ' && (letter & ~small) == letters[i] &&
		    accent == 0x300U + accents[i] - '0')
			return 0xc0 + i + (letter & small);

	return letter == 'y' && accent == 0x308 ? 0xff : 0;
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
		if (n && compose(bytes[n - 1], c)) {
			n--;
			c = compose(bytes[n], c);
		}
		if (gl_is_control(c) || c > 0xff)
			return gl_fail(EINVAL, "character %zu is not printable Latin-1", n + 1);
		if (n == size)
			return gl_fail(EINVAL, "the text is longer than %zu characters", size);

		bytes[n++] = c;
		text += len;
	}

	return (int)n;
}
