/* SPDX-License-Identifier: BSD-2-Clause */
/* Commands build what they report as JSON; this prints it as JSON, as a table or as CSV. */
#ifndef GASCTL_REPORT_H
#define GASCTL_REPORT_H

#include <gaslink.h>
#include <json.h>
#include <stdbool.h>
#include <stdio.h>

struct json_object *new_object(void);
struct json_object *new_array(void);
struct json_object *new_bool(bool on);

/* NULL and NaN become null. */
struct json_object *new_text(const char *text);
struct json_object *new_number(double number);

/* An array of the words in @text. */
struct json_object *new_words(const char *text);

/* {"value": @value, "unit": @unit} */
struct json_object *new_quantity(struct json_object *value, const char *unit);

struct json_object *new_value(const struct gaslink_field *field);

/* An object with each field's bare value; a chain gives an array of those. */
struct json_object *new_record(const struct gaslink_record *record);
struct json_object *new_records(const struct gaslink_record *chain);

/* Describes a setting, an action or an argument. */
struct json_object *new_param(const struct gaslink_param *param);

/* These take @value over. */
void put(struct json_object *object, const char *key, struct json_object *value);
void put_text(struct json_object *object, const char *key, const char *text);
void put_number(struct json_object *object, const char *key, double number);
void push(struct json_object *array, struct json_object *value);

/* The text of a record's field, or NULL. */
const char *text_of(const struct gaslink_record *record, const char *name);

void print_json(FILE *out, struct json_object *value);

/*
 * Print and free. Without --json, an object gives a line a key, and an array of
 * objects a table of the @columns, which have spaces between them.
 */
void report(struct json_object *object);
void report_table(struct json_object *array, const char *columns);

/* One row of CSV: an object's keys, or its values. */
void print_csv(FILE *out, struct json_object *object, bool keys);

#endif
