// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Converts a sample to the uAPI form, whose reader needs none of the models' tables. */

#include <uapi/linux/gaslink.h>

#include "export.h"

#define SAME_STATE(name)	(GASLINK_IOC_STATE_##name == GL_##name)

static_assert(SAME_STATE(OK) && SAME_STATE(WARMING_UP) && SAME_STATE(MAINTENANCE) &&
	      SAME_STATE(FAULT) && SAME_STATE(OFFLINE), "the states are the core's");
static_assert(GASLINK_IOC_HEALTH_GOOD == GL_GOOD && GASLINK_IOC_HEALTH_FAILURE == GL_FAILURE,
	      "the grades of health are the core's");
static_assert(GASLINK_IOC_MAX_CHANNELS >= GL_MAX_CHANNELS, "every channel fits");
static_assert(GASLINK_IOC_ALARMS == GL_ALARMS, "every alarm fits");

#define EXPORT_TEXT(field, text)	snprintf(field, sizeof(field), "%s", text)

static const char *const export_units[GL_KINDS] = {
	[GL_CONCENTRATION]	= "%vol",
	[GL_TEMPERATURE]	= "m°C",
	[GL_VOLTAGE]		= "mV",
	[GL_CURRENT]		= "mA",
	[GL_PRESSURE]		= "kPa",
	[GL_ROTATION]		= "rad/s",
	[GL_ANGLE]		= "rad",
	[GL_DISTANCE]		= "m",
	[GL_VELOCITY]		= "m/s",
	[GL_RESISTANCE]		= "Ω",
	[GL_CAPACITANCE]	= "nF",
	[GL_CONDUCTIVITY]	= "S/m",
	[GL_MASS_CONCENTRATION]	= "µg/m³",
	[GL_PH]			= "pH",
	[GL_ENERGY]		= "J",
	[GL_POWER]		= "mW",
};

static void export_channel(struct gaslink_ioc_channel *out, const struct gaslink_layout *layout,
			   const struct gaslink_sample *sample, unsigned int index, u64 now)
{
	const struct gaslink_chan *chan = &layout->chan[index];
	s32 counts = S32_MIN;

	out->error = -gaslink_core_value(layout, sample, index, now, &counts);
	out->raw = counts;
	out->time_ns = out->error ? 0 : sample->value[index].time;
	out->flags = chan->gas ? GASLINK_IOC_CHANNEL_GAS : 0;
	out->index = index;
	EXPORT_TEXT(out->label, chan->label);
	if (chan->unscaled) {
		out->flags |= GASLINK_IOC_CHANNEL_UNSCALED;
		return;
	}

	out->exponent = chan->exponent;
	EXPORT_TEXT(out->unit, export_units[chan->kind] ?: chan->unit);
	EXPORT_TEXT(out->display_unit, chan->unit);
}

static void export_level(struct gaslink_ioc_level *out, const struct gaslink_level *level)
{
	out->flags = level->falling ? GASLINK_IOC_LEVEL_FALLING : 0;
	if (!level->known)
		return;

	out->flags |= GASLINK_IOC_LEVEL_KNOWN;
	out->on = level->on;
	out->off = level->off;
}

static void export_conditions(struct gaslink_ioc_sample *out, const struct gaslink_model *model,
			      const struct gaslink_sample *sample)
{
	unsigned int pos = 0;
	const char *name;
	size_t len = 0;

	while (len < sizeof(out->conditions) &&
	       (name = gaslink_core_next_condition(model, sample, &pos)))
		len += snprintf(out->conditions + len, sizeof(out->conditions) - len, "%s%s",
				len ? " " : "", name);
}

/**
 * gaslink_core_export() - fill in a sample of the uAPI
 * @out: the result; what only the driver can know is left zero
 * @model: the instrument's model
 * @layout: its channels, or NULL if it has not been identified
 * @sample: its sample, after gaslink_core_expire() at @now
 * @now: the time to judge the values at
 */
void gaslink_core_export(struct gaslink_ioc_sample *out, const struct gaslink_model *model,
			 const struct gaslink_layout *layout, const struct gaslink_sample *sample,
			 u64 now)
{
	unsigned int i;

	memset(out, 0, sizeof(*out));
	out->time_ns = sample->time;
	out->judged_ns = now;
	out->state = sample->state;
	out->health = gaslink_core_health(model, sample);
	out->alarms = sample->alarms;
	EXPORT_TEXT(out->model, model->name);
	export_conditions(out, model, sample);
	if (!layout)
		return;

	out->period_ns = sample->period;
	out->flags = GASLINK_IOC_SAMPLE_IDENTIFIED |
		     (sample->measuring ? GASLINK_IOC_SAMPLE_MEASURING : 0) |
		     (layout->has & GL_HAS_ALARMS ? GASLINK_IOC_SAMPLE_HAS_ALARMS : 0);
	if (gaslink_core_knows_alarms(layout, sample, now))
		out->flags |= GASLINK_IOC_SAMPLE_ALARMS_KNOWN;
	EXPORT_TEXT(out->gas_name, layout->gas_name);
	EXPORT_TEXT(out->serial_number, sample->serial);
	EXPORT_TEXT(out->firmware_version, sample->firmware);
	for (i = 0; i < GL_ALARMS; i++)
		export_level(&out->levels[i], &sample->level[i]);
	for (i = 0; i < GL_MAX_CHANNELS; i++)
		if (layout->chan[i].label)
			export_channel(&out->channels[out->num_channels++], layout, sample, i, now);
}
