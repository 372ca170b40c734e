// SPDX-License-Identifier: BSD-2-Clause
/* A reading: a sample, converted to display units. */

#include "device.h"

struct gaslink_reading {
	struct gaslink_record *channels;
	struct gaslink_record *details;
	enum gaslink_state state;
	enum gaslink_health health;
	unsigned int alarms;
	bool knows_alarms;
	char conditions[];		/* each ends with a NUL, and an empty one ends them */
};

/* IIO's types, each with IIO's unit and a display unit. A type's first row is its default. */
static const struct unit {
	const char *type;
	const char *iio;
	const char *name;
	double factor;
} units[] = {
	{ "concentration", "%vol", "%vol", 1 },
	{ "concentration", "%vol", "ppm", 1e4 },
	{ "concentration", "%vol", "ppb", 1e7 },
	{ "temp", "m°C", "°C", 0.001 },
	{ "voltage", "mV", "V", 0.001 },
	{ "anglvel", "rad/s", "rpm", 30 / M_PI },
	{ "angl", "rad", "°", 180 / M_PI },
	{ "current", .name = "mA" }, { "pressure", .name = "kPa" }, { "distance", .name = "m" },
	{ "velocity", .name = "m/s" }, { "resistance", .name = "Ω" }, { "ph", .name = "pH" },
	{ "capacitance", .name = "nF" }, { "electricalconductivity", .name = "S/m" },
	{ "massconcentration", .name = "µg/m³" }, { "energy", .name = "J" },
	{ "power", .name = "mW" }, {}
};

/* Finds the display unit by IIO's @type or, if @type is NULL, by IIO's unit @iio. */
static const char *find_unit(const char *type, const char *iio, const char *display, double *factor)
{
	const struct unit *found = NULL;

	for (const struct unit *unit = units; unit->name; unit++)
		if ((type ? !strcmp(unit->type, type) : unit->iio && !strcmp(unit->iio, iio)) &&
		    (!found || !strcmp(unit->name, display)))
			found = unit;

	*factor = found && found->iio ? found->factor : 1;
	return found ? found->name : iio;
}

const char *gaslink_iio_unit(const char *id, const char *display_unit, double *factor)
{
	char type[GL_TEXT_SIZE];

	gl_format(type, sizeof(type), "%.*s", (int)strcspn(id, "0123456789_"), id);
	return find_unit(type, NULL, display_unit ?: "", factor);
}

static void add_value(struct gaslink_record *record, const char *name, s32 counts, int error,
		      const struct gaslink_ioc_channel *channel)
{
	double factor, power = 1;
	const char *unit = find_unit(NULL, channel->unit, channel->display_unit, &factor);

	for (int i = abs(channel->exponent); i; i--)
		power *= 10;

	gl_add_real(record, name,
		    channel->exponent < 0 ? counts * factor / power : counts * factor * power, unit,
		    error);
}

static void add_details(struct gaslink_record *record, const struct gaslink_ioc_sample *sample)
{
	static const char *const levels[] = { "alarm1_level", "alarm2_level" };
	u64 time = sample->time_ns ?: sample->judged_ns;
	u32 mask = 0;

	for (u32 i = 0; i < sample->num_channels; i++)
		mask |= BIT(sample->channels[i].index);

	gl_add_time(record, "time", gl_wall_time(time) / NSEC_PER_SEC);
	gl_add_real(record, "age", (double)(gl_now() - time) / NSEC_PER_SEC, "s", 0);
	gl_add_integer(record, "sampled_ms", (int64_t)(time / GL_MS(1)), "ms");
	gl_add_integer(record, "judged_ms", (int64_t)(sample->judged_ns / GL_MS(1)), "ms");
	gl_add_integer(record, "channel_mask", mask, "");
	gl_add_text(record, "model", sample->model);
	/* Only the driver's samples have an id, except the record of a dropped deletion. */
	if (sample->id || sample->flags & GASLINK_IOC_SAMPLE_GONE) {
		gl_add_integer(record, "address", sample->address, "");
		gl_add_text(record, "label", sample->label);
		gl_add_integer(record, "deleted", !!(sample->flags & GASLINK_IOC_SAMPLE_GONE), "");
	}
	gl_add_integer(record, "missed", sample->lost, "");
	gl_add_integer(record, "missed_alarms", sample->lost_alarms, "");
	if (*sample->serial_number)
		gl_add_text(record, "serial_number", sample->serial_number);
	if (*sample->firmware_version)
		gl_add_text(record, "firmware_version", sample->firmware_version);
	if (*sample->gas_name)
		gl_add_text(record, "gas_name", sample->gas_name);
	for (size_t i = 0; i < ARRAY_SIZE(levels); i++)
		if (sample->levels[i].flags & GASLINK_IOC_LEVEL_KNOWN)
			add_value(record, levels[i], sample->levels[i].on, 0, sample->channels);
}

int gl_reading_new(const struct gaslink_ioc_sample *sample, struct gaslink_reading **reading)
{
	const struct gaslink_ioc_channel *channel = sample->channels;
	size_t len = strlen(sample->conditions);
	struct gaslink_reading *new = calloc(1, sizeof(*new) + len + 2);
	int ret;

	if (!new)
		return gl_fail(ENOMEM, "out of memory");

	new->state = sample->state;
	new->health = sample->health;
	new->alarms = sample->alarms;
	new->knows_alarms = sample->flags & GASLINK_IOC_SAMPLE_ALARMS_KNOWN;
	for (size_t i = 0; i < len; i++)
		if (sample->conditions[i] != ' ')
			new->conditions[i] = sample->conditions[i];
	gl_record_new(&new->channels);
	for (; channel < sample->channels + sample->num_channels; channel++)
		add_value(new->channels, channel->label, channel->raw, -(int)channel->error,
			  channel);
	add_details(gl_record_new(&new->details), sample);

	ret = gl_record_finish(new->channels, 0, &new->channels) ?:
	      gl_record_finish(new->details, 0, &new->details);
	if (ret)
		gaslink_reading_free(new);
	else
		*reading = new;

	return ret;
}

void gaslink_reading_free(struct gaslink_reading *reading)
{
	if (!reading)
		return;

	gaslink_record_free(reading->channels);
	gaslink_record_free(reading->details);
	free(reading);
}

enum gaslink_state gaslink_reading_state(const struct gaslink_reading *reading)
{
	static_assert((int)GASLINK_STATE_OFFLINE == (int)GL_OFFLINE, "the states are the core's");

	return reading->state;
}

const char *gaslink_state_name(enum gaslink_state state)
{
	return (unsigned int)state <= GL_OFFLINE ? gaslink_core_state_name((int)state) : "unknown";
}

unsigned int gaslink_reading_alarms(const struct gaslink_reading *reading)
{
	return reading->alarms;
}

int gaslink_reading_knows_alarms(const struct gaslink_reading *reading)
{
	return reading->knows_alarms;
}

enum gaslink_health gaslink_reading_health(const struct gaslink_reading *reading)
{
	static_assert((int)GASLINK_HEALTH_FAILURE == (int)GL_FAILURE, "the grades are the core's");

	return reading->health;
}

const char *gaslink_health_name(enum gaslink_health health)
{
	return health >= GASLINK_HEALTH_GOOD && health <= GASLINK_HEALTH_FAILURE ?
	       gaslink_core_health_name((int)health) : "unknown";
}

const char *gaslink_reading_condition(const struct gaslink_reading *reading, size_t index)
{
	const char *name = reading->conditions;

	for (; *name && index; index--)
		name += strlen(name) + 1;

	return *name ? name : NULL;
}

const struct gaslink_record *gaslink_reading_channels(const struct gaslink_reading *reading)
{
	return reading->channels;
}

const struct gaslink_record *gaslink_reading_details(const struct gaslink_reading *reading)
{
	return reading->details;
}
