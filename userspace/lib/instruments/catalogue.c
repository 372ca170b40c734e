// SPDX-License-Identifier: BSD-2-Clause
/* The supported models and their tables, which need no instrument. */

#include "base/names.h"
#include "device/instrument.h"

/* A probe asks them in this order: the particular before the general. */
static const struct gl_instrument *const instruments[] = {
	&gl_xgardiq, &gl_ts4000h, &gl_hart, &gl_7911, &gl_xgard_bright, &gl_ir700, NULL
};

const struct gl_instrument *gl_instrument_at(size_t index)
{
	size_t i = 0;

	while (instruments[i] && i < index)
		i++;

	return instruments[i];
}

const struct gl_instrument *gl_find_instrument(const char *model)
{
	struct gl_nearest nearest = { .typed = model ?: "" };

	for (size_t i = 0; instruments[i]; i++) {
		if (gl_same_name(nearest.typed, instruments[i]->name))
			return instruments[i];
		gl_nearest_try(&nearest, instruments[i]->name);
	}

	gl_fail_unknown(ENOENT, &nearest, "model");
	return NULL;
}

const struct gl_instrument *gl_first_instrument(enum gaslink_core_protocol protocol)
{
	size_t i = 0;

	while (instruments[i]->protocol != protocol && instruments[i + 1])
		i++;

	return instruments[i];
}

int gaslink_list_supported(struct gaslink_record **chain)
{
	struct gaslink_record *list = NULL;

	for (size_t i = 0; instruments[i]; i++) {
		const struct gl_instrument *instrument = instruments[i];
		struct gaslink_record *record = gl_record_new(&list);
		char format[GL_FORMAT_SIZE];

		gl_add_text(record, "model", instrument->name);
		gl_add_text(record, "description", instrument->description);
		gl_add_text(record, "protocol", gl_protocol_name(instrument->protocol));
		gl_add_integer(record, "speed", instrument->wire.speed, "");
		gl_add_text(record, "format", gl_format_name(&instrument->wire, format));
		gl_add_integer(record, "address", instrument->address, "");
	}

	return gl_record_finish(list, 0, chain);
}

const struct gaslink_param *gl_list_at(const struct gaslink_param *list, size_t index)
{
	for (; list && list->name; list++)
		if (!index--)
			return list;

	return NULL;
}

static const struct gaslink_param *param_at(const struct gl_instrument *instrument, size_t index)
{
	for (size_t i = 0; i < GL_MAX_TABLES; i++)
		for (const struct gaslink_param *p = instrument->tables[i]; p && p->name; p++)
			if (!index--)
				return p;

	return NULL;
}

static const struct gaslink_param *find_param(const struct gl_instrument *instrument,
					      const char *name)
{
	const struct gaslink_param *param;

	for (size_t i = 0; (param = param_at(instrument, i)); i++)
		if (gl_same_name(name, param->name))
			break;

	return param;
}

const struct gaslink_param *gl_param(const struct gaslink_dev *dev, const char *name)
{
	return find_param(dev->instrument, name);
}

const struct gaslink_param *gaslink_param_at(const char *model, size_t index)
{
	const struct gl_instrument *instrument = gl_find_instrument(model);

	return instrument ? param_at(instrument, index) : NULL;
}

const struct gaslink_param *gaslink_param_find(const char *model, const char *name)
{
	const struct gl_instrument *instrument = gl_find_instrument(model);
	struct gl_nearest nearest = { .typed = name ?: "" };
	const struct gaslink_param *param;

	if (!instrument)
		return NULL;

	param = find_param(instrument, nearest.typed);
	if (param)
		return param;

	for (size_t i = 0; (param = param_at(instrument, i)); i++)
		gl_nearest_try(&nearest, param->name);
	gl_fail_unknown(ENOENT, &nearest, "setting or action");

	return NULL;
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
	for (const struct gl_name *choice = param->names; choice && choice->name; choice++)
		if (!index--)
			return choice->name;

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
