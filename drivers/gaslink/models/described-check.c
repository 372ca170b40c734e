// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Validates a table. The model uses a valid table with no further checks: every
 * index is in range, every text is safe to show, and every status that can
 * withhold gas is read with the gas.
 */

#include "../meter/meter.h"
#include "../proto/hart.h"
#include "../proto/modbus.h"
#include "described-table.h"

#define WORD_SIZE		sizeof(u32)
#define REGISTERS		0x10000

static const u8 *check_take_words(void *records, const u8 *bytes, size_t size)
{
	const u8 *end = bytes + size;
	u8 *out = records;

	for (; bytes < end; bytes += WORD_SIZE, out += WORD_SIZE) {
		u32 word = get_unaligned_be32(bytes);

		memcpy(out, &word, WORD_SIZE);
	}

	return end;
}

/* @len leaves out the CRC, and is at least that of the head. */
static bool check_unpack(struct gaslink_table *t, const u8 *bytes, size_t len)
{
	struct gaslink_table_part parts[GL_TABLE_PARTS];
	const u8 *end = bytes + len;
	size_t i;

	bytes = check_take_words(&t->head, bytes, sizeof(t->head));
	gaslink_table_parts(t, parts);
	for (i = 0; i < GL_TABLE_PARTS; i++) {
		size_t size = (size_t)parts[i].count * parts[i].size;

		if (parts[i].count > parts[i].most || size > (size_t)(end - bytes))
			return false;
		bytes = check_take_words(parts[i].records, bytes, size);
	}
	t->text = (const char *)bytes;

	return t->head.text_size && t->head.text_size == (size_t)(end - bytes) && !*bytes &&
	       !end[-1];
}

/* The bytes of the character at @text; 0 for a control character or bad UTF-8. */
static unsigned int check_character(const u8 *text)
{
	static const u32 least[] = { 0, 0, 0xa0, 0x800, 0x10000 };
	unsigned int i, len = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;
	u32 c = *text & 0xff >> len;

	if (*text < 0xc0)
		return *text >= ' ' && *text < 0x7f;

	for (i = 1; i < len; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		c = c << 6 | (text[i] & 0x3f);
	}

	return c >= least[len] && c <= 0x10ffff && (c < 0xd800 || c > 0xdfff) ? len : 0;
}

static bool check_text(const struct gaslink_table *t, u32 offset, size_t most)
{
	const u8 *text;
	size_t len, step;

	if (offset >= t->head.text_size)
		return false;

	text = (const u8 *)t->text + offset;
	for (len = 0; text[len]; len += step) {
		step = check_character(text + len);
		if (!step || len + step > most)
			return false;
	}

	return true;
}

static bool check_name(const struct gaslink_table *t, u32 offset, size_t most)
{
	return offset < t->head.text_size && gaslink_table_is_name(t->text + offset, most);
}

static bool check_list(const struct gaslink_table_list *list, u32 records)
{
	return list->first <= records && list->count <= records - list->first;
}

static bool check_number(const struct gaslink_table_number *n)
{
	return n->digits >= -GL_TABLE_MAX_DIGITS && n->digits <= GL_TABLE_MAX_DIGITS &&
	       n->exponent >= -GL_TABLE_MAX_EXPONENT && n->exponent <= GL_TABLE_MAX_EXPONENT;
}

static bool check_scale(const struct gaslink_table_scale *scale)
{
	return scale->factor.digits && check_number(&scale->factor) && check_number(&scale->offset);
}

static bool check_field(const struct gaslink_table *t, const struct gaslink_table_field *field)
{
	u32 size;

	if (field->read >= t->head.num_reads || field->type > GL_TYPE_F32 ||
	    (field->type == GL_TYPE_F32 && field->mask))
		return false;
	if (gaslink_table_is_variable(t, field) &&
	    (field->type != GL_TYPE_F32 || field->low_first || field->offset % WORD_SIZE))
		return false;

	size = t->reads[field->read].size;
	return field->offset < size && gaslink_table_size(field) <= size - field->offset;
}

static bool check_head(const struct gaslink_table *t)
{
	const struct gaslink_table_head *head = &t->head;
	bool hart = head->protocol == GL_PROTO_HART && head->address <= GL_HART_MAX_ADDRESS &&
		    head->num_channels <= GL_TABLE_HART_CHANNELS;
	bool modbus = head->protocol == GL_PROTO_MODBUS && head->address &&
		      head->address <= GL_MODBUS_LAST_RESERVED && head->num_channels;

	return (hart || modbus) && check_name(t, head->name, GL_TABLE_MAX_NAME) &&
	       check_text(t, head->title, GL_TABLE_MAX_HELP) &&
	       head->speed >= GL_TABLE_MIN_SPEED && head->speed <= GL_TABLE_MAX_SPEED &&
	       (head->parity == 'N' || head->parity == 'E' || head->parity == 'O') &&
	       (head->stop_bits == 1 || head->stop_bits == 2) &&
	       head->silence_ms <= GL_TABLE_MAX_SILENCE_MS && head->num_reads &&
	       (head->malfunction == GL_MEANS_FAULT ||
		(head->malfunction >= GL_MEANS_NEEDS_SERVICE &&
		 head->malfunction <= GL_MEANS_NOTE));
}

/* On HART, read 0 and no other is that of the variables. */
static bool check_read(const struct gaslink_table *t, u32 index)
{
	const struct gaslink_table_read *read = &t->reads[index];

	if (read->every_ms > GL_TABLE_MAX_TIME_MS && read->every_ms != GL_TABLE_ONCE)
		return false;

	if (t->head.protocol == GL_PROTO_MODBUS)
		return read->source <= GL_FROM_INPUT && read->size && !(read->size % 2) &&
		       read->size / 2 <= GL_MODBUS_MAX_READ_WORDS &&
		       read->first <= REGISTERS - read->size / 2;
	if (!index)
		return read->source == GL_FROM_VARIABLES && !read->every_ms &&
		       read->size == GL_TABLE_VARIABLES * WORD_SIZE;
	if (read->source == GL_FROM_IDENTITY)
		return read->every_ms == GL_TABLE_ONCE && read->size == WORD_SIZE;

	return read->source == GL_FROM_STATUS && read->size <= GL_TABLE_STATUS_SIZE;
}

static bool check_unit(const struct gaslink_table *t, u32 index)
{
	return t->units[index].unit <= 0xff &&
	       check_text(t, t->units[index].name, GL_TABLE_MAX_NAME);
}

/* Command 0 is sent only to identify the device. */
static bool check_live_field(const struct gaslink_table *t, const struct gaslink_table_field *field)
{
	return check_field(t, field) && t->reads[field->read].source != GL_FROM_IDENTITY;
}

static bool check_channel(const struct gaslink_table *t, u32 index)
{
	const struct gaslink_table_channel *c = &t->channels[index];
	u32 i;

	if (!check_name(t, c->label, GL_TABLE_MAX_LABEL) ||
	    !check_text(t, c->gas, GL_TABLE_MAX_NAME) || !check_live_field(t, &c->field) ||
	    !check_scale(&c->scale) || !check_list(&c->none, t->head.num_ranges) ||
	    !check_list(&c->units, t->head.num_units) ||
	    c->decimals < -GL_TABLE_MAX_DECIMALS || c->decimals > GL_TABLE_MAX_DECIMALS)
		return false;
	if (t->text[c->gas] && t->reads[c->field.read].every_ms == GL_TABLE_ONCE)
		return false;

	for (i = 0; i < index; i++)
		if (!strcmp(t->text + c->label, t->text + t->channels[i].label))
			return false;

	if (gaslink_table_is_variable(t, &c->field))
		return c->unit_field.read == GL_TABLE_NONE;

	return c->units.count &&
	       (c->unit_field.read == GL_TABLE_NONE || check_live_field(t, &c->unit_field));
}

static bool check_condition(const struct gaslink_table *t, u32 index)
{
	const struct gaslink_table_condition *c = &t->conditions[index];
	u32 i, heartbeats = 0;

	for (i = 0; i <= index; i++)
		heartbeats += t->conditions[i].means == GL_MEANS_STOPPED;

	return heartbeats <= GL_TABLE_MAX_HEARTBEATS && c->means <= GL_MEANS_OTHER_MODEL &&
	       check_name(t, c->name, GL_TABLE_MAX_NAME) &&
	       check_text(t, c->help, GL_TABLE_MAX_HELP) &&
	       (c->channel == GL_TABLE_NONE || c->channel < t->head.num_channels) &&
	       (c->means == GL_MEANS_OTHER_MODEL ? check_field : check_live_field)(t, &c->field) &&
	       check_list(&c->values, t->head.num_ranges) && gaslink_table_is_timely(t, c);
}

static bool check_alarm(const struct gaslink_table *t, u32 index)
{
	const struct gaslink_table_alarm *alarm = &t->head.alarms[index];

	if (!alarm->used)
		return alarm->field.read == GL_TABLE_NONE;

	return t->head.num_channels && check_scale(&alarm->scale) &&
	       check_number(&alarm->hysteresis) && alarm->hysteresis.digits >= 0 &&
	       (alarm->field.read == GL_TABLE_NONE || check_live_field(t, &alarm->field));
}

static bool check_each(const struct gaslink_table *t, u32 count,
		       bool (*check)(const struct gaslink_table *t, u32 index))
{
	u32 i;

	for (i = 0; i < count; i++)
		if (!check(t, i))
			return false;

	return true;
}

/* Returns what is wrong, or NULL. Each step relies on those before it. */
static const char *check_contents(struct gaslink_table *t, const u8 *bytes, size_t len)
{
	if (len < sizeof(t->head) + GL_TABLE_CRC_SIZE || gaslink_modbus_crc(bytes, len))
		return "the table is damaged or cut short: its CRC is wrong";
	if (!check_unpack(t, bytes, len - GL_TABLE_CRC_SIZE))
		return "the table is damaged: its parts do not add up to its size";
	if (!check_head(t))
		return "the table has an invalid [model]";
	if (!check_each(t, t->head.num_reads, check_read))
		return "the table has an invalid [read]";
	if (!check_each(t, t->head.num_units, check_unit) ||
	    !check_each(t, t->head.num_channels, check_channel))
		return "the table has an invalid [channel]";
	if (!check_each(t, t->head.num_conditions, check_condition))
		return "the table has an invalid [condition]";
	if (!check_each(t, GL_ALARMS, check_alarm))
		return "the table has an invalid [alarm]";

	return NULL;
}

/**
 * gaslink_table_load() - unpack and validate a table
 * @t: the result, whose text stays in @bytes
 * @bytes: the table, from anywhere
 * @len: its size
 * @cause: after a failure, what is wrong
 *
 * Return: 0; -EFBIG, -EPROTONOSUPPORT for a newer format, -EBADMSG if it is
 * damaged, or -EEXIST if it has the name of a built-in model.
 */
int gaslink_table_load(struct gaslink_table *t, const u8 *bytes, size_t len, const char **cause)
{
	static_assert(GL_TABLE_MAX_SIZE == 32 * 1024, "the message tells the limit");

	*cause = "the table is larger than the limit of 32 KiB";
	if (len > GL_TABLE_MAX_SIZE)
		return -EFBIG;

	*cause = "this is not a compiled description; make one with gasctl description install";
	if (len < 2 * WORD_SIZE || get_unaligned_be32(bytes) != GL_TABLE_MAGIC ||
	    !get_unaligned_be32(bytes + WORD_SIZE))
		return -EBADMSG;

	*cause = "the table is of a newer format; update gaslink, or install the description again";
	if (get_unaligned_be32(bytes + WORD_SIZE) > GL_TABLE_VERSION)
		return -EPROTONOSUPPORT;

	*cause = check_contents(t, bytes, len);
	if (*cause)
		return -EBADMSG;

	*cause = "the table has the name of a built-in model";
	return gaslink_model_find(t->text + t->head.name) ? -EEXIST : 0;
}
