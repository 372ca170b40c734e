// SPDX-License-Identifier: BSD-2-Clause
/* Crowcon XgardIQ: its commands, and its password. */

#include "hart.h"

#define RESET			42
#define READ_GASES		140
#define WRITE_PASSWORD		135
#define TRY_PASSWORD		137
#define BUMP_ABORTED		79

#define LOCK_TRIES		3
/* The narrowest output range, as a part of the sensor's */
#define LEAST_RANGE		0.05F
#define NAME_SIZE		32
/* In the reply to READ_GASES */
#define CROSS1_AT		34
#define CROSS_NAME_LEN		16

static const struct gl_meaning meanings[] = {
	{ 130, 9, "the gas reads too high for that level" },
	{ 130, 10, "the gas reads too low for that level" },
	{ 139, 2, "the alarm's settings are not valid" },
	{ 139, 3, "the alarm's settings are not valid" },
	{ 151, 11, "the loop current is switched off, as for multidrop" },
	{ 153, 9, "the reading ended above the smart bump's upper limit" },
	{ 153, 10, "the reading ended below the smart bump's lower limit" },
	{ 153, 16, "the detector is starting up, or in use at its display" },
	{ 155, 12, "the detector has no relays" },
	{ 157, 12, "a zero, a calibration or a bump test is running" },
	{ GL_ANY, 7, "the detector is locked, and needs its password" },
	{ GL_ANY, 15, "the sensor has failed" },
	{ GL_ANY, 16, "the detector is still starting up" },
	{ GL_ANY, 28, "there was gas before the test began" },
	{ GL_ANY, 29, "the optics are obscured" },
	{ GL_ANY, 65, "the sensor is too hot or too cold" },
	{ GL_ANY, 66, "the pellistor saver has switched the sensor off" },
	{ GL_ANY, 67, "the supply voltage is out of limits" },
	{ GL_ANY, 68, "the sensor detects no gas" },
	{ GL_ANY, 69, "no sensor module is fitted" },
	{ GL_ANY, 70, "internal failure; check the reading, and try again" },
	{ GL_ANY, 71, "the factory calibration is faulty" },
	{ GL_ANY, 72, "the sensor's signal is out of range" },
	{ GL_ANY, 73, "another zero, calibration or bump test is running" },
	{ GL_ANY, 74, "that calibration level is not valid" },
	{ GL_ANY, 75, "the sensor's condition does not allow a bump test" },
	{ GL_ANY, 76, "the sensor did not respond to the gas" },
	{ GL_ANY, 77, "the reading did not reach alarm 1 in time" },
	{ GL_ANY, 78, "the reading is too far from clean air for a zero" },
	{ GL_ANY, BUMP_ABORTED, "the bump test was aborted" },
	{ GL_ANY, 80, "the oxygen sensor is not purged with nitrogen" },
	{}
};

static const struct gaslink_code directions[] = { { 0, "falling" }, { 1, "rising" }, {} };
static const struct gaslink_code currents[] = { { 0, "1mA" }, { 1, "2mA" }, { 2, "3mA" }, {} };
static const struct gaslink_code inhibit_currents[] = {
	{ 0, "1mA" }, { 1, "2mA" }, { 2, "3mA" }, { 3, "clean_air" }, {}
};

static const struct gaslink_code technologies[] = {
	{ 0, "none" }, { 1, "toxic" }, { 2, "oxygen" }, { 3, "biased_toxic" }, { 4, "pellistor" },
	{ 5, "infrared" }, { 6, "mos" }, { 7, "pid" }, { 8, "irmax" }, {}
};

/* The manual gives 5 for both states of the fault relay. */
static const struct gaslink_code relay_tests[] = {
	{ 0, "off" }, { 1, "no_alarm" }, { 2, "alarm1" }, { 3, "alarm2" }, { 4, "both_alarms" },
	{ 5, "fault" }, { 6, "no_fault" }, {}
};

static const struct gaslink_param adjustment[] = {
	{ "percent", "progress", 0, GL_UINT(0, 2), .unit = "%" },
	{ "state", "whether the adjustment has ended", 0,
	  GL_CHOICE(2, 1, GL_NAMES({ 0, "done" }, { IQ_RUNNING, "running" },
				   { IQ_NEEDS_CALIBRATION, "needs_calibration" })) },
	{}
};

static const struct gaslink_param bump_state[] = {
	{ "state", "state of the test", 0,
	  GL_CHOICE(0, 1, GL_NAMES({ BUMP_IDLE, "idle" }, { BUMP_WAITING, "waiting" },
				   { BUMP_TESTING, "testing" }, { BUMP_PASSED, "passed" },
				   { BUMP_FAILED, "failed_purging" },
				   { BUMP_FAILED_CLEAN, "failed" })) },
	{ "remaining", "time left in that state", 0, GL_UINT(1, 2), .unit = "s" },
	{}
};

/* Only the response code shows whether the adjustment has ended. */
static int adjust(struct gaslink_dev *dev, const struct gaslink_param *action,
		  struct gl_image *image)
{
	int ret = gl_send_action(dev, action, image);

	if (image->len < 2)
		gl_put_be(image->data, 2, 0);
	image->data[2] = dev->xfer.code;
	image->len = 3;

	return ret;
}

#define ADJUST(w, first)	SEND(w), .io.head = GL_BYTES(first), .run = adjust, \
				.results = adjustment
#define POLL			(GASLINK_ACTION | GL_RETRIED)
#define SWITCH(help)		.args = GL_LIST({ "state", help, 0, GL_BOOL(0, 1) })
#define LEVEL(a)		.max = GL_MAX_LEVEL, GL_GAS_LEVEL(a)
#define SECONDS(a, low)		.unit = "s", GL_UINT(a, 2), GL_RANGE(low, 300)
#define ALARM1			.io.ask = GL_BYTES("\0"), .io.head = GL_BYTES("\0"), \
				GET_SET(138, 139, 0, 15)
#define ALARM2			.io.ask = GL_BYTES("\1"), .io.head = GL_BYTES("\1"), \
				GET_SET(138, 139, 0, 15)

#define CROSS_LEVEL(a, unit)	GL_FLOAT(a), .unit_field = GL_LIST({ "unit", GL_TEXT(unit, 16) })

static int lock_now(struct gaslink_dev *dev, const struct gaslink_param *action,
		    struct gl_image *image)
{
	return dev->instrument->lock(dev);
}

/* The detector confirms an abort with an error code. */
static int abort_bump(struct gaslink_dev *dev, const struct gaslink_param *action,
		      struct gl_image *image)
{
	int ret = gl_send_action(dev, action, image);

	return ret == -EREMOTEIO && gaslink_error_code() == BUMP_ABORTED ? 0 : ret;
}

static const struct gaslink_param table[] = {
	{ "sensor_temp", "temperature of the sensor", GL_RO, GL_FLOAT(2), .unit = "°C", GET(33),
	  GL_UNIT_AT(1), .io.ask = GL_BYTES("\4\5") },
	{ "transmitter_temp", "temperature of the transmitter", GL_RO, GL_FLOAT(8), .unit = "°C",
	  GET(33), GL_UNIT_AT(7), .io.ask = GL_BYTES("\4\5") },
	{ "inhibit", "on holds the loop and the relays for up to 15 minutes; off releases them",
	  GL_DO_RISKY, SEND(128), SWITCH("on to inhibit"),
	  .results = GL_LIST({ "state", "whether the outputs are inhibited", 0, GL_BOOL(0, 1) }) },
	{ "start_zero", "take the present gas as zero", GL_DO_RISKY, ADJUST(129, "\1") },
	{ "zero_progress", "read the progress of the zero", POLL, ADJUST(129, "\0") },
	{ "start_calibration", "take the present gas as test gas of this level", GL_DO_RISKY,
	  ADJUST(130, "\1"), .args = GL_LIST({ "level", "the test gas", GL_ABOVE_MIN, LEVEL(0) }) },
	{ "calibration_progress", "read the progress of the calibration", POLL,
	  ADJUST(130, "\0\0\0\0\0") },
	{ "calibration_level", "the sensor's default test gas level", GL_RO, GL_GAS_LEVEL(0),
	  GET(131) },
	{ "gas_range", "the sensor's measuring range", GL_RO, GL_GAS_LEVEL(4), GET(131) },
	{ "gas_name", "the sensor's gas", GL_RO, GL_TEXT(8, 16), GET(131) },
	{ "gas_unit", "unit of the sensor's gas", GL_RO, GL_TEXT(24, 16), GET(131) },
	{ "sensitivity", "sensitivity, in percent of the new sensor's", GL_RO, GL_FLOAT(40),
	  .unit = "%", GET(131) },
	{ "sensitivity_quality", "whether sensitivity is uncertain after a failed calibration",
	  GL_RO, GL_CHOICE(44, 1, GL_NAMES({ 0, "maybe_low" }, { 1, "maybe_high" }, { 2, "ok" })),
	  GET(131) },
	{ "serial_number", "the transmitter's serial number", GL_RO, GL_TEXT(0, 16), GET(132) },
	{ "sensor_serial_number", "the sensor's serial number", GL_RO, GL_TEXT(16, 16), GET(132) },
	{ "firmware_version", "the transmitter's firmware", GL_RO, GL_TEXT(0, 16), GET(133) },
	{ "sensor_firmware_version", "the sensor's firmware", GL_RO, GL_TEXT(16, 16), GET(133) },
	{ "display_firmware_version", "the display's firmware", GL_RO, GL_TEXT(32, 16), GET(133) },
	{ "password_enabled", "changes need a password", GL_RO, GL_BOOL(0, 1), GET(134) },
	{ "password", "a new password, which is then needed for changes",
	  GASLINK_WRITABLE | GASLINK_SECRET | GASLINK_DANGEROUS, GL_TEXT(0, GL_PASSWORD_SIZE),
	  .min = 1, SEND(135), .io.head = GL_BYTES("\1"), .io.len = GL_PASSWORD_SIZE },
	{ "disable_password", "allow changes with no password", GL_DO_RISKY, SEND(135),
	  .io.head = { (const char [1 + GL_PASSWORD_SIZE]) {}, 1 + GL_PASSWORD_SIZE } },
	{ "locked", "changes are refused until the password is given", GL_RO, GL_BOOL(0, 1),
	  GET(136) },
	{ "lock", "refuse changes until the password is given again", GL_DO | GL_UNPROTECTED,
	  SEND(137), .run = lock_now },
	{ "alarm1_level", "alarm 1 level", GL_CONFIG | GL_ABOVE_MIN, LEVEL(0), ALARM1 },
	{ "alarm1_off_level", "the level at which alarm 1 clears", GL_CONFIG | GL_ABOVE_MIN,
	  LEVEL(4), ALARM1 },
	{ "alarm1_on_delay", "delay before the alarm sets", GL_CONFIG, SECONDS(8, 0), ALARM1 },
	{ "alarm1_off_delay", "delay before the alarm clears", GL_CONFIG, SECONDS(10, 0), ALARM1 },
	{ "alarm1_latching", "the alarm latches until acknowledged", GL_CONFIG, GL_BOOL(12, 1),
	  ALARM1 },
	{ "alarm1_energised", "the relay is energised while there is no alarm", GL_CONFIG,
	  GL_BOOL(13, 1), ALARM1 },
	{ "alarm1_direction", "rising or falling alarm", GL_CONFIG,
	  GL_CHOICE(14, 1, directions), ALARM1 },
	{ "alarm2_level", "alarm 2 level", GL_CONFIG | GL_ABOVE_MIN, LEVEL(0), ALARM2 },
	{ "alarm2_off_level", "the level at which alarm 2 clears", GL_CONFIG | GL_ABOVE_MIN,
	  LEVEL(4), ALARM2 },
	{ "alarm2_on_delay", "delay before the alarm sets", GL_CONFIG, SECONDS(8, 0), ALARM2 },
	{ "alarm2_off_delay", "delay before the alarm clears", GL_CONFIG, SECONDS(10, 0), ALARM2 },
	{ "alarm2_latching", "the alarm latches until acknowledged", GL_CONFIG, GL_BOOL(12, 1),
	  ALARM2 },
	{ "alarm2_energised", "the relay is energised while there is no alarm", GL_CONFIG,
	  GL_BOOL(13, 1), ALARM2 },
	{ "alarm2_direction", "rising or falling alarm", GL_CONFIG,
	  GL_CHOICE(14, 1, directions), ALARM2 },
	{ "target_gas_name", "the configured gas", GL_RO, GL_TEXT(0, 16), GET(140) },
	{ "target_gas_unit", "unit of the configured gas", GL_RO, GL_TEXT(16, 16), GET(140) },
	{ "cross_gases", "number of cross gases for calibration", GL_RO, GL_UINT(32, 2),
	  GET(140) },
	/* The manual garbles the first one's offsets; it is taken to be like the second. */
	{ "cross1_level", "calibration level of cross gas 1", GL_RO, CROSS_LEVEL(34, 54),
	  GET(140) },
	{ "cross1_name", "name of cross gas 1", GL_RO, GL_TEXT(38, 16), GET(140) },
	{ "cross1_unit", "unit of cross gas 1", GL_RO, GL_TEXT(54, 16), GET(140) },
	{ "cross1_factor", "factor of cross gas 1", GL_RO, GL_FLOAT(70), GET(140) },
	{ "cross2_level", "calibration level of cross gas 2", GL_RO, CROSS_LEVEL(74, 94),
	  GET(140) },
	{ "cross2_name", "name of cross gas 2", GL_RO, GL_TEXT(78, 16), GET(140) },
	{ "cross2_unit", "unit of cross gas 2", GL_RO, GL_TEXT(94, 16), GET(140) },
	{ "cross2_factor", "factor of cross gas 2", GL_RO, GL_FLOAT(110), GET(140) },
	{ "id_string", "text on the display at start-up", GL_CONFIG, GL_TEXT(1, 32),
	  GET_SET(141, 142, 1, 32) },
	{ "sensor_technology", "the kind of sensor", GL_RO, GL_CHOICE(0, 1, technologies),
	  GET(143) },
	{ "co2_sensor", "the sensor is for carbon dioxide", GL_RO, GL_BOOL(1, 1), GET(143) },
	{ "relays_fitted", "the relay module is fitted", GL_RO, GL_BOOL(2, 1), GET(143) },
	{ "fieldbus_fitted", "the Foundation Fieldbus module is fitted", GL_RO, GL_BOOL(3, 1),
	  GET(143) },
	{ "fault_current", "loop current in a fault", GL_CONFIG, GL_CHOICE(0, 1, currents),
	  GET_SET(144, 145, 0, 4) },
	{ "warning_current", "loop current in a warning", GL_CONFIG, GL_CHOICE(1, 1, currents),
	  GET_SET(144, 145, 0, 4) },
	{ "inhibit_current", "loop current while inhibited", GL_CONFIG,
	  GL_CHOICE(2, 1, inhibit_currents), GET_SET(144, 145, 0, 4) },
	{ "power_on_current", "loop current while starting", GL_CONFIG,
	  GL_CHOICE(3, 1, inhibit_currents), GET_SET(144, 145, 0, 4) },
	{ "bump_response_time", "how long a bump test waits for gas", GL_CONFIG, SECONDS(0, 5),
	  GET_SET(146, 147, 0, 12) },
	{ "bump_test_time", "length of a smart bump test; time limit of a speedy one", GL_CONFIG,
	  SECONDS(2, 5), GET_SET(146, 147, 0, 12) },
	{ "bump_lower_limit", "lower limit of a smart bump test", GL_CONFIG | GL_IN_RANGE,
	  LEVEL(4), GET_SET(146, 147, 0, 12) },
	{ "bump_upper_limit", "upper limit of a smart bump test", GL_CONFIG | GL_IN_RANGE, LEVEL(8),
	  GET_SET(146, 147, 0, 12) },
	{ "zero_suppression", "how much noise around zero is suppressed", GL_CONFIG,
	  GL_CHOICE(0, 1, GL_NAMES({ 0, "none" }, { 1, "light" }, { 2, "medium" }, { 3, "heavy" })),
	  GET_SET(148, 149, 0, 1) },
	{ "pellistor_saver", "on protects a pellistor from rich gas; off lasts 15 minutes",
	  GL_DO_RISKY, SEND(150), SWITCH("on to protect the pellistor") },
	{ "fixed_current_with_alarms",
	  "like fixed_current, and the alarm relays follow the current",
	  GL_DO_RISKY, SEND(151), GL_FIXED_CURRENT },
	{ "acknowledge", "acknowledge latched alarms", GL_DO, SEND(152) },
	{ "start_bump", "inhibit the outputs, and wait for test gas", GL_DO_RISKY, SEND(153),
	  .args = GL_LIST({ "kind", "the kind of test", 0, GL_CHOICE(0, 1, gl_xgardiq_bumps) },
			  { "gas", "the test gas", GASLINK_OPTIONAL,
			    GL_CHOICE(1, 1, gl_xgardiq_gases) }),
	  .results = bump_state },
	{ "bump_progress", "read the progress of the bump test", POLL, SEND(153),
	  .io.head = GL_BYTES("\0"),
	  .results = bump_state },
	{ "abort_bump", "end the bump test and its inhibit", GL_DO, SEND(153),
	  .io.head = GL_BYTES("\3\0"), .run = abort_bump },
	{ "bump_due", "when the next bump test is due", GL_RO, GL_DATE(0), GET(154) },
	{ "calibration_due", "when the next calibration is due", GL_RO, GL_DATE(3), GET(154) },
	{ "relay_test", "force the relays; off releases them", GL_DO_RISKY, SEND(155),
	  .args = GL_LIST({ "relays", "the state to force", 0, GL_CHOICE(0, 1, relay_tests) }) },
	{ "safety_status", "why the +ve Safety indicator is off", GL_RO, GET(156),
	  GL_STATUS(0, 2, &gaslink_model_xgardiq, 10, .prefix = sizeof("safety")) },
	{ "full_status", "status bytes 0 to 5, then from 14 onwards", GL_RO,
	  GL_FIELD(TEXT, GL_HEX, 2, 9), GET(156) },
	{ "select_calibration_gas", "choose the gas for calibrations", GL_DO_RISKY, SEND(157),
	  .args = GL_LIST({ "gas", "the test gas", 0, GL_CHOICE(0, 1, gl_xgardiq_gases) }) },
	{}
};

/*
 * The manual can also be read to put the first cross gas's name before its level. That
 * level then follows the padding of the name, and the two are swapped.
 */
static int read_image(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image)
{
	u8 *cross = image->data + CROSS1_AT, level[sizeof(float)];
	int ret = gl_hart_read(dev, io, image);

	if (ret || io->read != READ_GASES ||
	    image->len < CROSS1_AT + CROSS_NAME_LEN + sizeof(level) ||
	    cross[CROSS_NAME_LEN - 1] > ' ' || cross[CROSS_NAME_LEN - 2] > ' ' ||
	    cross[CROSS_NAME_LEN] <= ' ')
		return ret;

	memcpy(level, cross + CROSS_NAME_LEN, sizeof(level));
	memmove(cross + sizeof(level), cross, CROSS_NAME_LEN);
	memcpy(cross, level, sizeof(level));

	return 0;
}

static int alarm_number(struct gl_change *change, int alarm, const char *what, double *number)
{
	char name[NAME_SIZE];

	gl_format(name, sizeof(name), "alarm%d_%s", alarm, what);
	return gl_change_number(change, name, number);
}

/* An end of the output's range in the unit of the gas, or NaN if it cannot be converted. */
static int range_end(struct gl_change *change, const char *name, double *level)
{
	double factor;
	int ret = gl_change_number(change, name, level) ?: gl_change_factor(change, name, &factor);

	*level *= ret ? 1 : factor;
	return ret;
}

static int check_alarm(struct gl_change *change, int alarm)
{
	double on, off, rising, range;
	int ret;

	ret = alarm_number(change, alarm, "level", &on) ?:
	      alarm_number(change, alarm, "off_level", &off) ?:
	      alarm_number(change, alarm, "direction", &rising) ?:
	      range_end(change, "range_upper", &range);
	if (ret)
		return ret;

	if (on > range || off > range)
		return gl_fail(EINVAL, "alarm %d: %g is above range_upper, which is %g", alarm,
			       max_t(double, on, off), range);
	if (rising ? off >= on : off <= on)
		return gl_fail(EINVAL, "alarm%d_off_level (%g) must be %s alarm%d_level (%g)",
			       alarm, off, rising ? "below" : "above", alarm, on);

	return 0;
}

static int check_range(struct gl_change *change)
{
	double lower, upper, sensor;
	int ret;

	ret = gl_change_number(change, "range_lower", &lower) ?:
	      range_end(change, "range_upper", &upper) ?:
	      gl_change_number(change, "gas_range", &sensor);
	if (!ret && (lower || upper > sensor || (float)upper < (float)sensor * LEAST_RANGE))
		return gl_fail(EINVAL,
			       "range_lower must be 0, and range_upper from %g to %g, in the gas's unit",
			       sensor * LEAST_RANGE, sensor);

	return ret;
}

static int check_bump(struct gl_change *change)
{
	double lower, upper;
	int ret;

	ret = gl_change_number(change, "bump_lower_limit", &lower) ?:
	      gl_change_number(change, "bump_upper_limit", &upper);
	if (!ret && upper <= lower)
		return gl_fail(EINVAL, "bump_upper_limit (%g) must be above bump_lower_limit (%g)",
			       upper, lower);

	return ret;
}

static int check(struct gl_change *change)
{
	bool range = gl_change_touches(change, "range_");

	return (range ? check_range(change) : 0) ?:
	       (range || gl_change_touches(change, "alarm1_") ? check_alarm(change, 1) : 0) ?:
	       (range || gl_change_touches(change, "alarm2_") ? check_alarm(change, 2) : 0) ?:
	       (gl_change_touches(change, "bump_") ? check_bump(change) : 0);
}

/* The reply does not say whether the password was right, and may be lost, so read the lock. */
static int try_password(struct gaslink_dev *dev, const u8 *password, u32 *locked)
{
	gl_request(dev, TRY_PASSWORD, password, GL_PASSWORD_SIZE, 0);

	return gl_get_bits(dev, "locked", locked);
}

static int unlock(struct gaslink_dev *dev)
{
	u32 enabled = 0, locked;
	int ret = dev->has_password ? gl_get_bits(dev, "password_enabled", &enabled) : 0;

	if (!enabled)
		return ret;

	dev->unlocked = true;
	ret = try_password(dev, dev->password, &locked);
	if (ret || !locked)
		return ret;

	dev->unlocked = false;
	return gl_fail(EKEYREJECTED, "the password is wrong");
}

/* The detector locks itself only after five minutes with no request, which polling prevents. */
static int lock_again(struct gaslink_dev *dev)
{
	u8 wrong[GL_PASSWORD_SIZE];
	int ret = 0;

	/* No password has control characters. */
	memset(wrong, 1, sizeof(wrong));
	for (int i = 0; i < LOCK_TRIES; i++) {
		u32 locked, enabled;

		ret = try_password(dev, wrong, &locked);
		if (!ret &&
		    (locked || (!gl_get_bits(dev, "password_enabled", &enabled) && !enabled)))
			return 0;
	}

	return ret ?: gl_fail(EIO, "a wrong password does not lock the instrument");
}

static void after(struct gaslink_dev *dev, int result)
{
	const struct gaslink_xfer *xfer = &dev->xfer;

	/* After a reset the detector is silent, and then locked. */
	if (xfer->command == RESET && !result)
		dev->unlocked = false;

	/* A new password leaves the detector unlocked. */
	if (xfer->command != WRITE_PASSWORD || xfer->len <= GL_PASSWORD_SIZE || gl_refused(result))
		return;
	if (!result) {
		dev->has_password = xfer->data[0];
		memcpy(dev->password, xfer->data + 1, GL_PASSWORD_SIZE);
	}
	dev->unlocked = dev->unlocks && (result || dev->has_password);
}

const struct gl_instrument gl_xgardiq = {
	.model = &gaslink_model_xgardiq,
	.description = "Crowcon XgardIQ gas detector",
	.tables = { gl_hart_universal, gl_hart_common, table },
	.meanings = meanings,
	.alarms = { "alarm1_level", "alarm2_level" },
	.alarms_off = { "alarm1_off_level", "alarm2_off_level" },
	.procedures = {
		&gl_xgardiq_zero, &gl_xgardiq_calibrate, &gl_xgardiq_bump, &gl_xgardiq_loop_test,
	},
	.read = read_image,
	.write = gl_hart_write,
	.gas = gl_get_named_gas,
	.check = check,
	.after = after,
	.unlock = unlock,
	.lock = lock_again,
};
