// SPDX-License-Identifier: BSD-2-Clause
/* [read], where a field lies in one, and the values that a field is compared with. */

#include <ctype.h>
#include <float.h>
#include <gaslink.h>
#include <math.h>
#include <stdlib.h>

#include "compiler.h"
#include "proto/modbus.h"

#define LAST_REGISTER	0xffff
#define MIN_EVERY_MS	100
#define HINT_SIZE	80

const char *const variable_names[] = { "pv", "sv", "tv", "qv", NULL };

/* In the order of enum gaslink_table_source and enum gaslink_table_type */
static const char *const register_kinds[] = { "holding", "input", NULL };
static const char *const type_names[] = { "u8", "u16", "i16", "u32", "i32", "f32", NULL };

static const char *const hart_sources[] = {
	"pv", "sv", "tv", "qv", "command", "maker", "device_type", NULL
};

enum { HART_COMMAND = GL_TABLE_VARIABLES, HART_MAKER, HART_DEVICE_TYPE };

/* Ends the word that *@rest begins with, and moves past it. */
static char *next_word(char **rest)
{
	char *word = *rest, *end = word + strcspn(word, " ");

	*rest = end + strspn(end, " ");
	*end = '\0';

	return word;
}

/* Splits "A-B", and returns B. If there is no B, returns A. */
static char *split_range(char *text, bool real)
{
	char *dash = *text ? strchr(text + 1, '-') : NULL;

	while (real && dash && tolower((unsigned char)dash[-1]) == 'e')
		dash = strchr(dash + 1, '-');
	if (!dash)
		return text;

	*dash = '\0';
	trim(text);
	return trim(dash + 1);
}

/*
 * Many manuals number the holding registers from 40001 or 400001, and the input registers from
 * 30001 or 300001. Translates such a number at the start of @text, or else returns @otherwise.
 */
static const char *address_hint(char hint[HINT_SIZE], const char *text, const char *otherwise)
{
	size_t digits = strspn(text, DIGITS);
	long address = (digits == 5 || digits == 6) ? strtol(text + 1, NULL, 10) - 1 : -1;

	if (address < 0 || address > LAST_REGISTER || !strchr("34", *text))
		return otherwise;

	snprintf(hint, HINT_SIZE, "a manual's register %.*s is usually \"%s %ld\"", (int)digits,
		 text, register_kinds[*text == '3'], address);
	return hint;
}

static const char *example_of(const struct entry *entry)
{
	return same_name(entry->key, "registers") ? "write one range, as in \"holding 0-3\"" :
	       "write one address, as in \"holding 5\", and select its bits with mask";
}

static int parse_address(const struct entry *entry, const char *text, u32 *address)
{
	char hint[HINT_SIZE];

	return parse_whole(entry, text, 0, LAST_REGISTER,
			   address_hint(hint, text, example_of(entry)), address);
}

/* Reads "holding" or "input", and leaves the addresses. */
static int parse_kind(const struct entry *entry, char **rest, u32 *source)
{
	char hint[HINT_SIZE], *word = next_word(rest);
	int found = find_word(word, register_kinds);

	if (found < 0 && (strpbrk(word, DIGITS) || find_word(word, hart_sources) >= 0))
		return refuse(entry,
			      "%s: on Modbus, the value begins with the word holding or input; %s",
			      entry->key, address_hint(hint, word, example_of(entry)));
	if (found < 0)
		return refuse_word(entry, "kind of register", word, register_kinds);

	*source = found;
	return 0;
}

static int take_registers(struct compiler *c, const struct entry *entry,
			  struct gaslink_table_read *read)
{
	char copy[VALUE_SIZE], hint[HINT_SIZE], *rest = copy_value(copy, entry), *end;
	u32 last, numbered;
	int ret;

	ret = parse_kind(entry, &rest, &read->source);
	if (ret)
		return ret;

	end = split_range(rest, false);
	ret = parse_address(entry, rest, &read->first) ?: parse_address(entry, end, &last);
	if (ret)
		return ret;
	if (last < read->first)
		return refuse(entry, "the last register comes before the first");
	if (last - read->first >= GL_MODBUS_MAX_READ_WORDS)
		return refuse(entry,
			      "the range exceeds the limit of %d registers; split it into several [read] sections",
			      GL_MODBUS_MAX_READ_WORDS);

	numbered = read->source == GL_FROM_HOLDING ? 40001 : 30001;
	if (read->first >= numbered && read->first < numbered + 1000 && !is_hexadecimal(rest))
		warn(c, entry,
		     "address %u is sent as written, but %s; if the address is right, write it as 0x%x",
		     read->first, address_hint(hint, rest, "manuals often count from 1"),
		     read->first);
	read->size = 2 * (last - read->first + 1);

	return 0;
}

static int check_command(const struct entry *entry, const char *text)
{
	long command;

	if (parse_integer(text, 48, 48, &command))
		return 0;

	return refuse(entry,
		      "only command 48 can be read, not \"%.64s\": a device-specific command may change the device",
		      text);
}

static int take_every(const struct entry *entry, u32 *every_ms)
{
	u32 once = 0;
	int ret;

	if (entry && !isalpha((unsigned char)*entry->value))
		return take_time(entry, MIN_EVERY_MS, GL_TABLE_MAX_TIME_MS, every_ms);

	/* The third choice is for the error message: a time does not begin with a letter. */
	ret = take_word(entry, WORDS("sample", "once", "10 s"), &once);
	*every_ms = once ? GL_TABLE_ONCE : 0;

	return ret;
}

int compile_read(struct compiler *c, const struct section *section)
{
	const char *key = is_hart(c) ? "command" : "registers";
	const struct entry *other = key_of(section, is_hart(c) ? "registers" : "command");
	const struct entry *entry = key_of(section, key);
	struct gaslink_table_read read = { .source = GL_FROM_STATUS };
	u32 *count = &c->table.head.num_reads;
	int ret;

	if (other)
		return refuse(other, "on %s, a [read] has no key \"%s\"; write \"%s\"",
			      is_hart(c) ? "HART" : "Modbus", other->key,
			      is_hart(c) ? "command = 48" : "registers = holding 0-3");

	ret = check_keys(section, WORDS(key, "every"), WORDS(key)) ?:
	      check_room(section->heading, *count, GL_TABLE_MAX_READS, "reads");
	ret = ret ?: is_hart(c) ? check_command(entry, entry->value) :
				  take_registers(c, entry, &read);
	ret = ret ?: take_every(key_of(section, "every"), &read.every_ms);
	if (!ret)
		c->table.reads[(*count)++] = read;

	return ret;
}

/* Of the reads that hold these bytes, takes the one that is sent most often. */
static bool find_read(const struct gaslink_table *t, u32 source, u32 start, u32 size,
		      struct gaslink_table_field *field)
{
	field->read = GL_TABLE_NONE;
	for (u32 i = 0; i < t->head.num_reads; i++) {
		const struct gaslink_table_read *read = &t->reads[i];
		u32 first = 2 * read->first;

		if (read->source != source || start < first ||
		    (source != GL_FROM_STATUS && start + size > first + read->size))
			continue;
		if (field->read == GL_TABLE_NONE ||
		    read->every_ms < t->reads[field->read].every_ms) {
			field->read = i;
			field->offset = start - first;
		}
	}

	return field->read != GL_TABLE_NONE;
}

static int place_in_registers(struct compiler *c, const struct entry *from,
			      struct gaslink_table_field *field)
{
	char copy[VALUE_SIZE], hint[HINT_SIZE], *rest = copy_value(copy, from);
	u32 source = 0, address = 0, size = gaslink_table_size(field);
	int ret;

	ret = parse_kind(from, &rest, &source) ?: parse_address(from, rest, &address);
	/* A u8 is a register's low byte. */
	if (ret || find_read(&c->table, source, 2 * address + size % 2, size, field))
		return ret;

	if (find_read(&c->table, source, 2 * address, 2, field))
		return refuse(from,
			      "type %s needs two registers, but the [read] ends at %s %s; extend it by one",
			      type_names[field->type], register_kinds[source], rest);
	if (find_read(&c->table, !source, 2 * address, 2, field))
		return refuse(from, "%s %s is not in any [read]; did you mean %s %s?",
			      register_kinds[source], rest, register_kinds[!source], rest);

	return refuse(from, "%s %s is not in any [read]; %s", register_kinds[source], rest,
		      address_hint(hint, rest, "add a [read], or extend the range of one"));
}

static int place_in_status(struct compiler *c, const struct entry *from, char *rest,
			   struct gaslink_table_field *field)
{
	u32 byte, size = gaslink_table_size(field);
	struct gaslink_table_read *read;
	int ret;

	ret = check_command(from, next_word(&rest));
	if (!ret && !same_name(next_word(&rest), "byte"))
		return refuse(from, "%s: name the byte, as in \"command 48 byte 0\"", from->key);

	ret = ret ?: parse_whole(from, rest, 0, GL_TABLE_STATUS_SIZE - size,
				 "name one byte, and select its bits with mask", &byte);
	if (ret)
		return ret;
	if (!find_read(&c->table, GL_FROM_STATUS, byte, size, field))
		return refuse(from, "command 48 is not in any [read]; add one with command = 48");

	read = &c->table.reads[field->read];
	read->size = max_t(u32, read->size, byte + size);
	return 0;
}

static int place_in_identity(struct compiler *c, const struct entry *from, u32 start,
			     struct gaslink_table_field *field)
{
	u32 *count = &c->table.head.num_reads;
	int ret;

	if (!equal(from->section, "identity"))
		return refuse(from, "only an [identity] can come from %s", from->value);

	field->type = GL_TYPE_U16;
	if (find_read(&c->table, GL_FROM_IDENTITY, start, sizeof(u16), field))
		return 0;

	ret = check_room(from, *count, GL_TABLE_MAX_READS, "reads");
	if (ret)
		return ret;

	field->read = (*count)++;
	field->offset = start;
	c->table.reads[field->read] = (struct gaslink_table_read){
		.source = GL_FROM_IDENTITY, .size = sizeof(u32), .every_ms = GL_TABLE_ONCE,
	};
	return 0;
}

static int place_in_hart(struct compiler *c, const struct entry *from, const struct entry *type,
			 struct gaslink_table_field *field)
{
	char copy[VALUE_SIZE], *rest = copy_value(copy, from), *word = next_word(&rest);
	int found = find_word(same_name(word, "manufacturer") ? "maker" : word, hart_sources);

	if (found == HART_COMMAND)
		return place_in_status(c, from, rest, field);
	if (found < 0 || *rest)
		return refuse_word(from, "HART field", from->value,
				   WORDS("pv", "sv", "tv", "qv", "command 48 byte K", "maker",
					 "device_type"));
	if (found > HART_COMMAND)
		return place_in_identity(c, from, found == HART_MAKER ? 0 : sizeof(u16), field);
	if ((type && field->type != GL_TYPE_F32) || field->low_first)
		return refuse(type ?: from,
			      "%s is always an f32, high word first; remove type and word_order",
			      variable_names[found]);

	field->type = GL_TYPE_F32;
	field->read = 0;
	field->offset = found * sizeof(u32);
	return 0;
}

static const struct entry *prefixed_key(const struct section *section, const char *prefix,
					const char *key)
{
	char name[32] = "";

	append(name, sizeof(name), "%s%s", prefix, key);
	return key_of(section, name);
}

/* From the keys "from", "type", "word_order" and "mask", each after @prefix. */
int take_field(struct compiler *c, const struct section *section, const char *prefix,
	       struct gaslink_table_field *field)
{
	const struct entry *from = prefixed_key(section, prefix, "from");
	const struct entry *type = prefixed_key(section, prefix, "type");
	const struct entry *mask = prefixed_key(section, prefix, "mask");
	const struct entry *order = prefixed_key(section, prefix, "word_order");
	int ret;

	*field = (struct gaslink_table_field){ .type = is_hart(c) ? GL_TYPE_U8 : GL_TYPE_U16 };
	ret = take_word(type, type_names, &field->type) ?:
	      take_word(order, WORDS("high-first", "low-first"), &field->low_first);
	ret = ret ?: is_hart(c) ? place_in_hart(c, from, type, field) :
				  place_in_registers(c, from, field);
	if (!ret && mask && field->type == GL_TYPE_F32)
		return refuse(mask, "an f32 cannot have a mask; remove it, or change the type");
	if (!ret && mask)
		ret = parse_whole(mask, mask->value, 1, max_bits(field),
				  "bit 0 is 0x0001, and bits 4 to 7 are 0x00f0", &field->mask);
	if (!ret)
		warn_of_field(c, mask, order, field);

	return ret;
}

int take_scale(const struct section *section, struct gaslink_table_scale *scale)
{
	const struct entry *factor = key_of(section, "scale");
	int ret;

	*scale = (struct gaslink_table_scale){ .factor.digits = 1 };
	ret = take_number(factor, "", &scale->factor) ?:
	      take_number(key_of(section, "offset"), "", &scale->offset);
	if (!ret && !scale->factor.digits)
		return refuse(factor, "a scale of 0 would make every reading the same");

	return ret;
}

/* Manuals give a signed field's "no value" as -1 or as 0xffff, and a float's as its bits. */
int parse_bits(const struct entry *entry, const struct gaslink_table_field *field,
	       const char *text, u32 *bits)
{
	s64 max = max_bits(field);
	double real;
	int ret;

	if (field->mask)
		return parse_whole(entry, text, 0, max,
				   "the field is compared after it is masked and shifted down to bit 0",
				   bits);

	if (field->type == GL_TYPE_F32 && !is_hexadecimal(text)) {
		if (gaslink_parse_number(text, "", &real) < 0)
			return refuse(entry, "%s: %s", entry->key, gaslink_error());
		if (fabs(real) > FLT_MAX)
			return refuse(entry, "%s: %s is too large for an f32", entry->key, text);

		memcpy(bits, &(float){ (float)real }, sizeof(*bits));
		return 0;
	}

	ret = parse_whole(entry, text, is_signed(field) ? -max / 2 - 1 : 0, max,
			  "give the field's raw values, with commas between them", bits);
	if (!ret)
		*bits &= max;

	return ret;
}

int add_range(struct compiler *c, const struct entry *entry, u32 low, u32 high,
	      struct gaslink_table_list *list)
{
	u32 *count = &c->table.head.num_ranges;
	int ret = check_room(entry, *count, GL_TABLE_MAX_RANGES, "values and ranges in all");

	if (ret)
		return ret;

	if (!list->count++)
		list->first = *count;
	c->table.ranges[(*count)++] = (struct gaslink_table_range){ low, high };

	return 0;
}

/* Among floats, a comma between two digits is a decimal comma. */
static char *next_item(char **rest, bool real)
{
	char *item = *rest, *comma = strchr(item, ',');

	while (real && comma && comma > item && isdigit((unsigned char)comma[-1]) &&
	       isdigit((unsigned char)comma[1]) && !is_hexadecimal(item + strspn(item, " ")))
		comma = strchr(comma + 1, ',');

	*rest = comma ? comma + 1 : NULL;
	if (comma)
		*comma = '\0';

	return trim(item);
}

/* Such as "2, 11-19" */
int take_values(struct compiler *c, const struct entry *entry,
		const struct gaslink_table_field *field, struct gaslink_table_list *list)
{
	char copy[VALUE_SIZE], *rest = entry ? copy_value(copy, entry) : NULL;
	int ret = 0;

	while (!ret && rest) {
		char *item = next_item(&rest, field->type == GL_TYPE_F32), *end;
		u32 low, high;

		/* NaN means no value even if it is not listed. */
		if (field->type == GL_TYPE_F32 && same_name(entry->key, "none") &&
		    same_name(item, "nan"))
			continue;

		if (strchr(item, ','))
			warn(c, entry,
			     "%s: \"%.64s\" is read with a decimal comma; use a decimal point, or put a space after the comma",
			     entry->key, item);

		end = split_range(item, field->type == GL_TYPE_F32 && !is_hexadecimal(item));
		ret = parse_bits(entry, field, item, &low) ?: parse_bits(entry, field, end, &high);
		if (!ret && gaslink_table_rank(field, low) > gaslink_table_rank(field, high))
			return refuse(entry, "%s: the range %s-%s ends below its start%s",
				      entry->key, item, end,
				      is_signed(field) ? " (the field is signed)" : "");

		ret = ret ?: add_range(c, entry, low, high, list);
	}

	return ret;
}
