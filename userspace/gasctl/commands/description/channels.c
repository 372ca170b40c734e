// SPDX-License-Identifier: BSD-2-Clause
/* [channel] and [alarm] */

#include <math.h>

#include "compiler.h"
#include "meter/units.h"

/* The default of the key decimals for a float */
#define FLOAT_DECIMALS		3
/* Added if the unit is not IIO's unit times a power of ten, since that conversion rounds again */
#define SPARE_DECIMALS		3

static const char *const iio_labels[] = { "status", "alarm1", "alarm2", "timestamp", NULL };

static bool is_variable(const struct compiler *c, const struct gaslink_table_channel *channel)
{
	return gaslink_table_is_variable(&c->table, &channel->field);
}

/* The channel's unit, or NULL if the instrument reports the unit. */
static const struct gaslink_table_unit *fixed_unit(const struct compiler *c,
						   const struct gaslink_table_channel *channel)
{
	return is_variable(c, channel) || channel->unit_field.read != GL_TABLE_NONE ? NULL :
	       &c->table.units[channel->units.first];
}

/* Such as "4:ppm, 5:%LEL" */
static int take_units(struct compiler *c, const struct entry *entry,
		      struct gaslink_table_channel *channel)
{
	char copy[VALUE_SIZE], *rest = copy, *item;
	int ret = 0;

	copy_text(copy, sizeof(copy), entry->value);
	while (!ret && (item = strsep(&rest, ","))) {
		char *number = strsep(&item, ":");
		u32 code;

		if (!item)
			return refuse(entry,
				      "units: \"%.64s\" has no colon; write a list like \"4:ppm, 5:%%LEL\"",
				      trim(number));

		ret = parse_bits(entry, &channel->unit_field, trim(number), &code);
		for (u32 i = 0; !ret && i < channel->units.count; i++)
			if (c->table.units[channel->units.first + i].code == code)
				return refuse(entry, "the code %s is listed twice", trim(number));
		ret = ret ?: add_unit(c, entry, trim(item), code, channel);
	}

	return ret;
}

static int take_unit(struct compiler *c, const struct section *section,
		     struct gaslink_table_channel *channel)
{
	const struct entry *unit = key_of(section, "unit"), *units = key_of(section, "units");
	const struct entry *from = key_of(section, "unit_from");
	const struct entry *stray = units ?: key_of(section, "unit_type") ?:
				    key_of(section, "unit_mask");
	int ret = refuse_both(section, "unit", "unit_from");

	channel->unit_field.read = GL_TABLE_NONE;
	if (ret)
		return ret;
	if (from && is_variable(c, channel))
		return refuse(from,
			      "the device reports the unit of a HART variable; remove this key");
	if (from && !units)
		return refuse(from, "unit_from needs a key like units = 4:ppm, 5:%%LEL");
	if (from)
		return take_field(c, section, "unit_", &channel->unit_field) ?:
		       take_units(c, units, channel);
	if (stray)
		return refuse(stray, "%s needs the key \"unit_from\"", stray->key);
	if (unit)
		return add_unit(c, unit, unit->value, 0, channel);

	return is_variable(c, channel) ? 0 :
	       refuse(section->heading, "this [channel] needs the key \"unit\" or \"unit_from\"");
}

/* As many decimals as the scale has, but few enough that no 16-bit field is clipped. */
static s32 default_decimals(const struct compiler *c, const struct gaslink_table_channel *channel)
{
	const struct gaslink_table_scale *scale = &channel->scale;
	double factor = fabs(real_of(&scale->factor));
	double most = UINT16_MAX * factor + fabs(real_of(&scale->offset));
	s32 decimals = max_t(s32, -scale->factor.exponent, -scale->offset.exponent);
	bool converted = false;

	for (u32 i = 0; i < channel->units.count; i++) {
		u8 unit = c->table.units[channel->units.first + i].unit;

		converted |= gaslink_core_counts(unit, 1000) - gaslink_core_counts(unit, 0) != 1000;
	}

	if (channel->field.type == GL_TYPE_F32)
		decimals = FLOAT_DECIMALS - (s32)floor(log10(factor));
	else if (converted)
		decimals += SPARE_DECIMALS;
	while (most * pow(10, decimals + converted) > INT32_MAX)
		decimals--;

	return max_t(s32, -GL_TABLE_MAX_DECIMALS, min_t(s32, decimals, GL_TABLE_MAX_DECIMALS));
}

static bool strip_lel(char *label)
{
	size_t len = strlen(label), suffix = strlen(GL_TABLE_LEL);

	if (len <= suffix || !same_name(label + len - suffix, GL_TABLE_LEL))
		return false;

	label[len - suffix] = '\0';
	return true;
}

/* Can @channel have @label, as it is or in %LEL? */
static bool has_label(const struct compiler *c, const struct gaslink_table_channel *channel,
		      const char *label)
{
	char bare[VALUE_SIZE];

	copy_text(bare, sizeof(bare), label);
	return same_name(label, c->text + channel->label) ||
	       (channel->gas && strip_lel(bare) && same_name(bare, c->text + channel->label));
}

static int take_label(struct compiler *c, const struct entry *entry,
		      struct gaslink_table_channel *channel)
{
	const struct gaslink_table_unit *unit = fixed_unit(c, channel);
	char label[GL_TABLE_MAX_NAME + 1];
	int ret;

	ret = take_name(c, entry, GL_TABLE_MAX_LABEL, &channel->label);
	if (ret)
		return ret;

	/* The model appends _lel while the unit is %LEL. */
	copy_text(label, sizeof(label), c->text + channel->label);
	if (channel->gas && strip_lel(label)) {
		if (unit && unit->unit != GL_UNIT_LEL)
			return refuse(entry, "a label that ends in _lel is for %%LEL, not for %s",
				      c->text + unit->name);
		channel->label = add_text(c, label);
	}
	if (find_word(label, iio_labels) >= 0)
		return refuse(entry, "the label %s is reserved by the driver; choose another",
			      label);

	for (u32 i = 0; i < c->table.head.num_channels; i++)
		if (has_label(c, &c->table.channels[i], label) ||
		    has_label(c, channel, c->text + c->table.channels[i].label))
			return refuse(entry, "the channel on line %u already has the label %s",
				      c->channels[i]->place.line, entry->value);

	return 0;
}

static int add_channel(struct compiler *c, const struct entry *heading,
		       const struct gaslink_table_channel *channel)
{
	u32 *count = &c->table.head.num_channels;
	int ret = check_room(heading, *count, is_hart(c) ? GL_TABLE_HART_CHANNELS : GL_MAX_CHANNELS,
			     "channels");

	if (!ret) {
		c->channels[*count] = heading;
		c->table.channels[(*count)++] = *channel;
	}

	return ret;
}

static int take_gas(struct compiler *c, const struct entry *entry,
		    struct gaslink_table_channel *channel)
{
	if (!entry)
		return 0;
	if (strlen(entry->value) > GL_TABLE_MAX_NAME)
		return refuse(entry, "gas is longer than the limit of %d bytes", GL_TABLE_MAX_NAME);
	if (c->table.reads[channel->field.read].every_ms == GL_TABLE_ONCE)
		return refuse(entry,
			      "a gas channel cannot come from a [read] with every = once");

	channel->gas = add_gas_name(c, entry->value);
	return 0;
}

int compile_channel(struct compiler *c, const struct section *section)
{
	const struct entry *decimals = key_of(section, "decimals");
	struct gaslink_table_channel channel = { .rounded = !!decimals };
	u32 kept;
	int ret;

	ret = check_keys(section, WORDS("label", FIELD_KEYS, "unit", "gas", "scale", "offset",
					"none", "unit_from", "units", "unit_type", "unit_mask",
					"decimals"), WORDS("label", "from")) ?:
	      take_field(c, section, "", &channel.field) ?:
	      take_gas(c, key_of(section, "gas"), &channel) ?: take_unit(c, section, &channel) ?:
	      take_label(c, key_of(section, "label"), &channel) ?:
	      take_scale(section, &channel.scale) ?:
	      take_values(c, key_of(section, "none"), &channel.field, &channel.none) ?:
	      take_whole(decimals, -GL_TABLE_MAX_DECIMALS, GL_TABLE_MAX_DECIMALS, &kept);
	if (ret)
		return ret;

	channel.decimals = decimals ? (s32)kept : default_decimals(c, &channel);
	warn_of_missing_gas(c, section->heading, &channel);

	return add_channel(c, section->heading, &channel);
}

/* Adds a described channel for a HART variable, with the variable's own label. */
static int add_variable(struct compiler *c, const struct entry *entry, u32 variable)
{
	struct gaslink_table_channel channel = {
		.label = add_text(c, variable_names[variable]),
		.field = { .offset = variable * sizeof(u32), .type = GL_TYPE_F32 },
		.scale.factor.digits = 1,
		.decimals = FLOAT_DECIMALS,
		.unit_field.read = GL_TABLE_NONE,
	};

	return add_channel(c, entry, &channel);
}

static int need_main_channel(struct compiler *c, const struct entry *entry)
{
	return c->table.head.num_channels ? 0 : add_variable(c, entry, 0);
}

int find_channel(struct compiler *c, const struct entry *entry, u32 *index)
{
	const char *labels[GL_MAX_CHANNELS + 1] = {};
	int ret, variable;

	*index = GL_TABLE_NONE;
	ret = entry ? need_main_channel(c, entry) : 0;
	if (ret || !entry)
		return ret;

	for (*index = 0; *index < c->table.head.num_channels; ++*index) {
		if (has_label(c, &c->table.channels[*index], entry->value))
			return 0;
		labels[*index] = c->text + c->table.channels[*index].label;
	}

	variable = is_hart(c) ? find_word(entry->value, variable_names) : -1;
	if (variable < 0)
		return refuse_word(entry, "channel", entry->value, labels);

	/* A channel that shows this variable must be withheld with it. */
	for (u32 i = 0; i < *index; i++) {
		if (is_variable(c, &c->table.channels[i]) &&
		    c->table.channels[i].field.offset == variable * sizeof(u32)) {
			*index = i;
			return 0;
		}
	}

	return add_variable(c, entry, variable);
}

/* A level in a register has the main channel's scale, unless the section gives another. */
static int take_level(struct compiler *c, const struct section *section, const char *unit,
		      struct gaslink_table_alarm *alarm)
{
	const struct entry *level = key_of(section, "level");
	int ret = 0;

	if (!level && !key_of(section, "from"))
		return refuse(section->heading, "this [alarm] needs the key \"level\" or \"from\"");

	if (!level) {
		alarm->scale = c->table.channels[0].scale;
		if (key_of(section, "scale") || key_of(section, "offset"))
			ret = take_scale(section, &alarm->scale);
		return ret ?: take_field(c, section, "", &alarm->field);
	}

	for (const char *const *key = WORDS(FIELD_KEYS, "scale", "offset"); !ret && *key; key++)
		ret = refuse_both(section, "level", *key);
	alarm->scale.factor.digits = 1;

	return ret ?: take_number(level, unit, &alarm->scale.offset);
}

int compile_alarm(struct compiler *c, const struct section *section)
{
	const struct entry *hysteresis = key_of(section, "hysteresis");
	const struct gaslink_table_unit *unit;
	struct gaslink_table_alarm *alarm;
	const char *name;
	bool temperature;
	u32 number = 1;
	int ret;

	ret = check_keys(section, WORDS("number", "level", FIELD_KEYS, "scale", "offset",
					"direction", "hysteresis"), WORDS("number")) ?:
	      take_whole(key_of(section, "number"), 1, GL_ALARMS, &number) ?:
	      need_main_channel(c, section->heading);
	if (ret)
		return ret;

	alarm = &c->table.head.alarms[number - 1];
	if (alarm->used++)
		return refuse(key_of(section, "number"),
			      "another [alarm] already has the number %u", number);

	unit = fixed_unit(c, c->table.channels);
	name = unit ? c->text + unit->name : "";
	/* A temperature difference must not be converted like a temperature. */
	temperature = unit && gaslink_core_unit_kind(unit->unit) == GL_TEMPERATURE;
	ret = take_level(c, section, name, alarm) ?:
	      take_word(key_of(section, "direction"), WORDS("rising", "falling"),
			&alarm->falling) ?:
	      take_number(hysteresis, temperature ? "" : name, &alarm->hysteresis);
	if (!ret && alarm->hysteresis.digits < 0)
		return refuse(hysteresis, "hysteresis must be 0 or more, in either direction");
	if (!ret)
		warn_of_level(c, section, alarm);

	return ret;
}
