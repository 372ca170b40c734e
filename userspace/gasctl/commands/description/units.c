// SPDX-License-Identifier: BSD-2-Clause
/* The names of units and gases, as people type them. */

#include <ctype.h>

#include "compiler.h"
#include "meter/units.h"

#define UNIT_CODES	256

/* Other spellings of the core's units */
static const struct {
	const char *typed;
	const char *name;
} spellings[] = {
	{ "°C", "degC" }, { "ºC", "degC" }, { "℃", "degC" }, { "C", "degC" },
	{ "°F", "degF" }, { "ºF", "degF" }, { "F", "degF" }, { "hPa", "mbar" },
	{ "ppmv", "ppm" }, { "Ω", "ohm" }, { "kΩ", "kohm" }, { "°", "deg" },
	{ "µg/m³", "ug/m3" }, { "μg/m³", "ug/m3" }, { "µg/m3", "ug/m3" },
	{ "ug/m³", "ug/m3" }, { "mg/m³", "mg/m3" }, { "g/m³", "g/m3" }, { "%rh", "%RH" },
	{ "% FS", "%FS" }, { "%FSD", "%FS" }, { "% of range", "%FS" }, { "%range", "%FS" },
	{ "% of full scale", "%FS" }, { "% full scale", "%FS" },
};

/* What is suggested for a gas channel. IIO has no type for those after %LEL. */
static const char *const gas_units[] = {
	"ppm", "ppb", "%vol", "%LEL", "%FS", "mg/m3", "g/m3", "LEL.m", "ppm.m", NULL
};

static const char *const formulas[] = {
	"CO", "NO", "HF", "HCN", "HCl", "HBr", "Cl2", "ClO2", "Br2", "SiH4", "AsH3", "NOx", "VOC",
	NULL
};

/* Formulas get their usual letter case, so that co2 and CO2 are one gas in logs. */
u32 add_gas_name(struct compiler *c, const char *typed)
{
	int found = find_word(typed, formulas);
	char name[GL_TABLE_MAX_NAME + 1];
	bool formula = strpbrk(typed, DIGITS) && !typed[strspn(typed, DIGITS "CHNOSFPchnosfp")];

	copy_text(name, sizeof(name), found < 0 ? typed : formulas[found]);
	for (char *p = name; formula && *p; p++)
		*p = (char)toupper((unsigned char)*p);

	return add_text(c, name);
}

/* The HART code, or GL_UNIT_UNKNOWN. */
static u8 find_code(const char *typed, int (*compare)(const char *, const char *))
{
	char name[GL_TEXT_SIZE];

	for (unsigned int code = 1; code < UNIT_CODES; code++) {
		gaslink_core_unit_name(code, name);
		if (!compare(typed, name))
			return code;
	}

	return GL_UNIT_UNKNOWN;
}

/* The core has MPa and MJ, which must not match mPa and mJ. */
static bool may_ignore_case(const char *typed)
{
	return !equal(typed, "mPa") && !equal(typed, "mJ");
}

/* O2 and CO2 do not burn, so "%" or "% CO2" is by volume. "%FS" is not. */
static bool is_percent_by_volume(const char *typed, const char *gas)
{
	return (equal(gas, "CO2") || equal(gas, "O2")) && strchr(typed, '%') &&
	       (equal(typed, "%") || strcasestr(typed, gas) || strcasestr(typed, "vol"));
}

static u8 find_unit(const char *typed, const char *gas)
{
	u8 code = is_percent_by_volume(typed, gas) ? GL_UNIT_VOLUME :
						     gaslink_core_gas_unit(typed, GL_OTHER_GAS);

	if (code == GL_UNIT_UNKNOWN)
		code = find_code(typed, strcmp);
	if (code == GL_UNIT_UNKNOWN && may_ignore_case(typed))
		code = find_code(typed, strcasecmp);

	return code;
}

bool is_gas_unit(const struct compiler *c, const struct gaslink_table_unit *unit)
{
	return gaslink_core_is_gas_unit(unit->unit) ||
	       find_word(c->text + unit->name, gas_units) >= 0;
}

/* A channel that is not a gas may have any text as its unit. */
int add_unit(struct compiler *c, const struct entry *entry, const char *typed, u32 code,
	     struct gaslink_table_channel *channel)
{
	const char *gas = c->text + channel->gas;
	u32 *count = &c->table.head.num_units;
	char name[GL_TEXT_SIZE];
	int ret, found;
	u8 unit;

	ret = check_room(entry, *count, GL_TABLE_MAX_UNITS, "units in all");
	if (ret)
		return ret;
	if (!*typed || strlen(typed) > GL_TABLE_MAX_NAME)
		return refuse(entry, "%s: a unit must have 1 to %d bytes, not \"%.64s\"",
			      entry->key, GL_TABLE_MAX_NAME, typed);

	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++)
		if (!strcasecmp(typed, spellings[i].typed))
			typed = spellings[i].name;

	unit = find_unit(typed, gas);
	found = find_word(typed, gas_units);
	if (unit == GL_UNIT_UNKNOWN && found < 0 && *gas)
		return refuse_word(entry, "gas unit", typed, gas_units);

	copy_text(name, sizeof(name), found < 0 ? typed : gas_units[found]);
	if (unit != GL_UNIT_UNKNOWN)
		gaslink_core_unit_name(unit, name);

	if (!channel->units.count++)
		channel->units.first = *count;
	c->table.units[(*count)++] = (struct gaslink_table_unit){ code, unit, add_text(c, name) };

	return 0;
}
