/* SPDX-License-Identifier: BSD-2-Clause */
/* What all of the library builds on: text, errors, records and the clock. */
#ifndef LIBGASLINK_BASE_H
#define LIBGASLINK_BASE_H

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

#include "gaslink.h"
#include "meter/meter.h"

#define GL_ERROR_SIZE		768
#define GL_NUMBER_SIZE		32
#define GL_PRINTF(text, args)	__attribute__((format(printf, text, args)))

/* text.c: nothing depends on the locale. */
void gl_vformat(char *buf, size_t size, const char *format, va_list args);
void gl_format(char *buf, size_t size, const char *format, ...) GL_PRINTF(3, 4);
void gl_append(char *buf, size_t size, const char *format, ...) GL_PRINTF(3, 4);
void gl_format_float(char *buf, size_t size, float value);
void gl_format_time(char *buf, size_t size, int64_t seconds, bool date_only);
double gl_strtod(const char *text, char **end);
size_t gl_utf8_get(const char *text, u32 *c);
void gl_sanitize(char *text);

static inline bool gl_is_control(u32 c)
{
	return c < 0x20 || (c >= 0x7f && c < 0xa0);
}

/* error.c: what gaslink_error() returns. Save a copy before a clean-up that may overwrite it. */
struct gl_error {
	int code;
	char text[GL_ERROR_SIZE];
};

extern __thread struct gl_error gl_last_error;

/* The arguments may include gaslink_error(), to add to it. */
void gl_error_format(int code, const char *format, ...) GL_PRINTF(2, 3);

/* Each of these returns the negative errno. */
#define gl_fail(error, ...)		(gl_error_format(0, __VA_ARGS__), -(error))
/* With the instrument's own code */
#define gl_fail_code(error, code, ...)	(gl_error_format(code, __VA_ARGS__), -(error))
/* Rewords the failure that gave @ret, and keeps its code. */
#define gl_reword(ret, ...)		(gl_error_format(gaslink_error_code(), __VA_ARGS__), (ret))
/* For a failed system call on @path. */
int gl_fail_errno(const char *path, const char *what);

/* names.c: finds the name nearest to a misspelt one. Initialize only @typed. */
struct gl_nearest {
	const char *typed;
	const char *name;
	size_t distance;
};

bool gl_same_name(const char *typed, const char *name);
bool gl_nearest_try(struct gl_nearest *nearest, const char *name);
int gl_fail_unknown(int error, const struct gl_nearest *nearest, const char *what);

/* parse.c */
int gl_parse_bool(const char *text, bool *on);
bool gl_make_time(int year, int month, int day, int hour, int minute, int second,
		  int64_t *seconds);
int gl_to_latin1(const char *text, u8 *bytes, size_t size);

/* bytes.c */
const char *gl_name_of(const struct gaslink_code *names, int code);
u32 gl_get_be(const u8 *bytes, size_t size);
void gl_put_be(u8 *bytes, size_t size, u32 value);
float gl_get_float(const u8 *bytes);
void gl_put_float(u8 *bytes, float value);

/* clock.c: the driver's clock, nanoseconds of CLOCK_BOOTTIME */
u64 gl_now(void);
u64 gl_after(double seconds);
int64_t gl_wall_time(u64 time);
/* A signal ends it early. */
void gl_sleep_until(u64 time);
/* No signal ends it early. */
void gl_wait_until(u64 time);
void gl_block_signals(sigset_t *previous);
void gl_restore_signals(const sigset_t *previous);

/*
 * record.c: the gl_add_*() calls never fail. A record remembers that memory
 * ran out, and gl_record_finish() reports it.
 */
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

static inline const char *gl_text_of(const struct gaslink_record *record, const char *name)
{
	return gaslink_field_text(gaslink_record_find(record, name)) ?: "";
}

#endif /* LIBGASLINK_BASE_H */
