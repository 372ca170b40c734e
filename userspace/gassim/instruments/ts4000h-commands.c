// SPDX-License-Identifier: BSD-2-Clause
/* The TS4000H's own commands. */

#include <math.h>
#include <string.h>

#include "ts4000h.h"

enum {
	SET_ALARM_LEVEL = 136,
	READ_WARNING_LOG = 145,
	READ_MAINTENANCE_LOG = 148,
	READ_CALIBRATION_LOG = 156,
	START_GAS_CHECK = 195,
};

#define FULL_PERCENT		100
#define LARGEST_SCALE		500
#define LAST_SENSOR		20

static int abort_procedure(struct hart_device *dev, struct hart_call *call)
{
	(void)call;
	sim_ts_step(to_ts(dev), TS_RUNNING);
	to_ts(dev)->timeouts = 0;

	return HART_OK;
}

static int start_procedure(struct hart_device *dev, struct hart_call *call)
{
	struct ts4000h *ts = to_ts(dev);

	if (!sim_ts_can_start(ts))
		return HART_ACCESS_RESTRICTED;

	ts->checking = call->command == START_GAS_CHECK;
	ts->timeouts = 0;
	sim_ts_step(ts, TS_ZEROING);

	return HART_OK;
}

static int set_level(struct hart_device *dev, struct hart_call *call)
{
	enum ts_relay relay = call->command == SET_ALARM_LEVEL ? TS_ALARM : TS_WARNING;

	if (to_ts(dev)->step != TS_RUNNING)
		return HART_ACCESS_RESTRICTED;
	if (call->in[0] > FULL_PERCENT)
		return HART_TOO_LARGE;

	to_ts(dev)->alarms[relay].level = call->in[0];

	return HART_OK;
}

/* An alarm whose gas is still present is acknowledged, but stays set. */
static int reset_alarms(struct hart_device *dev, struct hart_call *call)
{
	struct ts_alarm *alarm = to_ts(dev)->alarms;

	(void)call;
	for (; alarm < to_ts(dev)->alarms + TS_RELAYS; alarm++) {
		alarm->active = alarm->tripped;
		alarm->accepted = alarm->tripped;
	}

	return HART_OK;
}

static int set_relays(struct hart_device *dev, struct hart_call *call)
{
	size_t i;

	if ((call->in[0] | call->in[1] | call->in[2] | call->in[3]) > 1)
		return HART_TOO_LARGE;

	for (i = 0; i < TS_RELAYS; i++) {
		to_ts(dev)->alarms[i].latching = call->in[2 * i];
		to_ts(dev)->alarms[i].energised = call->in[2 * i + 1];
	}

	return HART_OK;
}

static int reset_event_flag(struct hart_device *dev, struct hart_call *call)
{
	(void)call;
	to_ts(dev)->event_happened = false;

	return HART_OK;
}

static int read_counters(struct hart_device *dev, struct hart_call *call)
{
	size_t i;

	for (i = 0; i < TS_LOGS; i++)
		sim_hart_put16(call, to_ts(dev)->event_counts[i]);

	return HART_OK;
}

static int clear_counters(struct hart_device *dev, struct hart_call *call)
{
	(void)call;
	memset(to_ts(dev)->event_counts, 0, sizeof(to_ts(dev)->event_counts));

	return HART_OK;
}

static void put_time(struct hart_call *call, double time)
{
	unsigned int second = (unsigned int)fmod(time, SECONDS_PER_DAY);

	sim_hart_put_date(call, time);
	sim_hart_put8(call, second / 3600);
	sim_hart_put8(call, second / 60 % 60);
	sim_hart_put8(call, second % 60);
}

/* An entry that was never written is all zeros. */
static int read_log(struct hart_device *dev, struct hart_call *call)
{
	const size_t time_len = 6;
	enum ts_log log = call->command == READ_CALIBRATION_LOG ? TS_CALIBRATIONS :
								  call->command - READ_WARNING_LOG;
	const struct ts_event *event = &to_ts(dev)->events[log][to_ts(dev)->event_index];

	if (call->command == READ_MAINTENANCE_LOG && to_ts(dev)->log_number_first)
		sim_hart_put8(call, to_ts(dev)->event_index);
	sim_hart_put32(call, sim_round(floor(event->run_time), 0, UINT32_MAX));
	if (event->time != 0)
		put_time(call, event->time);
	else
		sim_hart_put_text(call, "", time_len);

	if (log == TS_CALIBRATIONS)
		sim_hart_put8(call, event->detail);
	else if (log == TS_FAULTS)
		sim_hart_put16(call, event->detail);
	else
		sim_hart_put32(call, event->detail);

	return HART_OK;
}

static int set_clock(struct hart_device *dev, struct hart_call *call)
{
	const uint8_t *time = call->in + 3;
	double day = sim_hart_get_date(call->in);

	/* The manual has no code for a wrong date, so the reply shows the clock as it stays. */
	if (!isnan(day) && time[0] < 24 && time[1] < 60 && time[2] < 60) {
		dev->time = day + time[0] * 3600 + time[1] * 60 + time[2];
		dev->clock_offset = dev->time - dev->inst.clock;
		to_ts(dev)->power_cycled = false;
	}
	put_time(call, dev->time);

	return HART_OK;
}

static int read_clock(struct hart_device *dev, struct hart_call *call)
{
	put_time(call, dev->time);

	return HART_OK;
}

static int set_run_time(struct hart_device *dev, struct hart_call *call)
{
	to_ts(dev)->run_time = sim_get32(call->in);

	return HART_OK;
}

static int read_run_time(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put32(call, sim_round(floor(to_ts(dev)->run_time), 0, UINT32_MAX));

	return HART_OK;
}

static int set_index(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] >= TS_LOG_DEPTH)
		return HART_TOO_LARGE;

	to_ts(dev)->event_index = call->in[0];

	return HART_OK;
}

static int read_index(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put8(call, to_ts(dev)->event_index);

	return HART_OK;
}

static int read_fast(struct hart_device *dev, struct hart_call *call)
{
	const unsigned int sub_mode = 0, middle_alarm = 0;
	const struct ts4000h *ts = to_ts(dev);
	double ppm = ts->sensor == TS_OXYGEN ? 0 : ts->measured;
	size_t i;

	sim_hart_put16(call, ts->mode);
	sim_hart_put16(call, sub_mode);
	sim_hart_put_float(call, sim_hart_current(dev));
	sim_hart_put16(call, ts->faults);
	sim_hart_put16(call, sim_ts_error_word(ts));
	for (i = 0; i < TS_RELAYS; i++)
		sim_hart_put8(call, ts->alarms[i].active + ts->alarms[i].accepted);
	sim_hart_put8(call, middle_alarm);
	sim_hart_put8(call, ts->power_cycled);
	sim_hart_put8(call, ts->event_happened);
	sim_hart_put8(call, sim_round(sim_ts_percent(ts), INT8_MIN, INT8_MAX));
	if (ts->ppm_as_integer)
		sim_hart_put32(call, sim_round(ppm, INT32_MIN, INT32_MAX));
	else
		sim_hart_put_float(call, ppm);

	return HART_OK;
}

static int read_slow(struct hart_device *dev, struct hart_call *call)
{
	sim_hart_put16(call, 0);
	sim_hart_put_float(call, to_ts(dev)->supply);
	sim_hart_put16(call, sim_round(to_ts(dev)->sensor_signal, INT16_MIN, INT16_MAX));

	return HART_OK;
}

static int read_setup(struct hart_device *dev, struct hart_call *call)
{
	/* Middle alarm, delay and sensitivity; then solenoid, flags, units on line and votes. */
	static const uint8_t before_level[5], after_level[] = { 0, 0, 0, 1, 1 };
	const struct ts4000h *ts = to_ts(dev);
	size_t i;

	sim_hart_put8(call, ts->sensor);
	sim_hart_put8(call, dev->view.variables[0].unit);
	sim_hart_put32(call, ts->full_scale);
	for (i = 0; i < TS_RELAYS; i++) {
		sim_hart_put8(call, ts->alarms[i].level);
		sim_hart_put8(call, ts->alarms[i].latching);
		sim_hart_put8(call, ts->alarms[i].energised);
	}
	sim_hart_put_bytes(call, before_level, sizeof(before_level));
	sim_hart_put8(call, ts->calibration_level);
	sim_hart_put_bytes(call, after_level, sizeof(after_level));
	sim_hart_put8(call, ts->sensor_life);
	sim_hart_put8(call, ts->wide_current_range);

	return HART_OK;
}

static int set_current_range(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > 1)
		return HART_TOO_LARGE;

	to_ts(dev)->wide_current_range = call->in[0];

	return HART_OK;
}

static int set_sensor(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > LAST_SENSOR)
		return HART_TOO_LARGE;

	to_ts(dev)->sensor = call->in[0];
	if (sim_ts_full_scale(call->in[0]))
		to_ts(dev)->full_scale = sim_ts_full_scale(call->in[0]);

	return HART_OK;
}

static int set_sensor_life(struct hart_device *dev, struct hart_call *call)
{
	to_ts(dev)->sensor_life = call->in[0];

	return HART_OK;
}

static int set_calibration_level(struct hart_device *dev, struct hart_call *call)
{
	struct ts4000h *ts = to_ts(dev);
	unsigned int level = call->in[0];

	if (ts->level_in_ppm)
		level = level * FULL_PERCENT / ts->full_scale;
	if (!level || level > FULL_PERCENT)
		return level ? HART_TOO_LARGE : HART_TOO_SMALL;

	ts->calibration_level = level;

	return HART_OK;
}

static int set_full_scale(struct hart_device *dev, struct hart_call *call)
{
	uint32_t scale = sim_get32(call->in);
	unsigned int sensor;

	for (sensor = 0; scale && sensor <= LAST_SENSOR; sensor++) {
		if (sim_ts_full_scale(sensor) == scale) {
			to_ts(dev)->full_scale = scale;
			return HART_OK;
		}
	}

	return scale > LARGEST_SCALE ? HART_TOO_LARGE : HART_INVALID_SELECTION;
}

#define SETTING		(HART_CONFIG | HART_ECHO)

const struct hart_command sim_ts_commands[] = {
	{ 131, abort_procedure, 0, HART_WRITE | HART_WARM },
	{ 136, set_level, 1, SETTING | HART_WARM },
	{ 137, set_level, 1, SETTING | HART_WARM },
	{ 139, reset_alarms, 0, HART_WRITE | HART_WARM },
	{ 141, set_relays, 4, SETTING | HART_WARM },
	{ 142, reset_event_flag, 0, HART_WRITE | HART_WARM },
	{ 143, read_counters, 0, 0 },
	{ 144, clear_counters, 0, HART_WRITE },
	{ 145, read_log, 0, 0 },
	{ 146, read_log, 0, 0 },
	{ 147, read_log, 0, 0 },
	{ 148, read_log, 0, 0 },
	{ 149, set_clock, 6, HART_WRITE },
	{ 150, read_clock, 0, 0 },
	{ 151, set_run_time, 4, HART_WRITE | HART_ECHO },
	{ 152, read_run_time, 0, 0 },
	{ 154, set_index, 1, HART_ECHO },
	{ 155, read_index, 0, 0 },
	{ 156, read_log, 0, 0 },
	{ 163, read_fast, 0, 0 },
	{ 164, read_slow, 0, 0 },
	{ 165, read_setup, 0, 0 },
	{ 170, set_current_range, 1, SETTING },
	{ 185, set_sensor, 1, SETTING },
	{ 189, set_sensor_life, 1, SETTING },
	{ 190, set_calibration_level, 1, SETTING },
	{ 192, start_procedure, 0, HART_WRITE | HART_WARM },
	{ 195, start_procedure, 0, HART_WRITE | HART_WARM },
	{ 196, set_full_scale, 4, SETTING },
	{}
};
