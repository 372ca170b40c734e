// SPDX-License-Identifier: BSD-2-Clause
/* Looking up the rows of a table, which needs no instrument. */

#include "settings.h"

const struct gaslink_param *gl_list_at(const struct gaslink_param *list, size_t index)
{
	for (; list && list->name; list++)
		if (!index--)
			return list;

	return NULL;
}

const struct gaslink_param *gl_param_at(const struct gl_instrument *instrument, size_t index)
{
	for (size_t i = 0; i < GL_MAX_TABLES; i++)
		for (const struct gaslink_param *p = instrument->tables[i]; p && p->name; p++)
			if (!index--)
				return p;

	return NULL;
}

const struct gaslink_param *gl_find_param(const struct gl_instrument *instrument, const char *name)
{
	struct gl_nearest nearest = { .typed = name ?: "" };
	const struct gaslink_param *param;

	for (size_t i = 0; (param = gl_param_at(instrument, i)); i++)
		if (gl_nearest_try(&nearest, param->name))
			return param;

	gl_fail_unknown(ENOENT, &nearest, "setting or action");
	return NULL;
}

const struct gaslink_param *gl_param(const struct gaslink_dev *dev, const char *name)
{
	const struct gaslink_param *param;

	for (size_t i = 0; (param = gl_param_at(dev->instrument, i)); i++)
		if (!strcmp(name, param->name))
			break;

	return param;
}

static const char *condition_name(const struct gl_conditions *from, unsigned int index)
{
	const struct gaslink_model *model = from->model;
	unsigned int bit = GL_BIT(from->at, index);

	return model && bit < model->num_conditions && model->conditions[bit].name ?
	       model->conditions[bit].name + from->prefix : NULL;
}

const char *gl_flag_name(const struct gaslink_param *param, unsigned int bit)
{
	unsigned int byte = param->conditions.low_first ? bit / 8 : param->size - 1 - bit / 8;

	return gl_name_of(param->names, (int)bit) ?:
	       condition_name(&param->conditions, GL_BIT(byte, bit % 8));
}

const char *gaslink_param_name(const struct gaslink_param *param)
{
	return param->name;
}

const char *gaslink_param_help(const struct gaslink_param *param)
{
	return param->help ?: "";
}

enum gaslink_type gaslink_param_type(const struct gaslink_param *param)
{
	return param->type;
}

unsigned int gaslink_param_flags(const struct gaslink_param *param)
{
	return param->flags & GL_PUBLIC_FLAGS;
}

const char *gaslink_param_unit(const struct gaslink_param *param)
{
	return param->unit ?: "";
}

const char *gaslink_param_choice(const struct gaslink_param *param, size_t index)
{
	for (const struct gaslink_code *choice = param->names; choice && choice->name; choice++)
		if (!index--)
			return choice->name;
	for (unsigned int i = 0; i < param->size * 8U; i++)
		if (condition_name(&param->conditions, i) && !index--)
			return condition_name(&param->conditions, i);

	return NULL;
}

const struct gaslink_param *gaslink_param_arg(const struct gaslink_param *param, size_t index)
{
	return gl_list_at(param->args, index);
}

const char *gaslink_param_source(const struct gaslink_param *param)
{
	return param->io.source ?: "";
}
