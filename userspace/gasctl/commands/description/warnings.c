// SPDX-License-Identifier: BSD-2-Clause
/* Warnings about a description that is valid, but probably not what its author meant. */

#include <ctype.h>
#include <math.h>

#include "compiler.h"

#define HEX_DIGITS	DIGITS "abcdefABCDEF"
#define OXYGEN_IN_AIR	20.9

static bool has_key(const struct entry *entry, const char *const *keys)
{
	return entry->key && find_word(entry->key, keys) >= 0;
}

static bool is_list(const struct entry *entry)
{
	return has_key(entry, WORDS("is", "is_not", "none"));
}

/* Manuals pad hexadecimal numbers with zeros, and often leave out the 0x. */
static void check_leading_zeros(struct compiler *c, const struct entry *entry)
{
	for (const char *at = entry->value; *at; at++) {
		int len = (int)strspn(at, DIGITS), zeros = (int)strspn(at, "0");

		if (zeros && len - zeros >= 2 && (at == entry->value || strchr(" -", at[-1])))
			warn(c, entry,
			     "%s: %.*s is read as decimal; if it is hexadecimal, write 0x%.*s",
			     entry->key, len, at, len, at);
	}
}

static void check_thousands(struct compiler *c, const struct entry *entry)
{
	const char *comma = strchr(entry->value, ',');

	if (comma && comma > entry->value && isdigit((unsigned char)comma[-1]) &&
	    strspn(comma + 1, DIGITS) == 3 && !strchr(comma + 1, ','))
		warn(c, entry,
		     "%s: the comma in \"%.64s\" is not read as a thousands separator; remove it, or put a space after it",
		     entry->key, entry->value);
}

static void check_cut_list(struct compiler *c, const struct entry *entry)
{
	const char *rest = entry->comment;

	if (rest && isdigit((unsigned char)*rest) && !rest[strspn(rest, HEX_DIGITS "xX ;,-")])
		warn(c, entry,
		     "%s: only \"%.64s\" is read, because # or ; begins a comment; separate values with commas",
		     entry->key, entry->value);
}

/* The text of a key that holds addresses or raw values. */
void warn_of_notation(struct compiler *c, const struct entry *entry)
{
	if (is_list(entry) || has_key(entry, WORDS("registers", "from", "unit_from")))
		check_leading_zeros(c, entry);
	if (is_list(entry)) {
		check_thousands(c, entry);
		check_cut_list(c, entry);
	}
	if (has_key(entry, WORDS("from", "unit_from")) && strchr(entry->value, '.'))
		warn(c, entry, "%s: \"%.64s\" is read as a whole field; select a bit with mask",
		     entry->key, entry->value);
}

/* A decimal mask of several bits is usually a bit's number, or hexadecimal without its 0x. */
void warn_of_field(struct compiler *c, const struct entry *mask, const struct entry *word_order,
		   const struct gaslink_table_field *field)
{
	if (mask && !is_hexadecimal(mask->value) &&
	    (field->mask & (field->mask - 1) || mask->value[strspn(mask->value, DIGITS)]))
		warn(c, mask,
		     "%s: %.64s is read as decimal, which is 0x%04x; write a mask in hexadecimal, such as 0x0008 for bit 3",
		     mask->key, mask->value, field->mask);
	if (word_order && gaslink_table_size(field) < sizeof(u32))
		warn(c, word_order,
		     "word_order has no effect on a field of 8 or 16 bits; add type = f32, u32 or i32");
}

/* A read that is not sent in every sample usually holds settings, such as the range. */
void warn_of_missing_gas(struct compiler *c, const struct entry *heading,
			 const struct gaslink_table_channel *channel)
{
	if (channel->gas || gaslink_table_is_variable(&c->table, &channel->field) ||
	    (c->table.head.num_channels && c->table.reads[channel->field.read].every_ms))
		return;

	for (u32 i = 0; i < channel->units.count; i++) {
		const struct gaslink_table_unit *unit = &c->table.units[channel->units.first + i];

		if (!is_gas_unit(c, unit))
			continue;

		warn(c, heading,
		     "this [channel] is in %s but has no key gas, so a fault does not withhold its value; if it measures a gas, add a key such as gas = CO",
		     c->text + unit->name);
		return;
	}
}

/* The lowest or the highest value of an integer channel */
static double channel_limit(const struct gaslink_table_channel *channel, bool highest)
{
	const struct gaslink_table_field *field = &channel->field;
	double factor = real_of(&channel->scale.factor), low = 0, high = (double)max_bits(field);

	if (is_signed(field)) {
		high = floor(high / 2);
		low = -high - 1;
	}

	return ((factor > 0) == highest ? high : low) * factor + real_of(&channel->scale.offset);
}

void warn_of_level(struct compiler *c, const struct section *section,
		   const struct gaslink_table_alarm *alarm)
{
	const struct gaslink_table_channel *main = c->table.channels;
	const struct entry *entry = key_of(section, "level");
	double level = real_of(&alarm->scale.offset), limit = channel_limit(main, !alarm->falling);

	if (entry && main->field.type != GL_TYPE_F32 &&
	    (alarm->falling ? level < limit : level > limit))
		warn(c, entry,
		     "this alarm can never set, because the main channel ends at %g; give the level in the channel's unit, not as a raw value",
		     limit);
	if (equal(c->text + main->gas, "O2") && !key_of(section, "direction") &&
	    (!entry || level < OXYGEN_IN_AIR))
		warn(c, section->heading,
		     "this oxygen alarm is a rising alarm by default; add direction = falling for oxygen deficiency, or else direction = rising");
}

static bool can_be_withheld(const struct compiler *c, u32 channel)
{
	const struct gaslink_table *t = &c->table;

	for (u32 i = 0; i < t->head.num_conditions; i++)
		if (gaslink_table_withholds(&t->conditions[i]) &&
		    (t->conditions[i].channel == channel ||
		     t->conditions[i].channel == GL_TABLE_NONE))
			return true;

	return is_hart(c) && t->head.malfunction == GL_MEANS_FAULT;
}

void warn_of_missing_conditions(struct compiler *c)
{
	for (u32 i = 0; i < c->table.head.num_channels; i++)
		if (c->table.channels[i].gas && !can_be_withheld(c, i))
			warn(c, c->channels[i],
			     "no condition can withhold the gas channel \"%s\", so a failed or inhibited detector may read as clean air; add a [condition] that means fault, warming-up or inhibited",
			     c->text + c->table.channels[i].label);
}
