// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Never false clean air, never a hidden alarm: the one place that decides an
 * instrument's state, and whether a value may be given out.
 */

#include "model.h"

#define MAX_AGE_PERIODS		3
#define MAX_AGE_FLOOR_MS	3000
/* One slow retry may outlast a value. It takes longer to outlast the state. */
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

static const char *const judge_common_names[GL_COMMONS] = {
	[GL_NO_RESPONSE]	= "no_response",
	[GL_LINE_JAMMED]	= "line_jammed",
	[GL_WRONG_INSTRUMENT]	= "wrong_instrument",
	[GL_STALE]		= "stale",
	[GL_BUSY]		= "busy",
	[GL_REFUSED]		= "request_refused",
	[GL_NO_VALUE]		= "no_value",
	[GL_CLIPPED]		= "value_clipped",
	[GL_LEVELS_UNKNOWN]	= "alarm_levels_unknown",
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

	for (i = 0; i < model->num_conditions; i++)
		if (judge_is_set(sample, i))
			health = max_t(u8, health, model->conditions[i].health);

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
			       const struct gaslink_sample *sample)
{
	return layout->has & GL_HAS_ALARMS && sample->state == GL_OK &&
	       !(sample->common & BIT(GL_LEVELS_UNKNOWN));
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

		if (i < GL_ALARMS) {
			if (sample->alarms & BIT(i))
				return judge_alarm_names[i];
			continue;
		}
		i -= GL_ALARMS;
		if (i < GL_COMMONS) {
			if (sample->common & BIT(i))
				return judge_common_names[i];
			continue;
		}
		i -= GL_COMMONS;
		if (judge_is_set(sample, i) && model->conditions[i].name)
			return model->conditions[i].name;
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

/* When the sample turns offline, unless another comes first. */
u64 gaslink_core_deadline(const struct gaslink_sample *sample)
{
	if (sample->state == GL_OFFLINE)
		return GL_NEVER;

	return judge_expiry(sample, max_t(u64, sample->time, sample->busy_until), 0) +
	       GL_MS(STATE_GRACE_MS);
}
EXPORT_SYMBOL_GPL(gaslink_core_deadline);

/**
 * gaslink_core_value() - get a channel's value, if it may be given out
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

/* The alarms stay: nothing has shown that they cleared. */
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

static u8 judge_compare(struct gaslink_sample *sample, u8 alarms)
{
	s32 gas = sample->value[0].counts;
	unsigned int i;

	for (i = 0; i < GL_ALARMS; i++) {
		const struct gaslink_level *level = &sample->level[i];

		if (!level->known)
			sample->common |= BIT(GL_LEVELS_UNKNOWN);
		else if (level->falling ? gas <= level->on : gas >= level->on)
			alarms |= BIT(i);
		else if (level->falling ? gas >= level->off : gas <= level->off)
			alarms &= ~BIT(i);
	}

	return alarms;
}

static enum gaslink_core_state judge_state(struct gaslink_sample *sample, u32 classes, u64 now)
{
	bool service = classes & BIT(GL_SERVICE);

	if (classes & BIT(GL_BROKEN))
		return GL_FAULT;
	if (classes & BIT(GL_WARM))
		return GL_WARMING_UP;
	if (classes & BIT(GL_HELD) || (classes & BIT(GL_STEP) && !service) ||
	    sample->common & BIT(GL_BUSY))
		return GL_MAINTENANCE;
	if (sample->common & BIT(GL_REFUSED))
		return GL_FAULT;

	if (judge_value(sample, 0, now)) {
		sample->common |= BIT(GL_NO_VALUE);
		return service ? GL_MAINTENANCE : GL_FAULT;
	}

	sample->measuring = true;
	return service ? GL_MAINTENANCE : GL_OK;
}

/**
 * gaslink_core_judge() - set a sample's state and alarms
 * @model: the instrument's model
 * @sample: with its values and status filled in
 * @alarms: those of the sample before
 * @now: the time
 */
void gaslink_core_judge(const struct gaslink_model *model, struct gaslink_sample *sample,
			u8 alarms, u64 now)
{
	u32 classes = 0;
	unsigned int i;

	for (i = 0; i < model->num_conditions; i++)
		if (judge_is_set(sample, i))
			classes |= BIT(model->conditions[i].class);

	sample->measuring = false;
	sample->state = judge_state(sample, classes, now);
	sample->alarms = (classes >> GL_ALARM1) & GENMASK(GL_ALARMS - 1, 0);

	/* An instrument that does not measure cannot know that the gas has gone. */
	if (!sample->measuring)
		sample->alarms |= alarms;
	else if (model->compares)
		sample->alarms = judge_compare(sample, alarms);
}
