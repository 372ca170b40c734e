// SPDX-License-Identifier: BSD-2-Clause

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "options.h"
#include "record.h"

/* Numbers in a record have ten digits. */
#define ROUNDING	0.000000001

const struct record_field record_fields[] = {
	{ "time", FIELD_TIME },
	{ "model", FIELD_TEXT },
	{ "serial_number", FIELD_TEXT },
	{ "gas_name", FIELD_TEXT },
	{ "procedure", FIELD_TEXT },
	{ "level", FIELD_NUMBER },
	{ "before", FIELD_NUMBER },
	{ "after", FIELD_NUMBER },
	{ "unit", FIELD_TEXT },
	{ "result", FIELD_TEXT },
	{ "message", FIELD_TEXT },
	{ "id", FIELD_TEXT, true },
	{ "stage", FIELD_TEXT, true },
	{ "started", FIELD_TIME },
	{ "tag", FIELD_TEXT },
	{ "label", FIELD_TEXT },
	{ "technician", FIELD_TEXT },
	{ "lot", FIELD_TEXT },
	{ "expiry", FIELD_DATE },
	{ "next_due", FIELD_DATE, true },
	{ "note", FIELD_TEXT },
	{ "level_unit", FIELD_TEXT },
	{ "pass_low", FIELD_NUMBER },
	{ "pass_high", FIELD_NUMBER },
	{ "widened", FIELD_TEXT, true },
	{ "response_time", FIELD_NUMBER },
	{ "duration", FIELD_NUMBER },
	{ "left", FIELD_TEXT, true },
	{ "left_on", FIELD_TEXT, true },
	{ "firmware_version", FIELD_TEXT },
	{ "device", FIELD_TEXT },
	{ "address", FIELD_NUMBER },
	{ "clock_behind", FIELD_TIME },
	{ "gases", FIELD_LIST, true },
	{ "undo", FIELD_LIST },
	{ "readings", FIELD_LIST },
	/* Last and never empty, so that a truncated row is detected. */
	{ "format_version", FIELD_NUMBER },
	{}
};

const struct record_field *find_record_field(const char *name)
{
	for (const struct record_field *field = record_fields; field->name; field++)
		if (equal(name, field->name))
			return field;

	return NULL;
}

const char *get_text(struct json_object *object, const char *key)
{
	const char *text = json_object_get_string(json_object_object_get(object, key));

	return text && *text ? text : NULL;
}

double as_number(struct json_object *value)
{
	bool is_number = json_object_is_type(value, json_type_double) ||
			 json_object_is_type(value, json_type_int);

	return is_number && isfinite(json_object_get_double(value)) ?
	       json_object_get_double(value) : NAN;
}

double get_number(struct json_object *object, const char *key)
{
	return as_number(json_object_object_get(object, key));
}

int64_t get_time(struct json_object *object, const char *key)
{
	int64_t seconds;

	return parse_moment(get_text(object, key), &seconds) ? seconds : 0;
}

long get_day(struct json_object *object, const char *key)
{
	return parse_day(get_text(object, key));
}

size_t count_of(struct json_object *object, const char *key)
{
	struct json_object *list = json_object_object_get(object, key);

	return json_object_is_type(list, json_type_array) ? json_object_array_length(list) : 0;
}

struct json_object *item_of(struct json_object *object, const char *key, size_t index)
{
	return json_object_array_get_idx(json_object_object_get(object, key), index);
}

bool record_is_version_1(struct json_object *record)
{
	return !json_object_object_get(record, "format_version") ||
	       get_number(record, "format_version") == 1;
}

bool record_is_loop_test(struct json_object *record)
{
	return equal(get_text(record, "procedure"), "loop_test");
}

bool record_is_begun(struct json_object *record)
{
	return equal(get_text(record, "stage"), "begun");
}

size_t record_gases(struct json_object *record)
{
	return count_of(record, "gases") ?: 1;
}

struct json_object *record_gas(struct json_object *record, size_t index)
{
	return count_of(record, "gases") ? item_of(record, "gases", index) : record;
}

const char *record_gas_name(struct json_object *record, size_t index)
{
	return record_is_loop_test(record) ? "Loop current" :
					     get_text(record_gas(record, index), "gas_name");
}

int gas_within_limits(struct json_object *gas)
{
	double low = get_number(gas, "pass_low"), high = get_number(gas, "pass_high");
	double after = get_number(gas, "after"), slack = ROUNDING * fabs(after);

	if (isnan(after) || isnan(low) || isnan(high))
		return -1;

	return after >= low - slack && after <= high + slack;
}

const char *record_outcome(struct json_object *record)
{
	const char *result = get_text(record, "result");

	if (record_is_begun(record))
		return "interrupted";
	if (!equal(result, "passed"))
		return result;

	/* gasctl writes no such record, but a file can be edited. */
	for (size_t i = 0; i < record_gases(record); i++)
		if (!gas_within_limits(record_gas(record, i)))
			return "inconsistent";

	return !gas_within_limits(record) || equal(get_text(record, "left"), "miscalibrated") ?
	       "inconsistent" : result;
}

bool record_is_not_undone(struct json_object *record)
{
	const char *message = get_text(record, "message") ?: "";

	/* Version 1 says so only in its message. */
	return get_text(record, "left_on") ||
	       (record_is_version_1(record) && strstr(message, "may still"));
}

const char *record_instrument_name(struct json_object *record)
{
	return get_text(record, "label") ?: get_text(record, "tag") ?:
	       get_text(record, "serial_number");
}

const char *record_instrument(struct json_object *record, char key[INSTRUMENT_KEY_SIZE])
{
	static const char *const names[] = { "serial_number", "label", "tag" };

	snprintf(key, INSTRUMENT_KEY_SIZE, "%.64s\t", get_text(record, "model"));
	for (char *c = key; *c; c++)
		*c = tolower((unsigned char)*c);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (get_text(record, names[i])) {
			append(key, INSTRUMENT_KEY_SIZE, "%s", get_text(record, names[i]));
			return key;
		}
	}
	append(key, INSTRUMENT_KEY_SIZE, "%g\t%s", get_number(record, "address"),
	       get_text(record, "device") ?: "");

	return key;
}

bool record_is_selected(struct json_object *record)
{
	static const char *const names[] = { "serial_number", "label", "tag", "device" };
	bool named = !option(OPT_TARGET);
	long address;

	for (size_t i = 0; !named && i < ARRAY_SIZE(names); i++)
		named = same_name(option(OPT_TARGET), get_text(record, names[i]) ?: "\n");

	if (option(OPT_ADDRESS) && (!parse_integer(option(OPT_ADDRESS), 0, UINT8_MAX, &address) ||
				    address != get_number(record, "address")))
		return false;

	return named &&
	       (!option(OPT_MODEL) || same_name(option(OPT_MODEL), get_text(record, "model")));
}

int64_t record_order(struct json_object *record)
{
	int64_t seconds = get_time(record, "time"), earlier = get_time(record, "clock_behind");

	return seconds > earlier ? seconds : earlier;
}

bool record_is_newer(struct json_object *record, struct json_object *than)
{
	if (!than || record_order(record) != record_order(than))
		return !than || record_order(record) > record_order(than);
	/* "clock_behind" names a record that was written earlier, even if the rows were sorted. */
	if (!get_text(record, "clock_behind") != !get_text(than, "clock_behind"))
		return get_text(record, "clock_behind");

	return get_number(record, "line") > get_number(than, "line");
}

void record_keep_newer(struct json_object **kept, struct json_object *record)
{
	if (record_is_newer(record, *kept)) {
		json_object_put(*kept);
		*kept = json_object_get(record);
	}
}
