/* SPDX-License-Identifier: BSD-2-Clause */
/* Text from users and from instruments. Nothing here depends on the locale. */
#ifndef LIBGASLINK_TEXT_H
#define LIBGASLINK_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "error.h"

void gl_vformat(char *buf, size_t size, const char *format, va_list args);
void gl_format(char *buf, size_t size, const char *format, ...) GL_PRINTF(3, 4);
void gl_append(char *buf, size_t size, const char *format, ...) GL_PRINTF(3, 4);
void gl_format_float(char *buf, size_t size, float value);
void gl_format_time(char *buf, size_t size, int64_t seconds, bool date_only);

void gl_tame(char *text);
void gl_from_latin1(char *buf, size_t size, const uint8_t *bytes, size_t len);
int gl_to_latin1(const char *text, uint8_t *bytes, size_t size);

bool gl_same_name(const char *typed, const char *name);

/* The name that a misspelt one most likely stands for; starts as { typed }. */
struct gl_nearest {
	const char *typed;
	const char *name;
	size_t distance;
};

void gl_nearest_try(struct gl_nearest *nearest, const char *name);
int gl_fail_unknown(int error, const struct gl_nearest *nearest, const char *what);

int gl_parse_number(const char *text, double *number);
int gl_parse_bool(const char *text, bool *on);
int gl_parse_time(const char *text, bool date_only, int64_t *seconds);
bool gl_make_time(int year, int month, int day, int hour, int minute, int second,
		  int64_t *seconds);

#endif /* LIBGASLINK_TEXT_H */
