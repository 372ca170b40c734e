// SPDX-License-Identifier: BSD-2-Clause
/* General Monitors TS4000H. */

#include "hart.h"

#define MODE_APPLY		BIT(3)
#define MODE_REMOVE		BIT(4)
#define MODE_READING		BIT(5)
#define MODE_CALIBRATE		BIT(7)
#define MODE_GAS_CHECK		BIT(8)
#define CALIBRATION_FAILED	BIT(2)

#define READ_GAS_CHECK		148
#define GAS_CHECK_LEN		14

#define PERCENT_SLACK		0.0001

#define PERCENT(a, low)		GL_UINT(a, 1), .unit = "%", GL_RANGE(low, 100)
#define MODES(a)		GL_STATUS(a, 2, &gaslink_model_ts4000h, 1, true), \
				.names = GL_NAMES({ 0, "run" }, { 1, "warning" }, { 2, "alarm" })
#define ERRORS(a)		GL_STATUS(a, 2, &gaslink_model_ts4000h, 3, true)
#define CAUSES(a)		GL_STATUS(a, 2, &gaslink_model_ts4000h, 5, true)
#define STATE(a) \
	GL_CHOICE(a, 1, GL_NAMES({ 0, "off" }, { 1, "on" }, { 2, "accepted" }))
#define RELAY(a)		GL_CONFIG, GL_BOOL(a, 1), GET_SET(165, 141, 0, 0), \
				.io.pick = GL_BYTES("\x07\x08\x0a\x0b")

static const struct gaslink_param table[] = {
	{ "range_upper", "the reading at 20 mA", GL_RO, GL_GAS_LEVEL(3), GL_UNIT_AT(2), GET(15) },
	{ "range_lower", "the reading at 4 mA", GL_RO, GL_GAS_LEVEL(7), GL_UNIT_AT(2), GET(15) },
	{ "abort", "end a calibration or a gas check", GL_DO, SEND(131) },
	{ "alarm_level", "alarm 2 level, in percent of the range", GL_CONFIG, PERCENT(6, 1),
	  GET_SET(165, 136, 6, 1) },
	{ "warning_level", "alarm 1 level, in percent of the range", GL_CONFIG, PERCENT(9, 1),
	  GET_SET(165, 137, 9, 1) },
	{ "acknowledge", "release the latched relays", GL_DO, SEND(139) },
	{ "alarm_latching", "the alarm relay latches until acknowledged", RELAY(7) },
	{ "alarm_energised", "the alarm relay is energised while there is no alarm", RELAY(8) },
	{ "warning_latching", "the warning relay latches until acknowledged", RELAY(10) },
	{ "warning_energised", "the warning relay is energised while there is no warning",
	  RELAY(11) },
	{ "clear_event_flag", "reset the new event flag", GL_DO, SEND(142) },
	{ "warning_events", "warnings logged", GL_RO, GL_UINT(0, 2), GET(143) },
	{ "alarm_events", "alarms logged", GL_RO, GL_UINT(2, 2), GET(143) },
	{ "fault_events", "faults logged", GL_RO, GL_UINT(4, 2), GET(143) },
	{ "maintenance_events", "gas checks logged", GL_RO, GL_UINT(6, 2), GET(143) },
	{ "calibration_events", "calibrations logged", GL_RO, GL_UINT(8, 2), GET(143) },
	{ "clear_events", "empty all event logs", GL_DO_RISKY, SEND(144) },
	{ "clock", "date and time, in UTC", GL_RW | GL_RUNS, GL_FIELD(TIME, GL_DMY, 0, 6),
	  GL_RANGE(1900, 2155), GET_SET(150, 149, 0, 6) },
	{ "run_time", "running time", GL_RW | GL_RUNS, GL_UINT(0, 4), .unit = "s",
	  GL_RANGE(0, UINT32_MAX), GET_SET(152, 151, 0, 4) },
	{ "event_index", "which log record is read; 0 is the newest", GL_RW | GL_RETRIED,
	  GL_UINT(0, 1), GL_RANGE(0, 9), GET_SET(155, 154, 0, 1) },
	{ "mode", "operating mode", GL_RO, MODES(0), GET(163) },
	{ "sub_mode", "the step within the operating mode", GL_RO, GL_UINT(2, 2), GET(163) },
	{ "output_current", "output current", GL_RO, GL_FLOAT(4), .unit = "mA", GET(163) },
	{ "priority_fault", "the fault on the display", GL_RO, CAUSES(8), GET(163) },
	{ "errors", "error status", GL_RO, ERRORS(10), GET(163) },
	{ "alarm_state", "state of alarm 2, the high alarm", GL_RO, STATE(12), GET(163) },
	{ "warning_state", "state of alarm 1, the low alarm", GL_RO, STATE(13), GET(163) },
	{ "mid_alarm_state", "state of the middle alarm", GL_RO, STATE(14), GET(163) },
	{ "power_cycled", "the detector has restarted", GL_RO, GL_BOOL(15, 1), GET(163) },
	{ "event_flag", "a new event was logged", GL_RO, GL_BOOL(16, 1), GET(163) },
	{ "percent_of_scale", "the gas in percent of the range", GL_RO | GL_IS_GAS, GL_SINT(17, 1),
	  .unit = "%", GET(163) },
	{ "supply", "supply voltage", GL_RO, GL_FLOAT(2), .unit = "V", GET(164) },
	{ "sensor_signal", "the sensor's output", GL_RO, GL_SINT(6, 2), .unit = "mV", GET(164) },
	{ "sensor_type", "the configured sensor type", GL_RISKY,
	  GL_CHOICE(0, 1, gaslink_ts4000h_sensors), GET_SET(165, 185, 0, 1) },
	{ "unit_code", "the maker's code for the gas's unit", GL_RO, GL_UINT(1, 1), GET(165) },
	{ "full_scale", "the sensor's range", GL_RISKY, GL_UINT(2, 4), .unit = GL_GAS_UNIT,
	  GL_RANGE(1, GL_MAX_LEVEL), GET_SET(165, 196, 2, 4) },
	{ "mid_alarm_level", "middle alarm level, in percent of the range", GL_RO,
	  GL_UINT(12, 1), .unit = "%", GET(165) },
	/* These two are in the other order than for the other relays. */
	{ "mid_alarm_energised", "the middle relay is energised while there is no alarm", GL_RO,
	  GL_BOOL(13, 1), GET(165) },
	{ "mid_alarm_latching", "the middle alarm latches until acknowledged", GL_RO,
	  GL_BOOL(14, 1), GET(165) },
	{ "alarm_delay", "delay of the alarms", GL_RO, GL_UINT(15, 1), GET(165) },
	{ "sensitivity", "sensitivity setting", GL_RO, GL_UINT(16, 1), GET(165) },
	{ "calibration_level", "the test gas, in percent of the range", GL_CONFIG, PERCENT(17, 1),
	  GET_SET(165, 190, 17, 1) },
	{ "calibration_io", "function of the calibration input/output", GL_RO, GET(165),
	  GL_CHOICE(18, 1, GL_NAMES({ 0, "remote_switch" }, { 1, "manual_solenoid" },
				    { 2, "automatic_solenoid" })) },
	{ "config_flags", "option bits", GL_RO, GL_UINT(19, 2), GET(165) },
	{ "units_on_line", "number of detectors on line, for voting", GL_RO, GL_UINT(21, 1),
	  GET(165) },
	{ "votes", "number of votes needed", GL_RO, GL_UINT(22, 1), GET(165) },
	{ "sensor_life", "remaining life of the sensor", GL_RW, PERCENT(23, 0),
	  GET_SET(165, 189, 23, 1) },
	{ "current_range", "range of the loop current, including status signals", GL_CONFIG,
	  GL_CHOICE(24, 1, GL_NAMES({ 0, "3.5-20mA" }, { 1, "1.25-20mA" })),
	  GET_SET(165, 170, 24, 1) },
	{ "start_calibration", "zero, and then wait for test gas", GL_DO_RISKY, SEND(192) },
	{ "start_gas_check", "hold the outputs, and wait for test gas", GL_DO_RISKY, SEND(195) },
	{}
};

static const struct gaslink_param logs[] = {
	{ "warning", GET(145) },
	{ "alarm", GET(146) },
	{ "fault", CAUSES(10), GET(147) },
	{ "maintenance", GL_CHOICE(12, 2, GL_NAMES({ 0, "gas_check" })), GET(148) },
	{ "calibration", GL_CHOICE(10, 1, GL_NAMES({ 2, "calibration" })), GET(156) },
	{}
};

/* The manual lists a first byte in a gas check's record that the other logs do not have. */
static int read_image(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	int ret = gl_hart_read(dev, io, image);

	if (!ret && io->read == READ_GAS_CHECK && image->len == 1 + GAS_CHECK_LEN)
		memmove(image->data, image->data + 1, --image->len);

	return ret;
}

static int get_gas(struct gaslink_dev *dev, struct gl_gas *gas)
{
	const struct gaslink_param *type = gl_param(dev, "sensor_type");
	struct gl_image image = {};
	int ret = gl_hart_read(dev, &type->io, &image);
	u8 code = image.data[type->at];
	bool oxygen = code == GL_TS4000H_OXYGEN;

	if (ret || !code)
		return ret;

	gaslink_ts4000h_gas(code, gas->name);
	gl_format(gas->unit, sizeof(gas->unit), oxygen ? "%%vol" : "ppm");
	gas->range = oxygen ? GL_TS4000H_OXYGEN_RANGE :
			      gl_number(gl_param(dev, "full_scale"), &image);

	return 0;
}

static const struct gl_modes calibrating = {
	MODE_APPLY, MODE_READING, MODE_REMOVE, CALIBRATION_FAILED, "Zeroing.",
	.call_for_gas = MODE_APPLY | MODE_READING,
};

static double level_in_percent(const struct gaslink_job *job)
{
	return 100 * job->gas->level / job->gas->range;
}

static int plan_calibration(struct gaslink_job *job)
{
	double usual, percent;
	int ret;

	ret = gl_get_number(job->dev, "calibration_level", &usual) ?:
	      gl_job_plan_level(job, job->gas->range * usual / 100);
	if (ret)
		return ret;

	percent = level_in_percent(job);
	if (!(percent > 1 - PERCENT_SLACK) || fabs(percent - round(percent)) > PERCENT_SLACK)
		return gl_fail(EINVAL, "level: this instrument takes only multiples of %g %s",
			       job->gas->range / 100, job->gas->unit);
	if (fabs(percent - usual) > PERCENT_SLACK) {
		job->old_level = usual;
		gl_job_say(job, "That becomes the instrument's calibration level. ");
	}
	gl_job_say(job,
		   "The sensor must be in clean air at first, for the zero. The outputs will not signal an alarm during the procedure.");

	return gl_modes_plan(job);
}

/* A calibration begins with a zero, so the air is checked again just before. */
static int start_calibration(struct gaslink_job *job)
{
	int ret = gl_job_settle(job, GL_CLEAN_AIR);

	if (!ret && !isnan(job->old_level))
		ret = gl_job_store_level(job, round(level_in_percent(job))) ?:
		      gl_job_settle(job, GL_CLEAN_AIR);

	return ret ?: gl_modes_start(job, "start_calibration");
}

static int run_calibration(struct gaslink_job *job)
{
	return gl_modes_calibrate(job, start_calibration, &calibrating);
}

static int plan_gas_check(struct gaslink_job *job)
{
	double usual;

	return gl_get_number(job->dev, "calibration_level", &usual) ?:
	       gl_modes_plan_gas_check(job, usual);
}

static int run_gas_check(struct gaslink_job *job)
{
	return gl_modes_run_gas_check(job, calibrating.call_for_gas);
}

static const struct gl_procedure calibrate = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas; a whole percent of the range"),
			   GL_GAS_CHECK_OPTION, GL_MAX_ZERO_OPTION),
	.limits = gl_span_limits,
	.plan = plan_calibration,
	.run = run_calibration,
};

static const struct gl_procedure bump = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas")),
	.limits = gl_bump_limits,
	.plan = plan_gas_check,
	.run = run_gas_check,
};

/* The primary variable may hold the mode instead of gas, even while the detector measures. */
static int correct_pv(struct gaslink_dev *dev, const struct gaslink_param *param, double level,
		      struct gl_image *image)
{
	struct gl_gas gas;
	int ret = 0;

	if (param == gl_param(dev, "percent_of_range")) {
		ret = gl_get_gas(dev, &gas);
		level = gas.range > 0 ? 100 * level / gas.range : NAN;
	} else if (param == gl_param(dev, "pv")) {
		/* With no code of its own, it has the unit of the gas. */
		image->data[param->unit_field->at] = 0;
	} else {
		return 0;
	}
	gl_put_float(image->data + param->at, (float)level);

	return ret;
}

const struct gl_instrument gl_ts4000h = {
	.model = &gaslink_model_ts4000h,
	.description = "General Monitors TS4000H toxic gas detector",
	.tables = { gl_hart_universal, table },
	.logs = logs,
	.log_time = GL_LIST({ "time", GL_FIELD(TIME, GL_DMY, 4, 6) }),
	.alarms = { "warning_level", "alarm_level" },
	.procedures = { [GASLINK_CALIBRATE] = &calibrate, [GASLINK_BUMP] = &bump },
	.working = MODE_APPLY | MODE_REMOVE | MODE_READING | MODE_CALIBRATE | MODE_GAS_CHECK,
	.read = read_image,
	.write = gl_hart_write,
	.gas = get_gas,
	.correct = correct_pv,
};
