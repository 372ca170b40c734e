// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>

#include "base/model.h"
#include "base/record.h"
#include "inifile.h"
#include "settings-file.h"

static const char *const fact_keys[FACTS] = {
	"gas_name", "gas_unit", "gas_range", "range_unit", "serial_number", "firmware_version",
};

/* The settings that tell one instrument from another */
static const char *const identity_keys[] = {
	"tag", "long_tag", "descriptor", "message", "date", "assembly_number", "id_string",
	"address",
};

static void keep_fact(struct fact *fact, const struct entry *entry, const char *text)
{
	fact->place = entry->place;
	copy_text(fact->text, sizeof(fact->text), text);
}

static int read_fact(struct settings_file *file, const struct entry *entry)
{
	struct model model;
	int ret;

	if (same_name(entry->key, "model")) {
		ret = find_model(&entry->place, entry->value, &model);
		file->changes.model = ret ? NULL : model.name;
		return ret;
	}

	for (size_t i = 0; i < FACTS; i++) {
		if (same_name(entry->key, fact_keys[i])) {
			keep_fact(&file->facts[i], entry, entry->value);
			return 0;
		}
	}

	return bad_input_at(&entry->place,
			    "unknown key \"%s\" in [instrument]; settings go in [settings]",
			    entry->key);
}

static int read_setting(struct settings_file *file, const struct entry *entry)
{
	struct changes *changes = &file->changes;
	const struct gaslink_param *param;
	double number;
	int ret;

	ret = find_setting(&entry->place, changes->model, entry->key, &param);
	if (ret)
		return ret;

	if (gaslink_param_flags(param) & GASLINK_SECRET)
		return bad_input_at(&entry->place, "%s is secret; use gasctl set", entry->key);
	if (entry->cut && gaslink_param_type(param) == GASLINK_TYPE_TEXT)
		return bad_input_at(&entry->place,
				    "put the text of %s in quotes: the # or ; may be part of it",
				    entry->key);

	if (!strncmp(gaslink_param_name(param), "range_", strlen("range_")) &&
	    !gaslink_parse_number(entry->value, NULL, &number)) {
		file->has_range = true;
		if (entry->comment && *entry->comment && !strchr(entry->comment, ' '))
			keep_fact(&file->range_comment, entry, entry->comment);
	}

	return changes_add(changes, &entry->place, param, entry->value);
}

int settings_file_read(const char *path, struct settings_file *file)
{
	static const char *const sections[] = { "instrument", "settings", NULL };
	struct inifile ini;
	int instruments = 0, ret;

	memset(file, 0, sizeof(*file));
	file->path = path;
	ret = inifile_read(path, sections, &ini);

	for (const struct entry *e = ini.entries; !ret && e < ini.entries + ini.count; e++) {
		if (!equal(e->section, "instrument"))
			continue;
		if (e->key)
			ret = read_fact(file, e);
		else if (instruments++)
			ret = bad_input_at(&e->place,
					   "a second [instrument] needs a file of its own");
	}
	if (!ret && !file->changes.model)
		ret = bad_input("%s: no model in a section [instrument]", path);

	for (const struct entry *e = ini.entries; !ret && e < ini.entries + ini.count; e++)
		if (e->key && equal(e->section, "settings"))
			ret = read_setting(file, e);
	inifile_free(&ini);

	return ret;
}

static bool is_same(const char *text, const struct gaslink_field *field)
{
	double number;

	if (isnan(gaslink_field_number(field)))
		return same_name(text, gaslink_field_text(field) ?: "");

	return gaslink_parse_number(text, gaslink_field_unit(field), &number) >= 0 &&
	       (float)number == (float)gaslink_field_number(field);
}

/* A file may have the instrument's own spelling of the unit, such as %V/V for %vol. */
static bool is_own_spelling(struct gaslink_dev *dev, const char *unit)
{
	struct gaslink_record *own = NULL;
	bool same = gaslink_get(dev, &fact_keys[GAS_UNIT], 1, &own) >= 0 &&
		    equal(text_of(own, fact_keys[GAS_UNIT]), unit);

	gaslink_record_free(own);
	return same;
}

static int match_gas(const struct settings_file *file, struct gaslink_dev *dev,
		     const struct gaslink_record *identity)
{
	for (size_t i = GAS_NAME; i <= GAS_RANGE; i++) {
		const struct gaslink_field *field = gaslink_record_find(identity, fact_keys[i]);
		const char *text = gaslink_field_text(field) ?: "";
		const struct fact *fact = &file->facts[i];

		if (is_same(fact->text, field) ||
		    (i == GAS_UNIT && is_own_spelling(dev, fact->text)))
			continue;
		if (!fact->place.line)
			return bad_input("%s lacks %s; the instrument's is \"%s\"", file->path,
					 fact_keys[i], text);
		return bad_input_at(&fact->place,
				    "the file is for %s \"%s\", but the instrument's is \"%s\"",
				    fact_keys[i], fact->text, text);
	}

	return 0;
}

/*
 * A file with no range_unit has at most a comment, which gives the unit of the primary
 * variable. The numbers are in the range's own unit, even where that differs from the comment.
 */
static int match_range(const struct settings_file *file, const char *unit, const char *main_unit)
{
	const struct fact *stated = &file->facts[RANGE_UNIT], *comment = &file->range_comment;
	const char *older = *file->facts[GAS_UNIT].text ? main_unit : comment->text;

	if (stated->place.line && !same_name(stated->text, unit))
		return bad_input_at(&stated->place,
				    "the file's range is in %s, but the instrument's is in %s; write that unit after each number of the range to convert it",
				    stated->text, unit);
	if (stated->place.line || same_name(older, unit))
		return 0;
	if (*older && !same_name(older, main_unit))
		return bad_input_at(&comment->place,
				    "the range seems to be in %s, but the instrument's is in %s; write its unit after each number of the range",
				    older, unit);

	say("warning: %s does not say which unit its range is in; it is taken to be in %s",
	    file->path, unit);
	return 0;
}

int settings_file_match(const struct settings_file *file, struct gaslink_dev *dev,
			const struct gaslink_record *identity)
{
	static const char *const names[] = { "range_upper", "pv_unit" };
	const char *model = text_of(identity, "model");
	struct gaslink_record *now = NULL;
	int ret;

	if (!equal(model, file->changes.model))
		return bad_input("%s is for model %s, but the instrument is model %s", file->path,
				 file->changes.model, model);

	ret = match_gas(file, dev, identity);
	if (ret || !file->has_range)
		return ret;

	ret = checked_while("Reading the range",
			    gaslink_get(dev, names, ARRAY_SIZE(names), &now)) ?:
	      match_range(file, gaslink_field_unit(gaslink_record_at(now, 0)),
			  text_of(identity, "gas_unit") ?: text_of(now, "pv_unit") ?: "");
	gaslink_record_free(now);

	return ret;
}

static bool is_identity(const struct gaslink_param *param)
{
	for (size_t i = 0; i < ARRAY_SIZE(identity_keys); i++)
		if (equal(gaslink_param_name(param), identity_keys[i]))
			return true;

	return false;
}

void settings_file_guard_identity(struct settings_file *file, const struct gaslink_record *identity,
				  bool keep)
{
	const char *serial = file->facts[SERIAL_NUMBER].text;
	bool own = *serial && equal(serial, text_of(identity, "serial_number"));
	struct changes *changes = &file->changes;
	size_t count = 0;

	for (size_t i = 0; i < changes->count; i++) {
		bool names = is_identity(changes->list[i].param);

		changes->list[i].renames = names && !own;
		if (!names || !keep)
			changes->list[count++] = changes->list[i];
	}
	changes->count = count;
}

static void write_field(FILE *out, const struct gaslink_field *field)
{
	if (!gaslink_field_text(field))
		return;

	if (gaslink_field_type(field) == GASLINK_TYPE_TEXT)
		inifile_put_text(out, gaslink_field_name(field), gaslink_field_text(field));
	else
		fprintf(out, "%s = %s%s%s\n", gaslink_field_name(field), gaslink_field_text(field),
			*gaslink_field_unit(field) ? "  # " : "", gaslink_field_unit(field));
}

static bool is_saved(const char *model, const char *name)
{
	const struct gaslink_param *param = gaslink_param_find(model, name);

	return param && gaslink_param_flags(param) & GASLINK_SAVED;
}

void settings_file_write(FILE *out, const struct gaslink_record *identity,
			 const struct gaslink_record *values)
{
	const char *model = text_of(identity, "model");

	inifile_begin(out, "An instrument's settings, for gasctl config load.");
	fprintf(out, "\n[instrument]\nmodel = %s\n", model);
	for (size_t i = 0; i < FACTS; i++) {
		const struct gaslink_field *range = gaslink_record_find(values, "range_upper");

		if (i == RANGE_UNIT && gaslink_field_text(range) && is_saved(model, "range_upper"))
			inifile_put_text(out, fact_keys[i], gaslink_field_unit(range));
		write_field(out, gaslink_record_find(identity, fact_keys[i]));
	}

	fputs("\n[settings]\n", out);
	for (size_t i = 0; gaslink_record_at(values, i); i++) {
		const struct gaslink_field *field = gaslink_record_at(values, i);
		const char *name = gaslink_field_name(field), *text = gaslink_field_text(field);
		const struct gaslink_param *param = gaslink_param_find(model, name);

		if (!is_saved(model, name))
			continue;

		/* A value that could not be written back would spoil the whole file. */
		if (!text)
			fprintf(out, "# %s has no value\n", name);
		else if (gaslink_param_check(param, text, NULL, 0))
			fprintf(out, "# %s is %s, which cannot be written\n", name, text);
		else
			write_field(out, field);
	}
}
