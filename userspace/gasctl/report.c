// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdlib.h>

#include "options.h"
#include "report.h"

#define MAX_COLUMNS	12
#define CELL_SIZE	4096
#define NO_VALUE	"-"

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
	tame(copy);
	value = must(json_object_new_string(copy));
	free(copy);

	return value;
}

struct json_object *new_number(double number)
{
	char text[32];

	if (!isfinite(number))
		return NULL;

	/* Adding zero makes -0 plain. */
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

const char *text_of(const struct gaslink_record *record, const char *name)
{
	return gaslink_field_text(gaslink_record_find(record, name));
}

void print_json(FILE *out, struct json_object *value)
{
	int flags = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;

	fprintf(out, "%s\n", json_object_to_json_string_ext(value, flags));
}

static const char *plain(struct json_object *value, const char *none)
{
	if (json_object_is_type(value, json_type_boolean))
		return json_object_get_boolean(value) ? "on" : "off";

	return value ? json_object_get_string(value) : none;
}

/* A quantity is shown with its unit, and an array as words. */
static const char *render(char cell[CELL_SIZE], struct json_object *value, const char *none)
{
	const char *unit = "";

	if (json_object_is_type(value, json_type_object)) {
		unit = plain(json_object_object_get(value, "unit"), "");
		value = json_object_object_get(value, "value");
	}

	*cell = '\0';
	if (!json_object_is_type(value, json_type_array))
		append(cell, CELL_SIZE, "%s", plain(value, none));
	else
		for (size_t i = 0; i < json_object_array_length(value); i++)
			append(cell, CELL_SIZE, "%s%s", i ? " " : "",
			       plain(json_object_array_get_idx(value, i), none));
	if (value && *unit)
		append(cell, CELL_SIZE, " %s", unit);

	return cell;
}

static bool is_group(struct json_object *value)
{
	return json_object_is_type(value, json_type_object) &&
	       !json_object_object_get_ex(value, "value", NULL);
}

/* The keys of groups within @object stand level with its own. */
static struct json_object *new_pairs(struct json_object *object)
{
	struct json_object *pairs = new_array();

	json_object_object_foreach(object, key, value) {
		struct json_object *group = is_group(value) ? json_object_get(value) : new_object();

		if (group != value)
			put(group, key, json_object_get(value));

		json_object_object_foreach(group, name, member) {
			struct json_object *pair = new_object();

			put_text(pair, "key", name);
			put(pair, "value", json_object_get(member));
			push(pairs, pair);
		}
		json_object_put(group);
	}

	return pairs;
}

/* A NULL @row is the heading. Measures the cells if @line is NULL. */
static void lay_out_row(char *line, struct json_object *row, struct json_object *names,
			size_t *widths)
{
	for (size_t i = 0; i < json_object_array_length(names) && i < MAX_COLUMNS; i++) {
		const char *name = json_object_get_string(json_object_array_get_idx(names, i));
		char cell[CELL_SIZE];
		size_t width;

		if (row)
			render(cell, json_object_object_get(row, name), NO_VALUE);
		else
			copy_text(cell, sizeof(cell), name);
		for (char *c = cell; !row && *c; c++)
			if (*c >= 'a' && *c <= 'z')
				*c += 'A' - 'a';

		width = count_characters(cell);
		if (line)
			append(line, CELL_SIZE, "%s%*s", cell, (int)(widths[i] - width + 2), "");
		else if (width > widths[i])
			widths[i] = width;
	}
}

static void print_table(struct json_object *rows, const char *columns, bool heading)
{
	size_t count = json_object_array_length(rows), widths[MAX_COLUMNS] = {};
	struct json_object *names = new_words(columns);

	for (int printing = 0; count && printing < 2; printing++) {
		for (size_t i = !heading; i <= count; i++) {
			char line[CELL_SIZE] = "";

			lay_out_row(printing ? line : NULL,
				    i ? json_object_array_get_idx(rows, i - 1) : NULL, names,
				    widths);
			if (printing)
				puts(trim(line));
		}
	}
	json_object_put(names);
}

void report(struct json_object *object)
{
	if (option(OPT_JSON)) {
		print_json(stdout, object);
	} else {
		struct json_object *pairs = new_pairs(object);

		print_table(pairs, "key value", false);
		json_object_put(pairs);
	}
	json_object_put(object);
}

void report_table(struct json_object *array, const char *columns)
{
	if (option(OPT_JSON))
		print_json(stdout, array);
	else
		print_table(array, columns, true);
	json_object_put(array);
}

static void print_csv_cell(FILE *out, const char *cell, bool is_text)
{
	/* A spreadsheet would run such a text as a formula. */
	bool formula = is_text && cell[strspn(cell, " ")] &&
		       strchr("=+-@", cell[strspn(cell, " ")]);

	if (!formula && !strpbrk(cell, "\",;")) {
		fputs(cell, out);
		return;
	}

	fputs(formula ? "\"'" : "\"", out);
	for (; *cell; cell++)
		fprintf(out, "%s%c", *cell == '"' ? "\"" : "", *cell);
	fputc('"', out);
}

void print_csv(FILE *out, struct json_object *object, bool keys)
{
	const char *comma = "";
	char cell[CELL_SIZE];

	json_object_object_foreach(object, key, value) {
		fputs(comma, out);
		print_csv_cell(out, keys ? key : render(cell, value, ""),
			       !json_object_is_type(value, json_type_double));
		comma = ",";
	}
	fputc('\n', out);
}
