// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* The list of models. */

#include "../meter/model.h"
#include "../proto/hart.h"
#include "../proto/modbus.h"

static const struct gaslink_model *const table_models[] = {
	&gaslink_model_xgardiq,
	&gaslink_model_ts4000h,
	&gaslink_model_hart,
	&gaslink_model_7911,
	&gaslink_model_xgard_bright,
	&gaslink_model_ir700,
	NULL
};

/* NULL past the last. */
const struct gaslink_model *gaslink_model_at(unsigned int index)
{
	const struct gaslink_model *const *model = table_models;

	while (*model && index--)
		model++;

	return *model;
}

const struct gaslink_model *gaslink_model_find(const char *name)
{
	size_t i;

	for (i = 0; table_models[i]; i++)
		if (!strcasecmp(table_models[i]->name, name))
			return table_models[i];

	return NULL;
}

/* The first model of @protocol, whose line settings are the defaults; NULL if there is none. */
const struct gaslink_model *gaslink_model_first(enum gaslink_core_protocol protocol)
{
	const struct gaslink_model *const *model = table_models;

	while (*model && (*model)->protocol != protocol)
		model++;

	return *model;
}
EXPORT_SYMBOL_GPL(gaslink_model_first);

void gaslink_model_addresses(const struct gaslink_model *model, u8 *first, u8 *last)
{
	*first = 0;
	*last = 0;
	if (model->protocol == GL_PROTO_HART) {
		*last = GL_HART_MAX_ADDRESS;
	} else if (model->protocol == GL_PROTO_MODBUS) {
		*first = 1;
		*last = model->described ? GL_MODBUS_LAST_RESERVED : GL_MODBUS_MAX_ADDRESS;
	}
}
