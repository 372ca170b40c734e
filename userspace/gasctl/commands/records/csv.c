// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdlib.h>

#include "base/message.h"
#include "csv.h"
#include "output/report.h"

#define NUMBER_SIZE	128

static const char *cell_at(struct json_object *cells, size_t index)
{
	return json_object_get_string(json_object_array_get_idx(cells, index)) ?: "";
}

static bool ends_cell(const char *pos, const char *limit, char delimiter)
{
	return pos == limit || *pos == delimiter || *pos == '\r' || *pos == '\n';
}

static const char *skip_spaces(const char *pos, const char *limit)
{
	while (pos < limit && *pos == ' ')
		pos++;

	return pos;
}

/* Returns where the cell ends, or NULL. */
static const char *read_cell(const char *pos, const char *limit, char delimiter, char *cell)
{
	pos = skip_spaces(pos, limit);
	if (pos == limit || *pos != '"') {
		while (!ends_cell(pos, limit, delimiter))
			*cell++ = *pos++;
		*cell = '\0';
		return pos;
	}

	for (pos++; pos < limit; *cell++ = *pos++) {
		if (*pos != '"' || (++pos < limit && *pos == '"'))
			continue;
		*cell = '\0';
		pos = skip_spaces(pos, limit);
		return ends_cell(pos, limit, delimiter) ? pos : NULL;
	}

	return NULL;
}

struct json_object *csv_split(const char *text, const char *limit, char delimiter,
			      const char **end)
{
	char *cell = must(malloc(limit - text + 1));
	struct json_object *cells = new_array();

	for (;; text++) {
		text = read_cell(text, limit, delimiter, cell);
		if (!text || json_object_array_length(cells) == MAX_CSV_COLUMNS) {
			json_object_put(cells);
			cells = NULL;
			break;
		}

		push(cells, must(json_object_new_string(trim(cell))));
		*end = text;
		if (text == limit || *text != delimiter)
			break;
	}
	free(cell);

	return cells;
}

struct json_object *csv_split_wrapped(const char *text, const char *limit, const char **end)
{
	char *row = must(malloc(limit - text + 1)), *row_end = row;
	struct json_object *cells = NULL;
	const char *split_end = NULL;

	while ((text = read_cell(text, limit, ';', row_end))) {
		row_end += strlen(row_end);
		if (text == limit || *text != ';')
			break;
		*row_end++ = *text++;
	}
	if (text) {
		while (row_end > row && row_end[-1] == ';')
			row_end--;
		cells = csv_split(row, row_end, ',', &split_end);
		*end = text;
	}
	/* A second row within the cell must not be dropped in silence. */
	if (split_end != row_end) {
		json_object_put(cells);
		cells = NULL;
	}
	free(row);

	return cells;
}

size_t csv_count_filled(struct json_object *cells)
{
	size_t count = 0;

	for (size_t i = 0; i < json_object_array_length(cells); i++)
		count += *cell_at(cells, i) != '\0';

	return count;
}

static size_t count_named(struct json_object *cells, const char *name)
{
	size_t count = 0;

	for (size_t i = 0; i < json_object_array_length(cells); i++)
		count += same_name(cell_at(cells, i), name);

	return count;
}

bool csv_has_column(struct json_object *columns, const char *name)
{
	return count_named(columns, name);
}

struct json_object *csv_header(struct json_object *cells)
{
	struct json_object *columns;

	/* A record's free text could equal some of these names, but not all six. */
	if (!count_named(cells, "time") || !count_named(cells, "model") ||
	    !count_named(cells, "procedure") || !count_named(cells, "result") ||
	    !count_named(cells, "before") || !count_named(cells, "after"))
		return NULL;

	columns = new_array();
	for (size_t i = 0; i < json_object_array_length(cells); i++) {
		char name[64];

		copy_text(name, sizeof(name), cell_at(cells, i));
		/* The header of wrapped rows may end with semicolons. See csv_split_wrapped(). */
		for (size_t len = strlen(name); len && name[len - 1] == ';'; len--)
			name[len - 1] = '\0';
		for (char *c = name; *c; c++)
			if (*c == ' ' || *c == '-')
				*c = '_';
			else if (*c >= 'A' && *c <= 'Z')
				*c += 'a' - 'A';
		push(columns, new_text(name));
	}

	return columns;
}

bool csv_check_header(struct json_object *columns, char why[WHY_SIZE])
{
	for (size_t i = 0; record_fields[i].name; i++) {
		size_t count = count_named(columns, record_fields[i].name);

		if (count > 1 || (!count && i < VERSION_1_FIELDS)) {
			snprintf(why, WHY_SIZE, "the header has %s column named %s",
				 count ? "more than one" : "no", record_fields[i].name);
			return false;
		}
	}

	return true;
}

struct json_object *parse_json(const char *text)
{
	struct json_tokener *tokener = must(json_tokener_new());
	struct json_object *value;

	/* In strict mode, and given the NUL, json-c refuses any text after the value. */
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	value = json_tokener_parse_ex(tokener, text, strlen(text) + 1);
	json_tokener_free(tokener);

	return value;
}

/* print_csv_cell() puts an apostrophe before a text that a spreadsheet would run. */
static bool has_formula_guard(const char *text)
{
	const char *first = text + strspn(text, "' ");

	return *text == '\'' && *first && strchr("=+-@", *first);
}

/*
 * A spreadsheet separates cells with semicolons where the comma is the decimal mark. There 2,500 is
 * two and a half, and 2.500 is what parse_real() must refuse as ambiguous.
 */
static void swap_marks(char *number, char delimiter)
{
	for (; delimiter == ';' && *number; number++)
		if (*number == ',' || *number == '.')
			*number = *number == ',' ? '.' : ',';
}

static struct json_object *new_cell_number(const char *cell, char delimiter)
{
	char text[NUMBER_SIZE];
	double number;

	copy_text(text, sizeof(text), cell);
	swap_marks(text, delimiter);

	return parse_real(text, &number) ? new_number(number) : NULL;
}

/* A cell of the wrong type stays a string, which record_check() then reports. */
static struct json_object *new_cell_value(const struct record_field *field, const char *cell,
					  char delimiter)
{
	struct json_object *value = NULL;

	if (!*cell)
		return NULL;

	if (field->type == FIELD_NUMBER)
		value = new_cell_number(cell, delimiter);
	else if (field->type == FIELD_LIST)
		value = parse_json(cell);

	return value ?: must(json_object_new_string(cell + has_formula_guard(cell)));
}

/*
 * A gasctl that writes format version 1 appends its eleven cells under any header. Excel may
 * omit the last of them, the message, if that is empty.
 */
static bool is_version_1_row(struct json_object *columns, struct json_object *cells)
{
	size_t count = json_object_array_length(cells);

	for (size_t i = 0; i < VERSION_1_FIELDS; i++)
		if (!equal(cell_at(columns, i), record_fields[i].name))
			return false;

	return count == VERSION_1_FIELDS || count == VERSION_1_FIELDS - 1;
}

struct json_object *csv_record(struct json_object *columns, struct json_object *cells,
			       char delimiter, bool with_readings, char why[WHY_SIZE])
{
	size_t wanted = json_object_array_length(columns), count = json_object_array_length(cells);
	struct json_object *record;

	while (count > wanted && !*cell_at(cells, count - 1))
		count--;
	/* Excel may omit the empty cells of the user's own columns at the end of a row. */
	while (wanted > count && !find_record_field(cell_at(columns, wanted - 1)))
		wanted--;
	if (count != wanted && !is_version_1_row(columns, cells)) {
		snprintf(why, WHY_SIZE, "the row has %zu cell%s, but the header has %zu", count,
			 count == 1 ? "" : "s", json_object_array_length(columns));
		return NULL;
	}

	record = new_object();
	for (size_t i = 0; i < count; i++) {
		const struct record_field *field = find_record_field(cell_at(columns, i));

		if (field && (with_readings || !equal(field->name, "readings")))
			put(record, field->name,
			    new_cell_value(field, cell_at(cells, i), delimiter));
	}

	return record;
}

static void print_value(FILE *out, struct json_object *value, char delimiter)
{
	const char *text = json_object_is_type(value, json_type_string) ?
			   json_object_get_string(value) :
			   json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE);
	bool is_number = !isnan(as_number(value));
	char *cell;

	/* The reader removes one apostrophe, so a text that already has one gets a second. */
	if (asprintf(&cell, "%s%s", has_formula_guard(text) ? "'" : "", text) < 0)
		must(NULL);
	if (is_number)
		swap_marks(cell, delimiter);
	print_csv_cell(out, cell, !is_number);
	free(cell);
}

void csv_print_record(FILE *out, struct json_object *columns, struct json_object *record,
		      char delimiter)
{
	for (size_t i = 0; i < json_object_array_length(columns); i++) {
		const char *name = cell_at(columns, i);

		if (i)
			fputc(delimiter, out);
		if (find_record_field(name) && json_object_object_get(record, name))
			print_value(out, json_object_object_get(record, name), delimiter);
	}
}
