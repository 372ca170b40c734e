// SPDX-License-Identifier: BSD-2-Clause
/* Values to and from text, and the answer to a control command. */

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

static void append(struct gassim *sim, const char *format, va_list args)
{
	vsnprintf(sim->answer + sim->answer_len, MAX_ANSWER - sim->answer_len, format, args);
	sim->answer_len += strlen(sim->answer + sim->answer_len);
}

int sim_say(struct gassim *sim, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append(sim, format, args);
	va_end(args);

	return 0;
}

void sim_new_line(struct gassim *sim)
{
	if (sim->answer_len)
		sim_say(sim, "\n");
}

/* Replaces the answer so far. It may quote the user, so it is made safe for a terminal. */
int sim_fail(struct gassim *sim, const char *format, ...)
{
	va_list args;
	char *c;

	sim->answer_len = 0;
	va_start(args, format);
	append(sim, format, args);
	va_end(args);

	for (c = sim->answer; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';

	return -1;
}

bool sim_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
	bool hex = text[0] == '0' && tolower((uint8_t)text[1]) == 'x';
	char *end;

	errno = 0;
	*value = strtoll(text, &end, hex ? 16 : 10);

	return end != text && !*end && !errno && *value >= min && *value <= max;
}

/* Takes 01AB, 01 AB, 01:AB and 0x01AB. Returns the number of bytes, or -1. */
int sim_parse_hex(const char *text, uint8_t *bytes, size_t size)
{
	size_t len = 0;

	while (text += strspn(text, " :"), *text) {
		char digits[3] = {};

		if (!strncasecmp(text, "0x", 2))
			text += 2;
		memcpy(digits, text, strnlen(text, 2));
		if (!isxdigit((uint8_t)digits[0]) || !isxdigit((uint8_t)digits[1]) || len == size)
			return -1;
		bytes[len++] = strtoul(digits, NULL, 16);
		text += 2;
	}

	return (int)len;
}

static bool find_in_group(const struct key *row, const char *name, struct key *found)
{
	size_t prefix = strlen(row->name);
	const struct key *key;

	if (strncmp(name, row->name, prefix) != 0)
		return false;

	for (key = row->group; key->name; key++) {
		if (!strcmp(key->name, name + prefix)) {
			*found = *key;
			found->offset += row->offset;
			return true;
		}
	}

	return false;
}

/* NAME.N is returned as a number of one byte, or as one register. */
bool sim_find_key(const struct key *const *tables, const char *name, struct key *found)
{
	size_t stem = strcspn(name, ".");
	const struct key *key;
	int64_t index;

	for (; *tables; tables++) {
		for (key = *tables; key->name; key++) {
			size_t each = key->type == KEY_REGISTERS ? sizeof(unsigned int) : 1;

			if (key->group) {
				if (find_in_group(key, name, found))
					return true;
				continue;
			}

			*found = *key;
			if (!strcmp(key->name, name))
				return true;
			if ((key->type != KEY_BYTES && key->type != KEY_REGISTERS) ||
			    strlen(key->name) != stem || strncmp(key->name, name, stem) != 0 ||
			    !sim_parse_integer(name + stem + 1, 0, (int64_t)(key->size / each) - 1,
					       &index))
				continue;

			found->offset += index * each;
			found->size = each;
			if (key->type == KEY_BYTES) {
				found->type = KEY_UINT;
				found->max = UINT8_MAX;
			}
			return true;
		}
	}

	return false;
}

static bool has_range(const struct key *key)
{
	return key->min != 0 || key->max != 0;
}

static int64_t highest(const struct key *key)
{
	return has_range(key) ? (int64_t)key->max : UINT32_MAX;
}

static bool parse_real(const struct key *key, const char *text, double *value)
{
	char *end;

	if (!strcmp(text, "auto"))
		text = "nan";
	*value = strtod(text, &end);

	return end != text && !*end &&
	       (!has_range(key) || (*value >= key->min && *value <= key->max));
}

/* The @index'th of the names, or NULL. */
static const char *choice(const struct key *key, unsigned int index, int *len)
{
	const char *name = key->choices;

	for (; name && index; index--) {
		name = strchr(name, '|');
		if (name)
			name++;
	}
	*len = name ? (int)strcspn(name, "|") : 0;

	return name;
}

static bool parse_choice(const struct key *key, const char *text, unsigned int *value)
{
	const char *name;
	int len;

	for (*value = 0; (name = choice(key, *value, &len)); ++*value)
		if (strlen(text) == (size_t)len && !strncasecmp(name, text, len))
			return true;

	return false;
}

static bool parse_register(const char *text, unsigned int *value)
{
	int64_t number;

	if (!sim_parse_integer(text, INT16_MIN, UINT16_MAX, &number))
		return !strcmp(text, "none");
	*value = SIM_REGISTER_SET + (uint16_t)number;

	return true;
}

/* @value may be changed even if the text is refused. */
bool sim_parse_value(const struct key *key, const char *text, void *value)
{
	int64_t number;

	memset(value, 0, key->size);

	switch (key->type) {
	case KEY_REAL:
		return parse_real(key, text, value);
	case KEY_UINT:
		if (!sim_parse_integer(text, (int64_t)key->min, highest(key), &number))
			return false;
		if (key->size == 1)
			*(uint8_t *)value = number;
		else
			*(unsigned int *)value = number;
		return true;
	case KEY_FLAG:
		*(bool *)value = !strcmp(text, "1") || !strcmp(text, "on");
		return *(bool *)value || !strcmp(text, "0") || !strcmp(text, "off");
	case KEY_CHOICE:
		return parse_choice(key, text, value);
	case KEY_TEXT:
		return snprintf(value, key->size, "%s", text) < (int)key->size;
	case KEY_BYTES:
		return sim_parse_hex(text, value, key->size) >= 0;
	case KEY_REGISTERS:
		return parse_register(text, value);
	}

	return false;
}

/* Writes \xNN for each byte that is not printable ASCII, or is in @special. */
static void say_text(struct gassim *sim, const char *text, size_t size, const char *special)
{
	for (size_t i = 0; i < size && text[i]; i++) {
		uint8_t c = text[i];

		sim_say(sim, c < ' ' || c > '~' || strchr(special, c) ? "\\x%02x" : "%c", c);
	}
}

void sim_say_value(struct gassim *sim, const struct key *key, const void *value)
{
	const uint8_t *bytes = value;
	const char *name;
	size_t i;
	int len;

	switch (key->type) {
	case KEY_REAL:
		sim_say(sim, "%.10g", *(const double *)value);
		break;
	case KEY_UINT:
		sim_say(sim, "%u", key->size == 1 ? *bytes : *(const unsigned int *)value);
		break;
	case KEY_FLAG:
		sim_say(sim, "%d", *(const bool *)value);
		break;
	case KEY_CHOICE:
		name = choice(key, *(const unsigned int *)value, &len);
		sim_say(sim, "%.*s", len, name ? name : "");
		break;
	case KEY_TEXT:
		say_text(sim, value, key->size, "\\");
		break;
	case KEY_BYTES:
		for (i = 0; i < key->size; i++)
			sim_say(sim, "%02X", bytes[i]);
		break;
	case KEY_REGISTERS:
		if (*(const unsigned int *)value)
			sim_say(sim, "%u", *(const unsigned int *)value - SIM_REGISTER_SET);
		else
			sim_say(sim, "none");
		break;
	}
}

/* The value as one word, which a script, an argument of gassim and a shell all read back. */
void sim_say_word(struct gassim *sim, const struct key *key, const void *value)
{
	const char *text = value;
	size_t i = 0;

	while (key->type == KEY_TEXT && text[i] &&
	       (isalnum((uint8_t)text[i]) || strchr("%+-./:_", text[i])))
		i++;
	if (key->type != KEY_TEXT || !text[i]) {
		sim_say_value(sim, key, value);
		return;
	}

	sim_say(sim, "\"");
	say_text(sim, text, key->size, "\\\",$`!");
	sim_say(sim, "\"");
}

void sim_say_choices(struct gassim *sim, const struct key *key)
{
	const char *name;
	int len;

	for (unsigned int i = 0; (name = choice(key, i, &len)); i++)
		sim_say(sim, "%s%.*s", i ? ", " : "one of ", len, name);
}

void sim_say_accepted(struct gassim *sim, const struct key *key)
{
	switch (key->type) {
	case KEY_REAL:
		sim_say(sim, "a number");
		if (has_range(key))
			sim_say(sim, " from %.10g to %.10g", key->min, key->max);
		sim_say(sim, ", without a unit");
		break;
	case KEY_UINT:
		sim_say(sim, "a whole number from %.0f to %lld", key->min, (long long)highest(key));
		break;
	case KEY_FLAG:
		sim_say(sim, "0 or 1");
		break;
	case KEY_CHOICE:
		sim_say_choices(sim, key);
		break;
	case KEY_TEXT:
		sim_say(sim, "text of up to %zu bytes", key->size - 1);
		break;
	case KEY_BYTES:
		sim_say(sim, "up to %zu bytes in hex", key->size);
		break;
	case KEY_REGISTERS:
		sim_say(sim, "a whole number from %d to %d, or none", INT16_MIN, UINT16_MAX);
		break;
	}
}
