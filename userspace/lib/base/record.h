/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Building records. The gl_add_*() calls never fail: a record remembers that
 * memory ran out, and gl_record_finish() reports it.
 */
#ifndef LIBGASLINK_RECORD_H
#define LIBGASLINK_RECORD_H

#include <stdbool.h>

#include "gaslink.h"

struct gaslink_field {
	struct gaslink_field *next;
	enum gaslink_type type;
	int error;
	double number;
	const char *name;
	const char *unit;
	const char *text;
};

struct gaslink_record {
	struct gaslink_record *next;
	struct gaslink_field *fields;
	bool incomplete;
};

/* Puts a new record at the end of *chain, which may be NULL. NULL without memory. */
struct gaslink_record *gl_record_new(struct gaslink_record **chain);
int gl_record_finish(struct gaslink_record *chain, int ret, struct gaslink_record **result);

/* Adds a copy of @field and its strings. */
void gl_add(struct gaslink_record *record, const struct gaslink_field *field);
void gl_add_text(struct gaslink_record *record, const char *name, const char *text);
void gl_add_integer(struct gaslink_record *record, const char *name, int64_t value,
		    const char *unit);
/* NaN adds a field with no value, as does an @error. */
void gl_add_real(struct gaslink_record *record, const char *name, double value,
		 const char *unit, int error);
void gl_add_time(struct gaslink_record *record, const char *name, int64_t seconds);

#endif /* LIBGASLINK_RECORD_H */
