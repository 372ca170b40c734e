// SPDX-License-Identifier: BSD-2-Clause
/* The XgardIQ's commands that read and write its configuration. */

#include <string.h>

#include "xgardiq.h"

#define LONGEST_DELAY		300
#define SHORTEST_BUMP		5
#define LONGEST_BUMP		300
#define HEAVY_SUPPRESSION	3

static const char *const unit_names[] = {
	[IQ_PPM] = "ppm", [IQ_PPB] = "ppb", [IQ_VOLUME] = "%vol", [IQ_LEL] = "%LEL",
};

static void put_text(struct hart_call *call, const char *text)
{
	sim_hart_put_text(call, text, IQ_TEXT_LEN);
}

static int write_range(struct hart_device *dev, struct hart_call *call)
{
	double upper = sim_get_float(call->in + 1), lower = sim_get_float(call->in + 5);

	if (call->in[0] != dev->view.variables[0].unit)
		return HART_BAD_UNIT;
	if (lower != 0)
		return lower < 0 ? HART_LOWER_TOO_LOW : HART_LOWER_TOO_HIGH;
	if (!(upper <= (float)dev->upper_limit))
		return HART_UPPER_TOO_HIGH;
	if (upper < (float)dev->min_span)
		return HART_UPPER_TOO_LOW;

	dev->upper_range = upper;

	return HART_OK;
}

static int read_sensor(struct hart_device *dev, struct hart_call *call)
{
	const struct xgardiq *iq = to_iq(dev);

	sim_hart_put_float(call, iq->calibration_level);
	sim_hart_put_float(call, iq->range);
	put_text(call, iq->gas_name);
	put_text(call, unit_names[iq->unit]);
	sim_hart_put_float(call, iq->sensitivity);
	sim_hart_put8(call, iq->quality);

	return HART_OK;
}

static int read_serial_numbers(struct hart_device *dev, struct hart_call *call)
{
	const struct xgardiq *iq = to_iq(dev);

	put_text(call, iq->serial_number);
	put_text(call, iq->sensor == IQ_NO_SENSOR ? "---" : iq->sensor_serial);

	return HART_OK;
}

static int read_versions(struct hart_device *dev, struct hart_call *call)
{
	put_text(call, to_iq(dev)->firmware_version);
	put_text(call, to_iq(dev)->sensor_version);
	put_text(call, to_iq(dev)->display_version);

	return HART_OK;
}

static int read_password_enabled(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, to_iq(dev)->password_enabled);

	return HART_OK;
}

static int write_password(struct hart_device *dev, struct hart_call *call)
{
	struct xgardiq *iq = to_iq(dev);

	iq->password_enabled = call->in[0];
	iq->locked = false;
	memcpy(iq->password, call->in + 1, IQ_TEXT_LEN);
	sim_hart_put8(call, iq->password_enabled);
	put_text(call, iq->password);

	return HART_OK;
}

static int read_lock(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, dev->view.locked);

	return HART_OK;
}

/* The reply does not tell whether the password was right. */
static int unlock(struct hart_device *dev, struct hart_call *call)
{
	struct xgardiq *iq = to_iq(dev);

	dev->inst.writes++;
	iq->locked = iq->password_enabled &&
		     strncmp(iq->password, (const char *)call->in, IQ_TEXT_LEN) != 0;
	sim_hart_put8(call, iq->password_enabled);
	sim_hart_put_bytes(call, call->in, IQ_TEXT_LEN);

	return HART_OK;
}

static int read_alarm(struct hart_device *dev, struct hart_call *call)
{
	const struct iq_alarm *alarm;

	if (call->in[0] > 1)
		return HART_INVALID_SELECTION;

	alarm = &to_iq(dev)->alarms[call->in[0]];
	sim_hart_put_float(call, alarm->on);
	sim_hart_put_float(call, alarm->off);
	sim_hart_put16(call, alarm->on_delay);
	sim_hart_put16(call, alarm->off_delay);
	sim_hart_put8(call, alarm->latching);
	sim_hart_put8(call, alarm->energised);
	sim_hart_put8(call, !alarm->falling);

	return HART_OK;
}

static bool is_threshold(const struct hart_device *dev, double level)
{
	return level > 0 && level <= (float)dev->upper_range;
}

static int write_alarm(struct hart_device *dev, struct hart_call *call)
{
	enum { WHICH, ON = 1, OFF = 5, ON_DELAY = 9, OFF_DELAY = 11, LATCH = 13, RELAY, RISING };
	const uint8_t *in = call->in;
	struct iq_alarm alarm;

	if ((in[WHICH] | in[LATCH] | in[RELAY] | in[RISING]) > 1)
		return HART_INVALID_SELECTION;

	alarm = to_iq(dev)->alarms[in[WHICH]];
	alarm.on = sim_get_float(in + ON);
	alarm.off = sim_get_float(in + OFF);
	alarm.on_delay = sim_get16(in + ON_DELAY);
	alarm.off_delay = sim_get16(in + OFF_DELAY);
	alarm.latching = in[LATCH];
	alarm.energised = in[RELAY];
	alarm.falling = !in[RISING];
	if (!is_threshold(dev, alarm.on) || !is_threshold(dev, alarm.off) ||
	    (alarm.falling ? alarm.off <= alarm.on : alarm.off >= alarm.on) ||
	    alarm.on_delay > LONGEST_DELAY || alarm.off_delay > LONGEST_DELAY)
		return (int)to_iq(dev)->bad_alarm_code;

	to_iq(dev)->alarms[in[WHICH]] = alarm;

	return read_alarm(dev, call);
}

static int read_gases(struct hart_device *dev, struct hart_call *call)
{
	static const struct iq_cross_gas undefined;
	const struct xgardiq *iq = to_iq(dev);
	unsigned int i;

	put_text(call, iq->gas_name);
	put_text(call, unit_names[iq->unit]);
	sim_hart_put16(call, iq->cross_count);
	for (i = 0; i < IQ_CROSS_GASES; i++) {
		const struct iq_cross_gas *cross = i < iq->cross_count ? &iq->cross[i] : &undefined;
		bool name_first = iq->cross_name_first && !i;

		if (name_first)
			put_text(call, cross->name);
		sim_hart_put_float(call, cross->level);
		if (!name_first)
			put_text(call, cross->name);
		put_text(call, i < iq->cross_count ? unit_names[iq->unit] : "");
		sim_hart_put_float(call, cross->factor);
	}

	return HART_OK;
}

static int read_id(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, !!to_iq(dev)->id_string[0]);
	sim_hart_put_text(call, to_iq(dev)->id_string, IQ_ID_LEN);

	return HART_OK;
}

static int write_id(struct hart_device *dev, struct hart_call *call)
{
	memcpy(to_iq(dev)->id_string, call->in, IQ_ID_LEN);

	return read_id(dev, call);
}

static int read_hardware(struct hart_device *dev, struct hart_call *call)
{
	const struct xgardiq *iq = to_iq(dev);
	const bool has_fieldbus = false;

	sim_hart_put8(call, iq->sensor);
	sim_hart_put8(call, !strcmp(iq->gas_name, "CO2"));
	sim_hart_put8(call, iq->relays);
	sim_hart_put8(call, has_fieldbus);

	return HART_OK;
}

static int read_levels(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put_bytes(call, to_iq(dev)->levels, IQ_OUTPUTS);

	return HART_OK;
}

static int write_levels(struct hart_device *dev, struct hart_call *call)
{
	unsigned int i;

	for (i = 0; i < IQ_OUTPUTS; i++)
		if (call->in[i] > (i < IQ_OUT_INHIBIT ? IQ_3_MA : IQ_CLEAN_AIR))
			return HART_INVALID_SELECTION;

	memcpy(to_iq(dev)->levels, call->in, IQ_OUTPUTS);

	return HART_OK;
}

static int read_bump(struct hart_device *dev, struct hart_call *call)
{
	const struct iq_bump *bump = &to_iq(dev)->bump;

	sim_hart_put16(call, bump->response_time);
	sim_hart_put16(call, bump->test_time);
	sim_hart_put_float(call, bump->lower);
	sim_hart_put_float(call, bump->upper);

	return HART_OK;
}

static bool is_bump_time(unsigned int seconds)
{
	return seconds >= SHORTEST_BUMP && seconds <= LONGEST_BUMP;
}

static int write_bump(struct hart_device *dev, struct hart_call *call)
{
	struct iq_bump bump = to_iq(dev)->bump;

	bump.response_time = sim_get16(call->in);
	bump.test_time = sim_get16(call->in + 2);
	bump.lower = sim_get_float(call->in + 4);
	bump.upper = sim_get_float(call->in + 8);
	if (!is_bump_time(bump.response_time) || !is_bump_time(bump.test_time) ||
	    !(bump.lower >= 0 && bump.lower < bump.upper && bump.upper <= (float)to_iq(dev)->range))
		return HART_INVALID_SELECTION;

	to_iq(dev)->bump = bump;

	return HART_OK;
}

static int read_suppression(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, to_iq(dev)->suppression);

	return HART_OK;
}

static int write_suppression(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > HEAVY_SUPPRESSION)
		return HART_INVALID_SELECTION;

	to_iq(dev)->suppression = call->in[0];

	return HART_OK;
}

static int read_due_dates(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put_date(call, to_iq(dev)->bump_date);
	sim_hart_put_date(call, to_iq(dev)->calibration_date);

	return HART_OK;
}

const struct hart_command sim_iq_config_commands[] = {
	{ 35, write_range, 9, HART_CONFIG | HART_ECHO },
	{ 131, read_sensor, 0, 0 },
	{ 132, read_serial_numbers, 0, 0 },
	{ 133, read_versions, 0, 0 },
	{ 134, read_password_enabled, 0, 0 },
	{ 135, write_password, 1, HART_CONFIG },
	{ 136, read_lock, 0, 0 },
	{ 137, unlock, 1, 0 },
	{ 138, read_alarm, 1, 0 },
	{ 139, write_alarm, 16, HART_CONFIG },
	{ 140, read_gases, 0, 0 },
	{ 141, read_id, 0, 0 },
	{ 142, write_id, 0, HART_CONFIG },
	{ 143, read_hardware, 0, 0 },
	{ 144, read_levels, 0, 0 },
	{ 145, write_levels, IQ_OUTPUTS, HART_CONFIG | HART_ECHO },
	{ 146, read_bump, 0, 0 },
	{ 147, write_bump, 12, HART_CONFIG | HART_ECHO },
	{ 148, read_suppression, 0, 0 },
	{ 149, write_suppression, 1, HART_CONFIG | HART_ECHO },
	{ 154, read_due_dates, 0, 0 },
	{}
};
