// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <gaslink.h>
#include <pthread.h>
#include <stdlib.h>

#include "model.h"
#include "record.h"

/* A scan tries them in this order. Their address ranges come from the library. */
static struct protocol protocols[] = {
	{ "7911", .usual_last = 0 },
	{ "hart", .usual_last = 15 },
	{ "modbus", .usual_last = 32 },
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* The newest list comes first. Earlier ones stay, because a struct model points into them. */
static struct list {
	struct gaslink_record *models;
	struct list *earlier;
} *supported;

static struct protocol *look_up(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++)
		if (same_name(name, protocols[i].name))
			return &protocols[i];

	return NULL;
}

static void load_supported(void)
{
	struct list *new = must(calloc(1, sizeof(*new)));

	if (gaslink_list_supported(&new->models))
		must(NULL);

	for (const struct gaslink_record *r = new->models; r; r = gaslink_record_next(r)) {
		struct protocol *protocol = look_up(text_of(r, "protocol"));
		int last = (int)number_of(r, "last_address");

		if (protocol && last > protocol->last_address) {
			protocol->first_address = (int)number_of(r, "first_address");
			protocol->last_address = last;
		}
	}
	new->earlier = supported;
	supported = new;
}

static const struct gaslink_record *list_models(bool reload)
{
	const struct gaslink_record *first;

	pthread_mutex_lock(&lock);
	if (reload || !supported)
		load_supported();
	first = supported->models;
	pthread_mutex_unlock(&lock);

	return first;
}

const struct protocol *protocol_at(size_t index)
{
	list_models(false);

	return index < ARRAY_SIZE(protocols) ? &protocols[index] : NULL;
}

bool model_at(size_t index, struct model *model)
{
	const struct gaslink_record *r = list_models(false);

	for (; r && index; index--)
		r = gaslink_record_next(r);
	if (r)
		*model = (struct model){
			text_of(r, "model"), look_up(text_of(r, "protocol")),
			(long)number_of(r, "speed"), text_of(r, "format"),
			(int)number_of(r, "address"), (int)number_of(r, "first_address"),
			(int)number_of(r, "last_address"), text_of(r, "table"),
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
	list_models(false);
	*protocol = look_up(name);

	return *protocol ? 0 : bad_input("unknown protocol \"%s\": use hart, 7911 or modbus", name);
}

int find_model(const struct place *place, const char *name, struct model *model)
{
	char names[1024] = "";
	int ret;

	if (model_named(name, model))
		return 0;

	/* Its description may have been installed meanwhile, or its table may be damaged. */
	ret = gaslink_check_model(name);
	if (!ret && list_models(true) && model_named(name, model))
		return 0;
	if (ret && ret != -ENOENT)
		return bad_input_at(place, "%s", gaslink_error());

	for (size_t i = 0; model_at(i, model); i++)
		append(names, sizeof(names), "%s%s", i ? ", " : "", model->name);

	return bad_input_at(place, "unknown model \"%s\"; the models are %s", name, names);
}
