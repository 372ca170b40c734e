// SPDX-License-Identifier: BSD-2-Clause
/* The keys of a description, and their plain values: words, numbers, times and text. */

#include <ctype.h>
#include <gaslink.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "compiler.h"

#define SIGNIFICANT_DIGITS	9

const struct entry *key_of(const struct section *section, const char *key)
{
	for (size_t i = 1; i <= section->count; i++)
		if (same_name(section->heading[i].key, key))
			return &section->heading[i];

	return NULL;
}

/* Its index, or -1. */
int find_word(const char *typed, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (same_name(typed, words[i]))
			return i;

	return -1;
}

int refuse_word(const struct entry *entry, const char *what, const char *typed,
		const char *const *words)
{
	const char *nearest = gaslink_nearest(typed, words);
	char list[512] = "";

	if (nearest)
		return refuse(entry, "unknown %s \"%.64s\" in [%s]; did you mean %s?", what, typed,
			      entry->section, nearest);

	for (; *words; words++)
		append(list, sizeof(list), "%s%s", !*list ? "" : words[1] ? ", " : " or ", *words);

	return refuse(entry, "unknown %s \"%.64s\" in [%s]; use %s", what, typed, entry->section,
		      list);
}

int check_keys(const struct section *section, const char *const *known, const char *const *needed)
{
	const struct entry *heading = section->heading;

	for (const struct entry *entry = heading + 1; entry <= heading + section->count; entry++) {
		if (find_word(entry->key, known) < 0)
			return refuse_word(entry, "key", entry->key, known);
		if (!*entry->value && find_word(entry->key, WORDS("title", "help")) < 0)
			return refuse(entry, "%s has no value", entry->key);
	}

	for (; needed && *needed; needed++)
		if (!key_of(section, *needed))
			return refuse(heading, "this [%s] needs the key %s", heading->section,
				      *needed);

	return 0;
}

int refuse_both(const struct section *section, const char *key, const char *other)
{
	const struct entry *a = key_of(section, key), *b = key_of(section, other);

	return a && b ? refuse(a > b ? a : b, "give %s or %s, not both", key, other) : 0;
}

int check_room(const struct entry *entry, u32 count, u32 most, const char *what)
{
	return count < most ? 0 : refuse(entry, "past the limit of %u %s", most, what);
}

int take_word(const struct entry *entry, const char *const *words, u32 *index)
{
	int found = entry ? find_word(entry->value, words) : 0;
	char what[64] = "value of ";

	if (found < 0) {
		append(what, sizeof(what), "%s", entry->key);
		return refuse_word(entry, what, entry->value, words);
	}
	if (entry)
		*index = found;

	return 0;
}

/* A negative number gives its two's complement. */
int parse_whole(const struct entry *entry, const char *what, const char *text, s64 min, s64 max,
		u32 *number)
{
	double real;

	if (!parse_real(text, &real) || real < (double)min || real > (double)max ||
	    real != floor(real))
		return refuse(entry,
			      "%s is a whole number from %" PRId64 " to %" PRId64 ", not \"%.64s\"",
			      what, min, max, text);

	*number = (u32)(s64)real;
	return 0;
}

int take_whole(const struct entry *entry, s64 min, s64 max, u32 *number)
{
	return entry ? parse_whole(entry, entry->key, entry->value, min, max, number) : 0;
}

/* The kernel has no floating point, so it gets the decimal digits. */
int take_number(const struct entry *entry, const char *unit, struct gaslink_table_number *number)
{
	char text[32], *mark;
	double real;

	if (!entry)
		return 0;
	if (gaslink_parse_number(entry->value, unit, &real) < 0)
		return refuse(entry, "%s: %s", entry->key, gaslink_error());

	snprintf(text, sizeof(text), "%.*e", SIGNIFICANT_DIGITS - 1, real);
	mark = strchr(text, '.');
	memmove(mark, mark + 1, strlen(mark));
	number->digits = (s32)strtol(text, &mark, 10);
	number->exponent = number->digits ? (s32)strtol(mark + 1, NULL, 10) : 0;
	if (abs(number->exponent) > GL_TABLE_MAX_EXPONENT - SIGNIFICANT_DIGITS)
		return refuse(entry, "%s is too large or too small: \"%.64s\"", entry->key,
			      entry->value);

	number->exponent -= number->digits ? SIGNIFICANT_DIGITS - 1 : 0;
	for (; number->digits && number->digits % 10 == 0; number->digits /= 10)
		number->exponent++;

	return 0;
}

int take_time(const struct entry *entry, u32 min_ms, u32 max_ms, u32 *ms)
{
	double seconds;

	if (!entry)
		return 0;
	if (gaslink_parse_number(entry->value, "s", &seconds) < 0)
		return refuse(entry, "%s is a time such as 10 s: %s", entry->key, gaslink_error());
	if (round(seconds * 1000) < min_ms || round(seconds * 1000) > max_ms)
		return refuse(entry, "%s is a time from %g s to %g s, not \"%.64s\"", entry->key,
			      min_ms / 1000.0, max_ms / 1000.0, entry->value);

	*ms = (u32)round(seconds * 1000);
	return 0;
}

/* The limits of the records keep the text within its buffer. */
u32 add_text(struct compiler *c, const char *text)
{
	u32 *size = &c->table.head.text_size, at;

	for (at = 0; at < *size; at += strlen(c->text + at) + 1)
		if (equal(c->text + at, text))
			return at;

	*size += snprintf(c->text + at, sizeof(c->text) - at, "%s", text) + 1;
	return at;
}

int take_text(struct compiler *c, const struct entry *entry, size_t most, u32 *text)
{
	if (!entry)
		return 0;
	if (strlen(entry->value) > most)
		return refuse(entry, "%s is longer than the limit of %zu bytes", entry->key, most);

	inifile_warn_if_cut(entry);
	*text = add_text(c, entry->value);
	return 0;
}

int take_name(struct compiler *c, const struct entry *entry, size_t most, u32 *name)
{
	char lower[GL_TABLE_MAX_NAME + 2];

	snprintf(lower, sizeof(lower), "%s", entry->value);
	for (char *p = lower; *p; p++)
		*p = (char)tolower((unsigned char)*p);

	if (!gaslink_table_is_name(lower, most))
		return refuse(entry,
			      "%s is 1 to %zu of a-z 0-9 _ -, and does not begin with -, unlike \"%.64s\"",
			      entry->key, most, entry->value);

	*name = add_text(c, lower);
	return 0;
}
