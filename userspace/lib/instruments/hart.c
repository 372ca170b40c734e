// SPDX-License-Identifier: BSD-2-Clause
/* Any HART device: the universal commands, and those of common practice that the manuals list. */

#include "hart.h"

#define READ_IDENTITY		0
#define READ_CURRENT		2
#define WRITE_ADDRESS		6
#define READ_ADDRESS		7
#define RESET			42

#define DEFAULT_HOLD_S		3
#define LOOP_TOLERANCE_MA	0.2

static int ask(struct gaslink_dev *dev, u8 command, const void *data, size_t len,
	       unsigned int flags, struct gl_image *reply)
{
	int ret = gl_request(dev, command, data, len, flags);

	reply->len = ret ? 0 : min_t(size_t, dev->xfer.reply_len, sizeof(reply->data));
	memcpy(reply->data, dev->xfer.reply, reply->len);

	return ret;
}

int gl_hart_read(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	int ret = gl_connect(dev);

	if (ret)
		return ret;

	/* HART 5 has no command 7, and fixes the current at any address but 0. */
	if (io->read == READ_ADDRESS && dev->hart.revision < 6) {
		*image = (struct gl_image) { 2, { dev->address, !dev->address } };
		return 0;
	}

	/* Some devices ignore command 0 in a long frame. */
	ret = ask(dev, io->read, io->ask.data, io->ask.len,
		  GASLINK_XFER_READ | (io->read == READ_IDENTITY ? GL_CONNECTING : 0), image);
	if (!ret && dev->xfer.code == GL_HART_NOT_UPDATED)
		return gl_fail_code(EBUSY, GL_HART_NOT_UPDATED,
				    "the value in the reply to command %u is not up to date",
				    io->read);

	return ret;
}

int gl_hart_write(struct gaslink_dev *dev, const struct gaslink_param *param,
		  struct gl_image *request)
{
	int ret;

	if (param->io.write == WRITE_ADDRESS && dev->hart.revision < 6)
		request->len = 1;

	ret = ask(dev, param->io.write, request->data, request->len, gl_write_flags(param),
		  request);
	if (param->io.write == RESET)
		dev->connected = false;

	return ret;
}

static int find_by_tag(struct gaslink_dev *dev, const struct gaslink_param *action,
		       struct gl_image *image)
{
	int ret = gl_connect(dev);

	if (ret)
		return ret;

	ret = ask(dev, action->io.write, image->data, image->len,
		  GASLINK_XFER_READ | GL_BROADCAST, image);
	return ret == -ETIMEDOUT ? gl_fail(ETIMEDOUT, "no device on the loop has that tag") : ret;
}

/* HART 7 clears the flag only for a master that has seen the newest change. */
static int clear_config_changed(struct gaslink_dev *dev, const struct gaslink_param *action,
				struct gl_image *image)
{
	int ret;

	dev->connected = false;
	ret = gl_connect(dev);
	if (ret)
		return ret;

	image->len = dev->hart.revision < 7 ? 0 : sizeof(dev->hart.changes);
	gl_put_be(image->data, image->len, dev->hart.changes);

	return gl_send_action(dev, action, image);
}

#define PACKED(a, n)	GL_FIELD(TEXT, GL_PACKED, a, n)
#define ANY_VALUE	GL_RANGE(-1e12, 1e12)
#define FOUND \
	.run = find_by_tag, \
	.results = GL_LIST({ "device_type", "the type of the device", 0, GL_UINT(1, 2) }, \
			   { "device_id", "id of the device", 0, GL_UINT(9, 3) })
#define VARIABLE_CODE \
	.args = GL_LIST({ "variable", "the variable's code", 0, GL_UINT(0, 1), GL_RANGE(0, 249) })

const struct gaslink_param gl_hart_universal[] = {
	{ "device_type", "expanded device type; before HART 7, maker and type", GL_RO,
	  GL_UINT(1, 2), GET(0) },
	{ "hart_revision", "major revision of the protocol", GL_RO, GL_UINT(4, 1), GET(0) },
	{ "device_revision", "revision of the command set", GL_RO, GL_UINT(5, 1), GET(0) },
	{ "software_revision", "software revision", GL_RO, GL_UINT(6, 1), GET(0) },
	{ "hardware_revision", "hardware revision", GL_RO, GL_UINT(7, 1), .mask = 0xf8,
	  GET(0) },
	{ "device_id", "device id, as in the long address", GL_RO, GL_UINT(9, 3), GET(0) },
	{ "config_changes", "configuration change counter", GL_RO, GL_UINT(14, 2),
	  GET(0) },
	{ "pv_unit", "unit of the primary variable", GL_RO, GL_HART_UNIT(0), GET(1) },
	{ "pv", "primary variable", GL_RO | GL_IS_GAS, GL_GAS_LEVEL(1), GL_UNIT_AT(0), GET(1) },
	{ "loop_current", "loop current", GL_RO, GL_FLOAT(0), .unit = "mA", GET(2) },
	{ "percent_of_range", "primary variable in percent of the output's range",
	  GL_RO | GL_IS_GAS, GL_FLOAT(4), .unit = "%", GET(2) },
	{ "sv_unit", "unit of the second variable", GL_RO, GL_HART_UNIT(9), GET(3) },
	{ "sv", "second variable", GL_RO | GL_IS_GAS, GL_FLOAT(10), GL_UNIT_AT(9), GET(3) },
	{ "tv_unit", "unit of the third variable", GL_RO, GL_HART_UNIT(14), GET(3) },
	{ "tv", "third variable", GL_RO | GL_IS_GAS, GL_FLOAT(15), GL_UNIT_AT(14), GET(3) },
	{ "qv_unit", "unit of the fourth variable", GL_RO, GL_HART_UNIT(19), GET(3) },
	{ "qv", "fourth variable", GL_RO | GL_IS_GAS, GL_FLOAT(20), GL_UNIT_AT(19), GET(3) },
	{ "address", "polling address", GL_LINK, GL_UINT(0, 1), GL_RANGE(0, GL_HART_MAX_ADDRESS),
	  GET_SET(7, 6, 0, 2) },
	{ "loop_current_mode", "on: the current follows the reading; off: multidrop", GL_RISKY,
	  GL_BOOL(1, 1), GET_SET(7, 6, 0, 2) },
	{ "pv_class", "HART's class of the primary variable", GL_RO, GL_UINT(0, 1), GET(8) },
	{ "sv_class", "class of the second variable", GL_RO, GL_UINT(1, 1), GET(8) },
	{ "tv_class", "class of the third variable", GL_RO, GL_UINT(2, 1), GET(8) },
	{ "qv_class", "class of the fourth variable", GL_RO, GL_UINT(3, 1), GET(8) },
	{ "read_variable_status", "read a device variable with its status", GL_QUERY, SEND(9),
	  VARIABLE_CODE, .results = GL_LIST({ "class", "class of the variable", 0, GL_UINT(2, 1) },
					    { "unit", "unit of the variable", 0, GL_HART_UNIT(3) },
					    { "value", "value of the variable", GL_IS_GAS,
					      GL_FLOAT(4),
					      GL_UNIT_AT(3) },
					    { "status", "status byte", 0, GL_UINT(8, 1) }) },
	{ "find_tag", "find the device on the loop that has this tag", GL_QUERY, SEND(11), FOUND,
	  .args = GL_LIST({ "tag", "the tag", 0, PACKED(0, 6) }) },
	{ "message", "free text, in upper case", GL_CONFIG, PACKED(0, 24), GET_SET(12, 17, 0, 24) },
	{ "tag", "short name, in upper case", GL_CONFIG, PACKED(0, 6), GET_SET(13, 18, 0, 21) },
	{ "descriptor", "description, in upper case", GL_CONFIG, PACKED(6, 12),
	  GET_SET(13, 18, 0, 21) },
	{ "date", "a date for your own use", GL_CONFIG, GL_DATE(18), GL_RANGE(1900, 2155),
	  GET_SET(13, 18, 0, 21) },
	{ "transducer_serial", "serial number of the transducer", GL_RO, GL_UINT(0, 3), GET(14) },
	{ "limit_unit", "unit of the transducer's limits", GL_RO, GL_HART_UNIT(3), GET(14) },
	{ "upper_limit", "upper limit of the transducer", GL_RO, GL_FLOAT(4),
	  GL_UNIT_AT(3), GET(14) },
	{ "lower_limit", "lower limit of the transducer", GL_RO, GL_FLOAT(8), GL_UNIT_AT(3),
	  GET(14) },
	{ "minimum_span", "minimum span", GL_RO, GL_FLOAT(12), GL_UNIT_AT(3),
	  GET(14) },
	{ "alarm_selection", "loop current in a fault", GL_RO, GET(15),
	  GL_CHOICE(0, 1, GL_NAMES({ 0, "high" }, { 1, "low" }, { 239, "hold" },
				   { 250, "not_used" }, { 251, "none" })) },
	{ "transfer_function", "how the current follows the reading", GL_RO, GET(15),
	  GL_CHOICE(1, 1, GL_NAMES({ 0, "linear" }, { 1, "square_root" })) },
	{ "range_unit", "unit of the output's range", GL_RO, GL_HART_UNIT(2), GET(15) },
	{ "damping", "time constant of the reading", GL_RO, GL_FLOAT(11), .unit = "s", GET(15) },
	{ "write_protect", "write protection", GL_RO, GET(15),
	  GL_CHOICE(15, 1, GL_NAMES({ 0, "off" }, { 1, "on" }, { 251, "none" })) },
	{ "assembly_number", "final assembly number, for your own use", GL_CONFIG, GL_UINT(0, 3),
	  GL_RANGE(0, 0xffffff), GET_SET(16, 19, 0, 3) },
	{ "long_tag", "long name", GL_CONFIG, GL_TEXT(0, 32), GET_SET(20, 22, 0, 32) },
	{ "find_long_tag", "find the device on the loop that has this long tag", GL_QUERY,
	  SEND(21), FOUND, .args = GL_LIST({ "long_tag", "the long tag", 0, GL_TEXT(0, 32) }) },
	{ "clear_config_changed", "reset the configuration changed flag", GL_DO,
	  SEND(38), .run = clear_config_changed },
	{ "more_status", "the additional status bytes", GL_RO, GL_FIELD(TEXT, GL_HEX, 0, 25),
	  GET(48) },
	{}
};

const struct gaslink_param gl_hart_common[] = {
	{ "read_variable", "read a device variable", GL_QUERY, SEND(33), VARIABLE_CODE,
	  .results = GL_LIST({ "unit", "unit of the variable", 0, GL_HART_UNIT(1) },
			     { "value", "value of the variable", GL_IS_GAS, GL_FLOAT(2),
			       GL_UNIT_AT(1) }) },
	{ "range_upper", "the reading at 20 mA", GL_CONFIG, GL_GAS_LEVEL(3), ANY_VALUE,
	  GL_UNIT_AT(2), GET_SET(15, 35, 2, 9) },
	{ "range_lower", "the reading at 4 mA", GL_CONFIG, GL_GAS_LEVEL(7), ANY_VALUE,
	  GL_UNIT_AT(2), GET_SET(15, 35, 2, 9) },
	{ "fixed_current", "hold the loop at this current; 0 releases the loop", GL_DO_RISKY,
	  SEND(40), GL_FIXED_CURRENT },
	{ "reset", "restart the device", GL_DO_RISKY, SEND(42) },
	{ "trim_4ma", "correct the output, while it is fixed at 4 mA", GL_DO_RISKY, SEND(45),
	  .args = GL_LIST(GL_LOOP_MA("measured", "the current on your meter", 0.5)) },
	{ "trim_20ma", "correct the output, while it is fixed at 20 mA", GL_DO_RISKY, SEND(46),
	  .args = GL_LIST(GL_LOOP_MA("measured", "the current on your meter", 0.5)) },
	{ "clock", "date and time, in UTC", GL_RW | GL_RUNS, GL_FIELD(TIME, GL_DMY_TICKS, 0, 7),
	  GL_RANGE(2013, 2155), GET_SET(90, 89, 0, 7), .io.head = GL_BYTES("\1"), .io.pad = 2 },
	{}
};

int gl_hart_plan_loop_test(struct gaslink_job *job, const struct gl_override *override)
{
	struct gl_job_gas *loop = job->gas;

	loop->level = gl_job_number(job, "level", NAN);
	if (isnan(loop->level))
		return gl_fail(EINVAL, "give the current in mA as the level");

	loop->pass.low = loop->level - LOOP_TOLERANCE_MA;
	loop->pass.high = loop->level + LOOP_TOLERANCE_MA;
	gl_job_plan_override(job, override);
	gl_job_say(job,
		   "The loop will be held at %g mA, whatever the instrument measures. Equipment on the loop may raise a false alarm, and will miss a real one.",
		   loop->level);
	return 0;
}

/* The device reports a measured current, which lags. */
static int verify_current(struct gaslink_job *job)
{
	u64 end = gl_after(min_t(double, gl_job_step_limit(job), GL_LAG_S));
	struct gl_job_gas *loop = job->gas;
	int ret = gl_job_read(job);

	while (!ret) {
		loop->after = gl_job_value(job, loop);
		if (gl_within(loop->pass, loop->after, 0))
			return 0;
		if (gl_now() > end)
			return isnan(loop->after) ? gl_job_fail_state(job, "gives no measurement") :
						    gl_job_fail_reading(job, loop);
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Checking the reading.", -1);
	}

	return ret;
}

int gl_hart_loop_test(struct gaslink_job *job)
{
	double hold = gl_job_number(job, "hold", DEFAULT_HOLD_S);
	u64 start;
	int ret;

	job->gas->before = gl_job_value(job, job->gas);
	ret = gl_job_override(job, job->planned[0], gl_job_text(job, "level", ""), NULL);
	gl_job_enter(job, GL_STAGE_CHECK);
	for (start = gl_now(); !ret && gl_seconds(start, gl_now()) < hold;)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Holding the current.",
				  (int)(100 * gl_seconds(start, gl_now()) / hold));

	return ret ?: verify_current(job) ?:
	       gl_job_ask(job, GASLINK_STEP_REMOVE, "Check the loop, and end the test.");
}

static int is_fixed(struct gaslink_dev *dev)
{
	return gl_request(dev, READ_CURRENT, NULL, 0, GASLINK_XFER_READ) ?:
	       !!(dev->xfer.status & GL_HART_CURRENT_FIXED);
}

static int plan_loop_test(struct gaslink_job *job)
{
	static const struct gl_override fixed = {
		"fixed_current", "the loop current may still be fixed", "fixed_current",
		"fixed_current", "0", .expires = true, .held = is_fixed,
	};

	return gl_hart_plan_loop_test(job, &fixed);
}

static const struct gl_procedure loop_test = {
	.options = GL_LIST(GL_CURRENT_OPTION, GL_HOLD_OPTION),
	.plan = plan_loop_test,
	.run = gl_hart_loop_test,
};

static int get_unit(struct gaslink_dev *dev, struct gl_gas *gas)
{
	return gl_get_text(dev, "pv_unit", gas->unit, sizeof(gas->unit));
}

const struct gl_instrument gl_hart = {
	.model = &gaslink_model_hart,
	.description = "any HART 5, 6 or 7 device",
	.tables = { gl_hart_universal, gl_hart_common },
	.procedures = { [GASLINK_LOOP_TEST] = &loop_test },
	.read = gl_hart_read,
	.write = gl_hart_write,
	.gas = get_unit,
};
