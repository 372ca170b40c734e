// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* HART's unit codes, and their sizes in IIO's units. */

#include "../proto/fixed.h"
#include "units.h"

#define UNIT_FAHRENHEIT		33
#define UNIT_RANKINE		34
#define UNIT_KELVIN		35

/* In milli-degrees Celsius */
#define ZERO_FAHRENHEIT		(-17778)
#define ZERO_KELVIN		(-273150)

/**
 * struct units_entry - one unit
 * @name: its symbol, in ASCII
 * @factor: with @exponent, its size in the unit of @kind; 0 for GL_UNITLESS
 * @exponent: power of ten
 * @kind: enum gaslink_core_kind
 */
struct units_entry {
	const char *name;
	u32 factor;
	s8 exponent;
	u8 kind;
};

#define UNIT(symbol, what, size, power) \
	{ .name = (symbol), .kind = (what), .factor = (size), .exponent = (power) }
#define PLAIN(symbol)		{ .name = (symbol) }

/* Water columns are at 68 F, but for codes 145 (60 F), 238 and 239 (4 C). */
static const struct units_entry units_table[256] = {
	[139] = UNIT("ppm", GL_CONCENTRATION, 1, -4),
	[149] = UNIT("%vol", GL_CONCENTRATION, 1, 0),
	[154] = UNIT("mL/L", GL_CONCENTRATION, 1, -1),
	[155] = UNIT("uL/L", GL_CONCENTRATION, 1, -4),
	[169] = UNIT("ppb", GL_CONCENTRATION, 1, -7),
	[146] = UNIT("ug/L", GL_MASS_CONCENTRATION, 1, 3),
	[147] = UNIT("ug/m3", GL_MASS_CONCENTRATION, 1, 0),
	[32] = UNIT("degC", GL_TEMPERATURE, 1, 3),
	[33] = UNIT("degF", GL_TEMPERATURE, 555555556, -6),
	[34] = UNIT("degR", GL_TEMPERATURE, 555555556, -6),
	[35] = UNIT("K", GL_TEMPERATURE, 1, 3),
	[36] = UNIT("mV", GL_VOLTAGE, 1, 0),
	[58] = UNIT("V", GL_VOLTAGE, 1, 3),
	[39] = UNIT("mA", GL_CURRENT, 1, 0),
	[37] = UNIT("ohm", GL_RESISTANCE, 1, 0),
	[163] = UNIT("kohm", GL_RESISTANCE, 1, 3),
	[153] = UNIT("pF", GL_CAPACITANCE, 1, -3),
	[66] = UNIT("mS/cm", GL_CONDUCTIVITY, 1, -1),
	[67] = UNIT("uS/cm", GL_CONDUCTIVITY, 1, -4),
	[59] = UNIT("pH", GL_PH, 1, 0),
	[1] = UNIT("inH2O", GL_PRESSURE, 248641, -6),
	[2] = UNIT("inHg", GL_PRESSURE, 3386389, -6),
	[3] = UNIT("ftH2O", GL_PRESSURE, 2983692, -6),
	[4] = UNIT("mmH2O", GL_PRESSURE, 978902, -8),
	[5] = UNIT("mmHg", GL_PRESSURE, 133322387, -9),
	[6] = UNIT("psi", GL_PRESSURE, 689475729, -8),
	[7] = UNIT("bar", GL_PRESSURE, 1, 2),
	[8] = UNIT("mbar", GL_PRESSURE, 1, -1),
	[9] = UNIT("g/cm2", GL_PRESSURE, 980665, -7),
	[10] = UNIT("kg/cm2", GL_PRESSURE, 980665, -4),
	[11] = UNIT("Pa", GL_PRESSURE, 1, -3),
	[12] = UNIT("kPa", GL_PRESSURE, 1, 0),
	[13] = UNIT("torr", GL_PRESSURE, 133322368, -9),
	[14] = UNIT("atm", GL_PRESSURE, 101325, -3),
	[145] = UNIT("inH2O", GL_PRESSURE, 248843, -6),
	[237] = UNIT("MPa", GL_PRESSURE, 1, 3),
	[238] = UNIT("inH2O", GL_PRESSURE, 249082, -6),
	[239] = UNIT("mmH2O", GL_PRESSURE, 980638, -8),
	[44] = UNIT("ft", GL_DISTANCE, 3048, -4),
	[45] = UNIT("m", GL_DISTANCE, 1, 0),
	[47] = UNIT("in", GL_DISTANCE, 254, -4),
	[48] = UNIT("cm", GL_DISTANCE, 1, -2),
	[49] = UNIT("mm", GL_DISTANCE, 1, -3),
	[20] = UNIT("ft/s", GL_VELOCITY, 3048, -4),
	[21] = UNIT("m/s", GL_VELOCITY, 1, 0),
	[114] = UNIT("in/s", GL_VELOCITY, 254, -4),
	[115] = UNIT("in/min", GL_VELOCITY, 423333333, -12),
	[116] = UNIT("ft/min", GL_VELOCITY, 508, -5),
	[120] = UNIT("m/h", GL_VELOCITY, 277777778, -12),
	[143] = UNIT("deg", GL_ANGLE, 174532925, -10),
	[144] = UNIT("rad", GL_ANGLE, 1, 0),
	[117] = UNIT("deg/s", GL_ROTATION, 174532925, -10),
	[118] = UNIT("rev/s", GL_ROTATION, 628318531, -8),
	[119] = UNIT("rpm", GL_ROTATION, 104719755, -9),
	[69] = UNIT("J", GL_ENERGY, 1, 0),
	[89] = UNIT("dekatherm", GL_ENERGY, 105505585, 1),
	[126] = UNIT("ft*lbf", GL_ENERGY, 135581795, -8),
	[128] = UNIT("kWh", GL_ENERGY, 36, 5),
	[162] = UNIT("Mcal", GL_ENERGY, 41868, 2),
	[164] = UNIT("MJ", GL_ENERGY, 1, 6),
	[165] = UNIT("Btu", GL_ENERGY, 105505585, -5),
	[127] = UNIT("kW", GL_POWER, 1, 6),
	[129] = UNIT("hp", GL_POWER, 745699872, -3),
	[140] = UNIT("Mcal/h", GL_POWER, 1163, 3),
	[141] = UNIT("MJ/h", GL_POWER, 277777778, -3),
	[142] = UNIT("Btu/h", GL_POWER, 293071070, -6),
	/* Ratios */
	[57] = PLAIN("%"), [161] = PLAIN("%LEL"), [105] = PLAIN("%solids/wt"),
	[106] = PLAIN("%solids/vol"), [148] = PLAIN("%consistency"), [150] = PLAIN("%steam"),
	[160] = PLAIN("%Plato"), [101] = PLAIN("Brix"), [107] = PLAIN("Balling"),
	[108] = PLAIN("proof/vol"), [109] = PLAIN("proof/mass"),
	/* Volume flow */
	[24] = PLAIN("L/s"), [17] = PLAIN("L/min"), [138] = PLAIN("L/h"), [25] = PLAIN("ML/d"),
	[28] = PLAIN("m3/s"), [131] = PLAIN("m3/min"), [19] = PLAIN("m3/h"),
	[29] = PLAIN("m3/d"), [121] = PLAIN("Nm3/h"), [122] = PLAIN("NL/h"),
	[22] = PLAIN("gal/s"), [16] = PLAIN("gal/min"), [136] = PLAIN("gal/h"),
	[235] = PLAIN("gal/d"), [23] = PLAIN("Mgal/d"), [26] = PLAIN("ft3/s"),
	[15] = PLAIN("ft3/min"), [130] = PLAIN("ft3/h"), [27] = PLAIN("ft3/d"),
	[123] = PLAIN("scfm"), [137] = PLAIN("impgal/s"), [18] = PLAIN("impgal/min"),
	[30] = PLAIN("impgal/h"), [31] = PLAIN("impgal/d"), [132] = PLAIN("bbl/s"),
	[133] = PLAIN("bbl/min"), [134] = PLAIN("bbl/h"), [135] = PLAIN("bbl/d"),
	/* Mass flow */
	[70] = PLAIN("g/s"), [71] = PLAIN("g/min"), [72] = PLAIN("g/h"), [73] = PLAIN("kg/s"),
	[74] = PLAIN("kg/min"), [75] = PLAIN("kg/h"), [76] = PLAIN("kg/d"),
	[77] = PLAIN("t/min"), [78] = PLAIN("t/h"), [79] = PLAIN("t/d"), [80] = PLAIN("lb/s"),
	[81] = PLAIN("lb/min"), [82] = PLAIN("lb/h"), [83] = PLAIN("lb/d"),
	[84] = PLAIN("ston/min"), [85] = PLAIN("ston/h"), [86] = PLAIN("ston/d"),
	[87] = PLAIN("lton/h"), [88] = PLAIN("lton/d"),
	/* Volume */
	[40] = PLAIN("gal"), [41] = PLAIN("L"), [42] = PLAIN("impgal"), [43] = PLAIN("m3"),
	[46] = PLAIN("bbl"), [110] = PLAIN("bushel"), [111] = PLAIN("yd3"),
	[112] = PLAIN("ft3"), [113] = PLAIN("in3"), [124] = PLAIN("liqbbl"),
	[166] = PLAIN("Nm3"), [167] = PLAIN("NL"), [168] = PLAIN("scf"), [236] = PLAIN("hL"),
	/* Mass and time */
	[60] = PLAIN("g"), [61] = PLAIN("kg"), [62] = PLAIN("t"), [63] = PLAIN("lb"),
	[64] = PLAIN("ston"), [65] = PLAIN("lton"), [125] = PLAIN("oz"), [51] = PLAIN("s"),
	[50] = PLAIN("min"), [52] = PLAIN("h"), [53] = PLAIN("d"),
	/* Density */
	[90] = PLAIN("SG"), [91] = PLAIN("g/cm3"), [92] = PLAIN("kg/m3"),
	[93] = PLAIN("lb/gal"), [94] = PLAIN("lb/ft3"), [95] = PLAIN("g/mL"),
	[96] = PLAIN("kg/L"), [97] = PLAIN("g/L"), [98] = PLAIN("lb/in3"),
	[99] = PLAIN("ston/yd3"), [100] = PLAIN("Twaddell"), [102] = PLAIN("Baume-heavy"),
	[103] = PLAIN("Baume-light"), [104] = PLAIN("API"), [152] = PLAIN("ft3/lb"),
	/* Others */
	[38] = PLAIN("Hz"), [54] = PLAIN("cSt"), [55] = PLAIN("cP"), [56] = PLAIN("uS"),
	[68] = PLAIN("N"), [151] = PLAIN("ft-in-16ths"), [156] = PLAIN("dB"),
	[251] = PLAIN("none"),
};

/* As instruments spell them, without spaces and dots */
static const struct {
	const char *name;
	u8 unit;
} units_gas_names[] = {
	{ "ppm", GL_UNIT_PPM }, { "ppb", GL_UNIT_PPB },
	{ "%lel", GL_UNIT_LEL }, { "lel", GL_UNIT_LEL }, { "lel%", GL_UNIT_LEL },
	{ "%lfl", GL_UNIT_LEL },
	{ "%vol", GL_UNIT_VOLUME }, { "vol", GL_UNIT_VOLUME }, { "vol%", GL_UNIT_VOLUME },
	{ "%v/v", GL_UNIT_VOLUME }, { "%vv", GL_UNIT_VOLUME }, { "%volume", GL_UNIT_VOLUME },
};

enum gaslink_core_kind gaslink_core_unit_kind(u8 unit)
{
	return units_table[unit].kind;
}

/* The power of ten at or below the unit's size. */
int gaslink_core_unit_size(u8 unit)
{
	int size = (int)units_table[unit].exponent;
	u32 factor;

	for (factor = units_table[unit].factor; factor >= 10; factor /= 10)
		size++;

	return size;
}

/* @name has GL_TEXT_SIZE bytes. */
void gaslink_core_unit_name(u8 unit, char *name)
{
	if (units_table[unit].name)
		snprintf(name, GL_TEXT_SIZE, "%s", units_table[unit].name);
	else
		snprintf(name, GL_TEXT_SIZE, "hart-unit-%u", unit);
}

bool gaslink_core_is_gas_unit(u8 unit)
{
	return unit == GL_UNIT_LEL || units_table[unit].kind == GL_CONCENTRATION;
}

/* The code for a unit that an instrument gives as text, or GL_UNIT_UNKNOWN. */
u8 gaslink_core_gas_unit(const char *name, enum gaslink_core_substance substance)
{
	char bare[GL_TEXT_SIZE];
	size_t i, len = 0;

	for (; *name && len < sizeof(bare) - 1; name++)
		if (*name != ' ' && *name != '.')
			bare[len++] = *name;
	bare[len] = '\0';

	for (i = 0; i < ARRAY_SIZE(units_gas_names); i++)
		if (!strcasecmp(bare, units_gas_names[i].name))
			return units_gas_names[i].unit;

	/* For a flammable gas, any other percent could mean %LEL. */
	if (strchr(bare, '%') && (substance == GL_O2 || substance == GL_CO2))
		return GL_UNIT_VOLUME;

	return GL_UNIT_UNKNOWN;
}

/* The unit's zero, in counts of its channel */
static s32 units_zero(u8 unit)
{
	if (unit == UNIT_FAHRENHEIT)
		return ZERO_FAHRENHEIT;

	return unit == UNIT_RANKINE || unit == UNIT_KELVIN ? ZERO_KELVIN : 0;
}

/* @value counts in 10 ^ (the channel's exponent - gaslink_core_unit_size()) of @unit. */
s64 gaslink_core_counts(u8 unit, s32 value)
{
	u32 factor = units_table[unit].factor ?: 1, ten = 1;
	s64 size;

	while (factor / ten >= 10)
		ten *= 10;
	size = (s64)div_u64((u64)max_t(s64, value, -(s64)value) * factor + ten / 2, ten);

	return (value < 0 ? -size : size) + units_zero(unit);
}

/**
 * gaslink_core_convert() - turn a float into counts of a channel
 * @chan: the channel; a temperature counts in milli-degrees
 * @unit: the float's unit
 * @bits: the float
 * @counts: the result, clipped to plus or minus S32_MAX
 *
 * Return: 0, or -EDOM for a NaN, an infinity or a unit of another kind.
 */
int gaslink_core_convert(const struct gaslink_chan *chan, u8 unit, u32 bits, s32 *counts)
{
	const struct units_entry *entry = &units_table[unit];

	if (entry->kind != chan->kind || unit == GL_UNIT_NOT_USED)
		return -EDOM;
	if (gaslink_fixed_from_float(bits, entry->factor ?: 1, entry->exponent - chan->exponent,
				     counts) == -EDOM)
		return -EDOM;

	*counts = gaslink_fixed_clamp((s64)*counts + units_zero(unit));

	return 0;
}
