// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The one place that decides an instrument's state, and whether a value may be
 * delivered. It must never report false clean air, and never hide an alarm.
 */

#include "model.h"

#define MAX_AGE_PERIODS		3
#define MAX_AGE_FLOOR_MS	3000
/* A slow retry may let a value expire. The state turns offline only this much later. */
#define STATE_GRACE_MS		1000

static const struct {
	const char *name;
	int error;
	u8 health;
} judge_states[] = {
	[GL_OK]		 = { "ok", 0, GL_GOOD },
	[GL_WARMING_UP]	 = { "warming-up", -EAGAIN, GL_FUNCTION_CHECK },
	[GL_MAINTENANCE] = { "maintenance", -EBUSY, GL_FUNCTION_CHECK },
	[GL_FAULT]	 = { "fault", -EIO, GL_FAILURE },
	[GL_OFFLINE]	 = { "offline", -ETIMEDOUT, GL_FAILURE },
};

static const char *const judge_health_names[] = {
	[GL_GOOD]			= "good",
	[GL_MAINTENANCE_REQUIRED]	= "maintenance-required",
	[GL_OUT_OF_SPEC]		= "out-of-specification",
	[GL_FUNCTION_CHECK]		= "function-check",
	[GL_FAILURE]			= "failure",
};

static const char *const judge_alarm_names[GL_ALARMS] = { "alarm1", "alarm2" };

/* A condition with no health here leads to a state that sets the health. */
static const struct {
	const char *name;
	u8 health;
} judge_commons[GL_COMMONS] = {
	[GL_NO_RESPONSE]	= { "no_response" },
	[GL_LINE_JAMMED]	= { "line_jammed" },
	[GL_WRONG_INSTRUMENT]	= { "wrong_instrument" },
	[GL_STALE]		= { "stale" },
	[GL_BUSY]		= { "busy" },
	[GL_REFUSED]		= { "request_refused" },
	[GL_NO_VALUE]		= { "no_value", GL_OUT_OF_SPEC },
	[GL_CLIPPED]		= { "value_clipped", GL_OUT_OF_SPEC },
	[GL_LEVELS_UNKNOWN]	= { "alarm_levels_unknown", GL_MAINTENANCE_REQUIRED },
	[GL_DISAGREE]		= { "values_disagree" },
	[GL_IMPOSSIBLE]		= { "value_impossible", GL_OUT_OF_SPEC },
	[GL_OUTPUT_HELD]	= { "output_held" },
	[GL_OVER_RANGE]		= { "over_range", GL_OUT_OF_SPEC },
};

/* For each class: the error of a channel that it withholds, and the health in the state ok */
static const struct {
	int error;
	u8 health;
} judge_classes[GL_BROKEN + 1] = {
	[GL_NEEDS_SERVICE]	= { 0, GL_MAINTENANCE_REQUIRED },
	[GL_OFF_SPEC]		= { 0, GL_OUT_OF_SPEC },
	[GL_HELD]		= { -EBUSY },
	[GL_WARM]		= { -EAGAIN },
	[GL_BROKEN]		= { -EIO, GL_OUT_OF_SPEC },
};

const char *gaslink_core_state_name(enum gaslink_core_state state)
{
	return judge_states[state].name;
}
EXPORT_SYMBOL_GPL(gaslink_core_state_name);

static bool judge_is_set(const struct gaslink_sample *sample, unsigned int bit)
{
	return sample->status[bit / 8] & BIT(bit % 8);
}

enum gaslink_core_health gaslink_core_health(const struct gaslink_model *model,
					     const struct gaslink_sample *sample)
{
	u8 health = judge_states[sample->state].health;
	unsigned int i;

	for (i = 0; i < GL_COMMONS; i++)
		if (sample->common & BIT(i))
			health = max_t(u8, health, judge_commons[i].health);
	for (i = 0; i < model->num_conditions; i++)
		if (judge_is_set(sample, i))
			health = max_t(u8, health,
				       judge_classes[model->conditions[i].class].health);

	return health;
}
EXPORT_SYMBOL_GPL(gaslink_core_health);

const char *gaslink_core_health_name(enum gaslink_core_health health)
{
	return judge_health_names[health];
}
EXPORT_SYMBOL_GPL(gaslink_core_health_name);

/* Whether an alarm that is not set is known to be absent. */
bool gaslink_core_knows_alarms(const struct gaslink_layout *layout,
			       const struct gaslink_sample *sample, u64 now)
{
	s32 counts;

	return layout->has & GL_HAS_ALARMS && sample->state == GL_OK &&
	       !gaslink_core_value(layout, sample, 0, now, &counts) &&
	       !(sample->common & BIT(GL_LEVELS_UNKNOWN));
}
EXPORT_SYMBOL_GPL(gaslink_core_knows_alarms);

/* The alarms come first, then the common conditions, then the model's. NULL if not active. */
static const char *judge_name_at(const struct gaslink_model *model,
				 const struct gaslink_sample *sample, unsigned int i)
{
	if (i < GL_ALARMS)
		return sample->alarms & BIT(i) ? judge_alarm_names[i] : NULL;

	i -= GL_ALARMS;
	if (i < GL_COMMONS)
		return sample->common & BIT(i) ? judge_commons[i].name : NULL;

	i -= GL_COMMONS;
	return judge_is_set(sample, i) ? model->conditions[i].name : NULL;
}

/* A description may give the same name to several conditions. */
static bool judge_is_repeat(const struct gaslink_model *model, const struct gaslink_sample *sample,
			    unsigned int pos, const char *name)
{
	while (model->described && pos--)
		if (!strcmp(judge_name_at(model, sample, pos) ?: "", name))
			return true;

	return false;
}

/**
 * gaslink_core_next_condition() - walk the names of the active conditions
 * @model: the instrument's model
 * @sample: a sample of it
 * @pos: 0 at first
 *
 * Return: the next name, or NULL after the last.
 */
const char *gaslink_core_next_condition(const struct gaslink_model *model,
					const struct gaslink_sample *sample,
					unsigned int *pos)
{
	while (*pos < GL_ALARMS + GL_COMMONS + (unsigned int)model->num_conditions) {
		unsigned int i = (*pos)++;
		const char *name = judge_name_at(model, sample, i);

		if (name && !judge_is_repeat(model, sample, i, name))
			return name;
	}

	return NULL;
}
EXPORT_SYMBOL_GPL(gaslink_core_next_condition);

static u64 judge_expiry(const struct gaslink_sample *sample, u64 time, u64 interval)
{
	return time + max_t(u64, GL_MS(MAX_AGE_FLOOR_MS),
			    MAX_AGE_PERIODS * max_t(u64, sample->period, interval));
}

static int judge_value(const struct gaslink_sample *sample, unsigned int chan, u64 now)
{
	const struct gaslink_core_value *value = &sample->value[chan];

	if (now > judge_expiry(sample, value->time, value->interval))
		return now < sample->busy_until ? -EBUSY : -ETIMEDOUT;

	return value->error;
}

/* Returns the time at which the sample turns offline, unless a newer one replaces it. */
u64 gaslink_core_deadline(const struct gaslink_sample *sample)
{
	if (sample->state == GL_OFFLINE)
		return GL_NEVER;

	return judge_expiry(sample, max_t(u64, sample->time, sample->busy_until), 0) +
	       GL_MS(STATE_GRACE_MS);
}
EXPORT_SYMBOL_GPL(gaslink_core_deadline);

/**
 * gaslink_core_value() - get a channel's value, if it may be delivered
 * @layout: the instrument's channels
 * @sample: its newest sample
 * @chan: index of the channel
 * @now: the time
 * @counts: the value
 *
 * Return: 0; -EAGAIN (warming up), -EBUSY (maintenance), -EIO (fault, or no
 * such value) or -ETIMEDOUT (offline, or too old).
 */
int gaslink_core_value(const struct gaslink_layout *layout,
		       const struct gaslink_sample *sample, unsigned int chan,
		       u64 now, s32 *counts)
{
	int ret;

	if (sample->state == GL_OFFLINE || now >= gaslink_core_deadline(sample))
		return -ETIMEDOUT;
	if (layout->chan[chan].gas && !sample->measuring)
		return judge_states[sample->state].error;

	ret = judge_value(sample, chan, now);
	if (!ret)
		*counts = sample->value[chan].counts;

	return ret;
}
EXPORT_SYMBOL_GPL(gaslink_core_value);

/* The alarms stay set, because no measurement has shown that they cleared. */
void gaslink_core_take_offline(struct gaslink_sample *sample, enum gaslink_core_common cause)
{
	sample->state = GL_OFFLINE;
	sample->measuring = false;
	sample->common = BIT(cause);
	memset(sample->status, 0, sizeof(sample->status));
}

/* Turns the sample offline if no other has followed it for too long. */
void gaslink_core_expire(struct gaslink_sample *sample, u64 now)
{
	if (now >= gaslink_core_deadline(sample))
		gaslink_core_take_offline(sample, GL_STALE);
}
EXPORT_SYMBOL_GPL(gaslink_core_expire);

static bool judge_reaches_level(const struct gaslink_sample *sample, unsigned int alarm)
{
	const struct gaslink_level *level = &sample->level[alarm];
	s32 gas = sample->value[0].counts;

	return level->known && (level->falling ? gas <= level->on : gas >= level->on);
}

/* Returns @alarms, updated for each alarm that is raised by comparing the gas with a level. */
static u8 judge_compare(struct gaslink_meter *m, u8 alarms)
{
	struct gaslink_sample *sample = &m->next;
	s32 gas = sample->value[0].counts;
	unsigned int i;

	for (i = 0; i < GL_ALARMS; i++) {
		const struct gaslink_level *level = &sample->level[i];

		if (!(m->model->compares & BIT(i)))
			continue;

		if (!level->known && m->levels_compared & BIT(i))
			alarms = (alarms & ~BIT(i)) | (m->levels_reached & BIT(i));
		else if (!level->known)
			sample->common |= BIT(GL_LEVELS_UNKNOWN);
		else if (judge_reaches_level(sample, i))
			alarms |= BIT(i);
		else if (level->falling ? gas >= level->off : gas <= level->off)
			alarms &= ~BIT(i);
	}

	return alarms;
}

/* Returns a bit for the class of each active condition that is not confined to channels. */
static u32 judge_apply_conditions(struct gaslink_meter *m, u16 *withheld)
{
	unsigned int i, chan;
	u32 classes = 0;

	for (i = 0; i < m->model->num_conditions; i++) {
		const struct gaslink_condition *condition = &m->model->conditions[i];
		int error = judge_classes[condition->class].error;

		if (!judge_is_set(&m->next, i))
			continue;
		if (!condition->channels || !error) {
			classes |= BIT(condition->class);
			continue;
		}

		*withheld |= condition->channels;
		for (chan = 0; chan < GL_MAX_CHANNELS; chan++)
			if (condition->channels & BIT(chan))
				m->next.value[chan].error = error;
	}

	return classes;
}

static bool judge_has_other_gas(const struct gaslink_meter *m)
{
	unsigned int chan;

	for (chan = 1; m->model->separate_sensors && chan < GL_MAX_CHANNELS; chan++)
		if (m->draft.chan[chan].gas && !judge_value(&m->next, chan, m->now))
			return true;

	return false;
}

static enum gaslink_core_state judge_state(struct gaslink_meter *m, u32 classes, u16 withheld)
{
	struct gaslink_sample *sample = &m->next;
	bool testing = classes & BIT(GL_TESTING);
	bool maintenance = testing || sample->common & BIT(GL_OUTPUT_HELD);
	int error = judge_value(sample, 0, m->now);

	if (classes & BIT(GL_BROKEN))
		return GL_FAULT;
	if (classes & BIT(GL_WARM))
		return GL_WARMING_UP;
	if (classes & BIT(GL_HELD) || (classes & BIT(GL_STEP) && !testing) ||
	    sample->common & BIT(GL_BUSY))
		return GL_MAINTENANCE;
	if (sample->common & BIT(GL_REFUSED))
		return GL_FAULT;

	if (error && !(withheld & BIT(0)) && !(sample->common & BIT(GL_IMPOSSIBLE)))
		sample->common |= BIT(GL_NO_VALUE);

	sample->measuring = !(sample->common & BIT(GL_DISAGREE)) &&
			    (!error || judge_has_other_gas(m));
	if (sample->measuring)
		return maintenance ? GL_MAINTENANCE : GL_OK;
	if (withheld & BIT(0) && error != -EIO)
		return error == -EAGAIN ? GL_WARMING_UP : GL_MAINTENANCE;

	return maintenance ? GL_MAINTENANCE : GL_FAULT;
}

/* The instrument reports that it is measuring, but its gas value has failed a cross-check. */
static bool judge_failed_crosscheck(const struct gaslink_sample *sample, u32 classes)
{
	const struct gaslink_core_value *gas = &sample->value[0];

	return sample->common & BIT(GL_DISAGREE) ||
	       (sample->common & BIT(GL_IMPOSSIBLE) && gas->error && gas->counts > 0 &&
		classes < BIT(GL_STEP));
}

/**
 * gaslink_core_judge() - set the state and the alarms of the sample being taken
 * @m: the meter, with the values and status of that sample filled in
 *
 * Return: a bit for each channel that is withheld by its own condition.
 */
u16 gaslink_core_judge(struct gaslink_meter *m)
{
	struct gaslink_sample *sample = &m->next;
	u8 alarms = m->sample.alarms;
	u16 withheld = 0;
	unsigned int i;
	u32 classes;

	classes = judge_apply_conditions(m, &withheld);
	sample->measuring = false;
	sample->state = judge_state(m, classes, withheld);
	sample->alarms = (classes >> GL_ALARM1) & GENMASK(GL_ALARMS - 1, 0);

	if (sample->measuring && !judge_value(sample, 0, m->now)) {
		sample->alarms |= judge_compare(m, alarms & m->model->compares);
		/* An inhibit may hide the instrument's alarm bits while the gas is still there. */
		for (i = 0; sample->state == GL_MAINTENANCE && i < GL_ALARMS; i++)
			if (judge_reaches_level(sample, i))
				sample->alarms |= alarms & BIT(i);
		return withheld;
	}

	/* Without a measurement, no alarm may clear. */
	sample->alarms |= alarms;
	/* A value that failed a cross-check may still be real, so it can set an alarm. */
	if (judge_failed_crosscheck(sample, classes))
		sample->alarms |= judge_compare(m, 0) | m->levels_reached;

	return withheld;
}
