// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* What the records of a table mean, for its compiler, its validator and its model. */

#include "../proto/fixed.h"
#include "described-table.h"

#define FLOAT_SIGN		0x80000000U
/* Far above any count, with room to add an offset */
#define FIXED_LIMIT		(U64_MAX >> 4)

static struct gaslink_table_part table_part(void *records, size_t room, size_t size, u32 count)
{
	return (struct gaslink_table_part) { records, count, room / size, size };
}

/* Fills in GL_TABLE_PARTS of them. */
void gaslink_table_parts(struct gaslink_table *t, struct gaslink_table_part *parts)
{
	const struct gaslink_table_head *head = &t->head;

	parts[0] = table_part(t->reads, sizeof(t->reads), sizeof(*t->reads), head->num_reads);
	parts[1] = table_part(t->channels, sizeof(t->channels), sizeof(*t->channels),
			      head->num_channels);
	parts[2] = table_part(t->units, sizeof(t->units), sizeof(*t->units), head->num_units);
	parts[3] = table_part(t->conditions, sizeof(t->conditions), sizeof(*t->conditions),
			      head->num_conditions);
	parts[4] = table_part(t->ranges, sizeof(t->ranges), sizeof(*t->ranges), head->num_ranges);
}

/* Such a name is safe in a path, a command line, a list of words and a CSV heading. */
bool gaslink_table_is_name(const char *text, size_t most)
{
	size_t len = strspn(text, GL_TABLE_NAME_CHARS);

	return len && len <= most && !text[len] && *text != '-';
}

bool gaslink_table_withholds(const struct gaslink_table_condition *condition)
{
	return condition->means <= GL_MEANS_INHIBITED || condition->means == GL_MEANS_STOPPED;
}

bool gaslink_table_is_variable(const struct gaslink_table *t,
			       const struct gaslink_table_field *field)
{
	return t->reads[field->read].source == GL_FROM_VARIABLES;
}

/* Does it withhold gas or raise an alarm? */
bool gaslink_table_is_urgent(const struct gaslink_table *t,
			     const struct gaslink_table_condition *condition)
{
	const struct gaslink_table_channel *channel;

	if (!gaslink_table_withholds(condition))
		return condition->means == GL_MEANS_ALARM1 || condition->means == GL_MEANS_ALARM2;
	if (!condition->channel || condition->channel == GL_TABLE_NONE)
		return true;

	channel = &t->channels[condition->channel];
	return t->text[channel->gas] || gaslink_table_is_variable(t, &channel->field);
}

/* Is its field read often enough? */
bool gaslink_table_is_timely(const struct gaslink_table *t,
			     const struct gaslink_table_condition *condition)
{
	u32 every_ms = t->reads[condition->field.read].every_ms;

	if (condition->means == GL_MEANS_STOPPED)
		return every_ms <= condition->within_ms / 2;

	return !every_ms || !gaslink_table_is_urgent(t, condition);
}

/* In bytes */
unsigned int gaslink_table_size(const struct gaslink_table_field *field)
{
	return field->type == GL_TYPE_U8 ? 1 : field->type <= GL_TYPE_I16 ? 2 : 4;
}

/* The field's bit pattern, masked and shifted down. */
u32 gaslink_table_bits(const struct gaslink_table_field *field, const u8 *reply)
{
	const u8 *at = reply + field->offset;
	u32 bits;

	if (field->type == GL_TYPE_U8)
		bits = *at;
	else if (field->type <= GL_TYPE_I16)
		bits = get_unaligned_be16(at);
	else if (field->low_first)
		bits = (u32)get_unaligned_be16(at + 2) << 16 | get_unaligned_be16(at);
	else
		bits = get_unaligned_be32(at);

	return field->mask ? (bits & field->mask) >> __builtin_ctz(field->mask) : bits;
}

/* An integer's value; for a float, a number that sorts as the float does. */
s64 gaslink_table_rank(const struct gaslink_table_field *field, u32 bits)
{
	if (field->mask)
		return bits;

	switch (field->type) {
	case GL_TYPE_I16:
		return (s16)bits;
	case GL_TYPE_I32:
		return (s32)bits;
	case GL_TYPE_F32:
		return bits & FLOAT_SIGN ? -(s64)(bits & ~FLOAT_SIGN) : bits;
	default:
		return bits;
	}
}

bool gaslink_table_is_among(const struct gaslink_table *t, const struct gaslink_table_field *field,
			    u32 bits, const struct gaslink_table_list *list)
{
	s64 rank = gaslink_table_rank(field, bits);
	u32 i;

	for (i = list->first; i < list->first + list->count; i++)
		if (rank >= gaslink_table_rank(field, t->ranges[i].low) &&
		    rank <= gaslink_table_rank(field, t->ranges[i].high))
			return true;

	return false;
}

/* @number times @times times ten to the @power, rounded. @times has 32 bits and a sign. */
s64 gaslink_table_fixed(const struct gaslink_table_number *number, s64 times, int power)
{
	s64 product = number->digits * times;
	u64 size = product < 0 ? -product : product;

	for (power += number->exponent; power > 0; power--)
		size = min_t(u64, size, FIXED_LIMIT) * 10;
	for (; power < 0 && size; power++)
		size = div_u64(size + (power == -1 ? 5 : 0), 10);

	size = min_t(u64, size, FIXED_LIMIT);
	return product < 0 ? -(s64)size : (s64)size;
}

/**
 * gaslink_table_value() - what a field stands for
 * @field: the field
 * @bits: its bit pattern
 * @scale: its factor and offset
 * @power: the result is multiplied by ten to this power
 * @value: the result; one that is too large is S32_MAX in size at least
 *
 * Return: 0, or -EDOM for a NaN or an infinity.
 */
int gaslink_table_value(const struct gaslink_table_field *field, u32 bits,
			const struct gaslink_table_scale *scale, int power, s64 *value)
{
	const struct gaslink_table_number *factor = &scale->factor;
	bool negative = factor->digits < 0;
	s32 product = 0;
	int ret = 0;

	if (field->type == GL_TYPE_F32) {
		ret = gaslink_fixed_from_float(bits, negative ? -factor->digits : factor->digits,
					       factor->exponent + power, &product);
		*value = negative ? -product : product;
	} else {
		*value = gaslink_table_fixed(factor, gaslink_table_rank(field, bits), power);
	}
	if (!ret)
		*value += gaslink_table_fixed(&scale->offset, 1, power);

	return ret == -EDOM ? ret : 0;
}
