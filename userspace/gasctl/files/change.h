/* SPDX-License-Identifier: BSD-2-Clause */
/* Settings to change, checked with no instrument. */
#ifndef GASCTL_CHANGE_H
#define GASCTL_CHANGE_H

#include <gaslink.h>

#include "base/message.h"

#define MAX_CHANGES	256
#define JOINED_SIZE	128
/* What gasctl get prints for a setting that has no value */
#define UNSET_VALUE	"-"

/* @value is as the library would read it back, or as typed if its unit is not known yet. */
struct change {
	const struct gaslink_param *param;
	char value[GASLINK_TEXT_MAX];
	struct place place;
	bool renames;		/* it gives the instrument another one's identity */
	bool placeholder;	/* @value is unchecked, and valid if the instrument has it */
};

struct changes {
	const char *model;
	size_t count;
	struct change list[MAX_CHANGES];
};

/* Reports the library's error for a name that it does not know. @place may be NULL. */
int unknown_setting(const struct place *place);

/* A setting that can be written, by name. @place may be NULL. */
int find_setting(const struct place *place, const char *model, const char *name,
		 const struct gaslink_param **param);

/* Checks the value with no instrument, unless it is a placeholder. */
int changes_add(struct changes *changes, const struct place *place,
		const struct gaslink_param *param, const char *value);

/* Checks @value, and stores it in the form that would be read back. */
int change_set_value(struct change *change, const char *value);

/*
 * A number and its unit may be typed as two arguments. If @value is a number and **@rest is a
 * word, joins them in @joined and advances *@rest. Returns the whole value.
 */
const char *join_unit(const char *value, char ***rest, char joined[JOINED_SIZE]);

#endif
