// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/message.h"
#include "base/text.h"
#include "tree.h"

struct json_object *new_object(void)
{
	return must(json_object_new_object());
}

struct json_object *new_array(void)
{
	return must(json_object_new_array());
}

struct json_object *new_bool(bool on)
{
	return must(json_object_new_boolean(on));
}

struct json_object *new_text(const char *text)
{
	char *copy;
	struct json_object *value;

	if (!text)
		return NULL;

	copy = must(strdup(text));
	sanitize(copy);
	value = must(json_object_new_string(copy));
	free(copy);

	return value;
}

struct json_object *new_number(double number)
{
	char text[32];

	if (!isfinite(number))
		return NULL;

	/* Adding zero turns -0 into 0. */
	snprintf(text, sizeof(text), NUMBER_FORMAT, number + 0.0);

	return must(json_object_new_double_s(number, text));
}

struct json_object *new_words(const char *text)
{
	char *copy = must(strdup(text)), *rest = NULL;
	struct json_object *array = new_array();

	for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
		push(array, new_text(word));
	free(copy);

	return array;
}

struct json_object *new_quantity(struct json_object *value, const char *unit)
{
	struct json_object *object = new_object();

	put(object, "value", value);
	put_text(object, "unit", unit);

	return object;
}

struct json_object *new_value(const struct gaslink_field *field)
{
	const char *text = gaslink_field_text(field);

	if (!text)
		return NULL;

	switch (gaslink_field_type(field)) {
	case GASLINK_TYPE_BOOL:
		return new_bool(gaslink_field_number(field) != 0);
	case GASLINK_TYPE_INTEGER:
	case GASLINK_TYPE_REAL:
		return must(json_object_new_double_s(gaslink_field_number(field), text));
	case GASLINK_TYPE_FLAGS:
		return new_words(text);
	default:
		return new_text(text);
	}
}

struct json_object *new_record(const struct gaslink_record *record)
{
	struct json_object *object = new_object();

	for (size_t i = 0; record && gaslink_record_at(record, i); i++) {
		const struct gaslink_field *field = gaslink_record_at(record, i);

		put(object, gaslink_field_name(field), new_value(field));
	}

	return object;
}

struct json_object *new_records(const struct gaslink_record *chain)
{
	struct json_object *array = new_array();

	for (; chain; chain = gaslink_record_next(chain))
		push(array, new_record(chain));

	return array;
}

struct json_object *new_param(const struct gaslink_param *param)
{
	static const char *const types[] = {
		"action", "bool", "integer", "real", "choice", "flags", "text", "date", "time"
	};
	static const char *const flag_names[] = {
		"read", "write", "action", "saved", "secret", "dangerous", "cuts_link", "optional"
	};
	struct json_object *object = new_object(), *flags = new_array(), *choices = new_array();
	size_t type = gaslink_param_type(param);
	double min, max;
	bool limited = !gaslink_param_range(param, &min, &max);

	for (size_t i = 0; i < ARRAY_SIZE(flag_names); i++)
		if (gaslink_param_flags(param) >> i & 1)
			push(flags, new_text(flag_names[i]));
	for (size_t i = 0; gaslink_param_choice(param, i); i++)
		push(choices, new_text(gaslink_param_choice(param, i)));

	put_text(object, "name", gaslink_param_name(param));
	put_text(object, "type", type < ARRAY_SIZE(types) ? types[type] : "text");
	put_text(object, "help", gaslink_param_help(param));
	put(object, "flags", flags);
	put_text(object, "unit", gaslink_param_unit(param));
	put(object, "min", limited ? new_number(min) : NULL);
	put(object, "max", limited ? new_number(max) : NULL);
	put(object, "choices", choices);
	put_text(object, "source", gaslink_param_source(param));

	return object;
}

void put(struct json_object *object, const char *key, struct json_object *value)
{
	if (json_object_object_add(object, key, value))
		must(NULL);
}

void put_text(struct json_object *object, const char *key, const char *text)
{
	put(object, key, new_text(text));
}

void put_number(struct json_object *object, const char *key, double number)
{
	put(object, key, new_number(number));
}

void push(struct json_object *array, struct json_object *value)
{
	if (json_object_array_add(array, value))
		must(NULL);
}
