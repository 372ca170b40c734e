/* SPDX-License-Identifier: BSD-2-Clause */
/* Prints a tree as JSON, as a table or as CSV. */
#ifndef GASCTL_REPORT_H
#define GASCTL_REPORT_H

#include <stdio.h>

#include "tree.h"

void print_json(FILE *out, struct json_object *value);

/*
 * Print and free. Without --json, an object gives one line per key, and an array of
 * objects gives a table. @columns has the table's keys, separated by spaces.
 */
void report(struct json_object *object);
void report_table(struct json_object *array, const char *columns);

/* One row of CSV: an object's keys, or its values. */
void print_csv(FILE *out, struct json_object *object, bool keys);
void print_csv_cell(FILE *out, const char *cell, bool is_text);

#endif
