/* SPDX-License-Identifier: BSD-2-Clause */
/* The fields of the library's records, by name. */
#ifndef GASCTL_RECORD_H
#define GASCTL_RECORD_H

#include <gaslink.h>

/* NULL if there is no value. */
static inline const char *text_of(const struct gaslink_record *record, const char *name)
{
	return gaslink_field_text(gaslink_record_find(record, name));
}

/* NaN if there is no value. */
static inline double number_of(const struct gaslink_record *record, const char *name)
{
	return gaslink_field_number(gaslink_record_find(record, name));
}

#endif
