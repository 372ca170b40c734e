// SPDX-License-Identifier: BSD-2-Clause
/* What can be set on an XgardIQ. */

#include "xgardiq.h"

#define HYSTERESIS	0.02

static void follow_level(struct iq_alarm *alarm)
{
	alarm->off = alarm->on * (alarm->falling ? 1 + HYSTERESIS : 1 - HYSTERESIS);
}

static void alarm1_changed(struct instrument *inst)
{
	follow_level(&to_iq(to_hart(inst))->alarms[0]);
}

static void alarm2_changed(struct instrument *inst)
{
	follow_level(&to_iq(to_hart(inst))->alarms[1]);
}

static void range_changed(struct instrument *inst)
{
	struct xgardiq *iq = to_iq(to_hart(inst));

	iq->hart.upper_limit = iq->range;
	iq->hart.upper_range = iq->range;
	iq->calibration_level = iq->range / 2;
}

static void password_changed(struct instrument *inst)
{
	struct xgardiq *iq = to_iq(to_hart(inst));

	iq->password_enabled = iq->password[0];
	iq->locked = iq->password_enabled;
}

static void lock_changed(struct instrument *inst)
{
	to_iq(to_hart(inst))->last_request = inst->clock;
}

static void inhibit_changed(struct instrument *inst)
{
	to_iq(to_hart(inst))->inhibit_since = inst->clock;
}

#define NAMED(...)		KEY(struct xgardiq, __VA_ARGS__)
#define IQ(member, ...)		NAMED(member, #member, __VA_ARGS__)

const struct key sim_iq_keys[] = {
	{ NAMED(cell.gas, "gas", REAL, "0", "applied to the sensor, in its unit") },
	{ SENSOR_KEYS("", struct xgardiq, cell) },
	{ IQ(reading, REAL, "auto", "overrides what it reads") },
	{ IQ(gas_unsuppressed, REAL, "auto", "overrides QV") },
	{ IQ(measured, REAL, NULL, "what it reads now"), .read_only = true },
	{ IQ(obscuration, REAL, "0", "%; only an infrared sensor reports it") },
	{ IQ(supply, REAL, "24", "V; a fault outside 14 to 32") },
	{ IQ(sensor_temp, REAL, "21", "degC; a warning outside -40 to 75") },
	{ IQ(transmitter_temp, REAL, "26", "degC; likewise") },
	{ IQ(range, REAL, "100", "the sensor's; also sets the output's"), .min = 0.001, .max = 1e7,
	  .changed = range_changed },
	{ IQ(unit, CHOICE, "ppm", "the sensor's"), .choices = "ppm|ppb|%vol|%LEL" },
	{ IQ(sensor, CHOICE, "toxic", "technology"),
	  .choices = "none|toxic|oxygen|biased|pellistor|ir|mos|pid|irmax" },
	{ IQ(gas_name, TEXT, "H2S", "in commands 131 and 140") },
	{ IQ(serial_number, TEXT, "SIM-IQ-0001", "the transmitter's") },
	{ IQ(sensor_serial, TEXT, "SIM-SM-0001", "the sensor's") },
	{ IQ(firmware_version, TEXT, "V1 i1.01", "the transmitter's") },
	{ IQ(sensor_version, TEXT, "V4 i2.05", "the sensor's") },
	{ IQ(display_version, TEXT, "V2 i1.04", "the display's") },
	{ IQ(id_string, TEXT, NULL, "in command 141") },
	{ IQ(relays, FLAG, "1", "the relay module is fitted") },
	{ IQ(status_length, UINT, "10", "bytes in command 156"), .min = 10, .max = 11 },
	{ IQ(bad_alarm_code, UINT, "2", "how command 139 refuses bad data"), .min = 2, .max = 3 },
	{ IQ(safety, BYTES, NULL, "bits added to the first two bytes of command 156") },
	{ IQ(sensor_failure, FLAG, NULL, "a fault") },
	{ IQ(calibration_required, FLAG, NULL, "a warning, and what a zero then answers") },
	{ IQ(calibration_due, FLAG, NULL, "a reminder") },
	{ IQ(bump_due, FLAG, NULL, "a reminder") },
	{ IQ(clock_lost, FLAG, NULL, "a reminder, until the clock is set") },
	{ IQ(calibration_date, REAL, "4102358400", "when due, in s since 1970"), .max = 5e9 },
	{ IQ(bump_date, REAL, "4102358400", "when due, in s since 1970"), .max = 5e9 },
	{ NAMED(alarms[0].on, "alarm1_level", REAL, "20", "where it sets"),
	  .changed = alarm1_changed },
	{ NAMED(alarms[0].falling, "alarm1_falling", FLAG, NULL, "as for oxygen"),
	  .changed = alarm1_changed },
	{ NAMED(alarms[0].off, "alarm1_off", REAL, "19.5", "where it clears; follows the level") },
	{ NAMED(alarms[0].on_delay, "alarm1_on_delay", UINT, NULL, "s"), .max = 300 },
	{ NAMED(alarms[0].off_delay, "alarm1_off_delay", UINT, NULL, "s"), .max = 300 },
	{ NAMED(alarms[0].latching, "alarm1_latching", FLAG, NULL, "holds until acknowledged") },
	{ NAMED(alarms[0].energised, "alarm1_energised", FLAG, NULL, "its relay") },
	{ NAMED(alarms[0].active, "alarm1", FLAG, NULL, "in alarm"), .read_only = true },
	{ NAMED(alarms[1].on, "alarm2_level", REAL, "40", "where it sets"),
	  .changed = alarm2_changed },
	{ NAMED(alarms[1].falling, "alarm2_falling", FLAG, NULL, "as for oxygen"),
	  .changed = alarm2_changed },
	{ NAMED(alarms[1].off, "alarm2_off", REAL, "39", "where it clears; follows the level") },
	{ NAMED(alarms[1].on_delay, "alarm2_on_delay", UINT, NULL, "s"), .max = 300 },
	{ NAMED(alarms[1].off_delay, "alarm2_off_delay", UINT, NULL, "s"), .max = 300 },
	{ NAMED(alarms[1].latching, "alarm2_latching", FLAG, NULL, "holds until acknowledged") },
	{ NAMED(alarms[1].energised, "alarm2_energised", FLAG, NULL, "its relay") },
	{ NAMED(alarms[1].active, "alarm2", FLAG, NULL, "in alarm"), .read_only = true },
	{ NAMED(levels, "output_levels", BYTES, "00010301", "as in command 144") },
	{ IQ(suppression, CHOICE, NULL, "of 0, 1, 2 or 3 % of the range about clean air"),
	  .choices = "none|light|medium|heavy" },
	{ IQ(relay_test, UINT, NULL, "as in command 155"), .max = 6 },
	{ IQ(inhibited, FLAG, NULL, "by command 128; it lapses"), .changed = inhibit_changed },
	{ NAMED(saver_enabled, "pellistor_saver", FLAG, "1", "command 150 has left it on") },
	{ IQ(password, TEXT, NULL, "setting it also enables it and locks"),
	  .changed = password_changed },
	{ IQ(password_enabled, FLAG, NULL, "as in command 134") },
	{ IQ(locked, FLAG, NULL, "as in command 136"), .changed = lock_changed },
	{ NAMED(cross_count, "cross_gases", UINT, NULL, "how many are defined"), .max = 2 },
	{ IQ(cross_gas, UINT, NULL, "chosen by command 157"), .max = 2 },
	{ NAMED(cross[0].name, "cross1_name", TEXT, "C3H8", "in command 140") },
	{ NAMED(cross[0].level, "cross1_level", REAL, "50", "its calibration level") },
	{ NAMED(cross[0].factor, "cross1_factor", REAL, "1.25", "multiplies QV"),
	  .min = 0.01, .max = 100 },
	{ NAMED(cross[1].name, "cross2_name", TEXT, "C5H12", "in command 140") },
	{ NAMED(cross[1].level, "cross2_level", REAL, "40", "its calibration level") },
	{ NAMED(cross[1].factor, "cross2_factor", REAL, "2", "multiplies QV"),
	  .min = 0.01, .max = 100 },
	{ NAMED(zero.time, "zero_time", REAL, "5", "s"), .max = 3600 },
	{ NAMED(zero.forced_result, "zero_result", UINT, NULL, "forces a response code"),
	  .max = 127 },
	{ NAMED(calibration.time, "calibration_time", REAL, "10", "s"), .max = 3600 },
	{ NAMED(calibration.forced_result, "calibration_result", UINT, NULL,
		"forces a response code"), .max = 127 },
	{ IQ(calibration_level, REAL, "50", "the default, in command 131") },
	{ IQ(sensitivity, REAL, "100", "%, in command 131") },
	{ NAMED(quality, "sensitivity_quality", CHOICE, "ok", "in command 131"),
	  .choices = "low|high|ok" },
	{ NAMED(bump.response_time, "bump_response_time", UINT, "30", "s to wait for gas"),
	  .min = 5, .max = 300 },
	{ NAMED(bump.test_time, "bump_time", UINT, "30", "s of the test"), .min = 5, .max = 300 },
	{ NAMED(bump.purge_time, "bump_purge_time", REAL, "60", "s of the purge"),
	  .max = 3600 },
	{ NAMED(bump.lower, "bump_lower", REAL, "40", "a smart bump's limit") },
	{ NAMED(bump.upper, "bump_upper", REAL, "60", "a smart bump's limit") },
	{ NAMED(bump.forced_result, "bump_result", UINT, NULL, "forces a response code"),
	  .max = 127 },
	{ NAMED(bump.state, "bump_state", UINT, NULL, "as in command 153"), .read_only = true },
	{ IQ(packed_status, FLAG, NULL, "command 48 has its nine bytes with no gap") },
	{ IQ(full_status_in_order, FLAG, NULL, "command 156 has bytes 0 to 7 of command 48") },
	{ IQ(inhibit_holds_pv, FLAG, NULL, "PV is clean air in an inhibit; QV still measures") },
	{ IQ(inhibit_hides_alarms, FLAG, NULL, "command 48 shows no alarm in an inhibit") },
	{ IQ(level_in_percent, FLAG, NULL, "command 130 takes % of the range") },
	{ IQ(cross_name_first, FLAG, NULL, "command 140 has cross gas 1's name before its level") },
	{ IQ(last_relay_test, UINT, "6", "the highest that command 155 takes"), .max = 6 },
	{}
};
