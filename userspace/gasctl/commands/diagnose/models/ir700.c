// SPDX-License-Identifier: BSD-2-Clause
/*
 * General Monitors IR700. Register 0x2D is never read, since that clears the error counters.
 * The event logs are left out too: they need their index written.
 */

#include "models.h"

#define MODEL_IR700	700
#define MODEL_SHARED	2104
#define UNIT_PPM	1
#define MODE_RUN	0x0001
#define KNOWN_MODES	0x067f
#define PARTIAL_BLOCK	0x0001
#define MA_PER_COUNT	(21.7 / 65535)
#define LEAST_LIVE_MA	3.8
#define LEAST_PERCENT	(-9)
#define MOST_PERCENT	106
#define WORD_SPAN	65536
/* Below this percent of scale, a wrong ppm value could pass for a right one. */
#define SOME_PERCENT	(2 * SLACK_PERCENT)
/* The clock counts from 2000, and the IR700 is from after 2005. */
#define FIRST_SET_YEAR	5

#define WORD(address)	{ REGISTERS(address, 1), 0, U16 }

static const struct field current = WORD(0x00), mode = WORD(0x01), errors = WORD(0x02);
static const struct field model = WORD(0x04), full_scale = WORD(0x10), unit = WORD(0x11);
static const struct field ppm_low = WORD(0x13), beam_block = WORD(0x54), gas_id = WORD(0x8d);
static const struct field percent = { REGISTERS(0x0e, 1), 0, S16 };
static const struct field ppm_high = { REGISTERS(0x12, 1), 0, S16 };
static const struct field output_range = { REGISTERS(0x1a, 1), 0, U8 };
static const struct field year = { REGISTERS(0xb3, 1), 0, U8 };
static const struct field clock_flag = WORD(0xb6);

#define READ(address, ...)	{ REGISTERS(address, 1), 2, __VA_ARGS__ }

static const struct query queries[] = {
	READ(0x0e, .again = true), READ(0x12), READ(0x13), READ(0x00), READ(0x01), READ(0x02),
	READ(0x11), READ(0x8d), READ(0x18), READ(0x19), READ(0x05), READ(0x03), READ(0x06),
	READ(0x07), READ(0x08), READ(0x09), READ(0x0a), READ(0x0b), READ(0x0c), READ(0x0d),
	READ(0x0f), READ(0x10), READ(0x14), READ(0x16), READ(0x1a),
	/* The Modbus error counters */
	READ(0x20), READ(0x22), READ(0x23), READ(0x25), READ(0x26), READ(0x27, .optional = true),
	READ(0x29),
	READ(0x54, .optional = true),
	READ(0xb1, .setting = "run_time"), READ(0xb3, .setting = "clock"), READ(0xb6), READ(0xb7),
	/* The event counters */
	READ(0xbf), READ(0xc7), READ(0xcf), READ(0xd6, .optional = true), READ(0xd7), READ(0xdf),
	{}
};

static bool is_running(const struct diagnosis *d)
{
	return bits_of(d, mode) == MODE_RUN && !(bits_of(d, errors) & ~PARTIAL_BLOCK);
}

static enum verdict check_model(const struct diagnosis *d, struct finding *f)
{
	unsigned int number = bits_of(d, model);

	if (number == MODEL_SHARED)
		return variant(f,
			       "The register reads 2104, as on an IR400, so gaslink tells them apart by the gas unit.");

	return conclude(number == MODEL_IR700 ? AGREES : DIFFERS, f, "The register reads %u.",
			number);
}

static enum verdict check_unit(const struct diagnosis *d, struct finding *f)
{
	unsigned int code = bits_of(d, unit);

	return code == UNIT_PPM ? AGREES :
	       differs(f, "The unit code is %u%s.", code, code ? "" : ", which is %LEL");
}

static enum verdict check_gas_id(const struct diagnosis *d, struct finding *f)
{
	if (!(d->range > 0))
		return differs(f, "The gas id is %u.", bits_of(d, gas_id));

	return agrees(f, "Gas id %u stands for %g ppm.", bits_of(d, gas_id), d->range);
}

static enum verdict check_mode(const struct diagnosis *d, struct finding *f)
{
	unsigned int bits = bits_of(d, mode);
	bool known = !(bits & ~KNOWN_MODES) && (bits || bits_of(d, errors));

	return conclude(known ? AGREES : DIFFERS, f, "The value is 0x%04X.", bits);
}

static enum verdict check_sign(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	double part = value_of(t, percent), high = value_of(t, ppm_high);
	double ma = value_of(t, current) * MA_PER_COUNT;

	/* A byte of two's complement, or a sign bit */
	if ((part > INT8_MAX && part <= UINT8_MAX && !(ma > 20)) || part < INT8_MIN)
		return differs(f, "The percent of scale reads 0x%04X.", (uint16_t)(int)part);
	if (part < 0)
		return conclude(high == -1 ? AGREES : DIFFERS, f,
				"At %g %% of scale, the high word of the ppm value is 0x%04X.",
				part, isnan(high) ? 0 : (uint16_t)(int)high);

	return UNCHECKED;
}

static enum verdict check_ppm(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	struct span low = span_of(t, ppm_low), high = span_of(t, ppm_high);
	struct span ppm = { high.low * WORD_SPAN + low.low, high.high * WORD_SPAN + low.high };
	struct span expected = scaled(span_of(t, percent), d->range / 100, 0);
	double part = value_of(t, percent), slack = d->range * SLACK_PERCENT / 100;

	if (isnan(ppm.low) || !(d->range > 0) || !is_running(d) || part < LEAST_PERCENT ||
	    part > INT8_MAX)
		return unchecked(f, "This check needs a measurement and a known range.");

	append(f->found, FOUND_SIZE, "At %g %% of %g ppm, the words give %.0f ppm.", part, d->range,
	       value_of(t, ppm_high) * WORD_SPAN + value_of(t, ppm_low));
	if (spans_meet(ppm, expected, slack))
		return part < SOME_PERCENT && !low.high ? UNCHECKED : AGREES;
	if (spans_meet(high, expected, slack) && !low.high)
		return differs(f, " The two words seem to be swapped.");

	return part >= MOST_PERCENT && ppm.high > expected.high ? AGREES : DIFFERS;
}

static struct span milliamps(const struct diagnosis *d)
{
	return scaled(span_of(heard(d), current), MA_PER_COUNT, 0);
}

static enum verdict check_current(const struct diagnosis *d, struct finding *f)
{
	double part = value_of(heard(d), percent);

	if (!is_running(d) || bits_of(d, errors) || !(part >= 0 && part <= INT8_MAX))
		return unchecked(f, "The current does not follow the gas now.");

	return judge_current(f, milliamps(d), span_of(heard(d), percent));
}

static enum verdict check_partial_block(const struct diagnosis *d, struct finding *f)
{
	double ma = milliamps(d).low;

	if (!is_running(d) || !bits_of(d, errors) || isnan(ma))
		return UNCHECKED;

	append(f->found, FOUND_SIZE, "The beam is partly blocked, and the loop is at %.2f mA.", ma);
	if (ma < LEAST_LIVE_MA)
		return DIFFERS;

	/* A detector that no longer measures could show clean air too. */
	return value_of(heard(d), percent) >= SOME_PERCENT ? AGREES : UNCHECKED;
}

static enum verdict check_full_scale(const struct diagnosis *d, struct finding *f)
{
	return bits_of(d, full_scale) == 100 ? AGREES :
	       variant(f, "The register reads %u. The range is taken from the gas id.",
		       bits_of(d, full_scale));
}

static enum verdict check_beam_block(const struct diagnosis *d, struct finding *f)
{
	const struct exchange *e = best_try(heard(d), beam_block.request);

	if (!e || e->outcome < REFUSED)
		return UNCHECKED;
	if (e->outcome == REFUSED)
		return variant(f, "The read is refused, so there is no channel beam_block.");

	return conclude(bits_of(d, beam_block) <= 100 ? AGREES : DIFFERS, f,
			"The register reads %u.",
			bits_of(d, beam_block));
}

static enum verdict check_levels(const struct diagnosis *d, struct finding *f)
{
	const double levels[] = {
		value_of(heard(d), (struct field)WORD(0x19)),
		value_of(heard(d), (struct field)WORD(0x18)),
	};

	return judge_levels(f, levels, 100);
}

/* A clock can keep a likely date through a power cycle, so only an unset clock is conclusive. */
static enum verdict check_clock_flag(const struct diagnosis *d, struct finding *f)
{
	double years = value_of(heard(d), year);
	bool flag = bits_of(d, clock_flag);

	if (isnan(years))
		return UNCHECKED;

	append(f->found, FOUND_SIZE, "The flag is %u, and the clock is in %.0f.",
	       bits_of(d, clock_flag), 2000 + years);
	if (years < FIRST_SET_YEAR)
		return flag ? AGREES : DIFFERS;

	return UNCHECKED;
}

static enum verdict check_output_range(const struct diagnosis *d, struct finding *f)
{
	return is_running(d) ? UNCHECKED :
			       judge_signal_current(f, milliamps(d).low, !bits_of(d, output_range));
}

static enum verdict check_gas_checks(const struct diagnosis *d, struct finding *f)
{
	if (bits_of(d, (struct field)WORD(0xd7)))
		return AGREES;

	return bits_of(d, (struct field)WORD(0xd6)) ?
	       variant(f, "The count is in register 0xD6.") :
	       unchecked(f, "No gas check is logged.");
}

static const struct check checks[] = {
	{ "model_number", "Register 0x04 reads 700.", check_model, WORD(0x04),
	  "This is another General Monitors detector, which needs a description." },
	{ "gas_unit", "Register 0x11 says that the gas is in ppm.", check_unit, WORD(0x11),
	  "This is a hydrocarbon detector such as the IR400, and not an IR700. Do not use the model ir700 for it.",
	},
	{ "gas_id", "The gas id at 0x8D is one that the manual lists.", check_gas_id, WORD(0x8d),
	  "The range is unknown, so gasctl cannot calibrate the detector. Report the id with the range on its label.",
	},
	{ "mode", "The mode has the bits that the manual lists.", check_mode, WORD(0x01),
	  "Note what the instrument is doing, and report this." },
	{ "ppm_words", "The ppm value has its high word at 0x12, and agrees with the percent.",
	  check_ppm, WORD(0x0e), DO_NOT_RELY, "Run diagnose again with test gas." },
	{ "negative_gas", "A negative gas value is in two's complement.", check_sign, WORD(0x0e),
	  "A reading below zero may be withheld or misread. Zero the detector in nitrogen, and report this.",
	  "Run diagnose again if the reading drifts below zero." },
	{ "loop_current", "The loop current follows the percent of scale.", check_current,
	  WORD(0x00), "Compare the current with a meter in the loop. Gas may be withheld." },
	{ "partial_beam_block", "The detector still measures with the beam partly blocked.",
	  check_partial_block, WORD(0x02),
	  "Clean the optics, and treat partial_beam_block as a fault.",
	  "Partly cover the optics, apply test gas, and run diagnose again. Then uncover them." },
	{ "full_scale", "The full scale at 0x10 reads 100.", check_full_scale, WORD(0x10) },
	{ "beam_block", "Register 0x54 gives the beam block in percent.", check_beam_block,
	  .advice = "Do not use the channel beam_block." },
	{ "alarm_levels", "Alarm levels are in percent of the range.", check_levels,
	  .advice = "gaslink raises the alarms from these levels. Set them again." },
	{ "clock_flag", "Register 0xB6 is 1 while the clock needs setting.", check_clock_flag,
	  WORD(0xb6), "The value of power_cycled is inverted. Report this.",
	  "Run \"gasctl set clock=now\". \"gasctl get power_cycled\" must then show off." },
	{ "output_range", "Output range 0 signals a state at 1.25 mA, and range 1 at 3.5 mA.",
	  check_output_range, WORD(0x1a), "The setting current_range is inverted. Report this.",
	  "With HART enabled, run diagnose again just after power-on." },
	{ "gas_check_count", "Register 0xD7 counts the gas checks.", check_gas_checks, WORD(0xd7),
	  .confirm = "Run diagnose again after a bump test." },
	{ "calibration_steps",
	  "A zero, and then a calibration within 30 s, calibrates the detector.",
	  .confirm = "Run \"gasctl calibrate --trace\", and then a bump test." },
	{ "link_change", "A new address, speed or format takes effect at once.",
	  .confirm =
	  "Set an unused address with \"gasctl set\", which reports where the detector then answers. Then change the address back.",
	},
	{}
};

const struct plan ir700_plan = {
	.model = "ir700",
	.turnaround_ms = 200,
	.queries = { queries },
	.checks = { checks },
};
