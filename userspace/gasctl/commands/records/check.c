// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/message.h"
#include "check.h"
#include "files/file.h"

#define refuse(why, ...)	(snprintf(why, WHY_SIZE, __VA_ARGS__), false)

static const struct record_field gas_fields[] = {
	{ "gas_name", FIELD_TEXT }, { "unit", FIELD_TEXT }, { "level", FIELD_NUMBER },
	{ "before", FIELD_NUMBER }, { "after", FIELD_NUMBER }, { "accept_low", FIELD_NUMBER },
	{ "accept_high", FIELD_NUMBER }, { "pass_low", FIELD_NUMBER },
	{ "pass_high", FIELD_NUMBER }, { "response_time", FIELD_NUMBER },
	{ "level_unit", FIELD_TEXT }, {}
};

static const struct record_field undo_fields[] = {
	{ "name", FIELD_TEXT }, { "text", FIELD_TEXT }, { "command", FIELD_TEXT }, {}
};

static const char *const procedures[] = { "zero", "calibrate", "bump", "loop_test", NULL };
static const char *const results[] = { "passed", "failed", "cancelled", "unknown", NULL };
static const char *const stages[] = { "begun", "finished", NULL };

static const char *choose(const char *const *words, const char *text)
{
	while (*words && !(text && same_name(*words, text)))
		words++;

	return *words;
}

const char *procedure_named(const char *text)
{
	return choose(procedures, text);
}

static bool check_text(struct json_object *object, const char *key, char *why)
{
	struct json_object *value = json_object_object_get(object, key);
	char *text;

	if (json_object_is_type(value, json_type_object) ||
	    json_object_is_type(value, json_type_array))
		return refuse(why, "%s must be text, not a list or an object", key);

	text = recode_windows_1252(json_object_get_string(value));
	for (char *gap = strpbrk(text, "\t\r\n"); gap; gap = strpbrk(gap, "\t\r\n"))
		*gap = ' ';
	put_text(object, key, text);
	free(text);

	return true;
}

static bool check_field(struct json_object *object, const struct record_field *field, char *why)
{
	struct json_object *value = json_object_object_get(object, field->name);
	const char *key = field->name, *text;
	char plain[TIME_TEXT_SIZE];
	int64_t seconds;

	if (!value || (field->type == FIELD_LIST && json_object_is_type(value, json_type_array)))
		return true;

	text = json_object_get_string(value);
	switch (field->type) {
	case FIELD_TEXT:
		return check_text(object, key, why);
	case FIELD_NUMBER:
		if (isnan(as_number(value)))
			return refuse(why, "%s: \"%.40s\" is not a number, or is ambiguous",
				      key, text);
		return true;
	case FIELD_TIME:
		if (!parse_moment(text, &seconds))
			return refuse(why, "%s: \"%.40s\" is not a time like 2027-03-31T14:05:00Z",
				      key, text);
		put_text(object, key, format_moment(plain, seconds));
		return true;
	case FIELD_DATE:
		if (parse_day(text) == NO_DAY)
			return refuse(why,
				      "%s: \"%.40s\" is not a date, or is ambiguous; write it like 2027-03-31",
				      key, text);
		put_text(object, key, format_day(plain, parse_day(text)));
		return true;
	default:
		return refuse(why, "%s is not a JSON list", key);
	}
}

static bool check_fields(struct json_object *object, const struct record_field *field, char *why)
{
	for (; field->name; field++)
		if (!check_field(object, field, why))
			return false;

	return true;
}

static bool check_list(struct json_object *record, const char *key,
		       const struct record_field *fields, char *why)
{
	for (size_t i = 0; i < count_of(record, key); i++) {
		if (!json_object_is_type(item_of(record, key, i), json_type_object))
			return refuse(why, "item %zu of %s is not an object", i + 1, key);
		if (!check_fields(item_of(record, key, i), fields, why))
			return false;
	}

	return true;
}

static bool check_readings(struct json_object *record, char *why)
{
	size_t len = POINT_VALUES + count_of(record, "gases");

	for (size_t i = 0; i < count_of(record, "readings"); i++) {
		struct json_object *point = item_of(record, "readings", i);

		if (!json_object_is_type(point, json_type_array) ||
		    json_object_array_length(point) != len ||
		    isnan(as_number(json_object_array_get_idx(point, POINT_ELAPSED))))
			return refuse(why,
				      "reading %zu is not a time, a step and a value for each gas",
				      i + 1);
	}

	return true;
}

static bool check_word(struct json_object *record, const char *key, const char *const *words,
		       char *why)
{
	const char *text = get_text(record, key), *word = choose(words, text);

	if (word) {
		put_text(record, key, word);
		return true;
	}

	snprintf(why, WHY_SIZE, "%s: \"%.40s\" is not one of:", key, text ?: "");
	for (; *words; words++)
		append(why, WHY_SIZE, " %s", *words);

	return false;
}

static bool check_version(struct json_object *record, char *why)
{
	if (record_is_version_1(record))
		return true;
	if (get_number(record, "format_version") != RECORD_VERSION)
		return refuse(why,
			      "format_version is %.20s, but this gasctl reads only 1 and %d",
			      get_text(record, "format_version"), RECORD_VERSION);

	for (const struct record_field *field = record_fields; field->name; field++)
		if (field->needed && !json_object_object_get_ex(record, field->name, NULL))
			return refuse(why, "the record has no %s", field->name);

	return check_word(record, "stage", stages, why);
}

/* Rounding could give two instruments the same serial number. */
static bool check_serial_number(struct json_object *record, char *why)
{
	const char *text = get_text(record, "serial_number");

	if (text && strspn(text, "0123456789.,E+") == strlen(text) && strstr(text, "E+"))
		return refuse(why, "serial_number: a spreadsheet has rounded it to %.40s", text);

	return true;
}

bool record_check(struct json_object *record, char why[WHY_SIZE])
{
	static const char *const required[] = { "time", "model", "procedure", "result" };

	for (size_t i = 0; i < ARRAY_SIZE(required); i++)
		if (!get_text(record, required[i]))
			return refuse(why, "not the record of a procedure: it has no %s",
				      required[i]);
	if (count_of(record, "gases") > MAX_GASES)
		return refuse(why, "more than the limit of %d gases", MAX_GASES);

	return check_version(record, why) && check_fields(record, record_fields, why) &&
	       check_word(record, "procedure", procedures, why) &&
	       check_word(record, "result", results, why) && check_serial_number(record, why) &&
	       check_list(record, "gases", gas_fields, why) &&
	       check_list(record, "undo", undo_fields, why) && check_readings(record, why);
}
