// SPDX-License-Identifier: BSD-2-Clause
/* Readings, taken and judged by the same meter as the driver's. */

#include "device.h"

/* After this long unwatched, it may be another instrument or have another sensor. */
#define UNWATCHED_MS	30000
/* Enough for each task to be a step of its own, twice over. */
#define MAX_STEPS	(2 * GL_MAX_TASKS + 8)

struct gaslink_reading {
	const struct gaslink_model *model;
	struct gaslink_sample sample;
	struct gaslink_record *channels;
};

/* From IIO's units to those that people use. A kind's first is its usual one. */
static const struct {
	enum gaslink_core_kind kind;
	const char *unit;
	double factor;
} units[] = {
	{ GL_CONCENTRATION, "%vol", 1 },
	{ GL_CONCENTRATION, "ppm", 1e4 },
	{ GL_CONCENTRATION, "ppb", 1e7 },
	{ GL_TEMPERATURE, "°C", 0.001 },
	{ GL_VOLTAGE, "V", 0.001 },
	{ GL_CURRENT, "mA", 1 },
	{ GL_PRESSURE, "kPa", 1 },
	{ GL_ROTATION, "rpm", 30 / M_PI },
	{ GL_ANGLE, "°", 180 / M_PI },
	{ GL_DISTANCE, "m", 1 },
	{ GL_VELOCITY, "m/s", 1 },
	{ GL_RESISTANCE, "Ω", 1 },
	{ GL_CAPACITANCE, "nF", 1 },
	{ GL_CONDUCTIVITY, "S/m", 1 },
	{ GL_MASS_CONCENTRATION, "µg/m³", 1 },
	{ GL_PH, "pH", 1 },
	{ GL_ENERGY, "J", 1 },
	{ GL_POWER, "mW", 1 },
};

static int take_sample(struct gaslink_dev *dev, struct gaslink_meter *meter)
{
	enum gaslink_meter_result result = GL_METER_AGAIN;

	if (gl_now() > meter->sample.time + GL_MS(UNWATCHED_MS))
		gaslink_meter_restart(meter, gl_now());
	meter->interlock = dev->interlock ?: -1;
	/* The driver has watched for longer. Only a measurement clears an alarm that it saw. */
	if (dev->line->transport == &gl_port)
		meter->sample.alarms |= gl_bus_alarms(dev->line->path, dev->address);

	for (int step = 0; step < MAX_STEPS && result == GL_METER_AGAIN; step++)
		result = gaslink_meter_poll(meter, gl_now());

	if (result == GL_METER_SAMPLE)
		return 0;
	if (result == GL_METER_AGAIN) {
		gaslink_meter_restart(meter, gl_now());
		gl_error_format(0, "%s: the instrument's state keeps changing",
				gaslink_dev_where(dev));
		return 0;
	}

	switch (meter->error) {
	case -EMEDIUMTYPE:
		/* Once it has been read, its last alarms must still be seen. */
		return gl_fail_model(dev) * !meter->identified;
	case -EBADMSG:
	case -EBUSY:
	case -ECOMM:
	case -EPROTO:
	case -ETIME:
	case -ETIMEDOUT:
		return 0;
	default:
		return meter->error;
	}
}

static void add_channel(struct gaslink_record *record, const struct gaslink_meter *meter,
			unsigned int index, u64 now)
{
	const struct gaslink_chan *chan = &meter->layout.chan[index];
	const char *unit = NULL;
	double factor = 1, power = 1;
	s32 counts = 0;
	int error;

	error = gaslink_core_value(&meter->layout, &meter->sample, index, now, &counts);
	if (chan->unscaled)
		return gl_add_real(record, chan->label, counts, "", error);

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (units[i].kind == chan->kind && (!unit || !strcmp(units[i].unit, chan->unit))) {
			unit = units[i].unit;
			factor = units[i].factor;
		}
	}
	for (int i = abs(chan->exponent); i; i--)
		power *= 10;

	gl_add_real(record, chan->label,
		    chan->exponent < 0 ? counts * factor / power : counts * factor * power,
		    unit ?: chan->unit, error);
}

int gaslink_read(struct gaslink_dev *dev, struct gaslink_reading **reading)
{
	struct gaslink_meter *meter = &dev->meter;
	struct gaslink_reading *new = calloc(1, sizeof(*new));
	struct gaslink_record *channels = NULL;
	int ret = new ? take_sample(dev, meter) : gl_fail(ENOMEM, "out of memory");
	u64 now = gl_now();

	if (!ret) {
		gaslink_core_expire(&meter->sample, now);
		new->model = meter->model;
		new->sample = meter->sample;

		gl_record_new(&channels);
		for (unsigned int i = 0; meter->identified && i < GL_MAX_CHANNELS; i++)
			if (meter->layout.chan[i].label)
				add_channel(channels, meter, i, now);
		ret = gl_record_finish(channels, 0, &new->channels);
	}

	*reading = ret ? NULL : new;
	if (ret)
		free(new);

	return ret;
}

/* A reading to judge other values by. The caller frees it, also after a failure. */
int gl_read_online(struct gaslink_dev *dev, struct gaslink_reading **reading)
{
	int ret = gaslink_read(dev, reading);

	if (ret)
		return ret;

	return gaslink_reading_state(*reading) == GASLINK_STATE_OFFLINE ? -ETIMEDOUT : 0;
}

/* Why @reading withholds the main channel, or else one called @name. 0 if not, or for NULL. */
int gl_withheld(const struct gaslink_reading *reading, const char *name)
{
	const struct gaslink_field *own;

	if (!reading)
		return 0;

	own = gaslink_record_find(reading->channels, name);

	return gaslink_field_error(gaslink_record_at(reading->channels, 0)) ?:
	       own ? gaslink_field_error(own) : 0;
}

void gaslink_reading_free(struct gaslink_reading *reading)
{
	if (reading)
		gaslink_record_free(reading->channels);
	free(reading);
}

enum gaslink_state gaslink_reading_state(const struct gaslink_reading *reading)
{
	static_assert((int)GASLINK_STATE_OFFLINE == (int)GL_OFFLINE, "the states are the core's");

	return reading->sample.state;
}

const char *gaslink_state_name(enum gaslink_state state)
{
	return (unsigned int)state <= GL_OFFLINE ? gaslink_core_state_name((int)state) : "unknown";
}

unsigned int gaslink_reading_alarms(const struct gaslink_reading *reading)
{
	return reading->sample.alarms;
}

const char *gaslink_reading_condition(const struct gaslink_reading *reading, size_t index)
{
	unsigned int pos = 0;
	const char *name;

	do
		name = gaslink_core_next_condition(reading->model, &reading->sample, &pos);
	while (name && index--);

	return name;
}

const struct gaslink_record *gaslink_reading_channels(const struct gaslink_reading *reading)
{
	return reading->channels;
}
