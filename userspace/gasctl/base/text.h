/* SPDX-License-Identifier: BSD-2-Clause */
/* Strings and numbers. All text is UTF-8, whatever the locale. */
#ifndef GASCTL_TEXT_H
#define GASCTL_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define PRINTF_LIKE(f, first)	__attribute__((format(printf, f, first)))
#define TIME_TEXT_SIZE		40
#define NUMBER_FORMAT		"%.10g"

static inline bool equal(const char *a, const char *b)
{
	return a && b && strcmp(a, b) == 0;
}

/* Whether this byte of UTF-8 is not the first of its character. */
static inline bool is_continuation(char c)
{
	return (c & 0xc0) == 0x80;
}

/* In any letter case, and with '-' for '_'. */
bool same_name(const char *a, const char *b);

/* Both cut what does not fit. copy_text() also sanitizes, and takes NULL for "". */
void append(char *buf, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void copy_text(char *buf, size_t size, const char *text);

/* Text is sanitized if it is UTF-8 with no control character. */
bool is_sanitized(const char *text);
void sanitize(char *text);

/* How many bytes at the start of @text are sanitized. */
size_t sanitized_span(const char *text);

size_t count_characters(const char *text);
char *trim(char *text);

/* Decimal, or hexadecimal after 0x. */
bool parse_integer(const char *text, long min, long max, long *number);

/* With a decimal point or comma, and no unit. */
bool parse_real(const char *text, double *number);

/* The separator before the format in "1200-8O1" or "1200 8O1", or NULL if there is no format. */
const char *find_format(const char *speed);

/* Adds to the *@len bytes that are there. False if it is not hexadecimal or does not fit. */
bool parse_hex(const char *text, uint8_t *bytes, size_t size, size_t *len);
void format_hex(char *buf, size_t size, const uint8_t *bytes, size_t len);

/* For people: 20.9, not the 20.8999996 that an instrument's 32-bit float holds. */
double round_for_display(double number);

/* ISO 8601, in UTC, to the millisecond. */
void format_time(char buf[TIME_TEXT_SIZE], int64_t ms);

#endif
