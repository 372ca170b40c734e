// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * General Monitors TS4000H, HART 6.
 *
 * A gas alarm sets "malfunction", and the PV may hold the mode instead of the
 * gas. Gas and status are therefore taken from one reply to command 163. The
 * maker's manuals give different layouts for the error word, so the mode and the
 * priority fault decide the state.
 */

#include "../proto/fixed.h"
#include "hart-device.h"

#define READ_FAST		163
#define FAST_MODE		0
#define FAST_CURRENT		4
#define FAST_CAUSE		8
#define FAST_ERRORS		10
#define FAST_FLAGS		12
#define FAST_PERCENT		17
#define FAST_PPM		18
#define FAST_LEN		22

#define READ_SLOW		164
#define SLOW_SUPPLY		2
#define SLOW_SIGNAL		6
#define SLOW_LEN		8

#define READ_SETUP		165
#define SETUP_SENSOR		0
#define SETUP_RANGE		2
#define SETUP_ALARM		6
#define SETUP_WARNING		9
#define SETUP_LEN		10

#define NO_SENSOR		0
#define OXYGEN			GL_TS4000H_OXYGEN
#define OXYGEN_RANGE_PPM	(GL_TS4000H_OXYGEN_RANGE * 10000)
/* Rounding cannot turn 0 ppm into this percent of full scale. */
#define SOME_PERCENT		2
#define FLOAT_EXPONENT		GENMASK(30, 23)
/* How far the ppm field may be from the percent, in percent of scale and as a fraction */
#define SLACK_PERCENT		4
#define SLACK_FRACTION		5
#define NEARLY_FULL_SCALE	95
#define MAX_PERCENT		127

#define RUNNING_MODES		GENMASK(2, 0)
#define MODE_ALARMS		GENMASK(2, 1)
#define MODE_INITIAL		BIT(6)
#define MODE_MINOR_ERROR	BIT(9)
#define KNOWN_MODES		GENMASK(12, 0)
#define ERROR_FAULT		BIT(13)
#define ERROR_ALARMS		GENMASK(15, 14)
#define CAUSE_LOW_SUPPLY	BIT(6)

/* Offsets in a sample's status; each word has its low byte first. */
#define AT_MODE			1
#define AT_ERRORS		3
#define AT_CAUSE		5
#define AT_FLAGS		7
#define FLAG_ALARMS		GENMASK(2, 0)
#define OWN_NO_SENSOR		BIT(5)
#define OWN_UNKNOWN_MODE	BIT(6)
#define OWN_PRIORITY_FAULT	BIT(7)

enum { GAS, SUPPLY, SENSOR_SIGNAL, LOOP_CURRENT };
enum { TASK_SETUP = GL_HART_NUM_TASKS };

struct ts4000h {
	struct gaslink_hart_peer peer;
	u32 range_ppm;
	u8 sensor;
	bool has_setup;
	bool rechecked;
};

/* The gas, and after a dash the range in ppm where there are several. */
#define SENSOR(type, text, ppm)	{ .code = (type), .name = (text), .amount = (ppm) }

const struct gaslink_code gaslink_ts4000h_sensors[] = {
	SENSOR(NO_SENSOR, "none", 0), SENSOR(OXYGEN, "O2", OXYGEN_RANGE_PPM),
	SENSOR(2, "CO-100", 100), SENSOR(3, "CO-500", 500), SENSOR(4, "Cl2-10", 10),
	SENSOR(5, "ClO2", 3), SENSOR(6, "HCl", 20), SENSOR(7, "NO", 100), SENSOR(8, "NO2", 20),
	SENSOR(9, "NH3-50", 50), SENSOR(10, "NH3-100", 100), SENSOR(11, "O3", 1),
	SENSOR(12, "SO2-20", 20), SENSOR(13, "SO2-100", 100), SENSOR(14, "H2S-20", 20),
	SENSOR(15, "H2S-100", 100), SENSOR(19, "Cl2-20", 20), SENSOR(20, "H2S-50", 50), {}
};

static const struct gaslink_output ts4000h_output = { .chan = LOOP_CURRENT, .narrowest = 5 };

static const struct gaslink_layout ts4000h_layout = {
	.has = GL_HAS_GAS_NAME | GL_HAS_SERIAL | GL_HAS_FIRMWARE | GL_HAS_ALARMS,
	.chan = {
		[GAS] = GL_GAS("gas", GL_OTHER_GAS),
		[SUPPLY] = GL_MILLIVOLTS("supply"),
		[SENSOR_SIGNAL] = { .label = "sensor_signal", .kind = GL_VOLTAGE },
		[LOOP_CURRENT] = GL_MILLIAMPS("loop_current"),
	},
};

static const struct gaslink_condition ts4000h_conditions[] = {
	GL_HART_CONDITIONS(GL_NOTE),
	/* Mode */
	[GL_BIT(1, 1)] = { NULL, GL_ALARM1 },
	[GL_BIT(1, 2)] = { NULL, GL_ALARM2 },
	[GL_BIT(1, 3)] = { "apply_gas", GL_STEP },
	[GL_BIT(1, 4)] = { "remove_gas", GL_STEP },
	[GL_BIT(1, 5)] = { "reading_gas", GL_STEP },
	[GL_BIT(1, 6)] = { "initialising", GL_WARM },
	[GL_BIT(1, 7)] = { "calibrating", GL_HELD },
	[GL_BIT(2, 0)] = { "gas_check", GL_TESTING },
	[GL_BIT(2, 1)] = { "minor_error", GL_NEEDS_SERVICE },
	[GL_BIT(2, 2)] = { "major_error", GL_BROKEN },
	[GL_BIT(2, 3)] = { "sensor_life_reset", GL_STEP },
	[GL_BIT(2, 4)] = { "setup_menu", GL_HELD },
	/* Error status */
	[GL_BIT(3, 1)] = { "low_supply", GL_OFF_SPEC },
	[GL_BIT(3, 2)] = { "calibration_failed", GL_NEEDS_SERVICE },
	[GL_BIT(3, 3)] = { "sensor_error", GL_NEEDS_SERVICE },
	[GL_BIT(3, 4)] = { "flash_error", GL_NEEDS_SERVICE },
	[GL_BIT(3, 5)] = { "eeprom_error", GL_NEEDS_SERVICE },
	[GL_BIT(3, 6)] = { "gas_check_timeout", GL_NEEDS_SERVICE },
	[GL_BIT(3, 7)] = { "setup_error", GL_NEEDS_SERVICE },
	[GL_BIT(4, 0)] = { "switch_error", GL_NEEDS_SERVICE },
	[GL_BIT(4, 1)] = { "internal_voltage_error", GL_NEEDS_SERVICE },
	[GL_BIT(4, 2)] = { "error_bit10", GL_NEEDS_SERVICE },
	[GL_BIT(4, 3)] = { "error_bit11", GL_NEEDS_SERVICE },
	[GL_BIT(4, 4)] = { "error_bit12", GL_NEEDS_SERVICE },
	[GL_BIT(4, 5)] = { "fault", GL_NEEDS_SERVICE },
	[GL_BIT(4, 6)] = { "warning", GL_ALARM1 },
	[GL_BIT(4, 7)] = { "alarm", GL_ALARM2 },
	/* Priority fault, by the code that the display shows */
	[GL_BIT(5, 0)] = { "f0_module_offline", GL_BROKEN },
	[GL_BIT(5, 1)] = { "f1_no_sensor", GL_BROKEN },
	[GL_BIT(5, 2)] = { "f2_calibration_timeout", GL_NEEDS_SERVICE },
	[GL_BIT(5, 3)] = { "f3_base_unit_error", GL_NEEDS_SERVICE },
	[GL_BIT(5, 4)] = { "f4_rate_of_change", GL_NEEDS_SERVICE },
	[GL_BIT(5, 5)] = { "f5_sensor_failure", GL_BROKEN },
	[GL_BIT(5, 6)] = { "f6_low_supply", GL_OFF_SPEC },
	[GL_BIT(5, 7)] = { "f7_eeprom_error", GL_NEEDS_SERVICE },
	[GL_BIT(6, 0)] = { "f8_setup_timeout", GL_NEEDS_SERVICE },
	[GL_BIT(6, 1)] = { "f9_gas_check_timeout", GL_NEEDS_SERVICE },
	[GL_BIT(6, 2)] = { "f10_switch_error", GL_NEEDS_SERVICE },
	[GL_BIT(6, 3)] = { "ff_ram_error", GL_NEEDS_SERVICE },
	/* A bit for each flag byte. An alarm that was accepted is still an alarm. */
	[GL_BIT(7, 0)] = { NULL, GL_ALARM2 },
	[GL_BIT(7, 1)] = { NULL, GL_ALARM1 },
	[GL_BIT(7, 2)] = { "mid_alarm", GL_ALARM1 },
	[GL_BIT(7, 3)] = { "power_cycled", GL_NOTE },
	[GL_BIT(7, 4)] = { "event_logged", GL_NOTE },
	[GL_BIT(7, 5)] = { "no_sensor", GL_BROKEN },
	[GL_BIT(7, 6)] = { "unknown_mode", GL_BROKEN },
	[GL_BIT(7, 7)] = { "priority_fault", GL_BROKEN },
};

static struct ts4000h *ts4000h_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct ts4000h);
}

static s64 ts4000h_percent(const struct ts4000h *t, int percent)
{
	return (s64)t->range_ppm * percent * (GL_PPB_PER_PPM / 100);
}

static void ts4000h_set_level(struct gaslink_meter *m, unsigned int alarm, u8 percent)
{
	const struct ts4000h *t = ts4000h_of(m);
	s32 counts = gaslink_fixed_clamp(ts4000h_percent(t, percent));

	m->next.level[alarm] = (struct gaslink_level) {
		.on = counts,
		.off = counts,
		.falling = t->sensor == OXYGEN,
		.known = true,
	};
}

/* For an unknown sensor, returns the empty entry that ends the list. */
static const struct gaslink_code *ts4000h_type(u8 sensor)
{
	const struct gaslink_code *type = gaslink_ts4000h_sensors;

	while (type->name && type->code != sensor)
		type++;

	return type;
}

/* @name has GL_TEXT_SIZE bytes. */
void gaslink_ts4000h_gas(u8 sensor, char *name)
{
	const struct gaslink_code *type = ts4000h_type(sensor);

	if (type->name)
		snprintf(name, GL_TEXT_SIZE, "%.*s", (int)strcspn(type->name, "-"), type->name);
	else
		snprintf(name, GL_TEXT_SIZE, "sensor-%u", sensor);
}

static int ts4000h_read_setup(struct gaslink_meter *m, unsigned int arg)
{
	struct ts4000h *t = ts4000h_of(m);
	const u8 *reply = m->xfer.reply;
	char name[GL_TEXT_SIZE];
	int ret;

	ret = gaslink_hart_ask(m, READ_SETUP, NULL, 0, SETUP_LEN);
	if (ret)
		return ret;

	t->has_setup = true;
	t->sensor = reply[SETUP_SENSOR];
	if (t->sensor == NO_SENSOR)
		return 0;

	gaslink_ts4000h_gas(t->sensor, name);
	gaslink_meter_name_gas(m, name);
	gaslink_meter_define_gas(m, GAS, t->sensor == OXYGEN ? GL_UNIT_VOLUME : GL_UNIT_PPM, "");

	t->range_ppm = t->sensor == OXYGEN ? OXYGEN_RANGE_PPM :
					     get_unaligned_be32(reply + SETUP_RANGE);
	ts4000h_set_level(m, 0, reply[SETUP_WARNING]);
	ts4000h_set_level(m, 1, reply[SETUP_ALARM]);

	return 0;
}

static int ts4000h_read_slow(struct gaslink_meter *m, unsigned int arg)
{
	int ret = gaslink_hart_ask(m, READ_SLOW, NULL, 0, SLOW_LEN);

	if (ret)
		return ret;

	gaslink_hart_set(m, SUPPLY, GL_UNIT_VOLT, m->xfer.reply + SLOW_SUPPLY);
	gaslink_meter_set(m, SENSOR_SIGNAL, (s16)get_unaligned_be16(m->xfer.reply + SLOW_SIGNAL));

	return 0;
}

/* Does @gas, in ppb, fit the percent of a scale of @range_ppm? */
static bool ts4000h_fits(s32 gas, int percent, u32 range_ppm)
{
	s64 step = (s64)range_ppm * (GL_PPB_PER_PPM / 100), expected = step * percent;
	s64 slack = SLACK_PERCENT * step + max_t(s32, gas, 0) / SLACK_FRACTION;
	s8 error;

	if (!step)
		return false;
	if (gas < 100 * step)
		return !gaslink_crosscheck_exceeds(expected, gas, 1, slack) &&
		       !gaslink_crosscheck_exceeds(gas, expected, 1, slack);

	/* Past full scale the percent, which is one byte, may stop or wrap. */
	error = (s8)(div64_u64(gas, step) - percent);
	return (u8)percent >= NEARLY_FULL_SCALE ||
	       (error >= -SLACK_PERCENT && error <= SLACK_PERCENT);
}

static bool ts4000h_ppm_differs(struct gaslink_meter *m, u32 ppm, int percent)
{
	const struct gaslink_core_value *gas = &m->next.value[GAS];
	const struct ts4000h *t = ts4000h_of(m);

	/* An integer that is decoded as a float has no exponent, and reads as 0. */
	if (ppm & GL_FLOAT_MAGNITUDE && !(ppm & FLOAT_EXPONENT))
		return true;

	/* Also try the sensor type's range, in case the full scale is not in ppm. */
	return !gas->error && t->range_ppm && !ts4000h_fits(gas->counts, percent, t->range_ppm) &&
	       !ts4000h_fits(gas->counts, percent, ts4000h_type(t->sensor)->amount);
}

/*
 * The ppm field is 0 for oxygen. If the field contradicts the sensor type, the
 * sensor may have been changed, so the set-up is read again. If it has not
 * changed, the percent of scale is used, because 0 ppm would be false clean air.
 */
static int ts4000h_take_gas(struct gaslink_meter *m)
{
	struct ts4000h *t = ts4000h_of(m);
	const u8 *ppm = m->xfer.reply + FAST_PPM;
	int percent = (int)(s8)m->xfer.reply[FAST_PERCENT];
	bool has_ppm = get_unaligned_be32(ppm) & GL_FLOAT_MAGNITUDE;
	bool mismatch = t->sensor == OXYGEN ? has_ppm : !has_ppm && percent >= SOME_PERCENT;
	bool recheck;

	if (t->sensor != OXYGEN && !mismatch) {
		gaslink_hart_set(m, GAS, GL_UNIT_PPM, ppm);
		mismatch = ts4000h_ppm_differs(m, get_unaligned_be32(ppm), percent);
		if (mismatch)
			gaslink_crosscheck_fail(m);
	} else if (!t->range_ppm) {
		gaslink_meter_unset(m, GAS, -EIO);
	} else if (m->xfer.code != GL_HART_NOT_UPDATED) {
		gaslink_meter_set(m, GAS, ts4000h_percent(t, percent));
		if (percent == MAX_PERCENT)
			m->next.common |= BIT(GL_CLIPPED);
	}

	recheck = mismatch && !t->rechecked;
	t->rechecked = mismatch;
	if (recheck)
		gaslink_meter_reread_settings(m);

	return recheck ? GL_RETAKE : 0;
}

/* Converts the error word to the layout of the HART manual, if its layout can be recognised. */
static u16 ts4000h_errors(u16 word, u16 cause, bool alarming)
{
	u16 swapped = word << 8 | word >> 8;

	if (word & ERROR_FAULT)
		return word;
	/* The word holds the F codes, as the priority fault does. */
	if (cause && (word & ~ERROR_ALARMS) == cause)
		return word & ERROR_ALARMS;
	if ((cause && swapped & ERROR_FAULT) ||
	    (alarming && swapped & ERROR_ALARMS && !(word & ERROR_ALARMS)))
		return swapped;

	return word;
}

/* The detector keeps measuring with a low supply, and in the mode "minor error". */
static bool ts4000h_has_failed(u16 mode, u16 cause, u16 word)
{
	return !(mode & MODE_MINOR_ERROR) &&
	       (cause ? cause & ~CAUSE_LOW_SUPPLY : word & ERROR_FAULT);
}

static void ts4000h_put_word(struct gaslink_meter *m, unsigned int at, u16 word)
{
	m->next.status[at] = word & 0xff;
	m->next.status[at + 1] = word >> 8;
}

/* Returns true if its output should be following the gas. */
static bool ts4000h_take_status(struct gaslink_meter *m)
{
	const struct ts4000h *t = ts4000h_of(m);
	const u8 *reply = m->xfer.reply;
	u16 mode = get_unaligned_be16(reply + FAST_MODE);
	u16 cause = get_unaligned_be16(reply + FAST_CAUSE);
	u16 word = get_unaligned_be16(reply + FAST_ERRORS);
	unsigned int i;
	u8 flags = 0;

	for (i = 0; i < FAST_PERCENT - FAST_FLAGS; i++)
		if (reply[FAST_FLAGS + i])
			flags |= BIT(i);
	if (!(mode & KNOWN_MODES))
		flags |= OWN_UNKNOWN_MODE;
	if (ts4000h_has_failed(mode, cause, word))
		flags |= OWN_PRIORITY_FAULT;
	if (t->has_setup && t->sensor == NO_SENSOR) {
		/* During start-up, the sensor has not been detected yet. */
		if (!(mode & MODE_INITIAL))
			flags |= OWN_NO_SENSOR;
		gaslink_meter_run_soon(m, TASK_SETUP);
	}

	m->next.status[0] = t->peer.status;
	m->next.status[AT_FLAGS] = flags;
	ts4000h_put_word(m, AT_MODE, mode);
	ts4000h_put_word(m, AT_CAUSE, cause);
	ts4000h_put_word(m, AT_ERRORS,
			 ts4000h_errors(word, cause, mode & MODE_ALARMS || flags & FLAG_ALARMS));

	return !(mode & ~RUNNING_MODES) && !cause;
}

static int ts4000h_sample(struct gaslink_meter *m)
{
	const struct ts4000h *t = ts4000h_of(m);
	bool running, fixed;
	s32 range;
	int ret;

	ret = gaslink_hart_ask(m, READ_FAST, NULL, 0, FAST_LEN);
	if (ret)
		return ret;

	running = ts4000h_take_status(m);
	gaslink_hart_set(m, LOOP_CURRENT, GL_UNIT_MILLIAMP, m->xfer.reply + FAST_CURRENT);
	ret = ts4000h_take_gas(m);

	range = gaslink_fixed_clamp(ts4000h_percent(t, 100));
	fixed = t->peer.status & GL_HART_CURRENT_FIXED;
	gaslink_crosscheck_range(m, GAS, range);
	gaslink_crosscheck_current(m, &ts4000h_output, m->next.value[GAS].counts, range,
				   fixed || !running);

	return gaslink_hart_check_loop(m, fixed && running) ?: ret;
}

static const struct gaslink_task ts4000h_tasks[] = {
	GL_HART_IDENTIFY(gaslink_hart_identify),
	GL_HART_WATCH,
	[TASK_SETUP] = { .run = ts4000h_read_setup, .flags = GL_DEFINES | GL_OPTIONAL,
			 .interval_s = 30, .saturated_s = 120 },
	{ .run = ts4000h_read_slow, .interval_s = 3, .saturated_s = 30,
	  .channels = BIT(SUPPLY) | BIT(SENSOR_SIGNAL) },
};

const struct gaslink_model gaslink_model_ts4000h = {
	.name = "ts4000h",
	GL_HART_MODEL,
	.cost_ms = 900,
	.layout = &ts4000h_layout,
	.conditions = ts4000h_conditions,
	.num_conditions = ARRAY_SIZE(ts4000h_conditions),
	.tasks = ts4000h_tasks,
	.num_tasks = ARRAY_SIZE(ts4000h_tasks),
	.sample = ts4000h_sample,
	.observe = gaslink_hart_observe,
};
