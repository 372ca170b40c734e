// SPDX-License-Identifier: BSD-2-Clause
/* Crowcon XgardIQ. Its commands 135 and 137, which carry the password, are never sent. */

#include "models.h"

#define TEXT_LEN	16
#define UNIT_CELSIUS	32

/* Command 48 */
#define STATUS_HEAD	6
#define STATUS_TAIL_AT	14
#define STATUS_LEN	17
#define PACKED_LEN	9
#define ALARMS		0x06
#define INHIBITED	0x08

/* Command 138 */
#define ALARM_DELAY	8
#define ALARM_RISING	14

/* Command 156 */
#define SAFETY_LEN	2

/* Command 140, from the start of a cross gas */
#define CROSS_AT	34
#define CROSS_SIZE	40
#define CROSS_NAME	4
#define CROSS_UNIT	20
#define CROSS_FACTOR	36
#define MAX_CROSS_GASES	2

static const struct request status = COMMAND(48), sensor = COMMAND(131), names = COMMAND(140);
static const struct request full_status = COMMAND(156), temperatures = COMMAND_WITH(33, 4, 5);
static const struct field pv = { COMMAND(3), 5, F32 };
static const struct field qv = { COMMAND(3), 20, F32 };
static const struct field calibration_level = { COMMAND(131), 0, F32 };
static const struct field range = { COMMAND(131), 4, F32 };

static const struct query queries[] = {
	{ COMMAND(131), 45 },
	{ COMMAND(156), 10 },
	{ COMMAND_WITH(138, 0), 15 },
	{ COMMAND_WITH(138, 1), 15 },
	{ COMMAND_WITH(33, 4, 5), 12 },
	{ COMMAND(140), 114 },
	{ COMMAND(132), 32 },
	{ COMMAND(133), 48 },
	{ COMMAND(134), 1 },
	{ COMMAND(136), 1 },
	{ COMMAND(141), 33 },
	{ COMMAND(143), 4 },
	{ COMMAND(144), 4 },
	{ COMMAND(146), 12 },
	{ COMMAND(148), 1 },
	{ COMMAND(154), 6 },
	{ COMMAND(90), 7 },
	{}
};

static struct field status_byte(struct request request, size_t at)
{
	return (struct field){ request, at, U8 };
}

static enum verdict check_status_layout(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = best_try(heard(d), status);

	if (!e)
		return UNCHECKED;
	if (e->outcome != ANSWERED)
		return differs(f, "Command 48 is not answered.");

	return conclude(e->len >= STATUS_LEN ? AGREES : DIFFERS, f, "The reply has %zu bytes%s.",
			e->len, e->len == PACKED_LEN ? ", apparently without the gap" : "");
}

/* Where command 48 has the status byte @index */
static size_t place_of(const struct diagnosis *d, size_t index)
{
	bool packed = answer_to(heard(d), status)->len < STATUS_LEN;

	return index < STATUS_HEAD || packed ? index : index - STATUS_HEAD + STATUS_TAIL_AT;
}

static enum verdict check_full_status(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	size_t len = answer_to(t, full_status)->len;
	bool tail_set = false;

	if (len != 10 && len != 11)
		return differs(f, "The reply has %zu bytes.", len);
	if (!answer_to(t, status))
		return unchecked(f, "Command 48 was not answered.");

	for (size_t i = 0; i < len - SAFETY_LEN; i++) {
		struct span own = span_of(t, status_byte(full_status, SAFETY_LEN + i));
		struct span other = span_of(t, status_byte(status, place_of(d, i)));

		if (!spans_meet(own, other, 0))
			return differs(f,
				       "Byte %zu of command 156 is %g, but byte %zu of command 48 is %g.",
				       SAFETY_LEN + i, own.high, place_of(d, i), other.high);
		tail_set |= i >= STATUS_HEAD && own.high > 0;
	}
	if (!tail_set)
		return unchecked(f, "The reply has %zu bytes, but no bit is set from byte 14 on.",
				 len);

	return agrees(f, "The reply has %zu bytes, and matches command 48.", len);
}

/* The driver reads command 48 less often while the device status shows nothing. */
static enum verdict check_more_status(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), status);

	if (!(e->data[0] & ALARMS))
		return UNCHECKED;

	return conclude(e->status & (HART_MORE_STATUS | HART_MALFUNCTION) ? AGREES : DIFFERS, f,
			"In this alarm the device status is 0x%02X.", e->status);
}

static enum verdict check_malfunction(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), status);

	if (!(e->status & HART_MALFUNCTION))
		return IRRELEVANT;

	for (size_t i = 0; i < PACKED_LEN; i++)
		if (number_at(e, place_of(d, i), U8) > 0)
			return agrees(f, "The conditions name the cause.");

	return differs(f, "\"Malfunction\" is set, but no bit of command 48 is set.");
}

static bool is_inhibited(const struct diagnosis *d)
{
	/* On a multidrop loop, the same bit means that the current is fixed. */
	return bits_of(d, status_byte(status, 0)) & INHIBITED &&
	       value_of(heard(d), (struct field){ COMMAND(7), 1, U8 }) != 0;
}

static enum verdict compare_gases(const struct diagnosis *d, struct finding *f)
{
	double gas = value_of(heard(d), pv), unsuppressed = value_of(heard(d), qv);
	double slack = value_of(heard(d), range) * SLACK_PERCENT / 100;
	const struct exchange *e = answer_to(heard(d), names);

	if (isnan(gas - unsuppressed + slack))
		return unchecked(f, "A value or the range is missing.");

	append(f->found, FOUND_SIZE, "PV is %g, and QV is %g.", gas, unsuppressed);
	if (fabs(gas - unsuppressed) <= slack)
		return is_inhibited(d) && fabs(gas) <= slack ? UNCHECKED : AGREES;

	for (size_t i = 0; i < MAX_CROSS_GASES; i++)
		if (fabs(gas * number_at(e, CROSS_AT + i * CROSS_SIZE + CROSS_FACTOR, F32) -
			 unsuppressed) <= slack)
			return agrees(f, " Their ratio is the factor of cross gas %zu.", i + 1);

	return DIFFERS;
}

static enum verdict check_gases(const struct diagnosis *d, struct finding *f)
{
	return is_inhibited(d) ? IRRELEVANT : compare_gases(d, f);
}

static enum verdict check_inhibited_gas(const struct diagnosis *d, struct finding *f)
{
	return is_inhibited(d) ? compare_gases(d, f) : UNCHECKED;
}

static enum verdict check_inhibited_alarms(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), (struct request)COMMAND_WITH(138, 0));
	double level = number_at(e, 0, F32), gas = span_of(heard(d), qv).low;

	/* An alarm with a delay may be yet to come. */
	if (!is_inhibited(d) || number_at(e, ALARM_RISING, U8) != 1 ||
	    number_at(e, ALARM_DELAY, U16) != 0 || !(gas > level))
		return UNCHECKED;

	return conclude(bits_of(d, status_byte(status, 0)) & ALARMS ? AGREES : DIFFERS, f,
			"The gas is %g, and alarm 1 is set to %g.", gas, level);
}

static enum verdict check_temperatures(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), temperatures);
	bool fit = e->data[0] == 4 && e->data[1] == UNIT_CELSIUS && e->data[6] == 5 &&
		   e->data[7] == UNIT_CELSIUS;

	return conclude(fit ? AGREES : DIFFERS, f, "The values are %g and %g, in the unit code %u.",
			number_at(e, 2, F32), number_at(e, 8, F32), e->data[1]);
}

/* The library goes by the same sign: a name's padding, and then the first byte of a float. */
static bool has_name_first(const struct exchange *e)
{
	size_t end = CROSS_AT + TEXT_LEN;

	return number_at(e, end - 2, U8) <= ' ' && number_at(e, end - 1, U8) <= ' ' &&
	       number_at(e, end, U8) > ' ';
}

static enum verdict check_gas_names(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = answer_to(heard(d), names);
	char name[TEXT_LEN + 1], unit[TEXT_LEN + 1];
	double count = number_at(e, 2 * TEXT_LEN, U16);

	if (!text_at(e, 0, TEXT_LEN, name) || !text_at(e, TEXT_LEN, TEXT_LEN, unit) ||
	    count > MAX_CROSS_GASES)
		return differs(f, "The reply gives the gas \"%s\" and %g cross gases.", name,
			       count);
	if (!count)
		return unchecked(f, "The target gas is %s, and no cross gas is defined.", name);

	for (size_t i = 0; i < (size_t)count; i++) {
		size_t at = CROSS_AT + i * CROSS_SIZE;
		bool swapped = !i && has_name_first(e);
		double level = number_at(e, swapped ? at + TEXT_LEN : at, F32);
		double factor = number_at(e, at + CROSS_FACTOR, F32);
		bool fit = text_at(e, swapped ? at : at + CROSS_NAME, TEXT_LEN, name);

		fit = text_at(e, at + CROSS_UNIT, TEXT_LEN, unit) && fit;
		append(f->found, FOUND_SIZE,
		       "%sCross gas %zu reads as \"%s\", %g \"%s\", factor %g.",
		       i ? " " : "", i + 1, name, level, unit, factor);
		if (!fit || !(level > 0.001 && level < 1e6 && factor > 0.001 && factor < 1000))
			return DIFFERS;
	}

	return has_name_first(e) ? variant(f, " Cross gas 1 has its name before its level.") :
				   AGREES;
}

static enum verdict check_calibration_unit(const struct diagnosis *d, struct finding *f)
{
	double level = value_of(heard(d), calibration_level), most = value_of(heard(d), range);

	append(f->found, FOUND_SIZE, "The calibration level is %g, in a range of %g.", level,
	       most);
	if (most == 100)
		return agrees(f, " In this range, both units give the same number.");

	return level > most ? DIFFERS : UNCHECKED;
}

static enum verdict check_levels(const struct diagnosis *d, struct finding *f)
{
	const double levels[] = {
		value_of(heard(d), (struct field){ COMMAND_WITH(138, 0), 0, F32 }),
		value_of(heard(d), (struct field){ COMMAND_WITH(138, 1), 0, F32 }),
	};

	return judge_levels(f, levels, value_of(heard(d), range));
}

static enum verdict check_sensor_text(const struct diagnosis *d, struct finding *f)
{
	char name[TEXT_LEN + 1];
	bool named = text_at(answer_to(heard(d), sensor), 8, TEXT_LEN, name);

	return named ? agrees(f, "The gas is %s.", name) :
		       conclude(*name ? DIFFERS : UNCHECKED, f, "The name reads \"%s\".", name);
}

#define BUMP_AFTERWARDS	"After the first calibration, check the reading with a bump test."
#define END_INHIBIT	"When the gas has cleared, end the inhibit."

static const struct check checks[] = {
	{ "status_layout", "Command 48 has its status in bytes 0 to 5 and 14 to 16.",
	  check_status_layout,
	  .advice =
	  "Alarms and faults come from these bytes. Raise each alarm with test gas, and check that \"gasctl status\" shows it.",
	},
	{ "full_status",
	  "Command 156 has 10 or 11 bytes, and repeats command 48's bytes 0 to 5 and from 14 on.",
	  check_full_status, { COMMAND(156) },
	  "Use the setting more_status instead of full_status. If command 48 is not answered either, conditions are wrong.",
	  "Run diagnose again while a calibration is due." },
	{ "more_status", "An alarm shows in the device status.", check_more_status, { COMMAND(48) },
	  "An alarm can be reported 5 s late, or 15 s on a busy loop. " DO_NOT_RELY,
	  "Run diagnose again with test gas above alarm 1." },
	{ "malfunction", "Command 48 explains the status bit \"malfunction\".", check_malfunction,
	  { COMMAND(48) },
	  "The instrument may be in a fault that gaslink misses. Look at its display." },
	{ "unsuppressed_gas", "PV and QV are the same gas value, apart from zero suppression.",
	  check_gases, { COMMAND(3) },
	  "Compare both values with the display. Gas may be withheld while they disagree." },
	{ "inhibited_gas", "PV follows the gas while the outputs are inhibited.",
	  check_inhibited_gas, { COMMAND(3) },
	  "While the detector is inhibited, do not use the channel gas. gas_unsuppressed follows the gas, but is withheld if the two differ widely.",
	  "Inhibit the detector, apply test gas, and run diagnose again. " END_INHIBIT },
	{ "inhibited_alarms", "Command 48 shows alarms while the outputs are inhibited.",
	  check_inhibited_alarms, { COMMAND(48) },
	  "While the detector is inhibited, watch the gas value, because alarms are not shown.",
	  "Inhibit the detector, apply test gas above alarm 1, and run diagnose again. "
	  END_INHIBIT },
	HART_CURRENT_CHECK,
	{ "gas_name", "Command 131 names the sensor's gas.", check_sensor_text, { COMMAND(131) },
	  "The range and the unit in that reply may be misread too.",
	  "Fit a sensor, and run diagnose again." },
	{ "gas_unit", "The gas is in ppm, ppb, %vol or %LEL.", check_gas_unit,
	  .advice = "The gas is given as a plain number, and not as a concentration." },
	{ "alarm_levels", "Alarm levels are in the unit of the gas.", check_levels,
	  .advice = "Compare the levels with the instrument's menu before you change one." },
	{ "temperatures", "The temperatures are device variables 4 and 5, in °C.",
	  check_temperatures, { COMMAND_WITH(33, 4, 5), 8, F32 },
	  "Do not use sensor_temp and transmitter_temp." },
	{ "cross_gases", "Command 140 has each cross gas as level, name, unit and factor.",
	  check_gas_names, { COMMAND(140), 32, U16 },
	  "The settings cross1_* and cross2_* are wrong. Do not test or calibrate with a cross gas.",
	  "Run diagnose again with a sensor that has cross gases, such as a pellistor." },
	{ "calibration_unit", "Command 130 takes its level in the sensor's unit, not in percent.",
	  check_calibration_unit, { COMMAND(131), 4, F32 },
	  "The level looks like a percent. Calibrate at the instrument's menu, not with gasctl.",
	  BUMP_AFTERWARDS },
	{ "relay_test", "Value 6 of command 155 makes the fault relay inactive.",
	  .confirm =
	  "Run \"gasctl do relay_test no_fault\", and look at the relay. Then run \"gasctl do relay_test off\".",
	},
	{ "password_lock", "Command 137 unlocks the detector, and a wrong password locks it again.",
	  .confirm =
	  "With a password set, change a setting. \"gasctl get locked\" must then show on." },
	{ "inhibit_lapse", "An inhibit and a fixed current lapse after 15 minutes.",
	  .confirm =
	  "Run \"gasctl do inhibit on\". After 15 minutes, \"gasctl status\" must show the state ok. Otherwise run \"gasctl do inhibit off\".",
	},
	{ "restart",
	  "After power-on the detector is silent for about 5 s, then shows \"initialising\".",
	  .confirm =
	  "Cycle the power while \"gasctl watch\" runs. The state must be offline, then warming-up, then ok.",
	},
	{}
};

const struct plan xgardiq_plan = {
	.model = "xgardiq",
	.turnaround_ms = 256,
	.queries = { hart_queries, queries },
	.checks = { hart_checks, checks },
};
