/* SPDX-License-Identifier: BSD-2-Clause */
/* Numbers, switches and times as users type them, in any locale. */
#ifndef LIBGASLINK_PARSE_H
#define LIBGASLINK_PARSE_H

#include <stdbool.h>
#include <stdint.h>

int gl_parse_number(const char *text, double *number);
int gl_parse_bool(const char *text, bool *on);
int gl_parse_time(const char *text, bool date_only, int64_t *seconds);
bool gl_make_time(int year, int month, int day, int hour, int minute, int second,
		  int64_t *seconds);

#endif /* LIBGASLINK_PARSE_H */
