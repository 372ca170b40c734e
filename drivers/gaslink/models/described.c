// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Builds a model from a table: its channels, its conditions, and the order of its reads. */

#include "../meter/units.h"
#include "described.h"

/* Of a Modbus read: the request, the reply without its data, and two silences */
#define MODBUS_OVERHEAD_CHARS	20
#define MODBUS_TURNAROUND_MS	10
#define HART_STATUS_COST_MS	500

static const u8 described_classes[] = {
	[GL_MEANS_FAULT]	 = GL_BROKEN,
	[GL_MEANS_WARMING_UP]	 = GL_WARM,
	[GL_MEANS_INHIBITED]	 = GL_HELD,
	[GL_MEANS_MAINTENANCE]	 = GL_TESTING,
	[GL_MEANS_ALARM1]	 = GL_ALARM1,
	[GL_MEANS_ALARM2]	 = GL_ALARM2,
	[GL_MEANS_NEEDS_SERVICE] = GL_NEEDS_SERVICE,
	[GL_MEANS_OUT_OF_SPEC]	 = GL_OFF_SPEC,
	[GL_MEANS_NOTE]		 = GL_NOTE,
	[GL_MEANS_STOPPED]	 = GL_BROKEN,
	[GL_MEANS_OTHER_MODEL]	 = GL_BROKEN,
};

static const char *const described_own_names[GL_DESCRIBED_CONDITIONS] = {
	[GL_READ_FAILED]	= "read_failed",
	[GL_UNKNOWN_UNIT]	= "unknown_unit",
};

static bool described_reads_status(const struct gaslink_table *t)
{
	u32 i;

	for (i = 0; i < t->head.num_reads; i++)
		if (t->reads[i].source == GL_FROM_STATUS)
			return true;

	return false;
}

/* Maps a mask of the base's channels to a mask of the channels that show those variables. */
static u16 described_map_channels(const struct gaslink_described *d, u16 of_base)
{
	const struct gaslink_table *t = &d->table;
	u16 channels = of_base << d->model.first_variable;
	u32 i;

	for (i = 0; i < t->head.num_channels; i++)
		if (gaslink_table_is_variable(t, &t->channels[i].field) &&
		    of_base & BIT(t->channels[i].field.offset / sizeof(u32)))
			channels |= BIT(i);

	return channels;
}

/* The base's channels follow the table's, and its conditions come before the table's. */
static void described_inherit(struct gaslink_described *d, const struct gaslink_model *base)
{
	const struct gaslink_table *t = &d->table;
	unsigned int i, shift = t->head.num_channels;

	d->base = base;
	d->model.first_variable = shift;
	d->model.cost_ms = base->cost_ms;
	d->model.num_tasks = base->num_tasks;
	d->first_bit = base->num_conditions;
	d->layout.has = base->layout->has;
	for (i = shift; i < GL_MAX_CHANNELS; i++)
		d->layout.chan[i] = base->layout->chan[i - shift];

	for (i = 0; i < base->num_tasks; i++) {
		u16 channels = base->tasks[i].channels;

		d->tasks[i] = base->tasks[i];
		d->tasks[i].channels = (channels & GL_DETAILS) | (channels & ~GL_DETAILS) << shift;
	}

	for (i = 0; i < base->num_conditions; i++) {
		const char *name = base->conditions[i].name ?: "";

		/* The description defines those bits, and some may be set in normal operation. */
		if (!strcmp(name, "device_specific_status") && described_reads_status(t))
			continue;

		d->conditions[i] = base->conditions[i];
		d->conditions[i].channels = described_map_channels(d, base->conditions[i].channels);
		if (!strcmp(name, "malfunction"))
			d->conditions[i].class = described_classes[t->head.malfunction];
	}
}

static void described_add_channels(struct gaslink_described *d)
{
	const struct gaslink_table *t = &d->table;
	u32 i;

	for (i = 0; i < t->head.num_channels; i++) {
		const struct gaslink_table_channel *c = &t->channels[i];
		const struct gaslink_table_unit unknown = { .unit = GL_UNIT_UNKNOWN };

		snprintf(d->lel_labels[i], sizeof(d->lel_labels[i]), "%s" GL_TABLE_LEL,
			 t->text + c->label);
		gaslink_described_define(d, &d->layout, i,
					 c->units.count ? &t->units[c->units.first] : &unknown);
		if (t->text[c->gas])
			d->with_gas |= BIT(c->field.read);
	}
	gaslink_described_hide(d, &d->layout);

	if (t->head.num_channels && t->text[t->channels[0].gas]) {
		d->layout.has |= GL_HAS_GAS_NAME;
		snprintf(d->layout.gas_name, sizeof(d->layout.gas_name), "%s",
			 t->text + t->channels[0].gas);
	}
}

static u16 described_withholds(const struct gaslink_described *d,
			       const struct gaslink_table_condition *c)
{
	const struct gaslink_table_field *field;

	if (!gaslink_table_withholds(c))
		return 0;
	if (c->channel == GL_TABLE_NONE)
		return GL_ALL_GAS;

	field = &d->table.channels[c->channel].field;
	if (!gaslink_table_is_variable(&d->table, field))
		return BIT(c->channel);

	return described_map_channels(d, BIT(field->offset / sizeof(u32)));
}

static void described_add_conditions(struct gaslink_described *d)
{
	const struct gaslink_table *t = &d->table;
	unsigned int i, bit = d->first_bit;

	for (i = 0; i < GL_DESCRIBED_CONDITIONS; i++)
		d->conditions[bit++] = (struct gaslink_condition) {
			.name = described_own_names[i], .class = GL_NEEDS_SERVICE,
		};

	for (i = 0; i < t->head.num_conditions; i++) {
		const struct gaslink_table_condition *c = &t->conditions[i];
		u32 means = c->means;

		d->withholds[i] = described_withholds(d, c);
		d->conditions[bit++] = (struct gaslink_condition) {
			.name = t->text + c->name,
			.class = described_classes[means],
			.channels = d->withholds[i] & ~GL_ALL_GAS,
		};

		if (means == GL_MEANS_ALARM1 || means == GL_MEANS_ALARM2)
			d->layout.has |= GL_HAS_ALARMS;
		if (gaslink_table_is_urgent(t, c) || means == GL_MEANS_OTHER_MODEL)
			d->needed |= BIT(c->field.read);
		if (gaslink_table_is_urgent(t, c) && d->withholds[i])
			d->judging |= BIT(c->field.read);
	}
	d->model.num_conditions = bit;

	for (i = 0; i < GL_ALARMS; i++) {
		if (t->head.alarms[i].used) {
			d->model.compares |= BIT(i);
			d->layout.has |= GL_HAS_ALARMS;
		}
	}
}

/* Two channels of one gas may share a sensor, unless a condition withholds only one. */
static bool described_has_separate_sensors(const struct gaslink_described *d)
{
	const struct gaslink_table *t = &d->table;
	u16 gas = 0, named = 0;
	bool differ = false;
	u32 i;

	for (i = 0; i < t->head.num_conditions; i++)
		named |= d->withholds[i];

	for (i = 1; i < t->head.num_channels; i++) {
		if (t->text[t->channels[i].gas]) {
			gas |= BIT(i);
			differ |= strcmp(t->text + t->channels[i].gas,
					 t->text + t->channels[0].gas) != 0;
		}
	}

	return gas && (differ || named & (gas | BIT(0)));
}

/* The order: gas alone, gas with its status, status and units, and then all other reads */
static unsigned int described_turn(const struct gaslink_described *d, unsigned int read)
{
	if (d->base && !read)
		return 0;
	if (d->with_gas & BIT(read))
		return !!(d->judging & BIT(read));

	return d->needed & BIT(read) ? 2 : 3;
}

/* Does @read have a condition that withholds gas which comes later in the order? */
static bool described_is_early(const struct gaslink_described *d, unsigned int read)
{
	const struct gaslink_table *t = &d->table;
	u16 later = 0;
	u32 i;

	for (i = 0; i < t->head.num_channels; i++)
		if (t->text[t->channels[i].gas] && t->channels[i].field.read > read &&
		    d->judging & BIT(t->channels[i].field.read))
			later |= BIT(i) | GL_ALL_GAS;

	for (i = 0; i < t->head.num_conditions; i++)
		if (t->conditions[i].field.read == read && d->withholds[i] & later)
			return true;

	return false;
}

static void described_order_reads(struct gaslink_described *d)
{
	const struct gaslink_table *t = &d->table;
	unsigned int turn, i, count = 0;

	if (d->base)
		d->needed |= BIT(0);
	if (t->head.num_channels) {
		d->needed |= BIT(t->channels[0].field.read);
		if (t->channels[0].unit_field.read != GL_TABLE_NONE)
			d->needed |= BIT(t->channels[0].unit_field.read);
	}

	for (turn = 0; count < t->head.num_reads; turn++)
		for (i = 0; i < t->head.num_reads; i++)
			if (described_turn(d, i) == turn)
				d->order[count++] = i;

	for (i = 0; i < t->head.num_reads; i++)
		if (described_turn(d, i) == 1 && described_is_early(d, i))
			d->repeated |= BIT(i);
}

static u16 described_cost_ms(const struct gaslink_described *d)
{
	const struct gaslink_wire *wire = &d->model.wire;
	u32 i, cost = d->model.cost_ms;

	for (i = 0; i < d->table.head.num_reads; i++) {
		const struct gaslink_table_read *read = &d->table.reads[i];

		if (read->every_ms || read->source == GL_FROM_VARIABLES)
			continue;

		cost += d->base ? HART_STATUS_COST_MS : MODBUS_TURNAROUND_MS +
			(MODBUS_OVERHEAD_CHARS + read->size) * gaslink_wire_bits(wire) * 1000 /
			wire->speed;
	}

	return min_t(u32, cost ?: 1, 0xffff);
}

/**
 * gaslink_described_init() - build a model from a table
 * @d: all zeros; it must stay where it is for as long as the model is used
 * @bytes: the table, likewise
 * @len: its size
 * @cause: after a failure, what is wrong
 *
 * Return: as gaslink_table_load().
 */
int gaslink_described_init(struct gaslink_described *d, const u8 *bytes, size_t len,
			   const char **cause)
{
	const struct gaslink_table_head *head = &d->table.head;
	int ret;

	ret = gaslink_table_load(&d->table, bytes, len, cause);
	if (ret)
		return ret;

	d->model = (struct gaslink_model) {
		.name = d->table.text + head->name,
		.protocol = head->protocol,
		.wire = { head->speed, 8, (char)head->parity, head->stop_bits },
		.address = head->address,
		.min_silence_ms = head->silence_ms,
		.described = true,
		.layout = &d->layout,
		.conditions = d->conditions,
		.tasks = d->tasks,
		.num_tasks = 1,
		.sample = gaslink_described_sample,
		.observe = gaslink_described_observe,
	};
	if (head->protocol == GL_PROTO_HART)
		described_inherit(d, &gaslink_model_hart);
	d->tasks[0].run = gaslink_described_identify;
	d->tasks[0].flags |= GL_IDENTIFIES;

	described_add_channels(d);
	described_add_conditions(d);
	described_order_reads(d);
	d->model.cost_ms = described_cost_ms(d);
	d->model.separate_sensors = described_has_separate_sensors(d);

	return 0;
}

/* Can the model distinguish its instrument from other kinds? */
bool gaslink_described_has_identity(const struct gaslink_model *model)
{
	const struct gaslink_table *t = &gaslink_described_of(model)->table;
	u32 i;

	for (i = 0; i < t->head.num_conditions; i++)
		if (t->conditions[i].means == GL_MEANS_OTHER_MODEL)
			return true;

	return false;
}

/* The description's sentence about a condition. NULL if it has none, or @model is built in. */
const char *gaslink_described_help(const struct gaslink_model *model, const char *condition)
{
	const struct gaslink_table *t;
	u32 i;

	if (!model->described)
		return NULL;

	t = &gaslink_described_of(model)->table;
	for (i = 0; i < t->head.num_conditions; i++)
		if (t->text[t->conditions[i].help] &&
		    !strcmp(condition, t->text + t->conditions[i].name))
			return t->text + t->conditions[i].help;

	return NULL;
}
