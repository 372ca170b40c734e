// SPDX-License-Identifier: BSD-2-Clause
/* [read], where a field lies in one, and the values that a field is compared with. */

#include <ctype.h>
#include <float.h>
#include <gaslink.h>
#include <math.h>

#include "compiler.h"
#include "proto/modbus.h"

#define LAST_REGISTER	0xffff
#define MIN_EVERY_MS	100
#define EN_DASH		"\xe2\x80\x93"

const char *const variable_names[] = { "pv", "sv", "tv", "qv", NULL };

/* In the order of enum gaslink_table_source and enum gaslink_table_type */
static const char *const register_kinds[] = { "holding", "input", NULL };
static const char *const type_names[] = { "u8", "u16", "i16", "u32", "i32", "f32", NULL };

static const char *const hart_sources[] = {
	"pv", "sv", "tv", "qv", "command", "maker", "device_type", NULL
};

enum { HART_COMMAND = GL_TABLE_VARIABLES, HART_MAKER, HART_DEVICE_TYPE };

/* Documents write ranges with an en dash. */
static char *copy_value(char copy[VALUE_SIZE], const struct entry *entry)
{
	snprintf(copy, VALUE_SIZE, "%s", entry->value);
	for (char *dash; (dash = strstr(copy, EN_DASH));) {
		memset(dash, ' ', strlen(EN_DASH));
		dash[1] = '-';
	}

	return copy;
}

/* Ends the word that *@rest begins with, and moves past it. */
static char *next_word(char **rest)
{
	char *word = *rest, *end = word + strcspn(word, " ");

	*rest = end + strspn(end, " ");
	*end = '\0';

	return word;
}

/* Splits "A-B", and returns B. Of "A" alone, it returns A. */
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

/* Reads "holding" or "input", and leaves the addresses. */
static int parse_kind(const struct entry *entry, char **rest, u32 *source)
{
	char *word = next_word(rest);
	int found = find_word(word, register_kinds);

	if (found < 0 && (isdigit((unsigned char)*word) || find_word(word, hart_sources) >= 0))
		return refuse(entry,
			      "on Modbus, %s is like \"holding 5\" or \"input 5\", not \"%.64s\"",
			      entry->key, entry->value);
	if (found < 0)
		return refuse_word(entry, "kind of register", word, register_kinds);

	*source = found;
	return 0;
}

static int take_registers(struct compiler *c, const struct entry *entry,
			  struct gaslink_table_read *read)
{
	char copy[VALUE_SIZE], *rest = copy_value(copy, entry), *end;
	u32 last, numbered;
	int ret;

	ret = parse_kind(entry, &rest, &read->source);
	if (ret)
		return ret;

	end = split_range(rest, false);
	ret = parse_whole(entry, "an address", rest, 0, LAST_REGISTER, &read->first) ?:
	      parse_whole(entry, "an address", end, 0, LAST_REGISTER, &last);
	if (ret)
		return ret;
	if (last < read->first)
		return refuse(entry, "the last register comes before the first");
	if (last - read->first >= GL_MODBUS_MAX_READ_WORDS)
		return refuse(entry, "past the limit of %d registers in one request",
			      GL_MODBUS_MAX_READ_WORDS);

	numbered = read->source == GL_FROM_HOLDING ? 40001 : 30001;
	if (read->first >= numbered && read->first < numbered + 1000 && !strpbrk(rest, "xX"))
		warn(c, entry,
		     "addresses are those on the wire; if the manual counts from %u, write %u",
		     numbered, read->first - numbered);
	read->size = 2 * (last - read->first + 1);

	return 0;
}

static int check_command(const struct entry *entry, const char *text)
{
	long command;

	if (parse_integer(text, 48, 48, &command))
		return 0;

	return refuse(entry,
		      "only command 48 can be read, not \"%.64s\": a maker's own command may be an action",
		      text);
}

static int take_every(const struct entry *entry, u32 *every_ms)
{
	u32 once = 0;
	int ret;

	if (entry && !isalpha((unsigned char)*entry->value))
		return take_time(entry, MIN_EVERY_MS, GL_TABLE_MAX_TIME_MS, every_ms);

	ret = take_word(entry, WORDS("sample", "once"), &once);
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
		return refuse(other, "on %s, a [read] has \"%s\"", is_hart(c) ? "HART" : "Modbus",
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
	char copy[VALUE_SIZE], *rest = copy_value(copy, from);
	u32 source = 0, address = 0, size = gaslink_table_size(field);
	int ret;

	ret = parse_kind(from, &rest, &source) ?:
	      parse_whole(from, "an address", rest, 0, LAST_REGISTER, &address);
	/* A u8 is a register's low byte. */
	if (ret || find_read(&c->table, source, 2 * address + size % 2, size, field))
		return ret;

	if (find_read(&c->table, source, 2 * address, 2, field))
		return refuse(from, "%s takes two registers, but its [read] ends at %s %s",
			      type_names[field->type], register_kinds[source], rest);
	if (find_read(&c->table, !source, 2 * address, 2, field))
		return refuse(from, "%s %s is not in any [read]; did you mean %s %s?",
			      register_kinds[source], rest, register_kinds[!source], rest);

	return refuse(from, "%s %s is not in any [read]; add one, or widen one",
		      register_kinds[source], rest);
}

static int place_in_status(struct compiler *c, const struct entry *from, char *rest,
			   struct gaslink_table_field *field)
{
	u32 byte, size = gaslink_table_size(field);
	struct gaslink_table_read *read;
	int ret;

	ret = check_command(from, next_word(&rest));
	if (!ret && !same_name(next_word(&rest), "byte"))
		return refuse(from, "%s is like \"command 48 byte 0\", not \"%.64s\"", from->key,
			      from->value);

	ret = ret ?: parse_whole(from, "the byte", rest, 0, GL_TABLE_STATUS_SIZE - size, &byte);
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
		return refuse(type ?: from, "%s is always an f32, high word first",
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
	int ret;

	*field = (struct gaslink_table_field){ .type = is_hart(c) ? GL_TYPE_U8 : GL_TYPE_U16 };
	ret = take_word(type, type_names, &field->type) ?:
	      take_word(prefixed_key(section, prefix, "word_order"),
			WORDS("high-first", "low-first"), &field->low_first);
	ret = ret ?: is_hart(c) ? place_in_hart(c, from, type, field) :
				  place_in_registers(c, from, field);
	if (!ret && mask && field->type == GL_TYPE_F32)
		return refuse(mask, "an f32 takes no mask");

	return ret ?: take_whole(mask, 1, (1LL << 8 * gaslink_table_size(field)) - 1, &field->mask);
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

static bool is_hexadecimal(const char *text)
{
	return !strncasecmp(text, "0x", 2);
}

/* Manuals give a signed field's "no value" as -1 or as 0xffff, and a float's as its bits. */
int parse_bits(const struct entry *entry, const struct gaslink_table_field *field,
	       const char *text, u32 *bits)
{
	s64 max = (1LL << 8 * gaslink_table_size(field)) - 1;
	bool has_sign = field->type == GL_TYPE_I16 || field->type == GL_TYPE_I32;
	double real;
	int ret;

	if (field->mask)
		return parse_whole(entry, "after its mask and shifted down to bit 0, the field",
				   text, 0, field->mask >> __builtin_ctz(field->mask), bits);

	if (field->type == GL_TYPE_F32 && !is_hexadecimal(text)) {
		if (gaslink_parse_number(text, "", &real) < 0)
			return refuse(entry, "%s: %s", entry->key, gaslink_error());
		if (fabs(real) > FLT_MAX)
			return refuse(entry, "%s is too large for an f32", text);

		memcpy(bits, &(float){ (float)real }, sizeof(*bits));
		return 0;
	}

	ret = parse_whole(entry, type_names[field->type], text, has_sign ? -max / 2 - 1 : 0, max,
			  bits);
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

		/* It means no value in any case. */
		if (field->type == GL_TYPE_F32 && same_name(entry->key, "none") &&
		    same_name(item, "nan"))
			continue;

		end = split_range(item, field->type == GL_TYPE_F32 && !is_hexadecimal(item));
		ret = parse_bits(entry, field, item, &low) ?: parse_bits(entry, field, end, &high);
		if (!ret && gaslink_table_rank(field, low) > gaslink_table_rank(field, high))
			return refuse(entry, "the range %s-%s runs backwards", item, end);

		ret = ret ?: add_range(c, entry, low, high, list);
	}

	return ret;
}
