// SPDX-License-Identifier: BSD-2-Clause
/*
 * The General Monitors TS4000H: measuring, alarms, calibration and its logs.
 * Its manual names the steps of a calibration; their times and limits are this
 * simulator's own choice.
 */

#include <math.h>
#include <string.h>

#include "models.h"
#include "ts4000h.h"

#define MODE_RUN		0x0001
#define MODE_WARNING		0x0002
#define MODE_ALARM		0x0004
#define MODE_APPLY_GAS		0x0008
#define MODE_REMOVE_GAS		0x0010
#define MODE_READING_GAS	0x0020
#define MODE_INITIAL		0x0040
#define MODE_CALIBRATE		0x0080
#define MODE_GAS_CHECK		0x0100
#define MODE_OK_ERROR		0x0200
#define MODE_BAD_ERROR		0x0400

#define FAULT_NO_SENSOR		BIT(1)
#define FAULT_CALIBRATION	BIT(2)
#define FAULT_SENSOR		BIT(5)
#define FAULT_SUPPLY		BIT(6)
#define FAULT_GAS_CHECK		BIT(9)

#define ERROR_SUPPLY		0x0002
#define ERROR_CALIBRATION	0x0004
#define ERROR_SENSOR		0x0008
#define ERROR_GAS_CHECK		0x0040
#define ERROR_FAULT		0x2000
#define ERROR_WARNING		0x4000
#define ERROR_ALARM		0x8000

#define STATUS_LEN		8
#define LOWEST_SUPPLY		18.5
#define OXYGEN_IN_AIR		20.9
#define OVER_RANGE_MA		22
#define LOGGED_GAS_CHECK	0
#define LOGGED_CALIBRATION	2
/* Of full scale, from clean air */
#define GAS_SEEN		0.05
/* Of the calibration level */
#define WEAKEST_RESPONSE	0.5
#define STRONGEST_RESPONSE	2

unsigned int sim_ts_full_scale(unsigned int sensor)
{
	static const unsigned int scales[] = {
		0, 25, 100, 500, 10, 3, 20, 100, 20, 50, 100, 1, 20, 100, 20, 100, 0, 0, 0, 20, 50,
	};

	return sensor < ARRAY_SIZE(scales) ? scales[sensor] : 0;
}

double sim_ts_percent(const struct ts4000h *ts)
{
	return 100 * ts->measured / ts->full_scale;
}

static double clean_air(const struct ts4000h *ts)
{
	return ts->sensor == TS_OXYGEN ? OXYGEN_IN_AIR : 0;
}

/* Its procedures average the noise out. */
static double response(const struct ts4000h *ts)
{
	return sim_sensor_mean(&ts->cell, ts->cell.sensed);
}

static void record(struct ts4000h *ts, enum ts_log log, unsigned int detail)
{
	struct ts_event *events = ts->events[log];

	memmove(events + 1, events, (TS_LOG_DEPTH - 1) * sizeof(*events));
	events[0] = (struct ts_event) { ts->run_time, ts->hart.time, detail };
	ts->event_counts[log]++;
	ts->event_happened = true;
}

void sim_ts_step(struct ts4000h *ts, enum ts_step step)
{
	ts->step = step;
	ts->step_time = 0;
}

/* A procedure that has timed out can be tried again. */
bool sim_ts_can_start(const struct ts4000h *ts)
{
	return ts->step == TS_RUNNING && ts->hart.inst.state == SIM_OK &&
	       !(ts->faults & ~ts->timeouts);
}

static void fail_procedure(struct ts4000h *ts)
{
	ts->timeouts |= ts->checking ? FAULT_GAS_CHECK : FAULT_CALIBRATION;
	sim_ts_step(ts, TS_RUNNING);
}

static void adjust_span(struct ts4000h *ts)
{
	double level = ts->calibration_level * ts->full_scale / 100.0;
	double pivot = ts->span_about_air ? clean_air(ts) : 0;
	double ratio = (response(ts) - pivot) / (level - pivot);

	if (ts->calibration_fails || !(ratio >= WEAKEST_RESPONSE && ratio <= STRONGEST_RESPONSE)) {
		fail_procedure(ts);
		return;
	}

	sim_sensor_span(&ts->hart.inst, &ts->cell, ts->cell.sensed, level, pivot);
	record(ts, TS_CALIBRATIONS, LOGGED_CALIBRATION);
	ts->step = TS_REMOVE_GAS;
	ts->step_time -= ts->calibration_time;
}

/* The gas is the same all through @elapsed, which may span several steps. */
static void run_procedure(struct ts4000h *ts, double elapsed)
{
	bool gas_present;

	ts->step_time += elapsed;
	if (ts->step == TS_ZEROING && ts->step_time >= ts->zero_time) {
		if (!ts->checking)
			sim_sensor_zero(&ts->hart.inst, &ts->cell, ts->cell.sensed, clean_air(ts));
		ts->step = TS_APPLY_GAS;
		ts->step_time -= ts->zero_time;
		elapsed = ts->step_time;
	}

	gas_present = fabs(response(ts) - clean_air(ts)) > GAS_SEEN * ts->full_scale;
	if (ts->step == TS_APPLY_GAS && gas_present) {
		ts->step = TS_READING_GAS;
		ts->step_time = elapsed;
	}
	if (ts->step == TS_READING_GAS && !ts->checking && ts->step_time >= ts->calibration_time &&
	    sim_sensor_steady(&ts->hart.inst, &ts->cell))
		adjust_span(ts);

	if (!gas_present &&
	    (ts->step == TS_REMOVE_GAS || (ts->step == TS_READING_GAS && ts->checking))) {
		if (ts->checking)
			record(ts, TS_MAINTENANCE, LOGGED_GAS_CHECK);
		sim_ts_step(ts, TS_RUNNING);
	}
	if (ts->step >= TS_APPLY_GAS && ts->step_time >= ts->gas_timeout)
		fail_procedure(ts);
}

static void find_faults(struct ts4000h *ts)
{
	unsigned int before = ts->faults, faults = ts->forced_faults | ts->timeouts;

	if (ts->sensor == TS_NO_SENSOR)
		faults |= FAULT_NO_SENSOR;
	if (ts->hart.inst.state == SIM_FAULT)
		faults |= FAULT_SENSOR;
	if (ts->supply < LOWEST_SUPPLY)
		faults |= FAULT_SUPPLY;
	if (faults & ~before)
		record(ts, TS_FAULTS, faults & ~before);

	ts->faults = faults;
	ts->errors = ts->forced_errors | (faults ? ERROR_FAULT : 0) |
		     (faults & (FAULT_NO_SENSOR | FAULT_SENSOR) ? ERROR_SENSOR : 0) |
		     (faults & FAULT_SUPPLY ? ERROR_SUPPLY : 0) |
		     (faults & FAULT_CALIBRATION ? ERROR_CALIBRATION : 0) |
		     (faults & FAULT_GAS_CHECK ? ERROR_GAS_CHECK : 0);
}

unsigned int sim_ts_error_word(const struct ts4000h *ts)
{
	if (ts->error_word == TS_ERRORS_F_CODES)
		return ts->faults | ts->forced_errors;

	return ts->error_word == TS_ERRORS_SWAPPED ? (uint16_t)(ts->errors << 8 | ts->errors >> 8) :
						     ts->errors;
}

static bool is_offline(const struct ts4000h *ts)
{
	return ts->faults & ~(ts->low_supply_online ? FAULT_SUPPLY : 0);
}

static unsigned int find_mode(const struct ts4000h *ts)
{
	static const unsigned int steps[] = {
		[TS_APPLY_GAS] = MODE_APPLY_GAS,
		[TS_READING_GAS] = MODE_READING_GAS,
		[TS_REMOVE_GAS] = MODE_REMOVE_GAS,
	};

	if (is_offline(ts))
		return MODE_BAD_ERROR;
	if (sim_warming_up(&ts->hart.inst))
		return MODE_INITIAL;
	if (ts->step != TS_RUNNING)
		return (ts->checking ? MODE_GAS_CHECK : MODE_CALIBRATE) | steps[ts->step];

	/* It has no inhibit as such; a gas check holds the output and relays likewise. */
	if (ts->hart.inst.state == SIM_MAINTENANCE)
		return MODE_GAS_CHECK;

	return MODE_RUN | (ts->faults ? MODE_OK_ERROR : 0);
}

static void judge_alarm(struct ts4000h *ts, enum ts_relay relay)
{
	struct ts_alarm *alarm = &ts->alarms[relay];
	double excess = sim_ts_percent(ts) - alarm->level;

	alarm->tripped = ts->mode & MODE_RUN && (ts->sensor == TS_OXYGEN ? -excess : excess) >= 0;
	if (alarm->tripped && !alarm->active)
		record(ts, relay == TS_ALARM ? TS_ALARMS : TS_WARNINGS, 0);

	alarm->active = alarm->tripped || (alarm->active && alarm->latching);
	alarm->accepted = alarm->accepted && alarm->tripped;
	if (!alarm->active)
		return;

	ts->errors |= relay == TS_ALARM ? ERROR_ALARM : ERROR_WARNING;
	if (ts->mode & MODE_RUN)
		ts->mode |= relay == TS_ALARM ? MODE_ALARM : MODE_WARNING;
}

static void show(struct ts4000h *ts)
{
	struct hart_view *view = &ts->hart.view;
	bool alarming = ts->errors & (ERROR_ALARM | ERROR_WARNING);
	uint8_t status[STATUS_LEN] = {
		ts->faults >> 8, ts->faults, sim_ts_error_word(ts) >> 8, sim_ts_error_word(ts),
		ts->power_cycled, ts->event_happened,
		(ts->faults ? HART_NEEDS_MAINTENANCE : 0) | (alarming ? HART_VARIABLE_ALERT : 0),
	};
	size_t i;

	for (i = 0; i < STATUS_LEN; i++)
		view->status[i] |= status[i];
	view->status_len = STATUS_LEN;
	if (ts->errors)
		view->device_status |= HART_MALFUNCTION | HART_MORE_STATUS;

	view->variable_count = 1;
	view->dynamic_count = 1;
	view->variables[0] = (struct hart_variable) {
		.value = ts->pv_is_mode || ts->mode & MODE_INITIAL ? ts->mode : ts->measured,
		.unit = ts->sensor == TS_OXYGEN ? HART_PERCENT_VOLUME : HART_PPM,
		.class = HART_ANALYTICAL,
		.status = is_offline(ts) ? HART_VALUE_BAD : HART_VALUE_GOOD,
	};

	if (!ts->hart.loop_mode)
		view->current = 4;
	else if (ts->mode & MODE_RUN)
		view->current = fmin(4 + 16 * sim_ts_percent(ts) / 100, OVER_RANGE_MA);
	else
		view->current = ts->wide_current_range ? 1.25 : 3.5;
	if (!ts->hart.loop_mode)
		view->device_status |= HART_CURRENT_FIXED;
}

static void tick(struct instrument *inst, double elapsed)
{
	struct hart_device *dev = to_hart(inst);
	struct ts4000h *ts = to_ts(dev);

	sim_hart_begin_view(dev);
	dev->upper_range = ts->full_scale;
	dev->upper_limit = ts->full_scale;
	ts->run_time += elapsed;

	sim_sense(inst, &ts->cell, ts->cell.gas, ts->full_scale);
	run_procedure(ts, elapsed);
	find_faults(ts);
	ts->mode = find_mode(ts);
	ts->measured = 0;
	if (ts->mode & (MODE_RUN | MODE_GAS_CHECK | (ts->gas_in_calibration ? MODE_CALIBRATE : 0)))
		ts->measured = sim_sensor_reading(&ts->cell);
	judge_alarm(ts, TS_ALARM);
	judge_alarm(ts, TS_WARNING);
	if (!isnan(ts->forced_mode))
		ts->mode = sim_round(ts->forced_mode, 0, UINT16_MAX);
	show(ts);
}

static void sensor_changed(struct instrument *inst)
{
	struct ts4000h *ts = to_ts(to_hart(inst));

	if (sim_ts_full_scale(ts->sensor))
		ts->full_scale = sim_ts_full_scale(ts->sensor);
}

#define NAMED(...)		KEY(struct ts4000h, __VA_ARGS__)
#define TS(member, ...)		NAMED(member, #member, __VA_ARGS__)

static const struct key keys[] = {
	{ NAMED(cell.gas, "gas", REAL, "0",
		"gas applied to the sensor, in ppm; for oxygen, in % by volume") },
	{ SENSOR_KEYS("", struct ts4000h, cell) },
	{ TS(measured, REAL, NULL, "reading, in the unit of the gas"), .read_only = true },
	{ TS(supply, REAL, "24", "supply voltage, in V; fault F6 below 18.5") },
	{ TS(sensor_signal, REAL, "400", "sensor signal of command 164, in mV") },
	{ TS(sensor, UINT, "15",
	     "sensor type of command 185 (0 none, 1 oxygen, 15 H2S); also sets full_scale"),
	  .max = 255, .changed = sensor_changed },
	{ TS(full_scale, UINT, "100", "full scale, in the unit of the gas"), .min = 1, .max = 1e6 },
	{ TS(sensor_life, UINT, "100", "remaining life of the sensor, in %"), .max = 255 },
	{ TS(calibration_level, UINT, "50", "gas that a calibration expects, in % of full scale"),
	  .min = 1, .max = 100 },
	{ NAMED(wide_current_range, "current_range", FLAG, NULL,
		"lowest loop current: 0 for 3.5 mA, 1 for 1.25 mA") },
	{ NAMED(alarms[TS_WARNING].level, "alarm1_level", UINT, "30",
		"reading that sets the alarm, in % of full scale"), .max = 100 },
	{ NAMED(alarms[TS_WARNING].latching, "alarm1_latching", FLAG, NULL,
		"1: the alarm stays set until command 139 resets it") },
	{ NAMED(alarms[TS_WARNING].energised, "alarm1_energised", FLAG, NULL,
		"1: the alarm's relay is normally energised") },
	{ NAMED(alarms[TS_WARNING].active, "alarm1", FLAG, NULL, "1 while the alarm is set"),
	  .read_only = true },
	{ NAMED(alarms[TS_ALARM].level, "alarm2_level", UINT, "60",
		"reading that sets the alarm, in % of full scale"), .max = 100 },
	{ NAMED(alarms[TS_ALARM].latching, "alarm2_latching", FLAG, NULL,
		"1: the alarm stays set until command 139 resets it") },
	{ NAMED(alarms[TS_ALARM].energised, "alarm2_energised", FLAG, NULL,
		"1: the alarm's relay is normally energised") },
	{ NAMED(alarms[TS_ALARM].active, "alarm2", FLAG, NULL, "1 while the alarm is set"),
	  .read_only = true },
	{ TS(pv_is_mode, FLAG, NULL,
	     "1: PV always holds the mode word, not only during the warm-up") },
	{ NAMED(forced_mode, "mode", REAL, "auto",
		"overrides the mode word of command 163; nan for no override") },
	{ NAMED(forced_faults, "faults", UINT, NULL,
		"bits forced to 1 in the priority fault word; bit N is fault FN"), .max = 65535 },
	{ NAMED(forced_errors, "errors", UINT, NULL, "bits forced to 1 in the error status word"),
	  .max = 65535 },
	{ TS(power_cycled, FLAG, NULL, "flag for a power cycle; setting the clock clears it") },
	{ TS(event_happened, FLAG, NULL, "flag for a new event in a log; command 142 clears it") },
	{ TS(run_time, REAL, "86400", "operating time, in s"), .max = UINT32_MAX },
	{ TS(step, CHOICE, NULL, "step of the calibration or gas check that is running"),
	  .read_only = true, .choices = "none|zeroing|apply-gas|reading-gas|remove-gas" },
	{ TS(zero_time, REAL, "5", "duration of the step zeroing, in s"), .max = 3600 },
	{ TS(calibration_time, REAL, "20", "minimum duration of the step reading-gas, in s"),
	  .max = 3600 },
	{ TS(gas_timeout, REAL, "600",
	     "time that a step waits for the gas to be applied or removed, in s"),
	  .max = INFINITY },
	{ TS(calibration_fails, FLAG, NULL, "1: every calibration ends in fault F2") },
	{ TS(span_about_air, FLAG, NULL,
	     "1: calibrating an oxygen cell does not change its reading in air") },
	{ TS(ppm_as_integer, FLAG, NULL,
	     "1: command 163 has the ppm as a 32-bit integer, not as a float") },
	{ TS(error_word, CHOICE, NULL,
	     "error status as in the manual, with swapped bytes, or with the fault bits"),
	  .choices = "table|swapped|f-codes" },
	{ TS(low_supply_online, FLAG, NULL,
	     "1: the detector keeps measuring with a low supply, in mode 0x0201") },
	{ TS(gas_in_calibration, FLAG, NULL,
	     "1: command 163 shows the reading during a calibration, not 0") },
	{ TS(level_in_ppm, FLAG, NULL, "1: command 190 takes ppm, not % of full scale") },
	{ TS(log_number_first, FLAG, NULL,
	     "1: the data of command 148 starts with the index of the event") },
	{}
};

static void init(struct instrument *inst)
{
	struct hart_device *dev = to_hart(inst);

	dev->commands[0] = sim_hart_universal;
	dev->commands[1] = sim_ts_commands;
	sim_sensor_init(&to_ts(dev)->cell, 0);
	dev->revision = 6;
	dev->manufacturer = 0xdf;
	dev->device_type = 0x89;
}

static void restart(struct instrument *inst)
{
	struct ts4000h *ts = to_ts(to_hart(inst));

	sim_hart_restart(inst);
	sim_ts_step(ts, TS_RUNNING);
	ts->timeouts = 0;
	ts->power_cycled = true;
	ts->event_index = 0;
	ts->alarms[TS_ALARM].active = false;
	ts->alarms[TS_WARNING].active = false;
}

const struct model sim_ts4000h = {
	.name = "ts4000h",
	.title = "General Monitors TS4000H toxic gas detector, HART 6",
	.protocol = &sim_hart_protocol,
	.size = sizeof(struct ts4000h),
	.keys = { keys, sim_sensing_keys, sim_hart_keys },
	.defaults = "baud=1200 format=8O1 turnaround=50 warmup_time=50 fixed_codes=0",
	.init = init,
	.restart = restart,
	.tick = tick,
	.request = sim_hart_request,
};
