// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>

#include "lambda.h"
#include "options.h"

/* Petrol, as exhaust gas analyzers usually assume it. */
#define PETROL_HYDROGEN		1.7261
#define PETROL_OXYGEN		0.0176
#define WATER_GAS_CONSTANT	3.5
#define CARBONS_IN_HEXANE	6
#define PPM_PER_PERCENT		1e4
/* With less carbon dioxide, in percent, the probe is in air and the ratio is noise. */
#define LEAST_CO2		1.0

int fuel_from_options(struct fuel *fuel)
{
	*fuel = (struct fuel){ PETROL_HYDROGEN, PETROL_OXYGEN };

	return option_real(OPT_FUEL_HC, 0, 4, &fuel->hydrogen) ?:
	       option_real(OPT_FUEL_OC, 0, 1, &fuel->oxygen);
}

static double percent(const struct sample *sample, const char *label)
{
	const struct channel *channel = sample_find(sample, label);

	if (!channel)
		return NAN;

	return equal(channel->unit, "ppm") ? channel->value / PPM_PER_PERCENT : channel->value;
}

/* Brettschneider's balance: the oxygen supplied over the oxygen that the fuel needs. */
void add_lambda(struct sample *sample, const struct fuel *fuel)
{
	double co2 = percent(sample, "co2"), co = percent(sample, "co");
	double burnt = co2 + co, unburnt = CARBONS_IN_HEXANE * percent(sample, "hexane");
	double water = fuel->hydrogen / 4 * WATER_GAS_CONSTANT / (WATER_GAS_CONSTANT + co / co2);
	double supplied = co2 + co / 2 + percent(sample, "o2") + percent(sample, "no") / 2 +
			  (water - fuel->oxygen / 2) * burnt;
	double needed = (1 + fuel->hydrogen / 4 - fuel->oxygen / 2) * (burnt + unburnt);

	if (sample_find(sample, "co2") && sample_find(sample, "hexane"))
		sample_add(sample, "lambda", "",
			   co2 >= LEAST_CO2 ? round(supplied / needed * 1000) / 1000 : NAN);
}
