// SPDX-License-Identifier: BSD-2-Clause
/* The keys of an XgardIQ. */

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

static void saver_changed(struct instrument *inst)
{
	to_iq(to_hart(inst))->saver_since = inst->clock;
}

#define NAMED(...)		KEY(struct xgardiq, __VA_ARGS__)
#define IQ(member, ...)		NAMED(member, #member, __VA_ARGS__)

const struct key sim_iq_keys[] = {
	{ NAMED(cell.gas, "gas", REAL, "0", "gas applied to the sensor, in the sensor's unit") },
	{ SENSOR_KEYS("", struct xgardiq, cell) },
	{ IQ(reading, REAL, "auto",
	     "overrides the sensor's reading, in the sensor's unit; nan for no override") },
	{ IQ(gas_unsuppressed, REAL, "auto",
	     "overrides QV, in the sensor's unit; nan for no override") },
	{ IQ(measured, REAL, NULL, "reading after zero suppression, in the sensor's unit"),
	  .read_only = true },
	{ IQ(obscuration, REAL, "0", "obscuration of an infrared sensor, in %; a fault from 90") },
	{ IQ(supply, REAL, "24", "supply voltage, in V; a fault outside 14 to 32") },
	{ IQ(sensor_temp, REAL, "21", "sensor temperature, in degC; a warning outside -40 to 75") },
	{ IQ(transmitter_temp, REAL, "26",
	     "transmitter temperature, in degC; a warning outside -40 to 75") },
	{ IQ(range, REAL, "100",
	     "range, in the sensor's unit; also sets upper_range and calibration_level"),
	  .min = 0.001, .max = 1e7, .changed = range_changed },
	{ IQ(unit, CHOICE, "ppm", "the sensor's unit"), .choices = "ppm|ppb|%vol|%LEL" },
	{ IQ(sensor, CHOICE, "toxic", "type of the sensor"),
	  .choices = "none|toxic|oxygen|biased|pellistor|ir|mos|pid|irmax" },
	{ IQ(gas_name, TEXT, "H2S", "name of the gas, in commands 131 and 140") },
	{ IQ(serial_number, TEXT, "SIM-IQ-0001", "serial number of the transmitter") },
	{ IQ(sensor_serial, TEXT, "SIM-SM-0001", "serial number of the sensor") },
	{ IQ(firmware_version, TEXT, "V1 i1.01", "firmware version of the transmitter") },
	{ IQ(sensor_version, TEXT, "V4 i2.05", "firmware version of the sensor") },
	{ IQ(display_version, TEXT, "V2 i1.04", "firmware version of the display") },
	{ IQ(id_string, TEXT, NULL, "identification text of command 141") },
	{ IQ(relays, FLAG, "1", "1: the relay module is fitted") },
	{ IQ(status_length, UINT, "10",
	     "length of the data of command 156, in bytes; 11 adds the ninth status byte"),
	  .min = 10, .max = 11 },
	{ IQ(bad_alarm_code, UINT, "2",
	     "response code with which command 139 refuses bad data: 2 or 3"), .min = 2, .max = 3 },
	{ IQ(safety, BYTES, NULL,
	     "bits forced to 1 in the first two bytes of command 156, in hex") },
	{ IQ(sensor_failure, FLAG, NULL, "1: the sensor has failed, which is a fault") },
	{ IQ(calibration_required, FLAG, NULL,
	     "1: warns that a calibration is required; a zero then gives code 14") },
	{ IQ(calibration_due, FLAG, NULL,
	     "1: reports that a calibration is due, whatever the date") },
	{ IQ(bump_due, FLAG, NULL, "1: reports that a bump test is due, whatever the date") },
	{ IQ(clock_lost, FLAG, NULL,
	     "1: reports that the time was lost; setting the clock clears the flag") },
	{ IQ(calibration_date, REAL, "4102358400",
	     "due date of the next calibration, in s since 1970"), .max = 5e9 },
	{ IQ(bump_date, REAL, "4102358400", "due date of the next bump test, in s since 1970"),
	  .max = 5e9 },
	{ NAMED(alarms[0].on, "alarm1_level", REAL, "20",
		"reading that sets the alarm, in the sensor's unit"), .changed = alarm1_changed },
	{ NAMED(alarms[0].falling, "alarm1_falling", FLAG, NULL,
		"1: the alarm sets when the gas falls to the level, as for oxygen"),
	  .changed = alarm1_changed },
	{ NAMED(alarms[0].off, "alarm1_off", REAL, "19.5",
		"reading that clears the alarm; a new level puts it 2 % from that level") },
	{ NAMED(alarms[0].on_delay, "alarm1_on_delay", UINT, NULL,
		"delay before the alarm sets, in s"), .max = 300 },
	{ NAMED(alarms[0].off_delay, "alarm1_off_delay", UINT, NULL,
		"delay before the alarm clears, in s"), .max = 300 },
	{ NAMED(alarms[0].latching, "alarm1_latching", FLAG, NULL,
		"1: the alarm stays set until command 152 acknowledges it") },
	{ NAMED(alarms[0].energised, "alarm1_energised", FLAG, NULL,
		"1: the alarm's relay is normally energised") },
	{ NAMED(alarms[0].active, "alarm1", FLAG, NULL, "1 while the alarm is set"),
	  .read_only = true },
	{ NAMED(alarms[1].on, "alarm2_level", REAL, "40",
		"reading that sets the alarm, in the sensor's unit"), .changed = alarm2_changed },
	{ NAMED(alarms[1].falling, "alarm2_falling", FLAG, NULL,
		"1: the alarm sets when the gas falls to the level, as for oxygen"),
	  .changed = alarm2_changed },
	{ NAMED(alarms[1].off, "alarm2_off", REAL, "39",
		"reading that clears the alarm; a new level puts it 2 % from that level") },
	{ NAMED(alarms[1].on_delay, "alarm2_on_delay", UINT, NULL,
		"delay before the alarm sets, in s"), .max = 300 },
	{ NAMED(alarms[1].off_delay, "alarm2_off_delay", UINT, NULL,
		"delay before the alarm clears, in s"), .max = 300 },
	{ NAMED(alarms[1].latching, "alarm2_latching", FLAG, NULL,
		"1: the alarm stays set until command 152 acknowledges it") },
	{ NAMED(alarms[1].energised, "alarm2_energised", FLAG, NULL,
		"1: the alarm's relay is normally energised") },
	{ NAMED(alarms[1].active, "alarm2", FLAG, NULL, "1 while the alarm is set"),
	  .read_only = true },
	{ NAMED(levels, "output_levels", BYTES, "00010301",
		"current codes of command 144, in hex: fault, warning, inhibit, power-on") },
	{ IQ(suppression, CHOICE, NULL,
	     "zero suppression of 0, 1, 2 or 3 % of the range around clean air"),
	  .choices = "none|light|medium|heavy" },
	{ IQ(relay_test, UINT, NULL,
	     "relay test of command 155: 0 none, 1 to 4 alarm relays, 5 and 6 fault relay"),
	  .max = 6 },
	{ IQ(inhibited, FLAG, NULL,
	     "1: inhibited as by command 128; the inhibit ends after 15 minutes"),
	  .changed = inhibit_changed },
	{ NAMED(saver_enabled, "pellistor_saver", FLAG, "1",
		"1: the pellistor saver is enabled; command 150 switches it"),
	  .changed = saver_changed },
	{ IQ(password, TEXT, NULL, "password; setting one also sets password_enabled and locked"),
	  .changed = password_changed },
	{ IQ(password_enabled, FLAG, NULL,
	     "1: password protection is enabled, as command 134 reports") },
	{ IQ(locked, FLAG, NULL,
	     "1: if password_enabled is 1, writes are refused until command 137 unlocks"),
	  .changed = lock_changed },
	{ NAMED(cross_count, "cross_gases", UINT, NULL,
		"number of cross-calibration gases that are defined, 0 to 2"), .max = 2 },
	{ IQ(cross_gas, UINT, NULL, "cross gas that is selected, as by command 157; 0 for none"),
	  .max = 2 },
	{ NAMED(cross[0].name, "cross1_name", TEXT, "C3H8",
		"name of the cross gas, in command 140") },
	{ NAMED(cross[0].level, "cross1_level", REAL, "50",
		"calibration level of the cross gas, in the sensor's unit") },
	{ NAMED(cross[0].factor, "cross1_factor", REAL, "1.25",
		"factor on QV while the cross gas is selected"), .min = 0.01, .max = 100 },
	{ NAMED(cross[1].name, "cross2_name", TEXT, "C5H12",
		"name of the cross gas, in command 140") },
	{ NAMED(cross[1].level, "cross2_level", REAL, "40",
		"calibration level of the cross gas, in the sensor's unit") },
	{ NAMED(cross[1].factor, "cross2_factor", REAL, "2",
		"factor on QV while the cross gas is selected"), .min = 0.01, .max = 100 },
	{ NAMED(zero.time, "zero_time", REAL, "5", "duration of a zero, in s"), .max = 3600 },
	{ NAMED(zero.forced_result, "zero_result", UINT, NULL,
		"forces the response code of each zero; 0 forces none"), .max = 127 },
	{ NAMED(calibration.time, "calibration_time", REAL, "10",
		"duration of a calibration, in s"), .max = 3600 },
	{ NAMED(calibration.forced_result, "calibration_result", UINT, NULL,
		"forces the response code of each calibration; 0 forces none"), .max = 127 },
	{ IQ(calibration_level, REAL, "50",
	     "default calibration level of command 131, in the sensor's unit") },
	{ IQ(sensitivity, REAL, "100",
	     "sensitivity that command 131 reports, in %; does not change the reading") },
	{ NAMED(quality, "sensitivity_quality", CHOICE, "ok",
		"quality of the sensitivity, as command 131 reports it"),
	  .choices = "low|high|ok" },
	{ NAMED(bump.response_time, "bump_response_time", UINT, "30",
		"time that a bump test waits for gas, in s"), .min = 5, .max = 300 },
	{ NAMED(bump.test_time, "bump_time", UINT, "30",
		"duration of a bump test after the gas has arrived, in s"), .min = 5, .max = 300 },
	{ NAMED(bump.purge_time, "bump_purge_time", REAL, "60",
		"duration of the purge after a bump test, in s"), .max = 3600 },
	{ NAMED(bump.lower, "bump_lower", REAL, "40",
		"lowest reading that passes a smart bump test, in the sensor's unit") },
	{ NAMED(bump.upper, "bump_upper", REAL, "60",
		"highest reading that passes a smart bump test, in the sensor's unit") },
	{ NAMED(bump.forced_result, "bump_result", UINT, NULL,
		"forces the response code of each bump test that sees gas; 0 forces none"),
	  .max = 127 },
	{ NAMED(bump.state, "bump_state", UINT, NULL,
		"bump test: 0 idle, 1 waiting, 2 testing, 3 passed, 4 failed, 5 no gas came"),
	  .read_only = true },
	{ IQ(packed_status, FLAG, NULL, "1: command 48 has nine bytes, with no gap after byte 5") },
	{ IQ(full_status_in_order, FLAG, NULL,
	     "1: command 156 has bytes 0 to 7 of command 48, not 0 to 5, 14 and 15") },
	{ IQ(inhibit_holds_pv, FLAG, NULL,
	     "1: PV shows clean air during an inhibit; QV still measures") },
	{ IQ(inhibit_hides_alarms, FLAG, NULL, "1: command 48 shows no alarm during an inhibit") },
	{ IQ(level_in_percent, FLAG, NULL,
	     "1: command 130 takes its level in % of the range, not in the sensor's unit") },
	{ IQ(cross_name_first, FLAG, NULL,
	     "1: command 140 has the name of cross gas 1 before its level") },
	{ IQ(last_relay_test, UINT, "6",
	     "highest relay test that command 155 accepts; 5 refuses test 6"), .max = 6 },
	{}
};
