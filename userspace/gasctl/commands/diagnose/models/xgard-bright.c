// SPDX-License-Identifier: BSD-2-Clause
/* Crowcon Xgard Bright. An address here is one below the manual's register number. */

#include "models.h"

#define TABLE_BASE	1000
#define EXAMPLE_BASE	998
#define TEXT_WORDS	8
#define TEXT_LEN	16
#define BLOCK_WORDS	11
#define INITIALISING	0xffff
#define LEAST_SUPPLY_V	5
#define MOST_SUPPLY_V	60
#define MV_PER_V	1000
#define FAULT_PERCENT	(-5)
#define FAULT_MA	3.2
/* 2010 and 2100 */
#define EARLIEST_DATE	1262304000.0
#define LATEST_DATE	4102444800.0

/* The live values, in the order of their addresses */
enum live { GAS, WARM_UP, SUPPLY, TEMP, CURRENT, INHIBIT };

static const struct field range = { REGISTERS(201, 2), 0, F32 };
static const struct field register_100 = { REGISTERS(99, 1), 0, U16 };

static struct field live_at(unsigned int base, enum live live)
{
	bool word = live == WARM_UP || live == INHIBIT;

	return (struct field){ REGISTERS(base + live, word ? 1 : 2), 0, word ? U16 : F32 };
}

static bool is_supply(double volts)
{
	return volts >= LEAST_SUPPLY_V && volts <= MOST_SUPPLY_V;
}

/* A value of another size is refused, so the sizes locate values that all read 0. */
static bool has_sizes(const struct transcript *t, unsigned int base)
{
	return answer_to(t, live_at(base, GAS).request) &&
	       answer_to(t, live_at(base, WARM_UP).request) &&
	       answer_to(t, live_at(base, SUPPLY).request);
}

static bool has_supply(const struct transcript *t, unsigned int base)
{
	return has_sizes(t, base) && is_supply(value_of(t, live_at(base, SUPPLY)) / MV_PER_V);
}

/* 0 if the live values are at neither place. */
static unsigned int base_of(const struct transcript *t)
{
	if (has_supply(t, TABLE_BASE) || has_supply(t, EXAMPLE_BASE))
		return has_supply(t, TABLE_BASE) ? TABLE_BASE : EXAMPLE_BASE;

	return has_sizes(t, TABLE_BASE) ? TABLE_BASE : has_sizes(t, EXAMPLE_BASE) ? EXAMPLE_BASE :
	       0;
}

static struct field live(const struct diagnosis *d, enum live which)
{
	return live_at(base_of(heard(d)) ?: TABLE_BASE, which);
}

static bool is_in_doubt(const struct transcript *t, const struct query *query)
{
	(void)query;

	return !has_supply(t, TABLE_BASE);
}

static bool is_at_table(const struct transcript *t, const struct query *query)
{
	(void)query;

	return base_of(t) == TABLE_BASE;
}

static bool is_at_example(const struct transcript *t, const struct query *query)
{
	(void)query;

	return base_of(t) == EXAMPLE_BASE;
}

/* The link has checked each reply's length. */
#define VALUE(address, words, ...)	{ REGISTERS(address, words), __VA_ARGS__ }
#define TRY(address, words, ...)	VALUE(address, words, .optional = true, __VA_ARGS__)
#define IN_DOUBT			.when = is_in_doubt
#define AT_TABLE			.when = is_at_table
#define AT_EXAMPLE			.when = is_at_example

static const struct query queries[] = {
	/* Gas, warm-up and supply tell where the live values are. */
	TRY(1000, 2, .again = true), TRY(1001, 1), TRY(1002, 2),
	TRY(998, 2, .again = true, IN_DOUBT), TRY(999, 1, IN_DOUBT), TRY(99, 1, IN_DOUBT),
	VALUE(1003, 2, AT_TABLE), VALUE(1004, 2, AT_TABLE), VALUE(1005, 1, AT_TABLE),
	VALUE(1006, 1, AT_TABLE), TRY(1000, BLOCK_WORDS, AT_TABLE),
	/* From 998 on, the supply and the current are at 1000 and 1002, which were read above. */
	VALUE(1001, 2, AT_EXAMPLE), VALUE(1003, 1, AT_EXAMPLE), VALUE(1004, 1, AT_EXAMPLE),
	TRY(998, BLOCK_WORDS, AT_EXAMPLE),
	/* The gas, the alarm levels, the identity, and the last zero and calibration */
	VALUE(199, TEXT_WORDS), VALUE(200, TEXT_WORDS), VALUE(201, 2),
	VALUE(399, 2), VALUE(400, 2),
	VALUE(1, TEXT_WORDS), VALUE(2, TEXT_WORDS), VALUE(3, TEXT_WORDS), VALUE(4, 2),
	VALUE(202, 1), VALUE(203, 2), VALUE(204, TEXT_WORDS), VALUE(205, 2),
	VALUE(206, 1), VALUE(207, 2), VALUE(208, TEXT_WORDS),
	{}
};

static bool is_blank(const struct diagnosis *d)
{
	return value_of(heard(d), live(d, SUPPLY)) == 0;
}

static enum verdict check_name(const struct diagnosis *d, struct finding *f)
{
	char name[TEXT_LEN + 1];

	text_at(answer_to(heard(d), (struct request)REGISTERS(0, TEXT_WORDS)), 0, TEXT_LEN, name);

	return conclude(strcasestr(name, "bright") ? AGREES : DIFFERS, f,
			"The register says \"%s\".", name);
}

static enum verdict check_base(const struct diagnosis *d, struct finding *f)
{
	if (!d->identified || (*d->stopped && !base_of(heard(d))))
		return UNCHECKED;
	if (!base_of(heard(d)))
		return differs(f, "The live values were not found at address 1000 or 998.");

	return base_of(heard(d)) == TABLE_BASE ? AGREES :
	       variant(f, "The live values begin at 998, as in the manual's example.");
}

static enum verdict check_supply(const struct diagnosis *d, struct finding *f)
{
	double supply = value_of(heard(d), live(d, SUPPLY));

	if (isnan(supply) || is_blank(d))
		return UNCHECKED;

	return conclude(is_supply(supply / MV_PER_V) ? AGREES : DIFFERS, f,
			"The register reads %g%s.",
			supply, is_supply(supply) ? ", which looks like volts" : "");
}

static enum verdict check_initialising(const struct diagnosis *d, struct finding *f)
{
	if (span_of(heard(d), live(d, WARM_UP)).high == INITIALISING)
		return agrees(f, "The register read 65535 during this run.");
	if (!is_blank(d))
		return UNCHECKED;

	return differs(f, "The supply reads 0, but register 1002 does not read 65535.%s",
		       value_of(heard(d), register_100) == INITIALISING ?
		       " Register 100 reads 65535." : "");
}

static struct span gas_percent(const struct diagnosis *d)
{
	return scaled(span_of(heard(d), live(d, GAS)), 100 / value_of(heard(d), range), 0);
}

static enum verdict check_mirror(const struct diagnosis *d, struct finding *f)
{
	return is_blank(d) ? UNCHECKED :
			     judge_current(f, span_of(heard(d), live(d, CURRENT)), gas_percent(d));
}

static enum verdict check_fault_level(const struct diagnosis *d, struct finding *f)
{
	double current = value_of(heard(d), live(d, CURRENT)), percent = gas_percent(d).low;

	if (is_blank(d) || bits_of(d, live(d, WARM_UP)) || bits_of(d, live(d, INHIBIT)) ||
	    !(current < FAULT_MA) || isnan(percent))
		return UNCHECKED;

	return conclude(percent < FAULT_PERCENT ? AGREES : DIFFERS, f,
			"The loop signals %.2f mA, and the gas reads %.1f %% of the range.",
			current, percent);
}

static enum verdict check_block(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	const struct field supply = { REGISTERS(base_of(t), BLOCK_WORDS), 6, F32 };
	const struct exchange *e = best_try(t, supply.request);

	if (!e)
		return UNCHECKED;
	if (e->outcome != ANSWERED)
		return AGREES;

	return variant(f, "The detector also answers one request for all live values, %s.",
		       spans_meet(span_of(t, supply), span_of(t, live(d, SUPPLY)), MV_PER_V) ?
		       "which makes polling faster" : "but with other numbers, which are not used");
}

static enum verdict check_levels(const struct diagnosis *d, struct finding *f)
{
	const double levels[] = {
		value_of(heard(d), (struct field){ REGISTERS(399, 2), 0, F32 }),
		value_of(heard(d), (struct field){ REGISTERS(400, 2), 0, F32 }),
	};

	return judge_levels(f, levels, value_of(heard(d), range));
}

static enum verdict check_date(const struct diagnosis *d, struct finding *f)
{
	double seconds = value_of(heard(d), (struct field){ REGISTERS(4, 2), 0, U32 });
	char time[TIME_TEXT_SIZE];

	if (!seconds)
		return unchecked(f, "The date is not set.");

	format_time(time, (int64_t)seconds * 1000);

	return conclude(seconds > EARLIEST_DATE && seconds < LATEST_DATE ? AGREES : DIFFERS, f,
			"The date reads as %.10s.", time);
}

static const struct check checks[] = {
	{ "product_name", "Register 1 says \"Xgard Bright\".", check_name,
	  { REGISTERS(0, TEXT_WORDS) },
	  "gasctl will not configure this device. If it is an Xgard Bright, report this." },
	{ "live_values", "The live values begin at address 1000.", check_base,
	  .advice = "Gas cannot be read. Report this." },
	{ "supply", "The supply is a float in mV.", check_supply,
	  .advice =
	  "gaslink finds the gas register by the supply, so gas may be withheld. Report this.",
	  .confirm = "Run diagnose again when the detector has started." },
	{ "initialising", "Register 1002 is 65535 while the detector initialises.",
	  check_initialising,
	  .advice =
	  "Run diagnose again in a minute. Then cycle the power while \"gasctl watch\" runs. Gas must be withheld until the warm-up ends.",
	  .confirm =
	  "Cycle the power while \"gasctl watch\" runs. The state must be warming-up, and not ok with a gas value of 0.",
	},
	{ "gas_mirrors_output", "The gas register mirrors the analogue output.", check_mirror,
	  .advice =
	  "Compare the gas with the display. Gas may be withheld while it disagrees with the current. At 0 mA, check that the analogue output has a load.",
	  .confirm = "Run diagnose again when the detector has started." },
	{ "fault_level", "In a fault the gas reads below -5 % of the range.", check_fault_level,
	  .advice = "Only the loop current shows this fault. Look at the instrument's display.",
	  .confirm =
	  "Remove the sensor, and run diagnose again. A fault current of 4 mA cannot be told from clean air.",
	},
	{ "whole_values", "One request reads one value.", check_block },
	{ "gas_unit", "The gas is in ppm, ppb, %vol or %LEL.", check_gas_unit,
	  .advice = "The gas is given as a plain number, and not as a concentration." },
	{ "alarm_levels", "Alarm levels are in the unit of the gas.", check_levels,
	  .advice = "gaslink raises the alarms from these levels. Compare them with the menu." },
	{ "date", "The date of manufacture is a 32-bit Unix time.", check_date,
	  { REGISTERS(4, 2), 0, U32 }, "Only the setting manufacture_date is affected." },
	{ "oxygen_alarms", "An oxygen alarm with a level below 20.9 % is a falling alarm.",
	  .confirm =
	  "Oxygen sensors only: apply nitrogen, and compare \"gasctl status\" with the relays." },
	{ "result_codes", "The result of a zero or calibration is 1 while busy, and 0 when done.",
	  .confirm =
	  "Run \"gasctl zero --trace\" in clean air, or in nitrogen for an oxygen or carbon dioxide sensor. The zero must succeed.",
	},
	{}
};

/* The manual gives only the minimum turnaround, so the limit is the link's time-out. */
const struct plan bright_plan = {
	.model = "xgard-bright",
	.turnaround_ms = 300,
	.queries = { queries },
	.checks = { checks },
};
