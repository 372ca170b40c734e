// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Turns the fields that a described model has read into a sample, for the meter to judge. */

#include "../meter/units.h"
#include "../proto/fixed.h"
#include "described.h"

/* The interval of a value that is read once, and never expires */
#define FOR_EVER		(U64_MAX >> 4)

/* Gives a channel its @unit. A HART variable's own unit has no name in the table. */
void gaslink_described_define(const struct gaslink_described *d, struct gaslink_layout *layout,
			      unsigned int index, const struct gaslink_table_unit *unit)
{
	const struct gaslink_table *t = &d->table;
	const struct gaslink_table_channel *c = &t->channels[index];
	int exponent = gaslink_core_unit_size(unit->unit) - c->decimals;
	struct gaslink_chan *chan = &layout->chan[index];

	chan->label = t->text + c->label;
	chan->kind = gaslink_core_unit_kind(unit->unit);
	chan->substance = gaslink_core_substance(t->text + c->gas);
	chan->gas = t->text[c->gas];
	if (unit->name)
		snprintf(chan->unit, sizeof(chan->unit), "%s", t->text + unit->name);
	else
		gaslink_core_unit_name(unit->unit, chan->unit);

	if (chan->kind == GL_CONCENTRATION)
		exponent = GL_PPB;
	else if (chan->kind == GL_TEMPERATURE)
		exponent = 0;
	else if (unit->unit == GL_UNIT_LEL)
		exponent = GL_LEL_EXPONENT;
	chan->exponent = (s8)max_t(int, -GL_MAX_EXPONENT, min_t(int, exponent, GL_MAX_EXPONENT));

	if (chan->gas && unit->unit == GL_UNIT_LEL)
		chan->label = d->lel_labels[index];
	/* It is withheld whenever the variable is. */
	if (gaslink_table_is_variable(t, &c->field))
		chan->gas |= layout->chan[d->model.first_variable +
					  c->field.offset / sizeof(u32)].gas;
}

/* A described channel takes the place of the base's that has the same label. */
void gaslink_described_hide(const struct gaslink_described *d, struct gaslink_layout *layout)
{
	struct gaslink_chan *chan = layout->chan;
	unsigned int own, i;

	for (own = 0; own < d->model.first_variable; own++)
		for (i = d->model.first_variable; i < GL_MAX_CHANNELS; i++)
			if (chan[i].label && !strcmp(chan[i].label, chan[own].label))
				chan[i].label = NULL;
}

/* A detector with no standard code for its unit sends its own code, or a plain percent. */
static bool values_is_ambiguous(u8 unit)
{
	return gaslink_core_unit_kind(unit) == GL_UNITLESS && unit != GL_UNIT_LEL;
}

static void values_raise(struct gaslink_meter *m, unsigned int condition)
{
	unsigned int bit = gaslink_described_of(m->model)->first_bit + condition;

	m->next.status[bit / 8] |= BIT(bit % 8);
}

/* Finds the unit that channel @index is in now. */
static bool values_find_unit(struct gaslink_meter *m, unsigned int index,
			     struct gaslink_table_unit *unit)
{
	const struct gaslink_table *t = &gaslink_described_of(m->model)->table;
	const struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table_channel *c = &t->channels[index];
	u32 i, code = s->unit[index];

	if (gaslink_table_is_variable(t, &c->field)) {
		*unit = (struct gaslink_table_unit) { .unit = code };
		if (c->units.count && values_is_ambiguous(code))
			*unit = t->units[c->units.first];
		return code && code != GL_UNIT_NOT_USED;
	}

	*unit = t->units[c->units.first];
	if (c->unit_field.read == GL_TABLE_NONE)
		return true;
	if (!(s->good & BIT(c->unit_field.read)))
		return false;

	for (i = 0; i < c->units.count; i++) {
		*unit = t->units[c->units.first + i];
		if (unit->code == code) {
			gaslink_described_trace(m, GL_FOR_UNIT, index, code,
						(int)(c->units.first + i));
			return true;
		}
	}

	gaslink_described_trace(m, GL_FOR_UNIT, index, code, -ENOENT);
	values_raise(m, GL_UNKNOWN_UNIT);
	return false;
}

/* Values are calculated in the channel's own unit, times ten to this power. */
static int values_power(const struct gaslink_meter *m, unsigned int index, u8 unit)
{
	return gaslink_core_unit_size(unit) - m->draft.chan[index].exponent;
}

/* A clipped value stays clipped, whatever the unit's offset. */
static s32 values_counts(u8 unit, s64 value)
{
	s32 clamped = gaslink_fixed_clamp(value);

	return clamped == S32_MAX || clamped == -S32_MAX ? clamped :
	       gaslink_fixed_clamp(gaslink_core_counts(unit, clamped));
}

/* Drops the last @places digits. */
static s64 values_round(s64 value, int places)
{
	static const struct gaslink_table_number one = { 1, 0 };

	if (places <= 0 || value >= S32_MAX || value <= -S32_MAX)
		return value;

	return gaslink_table_fixed(&one, gaslink_table_fixed(&one, value, -places), places);
}

static void values_set_channel(struct gaslink_meter *m, unsigned int index, u8 unit)
{
	const struct gaslink_table *t = &gaslink_described_of(m->model)->table;
	const struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table_channel *c = &t->channels[index];
	struct gaslink_core_value *value = &m->next.value[index];
	u32 every_ms = t->reads[c->field.read].every_ms, bits = s->value[index];
	struct gaslink_core_value *variable = NULL;
	int ret, power = values_power(m, index, unit);
	s64 fixed;

	if (gaslink_table_is_variable(t, &c->field))
		variable = &m->next.value[m->model->first_variable + c->field.offset / sizeof(u32)];

	ret = gaslink_table_is_among(t, &c->field, bits, &c->none) ? -EDOM :
	      gaslink_table_value(&c->field, bits, &c->scale, power, &fixed);
	gaslink_described_trace(m, GL_FOR_VALUE, index, bits, ret);
	if (ret) {
		/* A pattern that means no value is also withheld on the variable's channel. */
		if (variable && !variable->error)
			variable->error = -EIO;
		gaslink_meter_unset(m, index, variable ? variable->error : -EIO);
		return;
	}

	if (c->rounded)
		fixed = values_round(fixed, power - c->decimals);
	gaslink_meter_set(m, index, values_counts(unit, fixed));
	value->time = variable ? variable->time : s->read_at[c->field.read];
	value->interval = every_ms == GL_TABLE_ONCE ? FOR_EVER : GL_MS(every_ms);
}

/* An alarm clears once the value is past the level by more than the hysteresis. */
static void values_set_level(struct gaslink_meter *m, unsigned int index, u8 unit)
{
	const struct gaslink_table *t = &gaslink_described_of(m->model)->table;
	const struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table_alarm *alarm = &t->head.alarms[index];
	struct gaslink_level *level = &m->next.level[index];
	int power = values_power(m, 0, unit), away = alarm->falling ? 1 : -1;
	s64 on = gaslink_table_fixed(&alarm->scale.offset, 1, power), off;

	if (alarm->field.read != GL_TABLE_NONE) {
		int ret;

		if (!(s->good & BIT(alarm->field.read)))
			return;

		ret = gaslink_table_value(&alarm->field, s->level[index], &alarm->scale, power,
					  &on);
		gaslink_described_trace(m, GL_FOR_LEVEL, index, s->level[index], ret);
		if (ret)
			return;
	}

	off = on + gaslink_table_fixed(&alarm->hysteresis, away, power);
	level->on = values_counts(unit, on);
	level->off = gaslink_fixed_clamp((s64)values_counts(unit, off) + away);
	level->known = true;
}

static void values_set_channels(struct gaslink_meter *m)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	const struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table *t = &d->table;
	unsigned int i, alarm;

	for (i = 0; i < GL_ALARMS; i++)
		m->next.level[i] = (struct gaslink_level) { .falling = t->head.alarms[i].falling };

	for (i = 0; i < t->head.num_channels; i++) {
		struct gaslink_table_unit unit;

		gaslink_meter_unset(m, i, -EIO);
		if (!values_find_unit(m, i, &unit))
			continue;

		if (d->base || t->channels[i].unit_field.read != GL_TABLE_NONE)
			gaslink_described_define(d, &m->draft, i, &unit);
		if (s->good & BIT(t->channels[i].field.read))
			values_set_channel(m, i, unit.unit);
		for (alarm = 0; !i && alarm < GL_ALARMS; alarm++)
			if (t->head.alarms[alarm].used)
				values_set_level(m, alarm, unit.unit);
	}
	gaslink_described_hide(d, &m->draft);
}

/* An alarm on a channel does not clear while that channel has no value. */
static bool values_holds_alarm(const struct gaslink_meter *m,
			       const struct gaslink_table_condition *c, u16 withheld)
{
	return (c->means == GL_MEANS_ALARM1 || c->means == GL_MEANS_ALARM2) &&
	       c->channel != GL_TABLE_NONE &&
	       (withheld & BIT(c->channel) || m->next.value[c->channel].error);
}

/* Returns what the active conditions withhold. */
static u16 values_set_conditions(struct gaslink_meter *m)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	struct gaslink_described_state *s = gaslink_described_state(m);
	const struct gaslink_table *t = &d->table;
	u16 withheld = 0;
	unsigned int i;

	if (s->failed & ~d->needed)
		values_raise(m, GL_READ_FAILED);

	for (i = 0; i < t->head.num_conditions; i++) {
		if (s->active >> i & 1)
			withheld |= d->withholds[i];
		else if (s->shown >> i & 1 &&
			 !values_holds_alarm(m, &t->conditions[i], s->withheld))
			s->shown &= ~(1ULL << i);
	}

	s->shown |= s->active;
	for (i = 0; i < t->head.num_conditions; i++)
		if (s->shown >> i & 1)
			values_raise(m, GL_DESCRIBED_CONDITIONS + i);

	return withheld;
}

/**
 * gaslink_described_fill() - fill in the meter's next sample
 * @m: the meter, after the reads of a sample
 *
 * Return: 0, or GL_RETAKE.
 */
int gaslink_described_fill(struct gaslink_meter *m)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);
	struct gaslink_described_state *s = gaslink_described_state(m);
	u16 withheld, recovered;
	unsigned int i;

	/* The base has cleared the status, and set its own part. */
	if (!d->base)
		memset(m->next.status, 0, sizeof(m->next.status));
	values_set_channels(m);
	withheld = values_set_conditions(m);

	/* Gas read before a condition cleared is invalid, and a unit may have changed. */
	recovered = s->withheld & ~withheld;
	s->withheld = withheld;
	for (i = 1; recovered && i < GL_MAX_CHANNELS; i++)
		if (recovered & BIT(i))
			gaslink_meter_unset(m, i, -EAGAIN);
	if (!recovered && !s->retake)
		return 0;

	s->sent = 0;
	return GL_RETAKE;
}
