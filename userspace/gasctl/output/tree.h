/* SPDX-License-Identifier: BSD-2-Clause */
/* Commands build what they report as a tree of JSON values. */
#ifndef GASCTL_TREE_H
#define GASCTL_TREE_H

#include <gaslink.h>
#include <json.h>
#include <stdbool.h>

#include "base/record.h"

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

/* The container takes ownership of @value. */
void put(struct json_object *object, const char *key, struct json_object *value);
void put_text(struct json_object *object, const char *key, const char *text);
void put_number(struct json_object *object, const char *key, double number);
void push(struct json_object *array, struct json_object *value);

#endif
