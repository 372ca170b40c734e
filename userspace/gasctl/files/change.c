// SPDX-License-Identifier: BSD-2-Clause

#include <stdio.h>

#include "change.h"

int unknown_setting(const struct place *place)
{
	return bad_input_at(place, "%s (gasctl settings lists the names)", gaslink_error());
}

int find_setting(const struct place *place, const char *model, const char *name,
		 const struct gaslink_param **param)
{
	*param = gaslink_param_find(model, name);
	if (!*param)
		return unknown_setting(place);
	if (gaslink_param_flags(*param) & GASLINK_ACTION)
		return bad_input_at(place, "%s is an action; see gasctl do --help", name);
	if (!(gaslink_param_flags(*param) & GASLINK_WRITABLE))
		return bad_input_at(place, "%s can only be read", name);

	return 0;
}

/*
 * An instrument can hold values that cannot be written, mostly where a setting was never set:
 * no value, 0, a time long past, or a code that has no name. gasctl get prints them all the same.
 */
static bool is_placeholder(const struct gaslink_param *param, const char *value)
{
	enum gaslink_type type = gaslink_param_type(param);
	int64_t seconds;
	double number;

	if (!(gaslink_param_flags(param) & GASLINK_READABLE))
		return false;
	if (equal(value, UNSET_VALUE))
		return true;
	if (type == GASLINK_TYPE_CHOICE)
		return !strncmp(value, "code_", strlen("code_"));
	if (type == GASLINK_TYPE_TIME)
		return !gaslink_parse_time(value, type, &seconds) &&
		       gaslink_param_check(param, value, NULL, 0);

	return (type == GASLINK_TYPE_INTEGER || type == GASLINK_TYPE_REAL) &&
	       gaslink_parse_number(value, NULL, &number) >= 0 && !number &&
	       gaslink_param_check(param, "0", NULL, 0);
}

int change_set_value(struct change *change, const char *value)
{
	if (gaslink_param_check(change->param, value, change->value, sizeof(change->value)))
		return bad_input_at(&change->place, "%s", gaslink_error());

	return 0;
}

int changes_add(struct changes *changes, const struct place *place,
		const struct gaslink_param *param, const char *value)
{
	struct change *change = &changes->list[changes->count];
	int ret = 0;

	for (size_t i = 0; i < changes->count; i++)
		if (changes->list[i].param == param)
			return bad_input_at(place, "%s is given twice", gaslink_param_name(param));
	if (changes->count == MAX_CHANGES)
		return bad_input_at(place, "past the limit of %d settings", MAX_CHANGES);

	*change = (struct change){
		.param = param,
		.place = place ? *place : (struct place){},
		.placeholder = is_placeholder(param, value),
	};
	if (change->placeholder)
		copy_text(change->value, sizeof(change->value), value);
	else
		ret = change_set_value(change, value);
	changes->count += !ret;

	return ret;
}

const char *join_unit(const char *value, char ***rest, char joined[JOINED_SIZE])
{
	const char *word = **rest;
	double number;

	if (!word || !*word || strchr(word, '=') || gaslink_parse_number(value, NULL, &number) ||
	    snprintf(joined, JOINED_SIZE, "%s %s", value, word) >= JOINED_SIZE ||
	    gaslink_parse_number(joined, NULL, &number) <= 0)
		return value;

	++*rest;
	return joined;
}
