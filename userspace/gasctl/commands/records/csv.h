/* SPDX-License-Identifier: BSD-2-Clause */
/* Records as rows of CSV, also as a spreadsheet saves them. */
#ifndef GASCTL_CSV_H
#define GASCTL_CSV_H

#include <stdio.h>

#include "check.h"

#define MAX_CSV_COLUMNS	256

/*
 * The cells of the row at @text, as an array of strings; *@end gets its line end. A quoted cell
 * may hold line ends. NULL if a quote is not closed before @limit, or there are too many cells.
 */
struct json_object *csv_split(const char *text, const char *limit, char delimiter,
			      const char **end);

/*
 * The same for a row with commas that a spreadsheet has loaded as if it had semicolons. The
 * spreadsheet saves such a row as one quoted cell, or as one for each part between semicolons.
 * NULL also if the cell holds more than one row.
 */
struct json_object *csv_split_wrapped(const char *text, const char *limit, const char **end);

/* How many of the cells are not empty. */
size_t csv_count_filled(struct json_object *cells);

/* The names of the columns if @cells are a header, else NULL. */
struct json_object *csv_header(struct json_object *cells);
bool csv_check_header(struct json_object *columns, char why[WHY_SIZE]);
bool csv_has_column(struct json_object *columns, const char *name);

/* For record_check(). NULL if the row has too many or too few cells. */
struct json_object *csv_record(struct json_object *columns, struct json_object *cells,
			       char delimiter, bool with_readings, char why[WHY_SIZE]);

/* With no line end. */
void csv_print_record(FILE *out, struct json_object *columns, struct json_object *record,
		      char delimiter);

/* Exactly one value in JSON, or NULL. */
struct json_object *parse_json(const char *text);

#endif
