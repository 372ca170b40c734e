/* SPDX-License-Identifier: BSD-2-Clause */
/* Formatting, and character sets. Nothing here depends on the locale. */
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
double gl_strtod(const char *text, char **end);

void gl_tame(char *text);
void gl_from_latin1(char *buf, size_t size, const uint8_t *bytes, size_t len);
int gl_to_latin1(const char *text, uint8_t *bytes, size_t size);

#endif /* LIBGASLINK_TEXT_H */
