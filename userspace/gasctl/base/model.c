// SPDX-License-Identifier: BSD-2-Clause

#include <gaslink.h>
#include <pthread.h>

#include "model.h"
#include "record.h"

/* A scan tries them in this order. The library tells their addresses. */
static struct protocol protocols[] = {
	{ "7911", .usual_last = 0 },
	{ "hart", .usual_last = 15 },
	{ "modbus", .usual_last = 32 },
};

static struct gaslink_record *supported;

static struct protocol *look_up(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++)
		if (same_name(name, protocols[i].name))
			return &protocols[i];

	return NULL;
}

static void load_supported(void)
{
	if (gaslink_list_supported(&supported))
		must(NULL);

	for (const struct gaslink_record *r = supported; r; r = gaslink_record_next(r)) {
		struct protocol *protocol = look_up(text_of(r, "protocol"));

		if (protocol) {
			protocol->first_address = (int)number_of(r, "first_address");
			protocol->last_address = (int)number_of(r, "last_address");
		}
	}
}

static const struct gaslink_record *first_model(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, load_supported);

	return supported;
}

const struct protocol *protocol_at(size_t index)
{
	first_model();

	return index < ARRAY_SIZE(protocols) ? &protocols[index] : NULL;
}

bool model_at(size_t index, struct model *model)
{
	const struct gaslink_record *r = first_model();

	for (; r && index; index--)
		r = gaslink_record_next(r);
	if (r)
		*model = (struct model){
			text_of(r, "model"), look_up(text_of(r, "protocol")),
			(long)number_of(r, "speed"), text_of(r, "format"),
			(int)number_of(r, "address"), (int)number_of(r, "first_address"),
			(int)number_of(r, "last_address"),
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
	first_model();
	*protocol = look_up(name);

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
