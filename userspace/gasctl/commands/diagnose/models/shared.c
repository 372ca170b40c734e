// SPDX-License-Identifier: BSD-2-Clause
/* Checks that several models have. */

#include "models.h"

#define ZERO_MA		4
#define SPAN_MA		16
/* NAMUR NE 43: below this, the current signals a state and no measurement. */
#define LEAST_LIVE_MA	3.6
#define HIGH_SIGNAL_MA	3.5
#define LOW_SIGNAL_MA	1.25
#define SIGNAL_SLACK_MA	0.15

unsigned int bits_of(const struct diagnosis *d, struct field field)
{
	double value = value_of(heard(d), field);

	return isnan(value) ? 0 : (unsigned int)value;
}

enum verdict check_gas_unit(const struct diagnosis *d, struct finding *f)
{
	static const char *const units[] = { "ppm", "ppb", "%vol", "%LEL" };
	const char *unit = d->reading.channels->unit;

	if (!d->reading.count || d->reading.state == GASLINK_STATE_WARMING_UP)
		return unchecked(f, "There is no reading yet.");

	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (equal(unit, units[i]))
			return agrees(f, "The unit is %s.", unit);

	return differs(f, "The unit is \"%s\".", unit);
}

enum verdict judge_current(struct finding *f, struct span current, struct span percent)
{
	struct span shown = scaled(current, 100.0 / SPAN_MA, -100.0 * ZERO_MA / SPAN_MA);
	bool saturated = shown.high >= 100 && percent.high >= 100;
	bool signalling = current.high < LEAST_LIVE_MA && percent.low >= 0;

	if (isnan(current.low) || isnan(percent.low))
		return unchecked(f, "The current or the percent of range is missing.");

	return conclude(!signalling && (saturated || spans_meet(shown, percent, SLACK_PERCENT)) ?
			AGREES : DIFFERS, f, "The current is %.2f mA at %.1f %% of the range.",
			current.high, percent.high);
}

enum verdict judge_signal_current(struct finding *f, double current, bool low_range)
{
	bool is_low = fabs(current - LOW_SIGNAL_MA) < SIGNAL_SLACK_MA;

	if (!is_low && !(fabs(current - HIGH_SIGNAL_MA) < SIGNAL_SLACK_MA))
		return UNCHECKED;

	return conclude(is_low == low_range ? AGREES : DIFFERS, f,
			"The current is %.2f mA, and the setting should give %g mA.", current,
			low_range ? LOW_SIGNAL_MA : HIGH_SIGNAL_MA);
}

enum verdict judge_levels(struct finding *f, const double levels[2], double range)
{
	bool fit = levels[0] > 0 && levels[0] <= range && levels[1] > 0 && levels[1] <= range;

	if (isnan(levels[0]) || isnan(levels[1]) || !(range > 0))
		return unchecked(f, "A level or the range is missing.");

	return conclude(fit ? AGREES : DIFFERS, f, "The levels are %g and %g, in a range of %g.",
			levels[0], levels[1], range);
}
