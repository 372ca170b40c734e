// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>

#include "base/model.h"
#include "base/record.h"
#include "inifile.h"
#include "settings-file.h"

static const char *const gas_keys[GAS_FACTS] = { "gas_name", "gas_unit", "gas_range" };
/* For the reader only: settings may be copied from one instrument to another. */
static const char *const note_keys[] = { "serial_number", "firmware_version" };

static int read_fact(struct settings_file *file, const struct entry *entry)
{
	struct model model;
	int ret;

	if (same_name(entry->key, "model")) {
		ret = find_model(&entry->place, entry->value, &model);
		file->changes.model = ret ? NULL : model.name;
		return ret;
	}

	for (size_t i = 0; i < GAS_FACTS; i++) {
		if (same_name(entry->key, gas_keys[i])) {
			file->gas[i].place = entry->place;
			copy_text(file->gas[i].text, sizeof(file->gas[i].text), entry->value);
			return 0;
		}
	}

	for (size_t i = 0; i < ARRAY_SIZE(note_keys); i++)
		if (same_name(entry->key, note_keys[i]))
			return 0;

	return bad_input_at(&entry->place,
			    "unknown key \"%s\" in [instrument]; settings go in [settings]",
			    entry->key);
}

static int read_setting(struct changes *changes, const struct entry *entry)
{
	const struct gaslink_param *param;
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
			ret = read_setting(&file->changes, e);
	inifile_free(&ini);

	return ret;
}

static bool is_same(const char *text, const struct gaslink_field *field)
{
	double number;

	if (isnan(gaslink_field_number(field)))
		return same_name(text, gaslink_field_text(field) ?: "");

	return parse_real(text, &number) && (float)number == (float)gaslink_field_number(field);
}

int settings_file_match(const struct settings_file *file, const struct gaslink_record *identity)
{
	const char *model = text_of(identity, "model");

	if (!equal(model, file->changes.model))
		return bad_input("%s is for model %s, but the instrument is model %s", file->path,
				 file->changes.model, model);

	for (size_t i = 0; i < GAS_FACTS; i++) {
		const struct gaslink_field *field = gaslink_record_find(identity, gas_keys[i]);
		const char *text = gaslink_field_text(field) ?: "";
		const struct fact *fact = &file->gas[i];

		if (is_same(fact->text, field))
			continue;
		if (!fact->place.line)
			return bad_input("%s lacks %s; the instrument's is \"%s\"", file->path,
					 gas_keys[i], text);
		return bad_input_at(&fact->place,
				    "the file is for %s \"%s\", but the instrument's is \"%s\"",
				    gas_keys[i], fact->text, text);
	}

	return 0;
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

void settings_file_write(FILE *out, const struct gaslink_record *identity,
			 const struct gaslink_record *values)
{
	const char *model = text_of(identity, "model");

	inifile_begin(out, "An instrument's settings, for gasctl config load.");
	fprintf(out, "\n[instrument]\nmodel = %s\n", model);
	for (size_t i = 0; i < GAS_FACTS; i++)
		write_field(out, gaslink_record_find(identity, gas_keys[i]));
	for (size_t i = 0; i < ARRAY_SIZE(note_keys); i++)
		write_field(out, gaslink_record_find(identity, note_keys[i]));

	fputs("\n[settings]\n", out);
	for (size_t i = 0; gaslink_record_at(values, i); i++) {
		const struct gaslink_field *field = gaslink_record_at(values, i);
		const char *name = gaslink_field_name(field), *text = gaslink_field_text(field);
		const struct gaslink_param *param = gaslink_param_find(model, name);

		if (!param || !(gaslink_param_flags(param) & GASLINK_SAVED))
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
