// SPDX-License-Identifier: BSD-2-Clause
/*
 * General Monitors IR700. It takes one register a request.
 *
 * Merely reading 0x2D clears its error counters, so that is an action, not a
 * setting. The ppm value can change between the reads of its two words;
 * gaslink_read() handles that.
 */

#include "instruments.h"

#define REG_CLEAR_ERRORS	0x2d
#define REG_GAS_CHECKS		0xd7
#define SOLENOID_DISABLED	30

#define MODE_CALIBRATE		BIT(1)
#define MODE_PENDING		BIT(3)
#define MODE_APPLY		BIT(4)
#define MODE_REMOVE		BIT(5)
#define CALIBRATION_FAILED	BIT(6)
#define ZERO_FAILED		BIT(7)
#define CALIBRATION_PERCENT	50

/* A row's register, or the first and the last of its words. */
#define REG(r)			.io.source = #r, .io.read = (r), .io.len = 2
#define REGS(first, last, n)	.io.source = #first "-" #last, .io.read = (first), .io.len = 2 * (n)
#define WRITE(r, word)		REG(r), .io.head = GL_BYTES(word)
#define ERRORS(a)		GL_STATUS(a, 2, &gaslink_model_ir700, 2, true)
#define WORD			GL_UINT(0, 2)

static const struct gaslink_param table[] = {
	{ "loop_current", "loop current", GL_RO, GL_SCALED(0, 2, 21.7 / 65535), .unit = "mA",
	  REG(0x00) },
	{ "mode", "operating mode", GL_RO, REG(0x01),
	  GL_STATUS(0, 2, &gaslink_model_ir700, 0, true), .names = GL_NAMES({ 0, "run" }) },
	{ "abort", "end a procedure; the gas must be below 20 % of the range", GL_DO,
	  WRITE(0x01, "\x00\x01") },
	{ "start_zero", "take the present gas as zero", GL_DO_RISKY, WRITE(0x01, "\x00\x04") },
	{ "start_calibration", "wait for gas of half the range; only within 30 s of a zero",
	  GL_DO_RISKY, WRITE(0x01, "\x00\x02") },
	{ "start_gas_check", "hold the output, and wait for test gas", GL_DO_RISKY,
	  WRITE(0x01, "\x02\x00") },
	{ "errors", "error status", GL_RO, ERRORS(0), REG(0x02) },
	{ "gas_selection", "the gas's index; 0 is carbon dioxide", GL_RO, WORD, REG(0x03) },
	{ "model_number", "model number: 700 or 2104", GL_RO, WORD, REG(0x04) },
	{ "firmware_version", "firmware version", GL_RO, GL_TEXT(0, 2), REG(0x05) },
	{ "gain", "detector gain, which changes as the windows get dirty", GL_RO, WORD, REG(0x06) },
	{ "calibration_io", "function of the calibration input/output", GL_CONFIG, REG(0x07),
	  GL_CHOICE(0, 2, GL_NAMES({ 0, "led_switch" }, { 1, "manual_solenoid" },
				   { 2, "automatic_solenoid" })) },
	{ "solenoid", "the test gas valve, if calibration_io is manual_solenoid", GL_RISKY,
	  REG(0x08),
	  GL_CHOICE(0, 2, GL_NAMES({ 10, "on" }, { 20, "off" },
				   { SOLENOID_DISABLED, "disabled" })) },
	{ "address", "Modbus address", GL_LINK, WORD, GL_RANGE(1, GL_MODBUS_MAX_ADDRESS),
	  REG(0x09) },
	{ "adjusted_ratio", "adjusted ratio of the two infrared beams", GL_RO, WORD, REG(0x0A) },
	{ "speed", "line speed, in bit/s", GL_LINK, REG(0x0B),
	  GL_CHOICE(0, 2, GL_NAMES({ 0, "2400" }, { 1, "4800" }, { 2, "9600" }, { 3, "19200" })) },
	{ "format", "data bits, parity and stop bits", GL_LINK, REG(0x0C),
	  GL_CHOICE(0, 2, GL_NAMES({ 0, "8N1" }, { 1, "8E1" }, { 2, "8O1" }, { 3, "8N2" })) },
	{ "priority_fault", "the error of highest priority", GL_RO, ERRORS(0), REG(0x0D) },
	{ "percent_of_scale", "the gas in percent of the range", GL_RO | GL_IS_GAS, GL_SINT(0, 2),
	  .unit = "%", REG(0x0E) },
	{ "full_scale", "full scale in percent; always 100", GL_RO, GL_UINT(0, 4),
	  REGS(0x0F, 0x10, 2) },
	{ "gas_unit", "the gas's unit", GL_RO, REG(0x11),
	  GL_CHOICE(0, 2, GL_NAMES({ 0, "%LEL" }, { 1, "ppm" })) },
	{ "duplicate_gain", "copy of gain, for the maker's use", GL_RO, WORD, REG(0x14) },
	{ "hazard_watch", "Hazard Watch mode", GL_CONFIG, GL_BOOL(0, 2), REG(0x16) },
	{ "alarm_level", "alarm 2 level, in percent of the range", GL_CONFIG, WORD, .unit = "%",
	  GL_RANGE(5, 95), REG(0x18) },
	{ "warning_level", "alarm 1 level, in percent of the range", GL_CONFIG, WORD,
	  .unit = "%", GL_RANGE(5, 95), REG(0x19) },
	{ "current_range", "range of the loop current, including status signals", GL_CONFIG,
	  REG(0x1A), GL_CHOICE(0, 1, GL_NAMES({ 0, "1.25-20mA" }, { 1, "3.5-20mA" })) },
	{ "hart_enabled", "HART is enabled on the loop", GL_CONFIG, GL_BOOL(1, 1), REG(0x1A) },
	{ "receive_errors", "all Modbus errors", GL_RO, WORD, REG(0x20) },
	{ "function_errors", "requests with a bad function", GL_RO, WORD, REG(0x22) },
	{ "address_errors", "requests for a bad register", GL_RO, WORD, REG(0x23) },
	{ "crc_high_errors", "requests with a bad high CRC byte", GL_RO, WORD, REG(0x25) },
	{ "crc_low_errors", "requests with a bad low CRC byte", GL_RO, WORD, REG(0x26) },
	{ "overrun_errors", "characters lost", GL_RO, WORD, REG(0x27) },
	{ "framing_errors", "characters with a bad stop bit", GL_RO, WORD, REG(0x29) },
	{ "clear_error_counters", "set the Modbus error counters to 0", GL_DO,
	  WRITE(0x2D, "\x00\x00") },
	{ "beam_block", "how much of the beam is blocked", GL_RO, WORD, .unit = "%", REG(0x54) },
	{ "gas_range", "measuring range, selected by the gas id", GL_RISKY, .unit = "ppm",
	  GL_CHOICE(0, 2, gaslink_ir700_ranges),
	  .io = { "0x8D/0x03", .read = 0x8d, .write = 0x03, .len = 2 } },
	{ "clear_events", "empty all event logs", GL_DO_RISKY, WRITE(0xB0, "\x00\x00") },
	{ "clear_event_flag", "reset the new event flag", GL_DO,
	  WRITE(0xB0, "\x00\x01") },
	{ "run_time", "running time", GL_RW | GL_RUNS, GL_UINT(0, 4), .unit = "s",
	  GL_RANGE(0, UINT32_MAX), REGS(0xB1, 0xB2, 2) },
	{ "clock", "date and time, in UTC", GL_RW | GL_RUNS, GL_FIELD(TIME, GL_YMD, 0, 6),
	  GL_RANGE(2001, 2099), REGS(0xB3, 0xB5, 3) },
	{ "power_cycled", "the clock has not been set since the last restart", GL_RO, GL_BOOL(0, 2),
	  REG(0xB6) },
	{ "event_index", "which log record is read; 0 is the newest", GL_RW | GL_RETRIED,
	  WORD, GL_RANGE(0, 9), REG(0xB7) },
	{ "warning_events", "warnings logged", GL_RO, WORD, REG(0xBF) },
	{ "alarm_events", "alarms logged", GL_RO, WORD, REG(0xC7) },
	{ "fault_events", "faults logged", GL_RO, WORD, REG(0xCF) },
	{ "maintenance_events", "gas checks logged", GL_RO, WORD,
	  .io = { "0xD7/0xD6", .read = REG_GAS_CHECKS, .len = 2 } },
	{ "calibration_events", "zeros and calibrations logged", GL_RO, WORD, REG(0xDF) },
	{}
};

static const struct gaslink_param logs[] = {
	{ "warning", REGS(0xB8, 0xBC, 5) },
	{ "alarm", REGS(0xC0, 0xC4, 5) },
	{ "fault", ERRORS(10), REGS(0xC8, 0xCD, 6) },
	{ "maintenance", REGS(0xD0, 0xD4, 5) },
	{ "calibration", GL_CHOICE(10, 2, GL_NAMES({ 1, "zero" }, { 2, "calibration" })),
	  REGS(0xD8, 0xDD, 6) },
	{}
};

/* The words of one value must be accessed in order, with no other request in between. */
static int access_words(struct gaslink_dev *dev, u16 first, struct gl_image *image,
			const struct gaslink_param *writing)
{
	bool several = image->len > 2;
	int ret = several ? gl_hold(dev) : 0;

	if (ret)
		return ret;

	for (size_t at = 0; at < image->len && !ret; at += 2) {
		const u8 request[] = { 0, first + at / 2, image->data[at], image->data[at + 1] };

		ret = writing ? gl_request(dev, GL_MODBUS_WRITE_ONE, request, sizeof(request),
					   gl_write_flags(writing)) :
				gl_modbus_read(dev, request[1], image->data + at, 2, 0);
		if (ret && writing && at)
			ret = gl_reword(ret, "%s; a part of the value was written",
					gaslink_error());
	}
	if (several)
		gl_release(dev);
	if (ret)
		image->len = 0;

	return ret;
}

static int read_words(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	int ret;

	image->len = io->len;
	ret = access_words(dev, io->read, image, NULL);

	/* The manual puts this counter at two places. The unused register reads 0. */
	if (!ret && io->read == REG_GAS_CHECKS && !get_unaligned_be16(image->data))
		ret = access_words(dev, REG_GAS_CHECKS - 1, image, NULL);

	return ret;
}

static int write_words(struct gaslink_dev *dev, const struct gaslink_param *param,
		       struct gl_image *request)
{
	return access_words(dev, param->io.write ?: param->io.read, request, param);
}

static int get_gas(struct gaslink_dev *dev, struct gl_gas *gas)
{
	u32 id;
	int ret = gl_get_bits(dev, "gas_range", &id);

	gl_format(gas->name, sizeof(gas->name), "CO2");
	gl_format(gas->unit, sizeof(gas->unit), "ppm");
	gas->range = gaslink_ir700_range(id) ? (double)gaslink_ir700_range(id) : NAN;

	return ret;
}

static int check(struct gl_change *change)
{
	double state = 0;
	int ret = gl_change_touches(change, "solenoid") ?
		  gl_change_number(change, "solenoid", &state) : 0;

	if (state == SOLENOID_DISABLED)
		return gl_fail(EINVAL, "solenoid: to disable it, set calibration_io=led_switch");

	return ret;
}

static int validate(struct gaslink_dev *dev, u8 command, const u8 *data, size_t len,
		    unsigned int *flags)
{
	if (len >= 2 && get_unaligned_be16(data) == REG_CLEAR_ERRORS)
		*flags &= ~GASLINK_REPEATABLE;

	return 0;
}

static const struct gl_modes zeroing = {
	.done = MODE_PENDING, .failed = ZERO_FAILED, .text = "Zeroing.",
}, returning = {
	.failed = ZERO_FAILED, .text = "Waiting up to 30 s for the instrument to measure again.",
}, calibrating = {
	MODE_APPLY, MODE_CALIBRATE, MODE_REMOVE, CALIBRATION_FAILED, "Calibrating.",
};

static int plan_zero(struct gaslink_job *job)
{
	gl_job_plan_zero(job);
	gl_job_say(job, "The output will not signal gas during the procedure.");

	return gl_modes_plan(job);
}

/* The manual does not say that an abort keeps the zero, so wait for the pending mode to end. */
static int run_zero(struct gaslink_job *job)
{
	int ret = gl_job_apply(job, GL_TEST_GAS) ?: gl_modes_start(job, "start_zero") ?:
		  gl_modes_follow(job, &zeroing) ?: gl_modes_follow(job, &returning);

	return ret ?: gl_job_verify(job);
}

static int plan_calibration(struct gaslink_job *job)
{
	double level = job->gas->range * CALIBRATION_PERCENT / 100;
	int ret = gl_job_plan_level(job, level);

	if (!ret && job->gas->level != level)
		return gl_fail(EINVAL,
			       "level: this instrument calibrates only at half its range, %g ppm",
			       level);

	gl_job_say(job,
		   "Before that you need nitrogen, for the zero. The output will not signal gas during the procedure.");
	return ret ?: gl_modes_plan(job);
}

/* The manual gives two codes for a combined zero and calibration, so neither is sent. */
static int start_calibration(struct gaslink_job *job)
{
	int ret;

	job->gassed = true;
	ret = gl_job_ask(job, GASLINK_STEP_APPLY, "Apply nitrogen.") ?: gl_job_read(job) ?:
	      gl_job_settle(job, GL_NITROGEN) ?: gl_modes_start(job, "start_zero") ?:
	      gl_modes_follow(job, &zeroing);
	job->applied = job->applied ? "zero" : NULL;

	return ret ?: gl_job_start(job, "start_calibration", NULL);
}

static int run_calibration(struct gaslink_job *job)
{
	return gl_modes_calibrate(job, start_calibration, &calibrating);
}

static int plan_gas_check(struct gaslink_job *job)
{
	return gl_modes_plan_gas_check(job, CALIBRATION_PERCENT);
}

static int run_gas_check(struct gaslink_job *job)
{
	return gl_modes_run_gas_check(job, calibrating.call_for_gas);
}

static const struct gl_procedure zero = {
	.limits = gl_zero_limits, .plan = plan_zero, .run = run_zero,
};

static const struct gl_procedure calibrate = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas, which must be half the range"),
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

const struct gl_instrument gl_ir700 = {
	.model = &gaslink_model_ir700,
	.description = "General Monitors IR700 carbon dioxide detector",
	.tables = { table },
	.logs = logs,
	.log_time = GL_LIST({ "time", GL_FIELD(TIME, GL_YMD, 4, 6) }),
	.alarms = { "warning_level", "alarm_level" },
	.procedures = { &zero, &calibrate, &bump },
	.working = GENMASK(5, 1) | GENMASK(10, 9),
	.read = read_words,
	.write = write_words,
	.gas = get_gas,
	.check = check,
	.validate = validate,
};
