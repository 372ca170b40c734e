/* SPDX-License-Identifier: BSD-2-Clause */
/* Conditions with their meanings. */
#ifndef GASCTL_CONDITIONS_H
#define GASCTL_CONDITIONS_H

#include "tree.h"

/*
 * An object with "name", "effect" and "help" for each of the words in @names, by severity;
 * with NULL, for all of @model's. A name that the library does not know has only its "name".
 */
struct json_object *new_conditions(const char *model, const char *names);

/* The names in such an array. */
struct json_object *new_condition_names(struct json_object *conditions);

/* Prints a paragraph for each that has help, after an empty line unless @heading is NULL. */
void print_conditions(const char *heading, struct json_object *conditions);

#endif
