// SPDX-License-Identifier: BSD-2-Clause

#include <gaslink.h>
#include <pthread.h>

#include "model.h"

static const struct protocol protocols[] = {
	{ "7911", 0, 0, 0 },
	{ "hart", 0, 15, 63 },
	{ "modbus", 1, 32, 247 },
};

static struct gaslink_record *supported;

static void load_supported(void)
{
	if (gaslink_list_supported(&supported))
		must(NULL);
}

static const struct gaslink_record *first_model(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, load_supported);

	return supported;
}

const struct protocol *protocol_at(size_t index)
{
	return index < ARRAY_SIZE(protocols) ? &protocols[index] : NULL;
}

const struct protocol *protocol_named(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++)
		if (same_name(name, protocols[i].name))
			return &protocols[i];

	return NULL;
}

bool model_at(size_t index, struct model *model)
{
	const struct gaslink_record *r = first_model();

	for (; r && index; index--)
		r = gaslink_record_next(r);
	if (r)
		*model = (struct model){
			gaslink_field_text(gaslink_record_find(r, "model")),
			protocol_named(gaslink_field_text(gaslink_record_find(r, "protocol"))),
			(long)gaslink_field_number(gaslink_record_find(r, "speed")),
			gaslink_field_text(gaslink_record_find(r, "format")),
			(int)gaslink_field_number(gaslink_record_find(r, "address")),
		};

	return r;
}

bool model_named(const char *name, struct model *model)
{
	for (size_t i = 0; model_at(i, model); i++)
		if (same_name(name, model->name))
			return true;

	return false;
}

int find_protocol(const char *name, const struct protocol **protocol)
{
	*protocol = protocol_named(name);

	return *protocol ? 0 : bad_input("unknown protocol \"%s\": use hart, 7911 or modbus", name);
}

int find_model(const struct place *place, const char *name, struct model *model)
{
	char names[256] = "";

	if (model_named(name, model))
		return 0;

	for (size_t i = 0; model_at(i, model); i++)
		append(names, sizeof(names), "%s%s", i ? ", " : "", model->name);

	return bad_input_at(place, "unknown model \"%s\"; the models are %s", name, names);
}
