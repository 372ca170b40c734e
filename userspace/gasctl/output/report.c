// SPDX-License-Identifier: BSD-2-Clause

#include "options.h"
#include "report.h"

#define MAX_COLUMNS	12
#define CELL_SIZE	4096
#define NO_VALUE	"-"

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
static const char *render(char cell[CELL_SIZE], struct json_object *value, bool for_people)
{
	const char *none = for_people ? NO_VALUE : "", *unit = "";
	double number;

	if (json_object_is_type(value, json_type_object)) {
		unit = plain(json_object_object_get(value, "unit"), "");
		value = json_object_object_get(value, "value");
	}

	*cell = '\0';
	number = json_object_is_type(value, json_type_double) ? json_object_get_double(value) : 0;
	if (for_people && round_for_display(number) != number)
		append(cell, CELL_SIZE, NUMBER_FORMAT, round_for_display(number));
	else if (!json_object_is_type(value, json_type_array))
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

/* Flattens @object and its groups into an array of keys and values. */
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
			render(cell, json_object_object_get(row, name), true);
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

void print_csv_cell(FILE *out, const char *cell, bool is_text)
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
		print_csv_cell(out, keys ? key : render(cell, value, false),
			       !json_object_is_type(value, json_type_double));
		comma = ",";
	}
	fputc('\n', out);
}
