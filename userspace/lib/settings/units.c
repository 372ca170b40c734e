// SPDX-License-Identifier: BSD-2-Clause
/* The instrument's gas, and the unit that each of its numbers is in. */

#include "meter/units.h"
#include "settings.h"

#define AIR_O2_PERCENT	20.9
#define AIR_CO2_PERCENT	0.04

/* In ppm; NaN for %LEL, which depends on the gas; 0 for what is not a known unit of gas. */
static double size_of(const char *unit)
{
	static const struct { const char *name; double ppm; } sizes[] = {
		{ "ppb", 0.001 }, { "ppm", 1 }, { "%vol", 1e4 }, { "%LEL", NAN },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		if (!strcmp(unit, sizes[i].name))
			return sizes[i].ppm;

	return 0;
}

/* The factor from the gas unit @from to @to: NaN if there is none, and 1 if either is unknown. */
double gl_unit_factor(const char *from, const char *to)
{
	if (!strcmp(from, to) || !size_of(from) || !size_of(to))
		return 1;

	return size_of(from) / size_of(to);
}

/* Spells the unit as a reading does. */
void gl_spell_unit(struct gl_gas *gas)
{
	u8 unit = gaslink_core_gas_unit(gas->unit, gaslink_core_substance(gas->name));

	if (unit != GL_UNIT_UNKNOWN)
		gaslink_core_unit_name(unit, gas->unit);
}

double gl_in_clean_air(const struct gl_gas *gas)
{
	u8 substance = gaslink_core_substance(gas->name);

	if (substance != GL_O2 && substance != GL_CO2)
		return 0;

	return (substance == GL_O2 ? AIR_O2_PERCENT : AIR_CO2_PERCENT) *
	       gl_unit_factor("%vol", gas->unit);
}

int gl_get_gas(struct gaslink_dev *dev, struct gl_gas *gas)
{
	int ret;

	*gas = (struct gl_gas) { .range = NAN };
	ret = dev->instrument->gas ? dev->instrument->gas(dev, gas) : 0;
	gl_spell_unit(gas);

	return ret;
}

/*
 * Gives a decoded level the unit of the gas, unless it came with a better one. A plain
 * percent or a maker's own code is replaced by the sensor's unit. @gas is fetched for the
 * first value that needs it, and has a range of 0 until then.
 */
int gl_find_unit(struct gaslink_dev *dev, const struct gaslink_param *param, struct gl_gas *gas,
		 struct gl_value *value)
{
	bool ambiguous = !strcmp(value->unit, "%") || strstr(value->unit, "hart-unit-");
	int ret;

	if (!param->unit || strcmp(param->unit, GL_GAS_UNIT) != 0 || (*value->unit && !ambiguous))
		return 0;

	ret = gas->range || *gas->unit ? 0 : gl_get_gas(dev, gas);
	if (!*value->unit || (*gas->name && *gas->unit))
		gl_format(value->unit, sizeof(value->unit), "%s", gas->unit);
	value->field.unit = value->unit;

	return gl_refused(ret) || ret == -EBADMSG ? 0 : ret;
}

/* If *@text has a unit, points it to @number, which gets the value in the instrument's unit. */
int gl_convert(struct gaslink_dev *dev, const struct gaslink_param *param, const char **text,
	       char number[GL_NUMBER_SIZE])
{
	struct gl_image image = {};
	struct gl_gas gas = {};
	struct gl_value value;
	double converted = NAN;
	int ret;

	if (!gl_needs_unit(param, *text))
		return 0;

	ret = param->unit_field ? dev->instrument->read(dev, &param->io, &image) : 0;
	gl_decode(param, &image, &value);
	ret = ret ?: gl_find_unit(dev, param, &gas, &value) ?:
	      gaslink_parse_number(*text, value.unit, &converted);
	if (ret < 0)
		return gl_reword(ret, "%s: %s", param->name, gaslink_error());

	gl_format(number, GL_NUMBER_SIZE, "%.10g", converted);
	*text = number;

	return 0;
}
