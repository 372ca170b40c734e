// SPDX-License-Identifier: BSD-2-Clause
/*
 * Crowcon Xgard Bright. One address names one whole value, however many words
 * it has, and is one below the manual's register number.
 */

#include "instruments.h"

#define TEXT_LEN		16
#define CONTROL_BUSY		1

/* Where the manual's table has the first of the live values */
#define LIVE_GAS		1000

static const struct gl_meaning meanings[] = {
	{ GL_ANY, 2, "no such register, or the wrong size, or the register is read-only" },
	{ GL_ANY, GL_MODBUS_BUSY, "not possible now, as during the warm-up; try again later" },
	{}
};

static const struct gaslink_code results[] = { { 0, "done" }, { CONTROL_BUSY, "busy" }, {} };

#define REG(r, bytes)	.io = { #r, .read = (r) - 1, .len = (bytes) }
#define START(r)	.io = { #r, .read = (r) - 1, .head = GL_BYTES("\x00\x01") }
#define TEXT(r)		.min = 0, GL_TEXT(0, TEXT_LEN), REG(r, TEXT_LEN)
#define TIME(r)		.min = 1971, .max = 2105, GL_FIELD(TIME, GL_UNIX, 0, 4), REG(r, 4)
#define LEVEL(r)	.flags = GL_CONFIG | GL_ABOVE_MIN | GL_IN_RANGE, GL_GAS_LEVEL(0), \
			GL_RANGE(0, GL_MAX_LEVEL), REG(r, 4)

static const struct gaslink_param table[] = {
	{ "product", "product name", GL_RO, TEXT(1) },
	{ "manufacturer", "manufacturer", GL_RO, TEXT(2) },
	{ "firmware_version", "firmware version", GL_RO, TEXT(3) },
	{ "serial_number", "serial number", GL_RO, TEXT(4) },
	{ "manufacture_date", "date of manufacture", GL_RO, GL_FIELD(DATE, GL_UNIX, 0, 4),
	  REG(5, 4) },
	{ "gas_name", "name of the gas", GL_RO, TEXT(200) },
	{ "gas_unit", "unit of the gas", GL_RO, TEXT(201) },
	{ "gas_range", "measuring range", GL_RO, GL_GAS_LEVEL(0), REG(202, 4) },
	{ "start_zero", "take the present gas as zero", GL_DO_RISKY, START(203) },
	{ "zero_result", "result of the last zero; code_N is a failure", GL_RO,
	  GL_CHOICE(0, 2, results), REG(203, 2) },
	{ "zero_time", "time of the last zero", GL_RW, TIME(204) },
	{ "zero_operator", "who did the last zero", GL_RW, TEXT(205) },
	{ "calibration_level", "level of the test gas", LEVEL(206) },
	{ "start_calibration", "take the present gas as test gas of calibration_level",
	  GL_DO_RISKY, START(207) },
	{ "calibration_result", "result of the last calibration; code_N is a failure", GL_RO,
	  GL_CHOICE(0, 2, results), REG(207, 2) },
	{ "calibration_time", "time of the last calibration", GL_RW, TIME(208) },
	{ "calibration_operator", "who did the last calibration", GL_RW, TEXT(209) },
	{ "alarm1_level", "alarm 1 level", LEVEL(400) },
	{ "alarm2_level", "alarm 2 level", LEVEL(401) },
	{ "gas", "gas reading", GL_RO | GL_IS_GAS, GL_GAS_LEVEL(0), REG(1001, 4) },
	{ "warm_up", "warm-up time left; 65535 while initialising", GL_RO, GL_UINT(0, 2),
	  .unit = "s", REG(1002, 2) },
	{ "supply", "supply voltage", GL_RO, GL_FLOAT(0), .unit = "mV", REG(1003, 4) },
	{ "temp", "temperature", GL_RO, GL_FLOAT(0), .unit = "°C", REG(1004, 4) },
	{ "loop_current", "loop current", GL_RO, GL_FLOAT(0), .unit = "mA", REG(1005, 4) },
	{ "inhibited", "the outputs are inhibited", GL_RO, GL_BOOL(0, 2), REG(1006, 2) },
	{ "raw_signal", "the sensor's output, in counts", GL_RO, GL_UINT(0, 2), REG(1007, 2) },
	{}
};

static int connect_bright(struct gaslink_dev *dev)
{
	char name[TEXT_LEN + 1] = "";
	int ret = gl_modbus_read(dev, 0, (u8 *)name, TEXT_LEN, GL_CONNECTING);

	dev->base = 0;
	if (ret && ret != -EREMOTEIO)
		return ret;

	return strcasestr(name, "bright") ? 0 : gl_fail_model(dev);
}

static int find_base(struct gaslink_dev *dev)
{
	int ret = gl_connect(dev);

	if (ret || dev->base)
		return ret;

	ret = gl_identify(dev);
	return ret != -EMEDIUMTYPE ? ret :
	       gl_fail(EREMOTEIO,
		       "the measurements are at neither register address that the manual gives; run gasctl diagnose");
}

static int read_value(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	bool live = io->read >= LIVE_GAS;
	int ret = live ? find_base(dev) : 0;

	ret = ret ?: gl_modbus_read(dev, live ? io->read - LIVE_GAS + dev->base : io->read,
				    image->data, io->len, 0);
	image->len = ret ? 0 : io->len;

	return ret;
}

static int write_value(struct gaslink_dev *dev, const struct gaslink_param *param,
		       struct gl_image *request)
{
	enum { HEAD = 5 };
	u8 data[HEAD + TEXT_LEN] = {
		param->io.read >> 8, param->io.read & 0xff, 0, request->len / 2, request->len,
	};

	memcpy(data + HEAD, request->data, request->len);
	return gl_request(dev, GL_MODBUS_WRITE, data, HEAD + request->len, 0);
}

static int plan(struct gaslink_job *job)
{
	u32 zeroing, calibrating, inhibited;
	double usual;
	int ret;

	ret = gl_get_bits(job->dev, "zero_result", &zeroing) ?:
	      gl_get_bits(job->dev, "calibration_result", &calibrating) ?:
	      gl_get_bits(job->dev, "inhibited", &inhibited) ?:
	      gl_get_number(job->dev, "calibration_level", &usual);
	if (ret)
		return ret;
	if (zeroing == CONTROL_BUSY || calibrating == CONTROL_BUSY)
		return gl_fail(EBUSY, "the instrument is busy with another procedure");

	if (job->kind == GASLINK_ZERO)
		gl_job_plan_zero(job);
	else
		ret = gl_job_plan_level(job, usual);
	if (job->kind == GASLINK_CALIBRATE && job->gas->level != usual) {
		job->old_level = usual;
		gl_job_say(job, "That becomes the instrument's calibration level. ");
	}

	job->blind = inhibited;
	if (inhibited)
		gl_job_say(job,
			   "The detector is inhibited: end the inhibit at its menu afterwards.");
	else
		gl_job_say(job,
			   "The detector cannot be inhibited over Modbus, so its outputs will follow the gas, and may raise an alarm.");

	return ret;
}

static int poll_result(struct gaslink_job *job, struct gl_phase *phase)
{
	bool zero = job->kind == GASLINK_ZERO;
	const struct gaslink_param *time = gl_param(job->dev,
						    zero ? "zero_time" : "calibration_time");
	struct gl_image image = {};
	u32 result;
	int ret = gl_get_bits(job->dev, zero ? "zero_result" : "calibration_result", &result);

	if (!ret && result > CONTROL_BUSY) {
		ret = gl_fail_code(EIO, (int)result,
				   "the %s failed with result %u; the manual gives no numbers for its causes, which include the wrong gas, obscured optics and a failed sensor",
				   zero ? "zero" : "calibration", result);
		return gl_job_ended(job, ret);
	}

	phase->text = zero ? "Zeroing." : "Calibrating.";
	phase->seen |= result;
	if (ret || result || (!phase->seen && phase->polls < GL_GRACE_POLLS))
		return ret;

	/* If it never showed busy, this may be an old result. A success clears the time. */
	ret = phase->seen ? 0 : read_value(job->dev, &time->io, &image);
	phase->done = !ret && !gl_get_be(image.data, time->size);

	return ret;
}

/* A successful adjustment clears both. They are written once the reading has confirmed it. */
static void store_time_and_operator(struct gaslink_job *job)
{
	static const char *const names[][2] = {
		[GASLINK_ZERO] = { "zero_time", "zero_operator" },
		[GASLINK_CALIBRATE] = { "calibration_time", "calibration_operator" },
	};
	char now[GL_ARG_SIZE];
	const char *const values[] = { now, gl_job_text(job, "operator", "") };

	gl_format_time(now, sizeof(now), time(NULL), false);
	if (gaslink_set(job->dev, names[job->kind], values, 2, 0) < 0)
		gl_job_note(job, " The time and the operator were not stored: %s.",
			    gaslink_error());
}

static int run_adjustment(struct gaslink_job *job)
{
	bool zero = job->kind == GASLINK_ZERO;
	int ret;

	ret = gl_job_apply(job, GL_TEST_GAS);
	if (!ret && !isnan(job->old_level))
		ret = gl_job_store_level(job, job->gas->level) ?: gl_job_settle(job, GL_TEST_GAS);
	ret = ret ?: gl_job_start(job, zero ? "start_zero" : "start_calibration", NULL) ?:
	      gl_job_follow(job, poll_result, NULL) ?: gl_job_verify(job) ?:
	      gl_job_check_conditions(job);
	if (!ret)
		store_time_and_operator(job);

	return ret;
}

#define OPERATOR \
	{ "operator", "the operator's name, to be stored", GASLINK_OPTIONAL, GL_TEXT(0, TEXT_LEN) }

static const struct gl_procedure zero = {
	.options = GL_LIST(OPERATOR),
	.limits = gl_zero_limits,
	.when_busy = true,
	.plan = plan,
	.run = run_adjustment,
};

static const struct gl_procedure calibrate = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas"), OPERATOR),
	.limits = gl_span_limits,
	.when_busy = true,
	.plan = plan,
	.run = run_adjustment,
};

static const struct gl_procedure bump = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas")),
	.limits = gl_bump_limits,
	.plan = plan,
	.run = gl_job_bump,
};

const struct gl_instrument gl_xgard_bright = {
	.model = &gaslink_model_xgard_bright,
	.description = "Crowcon Xgard Bright gas detector",
	.tables = { table },
	.meanings = meanings,
	.alarms = { "alarm1_level", "alarm2_level" },
	.procedures = { &zero, &calibrate, &bump },
	.connect = connect_bright,
	.read = read_value,
	.write = write_value,
	.gas = gl_get_named_gas,
};
