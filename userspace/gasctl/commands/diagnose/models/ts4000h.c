// SPDX-License-Identifier: BSD-2-Clause
/* General Monitors TS4000H. Its logs are read at whatever index is set, since 154 is a write. */

#include "models.h"

#define OXYGEN		1

#define MODE_RUN	0x0001
#define MODE_WARNING	0x0002
#define MODE_ALARM	0x0004
#define MODE_OK_ERROR	0x0200
#define KNOWN_MODES	0x1fff

#define ERROR_FAULT	0x2000
#define ERROR_WARNING	0x4000
#define ERROR_ALARM	0x8000

#define LOG_LEN		14
/* Below this percent of scale, rounding could explain any ppm value. */
#define SOME_PERCENT	2

static const struct field mode = { COMMAND(163), 0, U16 };
static const struct field current = { COMMAND(163), 4, F32 };
static const struct field priority_fault = { COMMAND(163), 8, U16 };
static const struct field errors = { COMMAND(163), 10, U16 };
static const struct field alarm_state = { COMMAND(163), 12, U8 };
static const struct field warning_state = { COMMAND(163), 13, U8 };
static const struct field percent = { COMMAND(163), 17, S8 };
static const struct field ppm = { COMMAND(163), 18, F32 };
static const struct field ppm_bits = { COMMAND(163), 18, U32 };
static const struct field sensor = { COMMAND(165), 0, U8 };
static const struct field full_scale = { COMMAND(165), 2, U32 };
static const struct field current_range = { COMMAND(165), 24, U8 };
static const struct field pv = { COMMAND(1), 1, F32 };

static const struct query queries[] = {
	{ COMMAND(163), 22, .again = true },
	{ COMMAND(165), 25 },
	{ COMMAND(164), 8 },
	{ COMMAND(143), 10 },
	{ COMMAND(150), 6 },
	{ COMMAND(152), 4 },
	{ COMMAND(155), 1 },
	{ COMMAND(145), 10 },
	{ COMMAND(146), 10 },
	{ COMMAND(147), 12 },
	{ COMMAND(148), 14 },
	{ COMMAND(156), 11 },
	{}
};

static bool is_running(const struct diagnosis *d)
{
	return !(bits_of(d, mode) & ~(MODE_RUN | MODE_WARNING | MODE_ALARM | MODE_OK_ERROR));
}

static enum verdict check_mode(const struct diagnosis *d, struct finding *f)
{
	unsigned int bits = bits_of(d, mode);

	return conclude(bits && !(bits & ~KNOWN_MODES) ? AGREES : DIFFERS, f,
			"The value is 0x%04X.", bits);
}

static enum verdict check_error_word(const struct diagnosis *d, struct finding *f)
{
	unsigned int word = bits_of(d, errors), cause = bits_of(d, priority_fault);
	unsigned int expected = (bits_of(d, alarm_state) ? ERROR_ALARM : 0) |
				(bits_of(d, warning_state) ? ERROR_WARNING : 0) |
				(cause ? ERROR_FAULT : 0);

	if (!word && !expected)
		return unchecked(f, "There is no alarm or fault now.");

	append(f->found, FOUND_SIZE,
	       "The word is 0x%04X, with mode 0x%04X and priority fault 0x%04X.",
	       word, bits_of(d, mode), cause);
	if ((word & (ERROR_ALARM | ERROR_WARNING | ERROR_FAULT)) == expected && expected)
		return AGREES;
	if (word == cause)
		return differs(f, " The word may hold the F codes.");
	if (expected && (word & (expected >> 8)) == expected >> 8)
		return differs(f, " The two bytes seem to be swapped.");

	return DIFFERS;
}

static enum verdict check_ppm(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	double range = value_of(t, full_scale), part = value_of(t, percent);
	double expected = part * range / 100, slack = range * SLACK_PERCENT / 100;
	double real = value_of(t, ppm), whole = value_of(t, ppm_bits);

	if (value_of(t, sensor) == OXYGEN)
		return conclude(whole == 0 ? AGREES : DIFFERS, f,
				"For this oxygen sensor the value is %g, at %g %% of scale.", real,
				part);
	if (isnan(range) || !is_running(d) || (fabs(part) < SOME_PERCENT && fabs(real) < slack))
		return unchecked(f, "The detector shows no gas now.");

	append(f->found, FOUND_SIZE, "At %g %% of %g ppm the field reads %g as a float", part,
	       range, real);
	if (fpclassify((float)real) == FP_SUBNORMAL)
		return differs(f, ", and %.0f as an integer.", whole);
	/* The percent is one byte, so it saturates before the ppm value does. */
	if (part >= 100 && real >= range)
		return agrees(f, ".");

	return conclude(real && fabs(real - expected) <= slack ? AGREES : DIFFERS, f, ".");
}

static enum verdict check_pv(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	double range = value_of(t, (struct field){ COMMAND(15), 3, F32 });
	struct span gas = scaled(span_of(t, percent), range / 100, 0);
	double value = value_of(t, pv);

	if (isnan(gas.low) || !is_running(d))
		return unchecked(f, "The detector is not measuring now.");
	if (value == value_of(t, mode) && !spans_meet(span_of(t, pv), gas, range / 200))
		return variant(f, "PV holds the mode. Gas is taken from command 163.");
	if (value_of(t, percent) >= 100 && value >= range)
		return agrees(f, "PV is %g.", value);

	return conclude(spans_meet(span_of(t, pv), gas, range * SLACK_PERCENT / 100) ? AGREES :
			DIFFERS, f, "PV is %g, and the percent of scale gives %g.", value,
			gas.high);
}

static enum verdict check_output(const struct diagnosis *d, struct finding *f)
{
	if (!is_running(d) || bits_of(d, priority_fault) ||
	    answer_to(heard(d), current.request)->status & HART_CURRENT_FIXED)
		return unchecked(f, "The current does not follow the gas now.");

	return judge_current(f, span_of(heard(d), current), span_of(heard(d), percent));
}

static enum verdict check_current_range(const struct diagnosis *d, struct finding *f)
{
	return is_running(d) ? UNCHECKED : judge_signal_current(f, value_of(heard(d), current),
								bits_of(d, current_range));
}

static enum verdict check_levels(const struct diagnosis *d, struct finding *f)
{
	const double levels[] = {
		value_of(heard(d), (struct field){ COMMAND(165), 9, U8 }),
		value_of(heard(d), (struct field){ COMMAND(165), 6, U8 }),
	};

	return judge_levels(f, levels, 100);
}

static enum verdict check_supply(const struct diagnosis *d, struct finding *f)
{
	double volts = value_of(heard(d), (struct field){ COMMAND(164), 2, F32 });

	return conclude(volts > 5 && volts < 60 ? AGREES : DIFFERS, f, "The value is %g.", volts);
}

static enum verdict check_log(const struct diagnosis *d, struct finding *f)
{
	size_t len = answer_to(heard(d), (struct request)COMMAND(148))->len;

	if (len == 1 + LOG_LEN)
		return variant(f, "The record has %zu bytes, so its first byte is skipped.", len);

	return conclude(len == LOG_LEN ? AGREES : DIFFERS, f, "The record has %zu bytes.", len);
}

static const struct check checks[] = {
	{ "mode", "The mode has the bits that the manual lists.", check_mode,
	  { COMMAND(163), 0, U16 },
	  "An unknown mode counts as a fault. Note what the display shows, and report this." },
	{ "error_word", "The error word has alarm, warning and fault in its high byte.",
	  check_error_word, { COMMAND(163), 13, U8 },
	  "gaslink recognises swapped bytes and F codes. With any other layout, conditions have wrong names. Report this.",
	  "Run diagnose again with test gas above the warning level, or with the sensor removed." },
	{ "ppm_field", "Command 163 has the gas as a float in ppm, or 0 for oxygen.", check_ppm,
	  { COMMAND(163), 18, U32 },
	  "The gas value may be imprecise or withheld. Compare it with the display, and report this.",
	  "Run diagnose again with test gas." },
	{ "primary_variable", "While the detector measures, PV is the gas.", check_pv,
	  { COMMAND(1), 1, F32 },
	  "Readings come from command 163, but another HART master will see a wrong value." },
	{ "output_current", "Command 163's current follows its percent of scale.", check_output,
	  { COMMAND(163), 17, S8 }, "Compare the gas with the display. Gas may be withheld.",
	  "Run diagnose again when the instrument measures, with the loop current switched on." },
	{ "current_range", "Current range 0 signals a state at 3.5 mA, and range 1 at 1.25 mA.",
	  check_current_range, { COMMAND(165), 24, U8 },
	  "The setting current_range is inverted. Set it at the instrument's menu.",
	  "Run diagnose again just after power-on." },
	{ "alarm_levels", "Alarm levels are in percent of the range.", check_levels,
	  .advice = "Compare the levels with the instrument's menu before you change one." },
	{ "supply", "The supply is a float in V.", check_supply, { COMMAND(164), 2, U32 },
	  "Do not use the channel supply." },
	{ "log_record", "Command 148's record has no log number before it.", check_log,
	  { COMMAND(148) }, "Times in the maintenance log of gasctl events may be wrong." },
	{ "calibration_level", "Command 190 takes one byte, in percent of the range.",
	  .confirm =
	  "Run \"gasctl set calibration_level=40\". The menu must show 40 % of the range. Then restore the level.",
	},
	{ "mid_alarm_relay", "The middle alarm's two relay bytes are in the manual's order.",
	  .confirm =
	  "Compare \"gasctl get mid_alarm_latching mid_alarm_energised\" with the menu." },
	{ "oxygen_alarms", "Both alarms of an oxygen sensor set as the oxygen falls.",
	  .confirm =
	  "Oxygen sensors only: apply nitrogen. \"gasctl watch\" must show both alarms." },
	{ "gas_check", "Gas is measured in a gas check, but not in a calibration.",
	  .confirm =
	  "In a gas check, compare \"gasctl watch\" with the display. In a calibration, compare byte 17 (percent of scale) of \"gasctl raw 163\" with the display.",
	},
	{}
};

const struct plan ts4000h_plan = {
	.model = "ts4000h",
	.turnaround_ms = 100,
	.queries = { queries, hart_queries },
	.checks = { hart_checks, checks },
};
