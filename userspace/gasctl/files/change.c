// SPDX-License-Identifier: BSD-2-Clause

#include "change.h"

int find_setting(const struct place *place, const char *model, const char *name,
		 const struct gaslink_param **param)
{
	*param = gaslink_param_find(model, name);
	if (!*param)
		return bad_input_at(place, "%s", gaslink_error());
	if (gaslink_param_flags(*param) & GASLINK_ACTION)
		return bad_input_at(place, "%s is an action; see gasctl do --help", name);
	if (!(gaslink_param_flags(*param) & GASLINK_WRITABLE))
		return bad_input_at(place, "%s can only be read", name);

	return 0;
}

int changes_add(struct changes *changes, const struct place *place,
		const struct gaslink_param *param, const char *value)
{
	struct change *change = &changes->list[changes->count];

	for (size_t i = 0; i < changes->count; i++)
		if (changes->list[i].param == param)
			return bad_input_at(place, "%s is given twice", gaslink_param_name(param));
	if (changes->count == MAX_CHANGES)
		return bad_input_at(place, "past the limit of %d settings", MAX_CHANGES);
	if (gaslink_param_check(param, value, change->value, sizeof(change->value)))
		return bad_input_at(place, "%s", gaslink_error());

	change->param = param;
	change->place = place ? *place : (struct place){};
	change->renames = false;
	changes->count++;

	return 0;
}
