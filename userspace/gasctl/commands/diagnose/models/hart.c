// SPDX-License-Identifier: BSD-2-Clause
/* Any HART device, by standard reads alone: a device-specific command may change the device. */

#include "models.h"

#define VARIABLES	4
#define VARIABLE_SIZE	5
#define FIRST_VARIABLE	4
#define CODE_PV		246
#define SLOT_UNIT	3
#define UNIT_NOT_USED	250

static const struct field revision = { COMMAND(0), 4, U8 };
static const struct field pv_unit = { COMMAND(1), 0, U8 };
static const struct field pv = { COMMAND(1), 1, F32 };
static const struct field current = { COMMAND(2), 0, F32 };
static const struct field percent = { COMMAND(2), 4, F32 };
static const struct field loop_mode = { COMMAND(7), 1, U8 };
static const struct field range_unit = { COMMAND(15), 2, U8 };
static const struct field range_upper = { COMMAND(15), 3, F32 };
static const struct field range_lower = { COMMAND(15), 7, F32 };
static const struct request dynamic = COMMAND(3);

static bool since_hart6(const struct transcript *t, const struct query *query)
{
	(void)query;

	return value_of(t, revision) >= 6;
}

static unsigned int count_variables(const struct transcript *t)
{
	unsigned int count = 1;

	for (unsigned int i = 0; i < VARIABLES; i++) {
		double unit = number_at(answer_to(t, dynamic), FIRST_VARIABLE + i * VARIABLE_SIZE,
					U8);

		if (unit > 0 && unit != UNIT_NOT_USED)
			count = i + 1;
	}

	return count;
}

/* Command 9 is sent as the driver sends it: for as many variables as command 3 has. */
static bool fits_variables(const struct transcript *t, const struct query *query)
{
	return since_hart6(t, query) && query->request.len == count_variables(t);
}

const struct query hart_queries[] = {
	{ COMMAND(1), 5, .again = true },
	{ COMMAND(2), 8, .again = true },
	{ COMMAND(3), 9 },
	{ COMMAND(48), .optional = true },
	{ COMMAND(15), 16 },
	{ COMMAND(7), 2, .when = since_hart6 },
	{ COMMAND(14), 16 },
	{ COMMAND(8), 4, .when = since_hart6 },
	{ COMMAND(12), 24 },
	{ COMMAND(13), 21 },
	{ COMMAND(16), 3 },
	{ COMMAND(20), 32, .when = since_hart6 },
	{}
};

#define SLOTS(...)	{ COMMAND_WITH(9, __VA_ARGS__), .optional = true, .when = fits_variables }

static const struct query generic_queries[] = {
	SLOTS(246), SLOTS(246, 247), SLOTS(246, 247, 248), SLOTS(246, 247, 248, 249),
	SLOTS(0), SLOTS(0, 1), SLOTS(0, 1, 2), SLOTS(0, 1, 2, 3),
	{ COMMAND(90), .optional = true, .when = since_hart6 },
	{}
};

static enum verdict check_revision(const struct diagnosis *d, struct finding *f)
{
	double major = value_of(heard(d), revision);

	if (isnan(major))
		return UNCHECKED;

	return conclude(major >= 5 && major <= 7 ? AGREES : DIFFERS, f,
			"The device is HART %g, with device type 0x%04X and software revision %u.",
			major,
			bits_of(d, (struct field){ COMMAND(0), 1, U16 }),
			bits_of(d, (struct field){ COMMAND(0), 6, U8 }));
}

static enum verdict check_dynamic_length(const struct diagnosis *d, struct finding *f)
{
	size_t len = answer_to(heard(d), dynamic)->len;
	bool whole = len > FIRST_VARIABLE && (len - FIRST_VARIABLE) % VARIABLE_SIZE == 0;

	return conclude(whole ? AGREES : DIFFERS, f, "The reply has %zu bytes.", len);
}

enum verdict check_hart_current(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);

	if (value_of(t, loop_mode) == 0 || (!since_hart6(t, NULL) && t->address))
		return unchecked(f, "The loop current is fixed, as on a multidrop loop.");
	if (answer_to(t, current.request)->status &
	    (HART_MALFUNCTION | HART_MORE_STATUS | HART_CURRENT_FIXED | HART_CURRENT_SATURATED) ||
	    (d->has_reading && d->reading.state == GASLINK_STATE_WARMING_UP))
		return unchecked(f, "The current may be signalling a state now.");

	return judge_current(f, span_of(t, current), span_of(t, percent));
}

static enum verdict check_range_unit(const struct diagnosis *d, struct finding *f)
{
	double range = value_of(heard(d), range_unit), own = value_of(heard(d), pv_unit);

	if (isnan(own))
		return unchecked(f, "Command 1 was not answered.");
	if (range != own)
		return variant(f, "The range has the unit code %g, and the variable %g.", range,
			       own);

	return agrees(f, "Both have the unit code %g.", own);
}

const struct check hart_checks[] = {
	{ "hart_revision", "The device uses HART 5, 6 or 7.", check_revision,
	  .advice = "The device's status bytes may be misread. " DO_NOT_RELY },
	{ "dynamic_length", "Command 3 gives the loop current, and 5 bytes for each variable.",
	  check_dynamic_length, { COMMAND(3) }, "A variable that is cut short is withheld." },
	{ "range_unit", "The output's range is in the primary variable's unit.", check_range_unit,
	  { COMMAND(15), 2, U8 } },
	{}
};

static enum verdict check_particular(const struct diagnosis *d, struct finding *f)
{
	return *d->better ? differs(f, "gaslink has the model %s for this device.", d->better) :
			    IRRELEVANT;
}

static enum verdict check_percent(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	double lower = value_of(t, range_lower), width = value_of(t, range_upper) - lower;
	struct span given = span_of(t, percent);
	struct span own = scaled(span_of(t, pv), 100 / width, -100 * lower / width);

	if (value_of(t, range_unit) != value_of(t, pv_unit) || !isfinite(own.low) ||
	    isnan(given.low) || !is_measuring(d))
		return unchecked(f, "This check needs a measurement, and a range in its unit.");
	/* A square-root output, or a percent that stops at the ends of the range */
	if (bits_of(d, (struct field){ COMMAND(15), 1, U8 }) || own.high > 100 || own.low < 0)
		return unchecked(f, "The output is not linear here.");

	return conclude(spans_meet(own, given, SLACK_PERCENT) ? AGREES : DIFFERS, f,
			"The variable is at %.1f %% of the range, and command 2 says %.1f %%.",
			own.high, given.high);
}

static double slot_unit(const struct transcript *t, uint8_t first)
{
	struct request request = { 9, .len = count_variables(t) };

	for (size_t i = 0; i < request.len; i++)
		request.data[i] = first + i;

	return number_at(answer_to(t, request), SLOT_UNIT, U8);
}

static enum verdict check_variable_codes(const struct diagnosis *d, struct finding *f)
{
	const struct transcript *t = heard(d);
	double unit = value_of(t, pv_unit);

	if (!since_hart6(t, NULL))
		return variant(f, "HART 5 has no command 9, so only the device status is used.");
	if (slot_unit(t, CODE_PV) == unit)
		return agrees(f, "The device supports the variable codes 246 to 249.");
	if (slot_unit(t, 0) == unit)
		return variant(f,
			       "The device lacks the variable codes 246 to 249, so the status is taken from variables 0 to 3.");

	return variant(f,
		       "Command 9 does not give the primary variable, so only the device status is used.");
}

static const struct check generic_checks[] = {
	{ "particular_model", "No other model suits the device better.", check_particular,
	  .advice = "Name that model with -m. The model hart misreads its alarms and faults." },
	HART_CURRENT_CHECK,
	{ "percent_of_range", "The primary variable agrees with the percent of range.",
	  check_percent, { COMMAND(15), 7, F32 },
	  "The primary variable may not be what the loop shows. Compare it with the display." },
	{ "variable_codes", "Command 9 gives each variable's status.", check_variable_codes,
	  { COMMAND(1) } },
	{ "malfunction", "The status bit \"malfunction\" means that the device cannot measure.",
	  .confirm =
	  "Raise an alarm with test gas. If pv is then withheld, the device needs a description that sets the key malfunction.",
	},
	{ "warm_up", "The device shows a warm-up in its status.",
	  .confirm =
	  "Cycle the power. pv must be withheld until the display shows a measurement." },
	{}
};

const struct plan hart_plan = {
	.model = "hart",
	.turnaround_ms = 256,
	.queries = { hart_queries, generic_queries },
	.checks = { hart_checks, generic_checks },
};
