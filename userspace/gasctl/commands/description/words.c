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

/* Returns the index in @words, or -1. */
int find_word(const char *typed, const char *const *words)
{
	for (int i = 0; words[i]; i++)
		if (same_name(typed, words[i]))
			return i;

	return -1;
}

/* Words of manuals and of other programs, for which the nearest spelling would be a bad guess */
static const struct {
	const char *word;
	const char *const *others;
} synonyms[] = {
	{ "speed", WORDS("baud", "baudrate", "baud_rate") },
	{ "format", WORDS("parity", "stop_bits", "stopbits") },
	{ "address", WORDS("slave", "slave_id", "unit_id", "id") },
	{ "from", WORDS("register", "address") },
	{ "label", WORDS("name") },
	{ "mask", WORDS("bit", "bits") },
	{ "is", WORDS("value", "values") },
	{ "is_not", WORDS("is !", "not") },
	{ "u8", WORDS("uint8", "byte") },
	{ "u16", WORDS("uint16", "unsigned", "word") },
	{ "i16", WORDS("int16", "s16", "sint16", "signed") },
	{ "u32", WORDS("uint32", "dword") },
	{ "i32", WORDS("int32", "s32", "sint32") },
	{ "f32", WORDS("float32", "float", "real") },
	{ "high-first", WORDS("abcd") },
	{ "low-first", WORDS("cdab", "swapped") },
	{ "alarm1", WORDS("warning") },
	{ "inhibited", WORDS("maintenance-no-value") },
	{ "needs-service", WORDS("maintenance-required") },
	{ "out-of-spec", WORDS("out-of-specification") },
};

static const char *suggest(const char *typed, const char *const *words)
{
	for (size_t i = 0; i < ARRAY_SIZE(synonyms); i++)
		if (find_word(typed, synonyms[i].others) >= 0 &&
		    find_word(synonyms[i].word, words) >= 0)
			return synonyms[i].word;

	/* u64 and 7E1 are not misspellings of u32 and 8E1. */
	return strpbrk(typed, DIGITS) ? NULL : gaslink_nearest(typed, words);
}

/* Writes "did you mean ...?", or else lists the @words. */
static const char *advise(char text[VALUE_SIZE], const char *typed, const char *const *words)
{
	const char *word = suggest(typed, words);

	*text = '\0';
	if (word)
		append(text, VALUE_SIZE, "did you mean %s?", word);
	for (; !word && *words; words++)
		append(text, VALUE_SIZE, "%s%s", !*text ? "use " : words[1] ? ", " : " or ",
		       *words);

	return text;
}

int refuse_word(const struct entry *entry, const char *what, const char *typed,
		const char *const *words)
{
	char advice[VALUE_SIZE];

	return refuse(entry, "%s: unknown %s \"%.64s\"; %s", entry->key, what, typed,
		      advise(advice, typed, words));
}

/* Text that is pasted from a document has en dashes, em dashes and minus signs for "-". */
char *copy_value(char copy[VALUE_SIZE], const struct entry *entry)
{
	snprintf(copy, VALUE_SIZE, "%s", entry->value);
	for (const char *const *dash = WORDS("\u2013", "\u2014", "\u2212"); *dash; dash++) {
		for (char *at; (at = strstr(copy, *dash));) {
			*at = '-';
			memmove(at + 1, at + strlen(*dash), strlen(at + strlen(*dash)) + 1);
		}
	}

	return copy;
}

int check_keys(const struct section *section, const char *const *known, const char *const *needed)
{
	const struct entry *heading = section->heading;
	char advice[VALUE_SIZE];

	for (const struct entry *entry = heading + 1; entry <= heading + section->count; entry++) {
		if (find_word(entry->key, known) < 0)
			return refuse(entry, "unknown key \"%.64s\" in [%s]; %s", entry->key,
				      entry->section, advise(advice, entry->key, known));
		if (!*entry->value && find_word(entry->key, WORDS("title", "help")) < 0)
			return refuse(entry, "the key \"%s\" has no value", entry->key);
	}

	for (; needed && *needed; needed++)
		if (!key_of(section, *needed))
			return refuse(heading, "this [%s] needs the key \"%s\"", heading->section,
				      *needed);

	return 0;
}

int refuse_both(const struct section *section, const char *key, const char *other)
{
	const struct entry *a = key_of(section, key), *b = key_of(section, other);

	return a && b ? refuse(a > b ? a : b, "give \"%s\" or \"%s\", not both", key, other) : 0;
}

int check_room(const struct entry *entry, u32 count, u32 most, const char *what)
{
	return count < most ? 0 :
	       refuse(entry, "the description exceeds the limit of %u %s", most, what);
}

int take_word(const struct entry *entry, const char *const *words, u32 *index)
{
	int found = entry ? find_word(entry->value, words) : 0;

	if (found < 0)
		return refuse_word(entry, "value", entry->value, words);
	if (entry)
		*index = found;

	return 0;
}

/* A negative number gives its two's complement. @hint ends the error message, or is empty. */
int parse_whole(const struct entry *entry, const char *text, s64 min, s64 max, const char *hint,
		u32 *number)
{
	double real;

	if (!parse_real(text, &real) || real < (double)min || real > (double)max ||
	    real != floor(real))
		return refuse(entry,
			      "%s: \"%.64s\" is not a whole number from %" PRId64 " to %" PRId64
			      "%s%s", entry->key, text, min, max, *hint ? "; " : "", hint);

	*number = (u32)(s64)real;
	return 0;
}

int take_whole(const struct entry *entry, s64 min, s64 max, u32 *number)
{
	return entry ? parse_whole(entry, entry->value, min, max, "", number) : 0;
}

/* The kernel has no floating point, so it gets the decimal digits. */
int take_number(const struct entry *entry, const char *unit, struct gaslink_table_number *number)
{
	char copy[VALUE_SIZE], text[32], *mark;
	double real;

	if (!entry)
		return 0;
	if (gaslink_parse_number(copy_value(copy, entry), unit, &real) < 0)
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

double real_of(const struct gaslink_table_number *number)
{
	return number->digits * pow(10, number->exponent);
}

int take_time(const struct entry *entry, u32 min_ms, u32 max_ms, u32 *ms)
{
	double seconds;

	if (!entry)
		return 0;
	if (gaslink_parse_number(entry->value, "s", &seconds) < 0)
		return refuse(entry, "%s: %s; write a time such as 10 s or 5 ms", entry->key,
			      gaslink_error());
	if (round(seconds * 1000) < min_ms || round(seconds * 1000) > max_ms)
		return refuse(entry,
			      "%s: %g s is not from %g s to %g s; write the unit, as in 10 s or 5 ms",
			      entry->key, seconds, min_ms / 1000.0, max_ms / 1000.0);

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

	/* In a sentence, any words after a ; or # may be the rest of it. */
	if (entry->cut && *entry->comment)
		warn(c, entry,
		     "%s is \"%s\", because # or ; begins a comment, which here is \"%s\"; put the text in quotes",
		     entry->key, entry->value, entry->comment);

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
			      "%s: \"%.64s\" is not a valid name; use up to %zu of the characters a-z, 0-9, _ and -, with no - at the start",
			      entry->key, entry->value, most);

	*name = add_text(c, lower);
	return 0;
}
