// SPDX-License-Identifier: BSD-2-Clause
/* The supported models, and the calls that take one by its name. */

#include "described.h"
#include "instruments.h"

static const struct gl_instrument *const built_in[] = {
	&gl_xgardiq, &gl_ts4000h, &gl_hart, &gl_7911, &gl_xgard_bright, &gl_ir700, NULL
};

#define BUILT_IN	(sizeof(built_in) / sizeof(const struct gl_instrument *) - 1)

/* The built-in models, the described ones, and NULL. For free(); NULL without memory. */
static const struct gl_instrument **list_models(void)
{
	const struct gl_instrument **list = gl_list_described(BUILT_IN);
	size_t count = 0;

	if (!list) {
		gl_error_format(0, "out of memory");
		return NULL;
	}

	while (list[count])
		count++;
	while (count--)
		list[BUILT_IN + count] = list[count];
	memcpy(list, built_in, BUILT_IN * sizeof(const struct gl_instrument *));

	return list;
}

/* @line may be NULL. No file is read for a built-in model. */
static int find_model(const char *model, const struct gaslink_line *line, int address,
		      const struct gl_instrument **found)
{
	struct gl_nearest nearest = { .typed = model ?: "" };
	const struct gl_instrument **list;
	int ret;

	for (size_t i = 0; (*found = built_in[i]); i++)
		if (gl_same_name(nearest.typed, built_in[i]->model->name))
			return 0;

	ret = gl_find_described(nearest.typed, line, address, found);
	if (ret != -ENOENT)
		return ret;

	list = list_models();
	for (size_t i = 0; list && list[i]; i++)
		gl_nearest_try(&nearest, list[i]->model->name);
	free(list);

	return gl_fail_unknown(ENOENT, &nearest, "model");
}

const struct gl_instrument *gl_find_model(const char *model)
{
	const struct gl_instrument *found;

	return find_model(model, NULL, 0, &found) ? NULL : found;
}

int gaslink_check_model(const char *model)
{
	const struct gl_instrument *found;

	return find_model(model, NULL, 0, &found);
}

int gaslink_list_supported(struct gaslink_record **chain)
{
	const struct gl_instrument **models = list_models();
	struct gaslink_record *list = NULL;
	int ret = models ? 0 : -ENOMEM;

	for (size_t i = 0; models && models[i]; i++) {
		const struct gaslink_model *model = models[i]->model;
		struct gaslink_record *record = gl_record_new(&list);
		char format[GL_FORMAT_SIZE];
		u8 first, last;

		gaslink_model_addresses(model, &first, &last);
		gl_add_text(record, "model", model->name);
		gl_add_text(record, "description", models[i]->description);
		gl_add_text(record, "protocol", gl_protocol_name(model->protocol));
		gl_add_integer(record, "speed", model->wire.speed, "");
		gl_add_text(record, "format", gl_format_name(&model->wire, format));
		gl_add_integer(record, "address", model->address, "");
		gl_add_integer(record, "first_address", first, "");
		gl_add_integer(record, "last_address", last, "");
		if (model->described)
			gl_add_text(record, "table", gl_described_path(models[i]));
	}
	free(models);

	return gl_record_finish(list, ret, chain);
}

const struct gaslink_param *gaslink_param_at(const char *model, size_t index)
{
	const struct gl_instrument *instrument = gl_find_model(model);

	return instrument ? gl_param_at(instrument, index) : NULL;
}

const struct gaslink_param *gaslink_param_find(const char *model, const char *name)
{
	const struct gl_instrument *instrument = gl_find_model(model);

	return instrument ? gl_find_param(instrument, name) : NULL;
}

/* With GL_PROTO_NONE, in any protocol. Model hart suits any device, so it is tried last. */
static int probe(struct gaslink_line *line, enum gaslink_core_protocol protocol, int address,
		 const struct gl_instrument **found)
{
	const struct gl_instrument **list = list_models();
	int ret;

	for (size_t i = 0; list && list[i + 1]; i++) {
		if (list[i] == &gl_hart) {
			list[i] = list[i + 1];
			list[i + 1] = &gl_hart;
		}
	}

	ret = !list ? -ENOMEM : protocol ? gl_probe(list, line, protocol, address, found) :
					   gl_probe_any(list, line, address, found);
	free(list);

	return ret;
}

int gaslink_probe(struct gaslink_line *line, const char *protocol, int address,
		  const char **model)
{
	const struct gl_instrument *found = NULL;
	enum gaslink_core_protocol code;
	int ret = gl_parse_protocol(protocol ?: "", &code) ?: probe(line, code, address, &found);

	*model = !ret && found ? found->model->name : NULL;
	return ret;
}

static int open_model(struct gaslink_line *line, const char *model, int address,
		      struct gaslink_dev **dev)
{
	const struct gl_instrument *instrument = NULL;
	int ret = model ? find_model(model, line, address, &instrument) :
			  probe(line, GL_PROTO_NONE, address, &instrument);

	return ret || !instrument ? ret ?: -ENOENT : gl_open(instrument, line, address, dev);
}

/* On @line, or with NULL on the one that the driver has for @target. */
static int open_target(struct gaslink_line *line, const char *target, const char *model,
		       int address, const char *options, struct gaslink_dev **dev)
{
	const struct gaslink_record *found;
	struct gaslink_line *own = NULL;
	struct gaslink_record *chain;
	int ret = gl_bus_find(target, model, address, &chain, &found);

	if (!ret && found) {
		target = gl_text_of(found, "path");
		model = gl_text_of(found, "model");
		address = (int)strtol(gl_text_of(found, "address"), NULL, 10);
	}
	if (!ret && !line)
		ret = gaslink_line_open(target, options, &own);
	ret = ret ?: open_model(line ?: own, model, address, dev);
	gaslink_line_close(own);
	gaslink_record_free(chain);

	return ret;
}

int gaslink_open(const char *target, const char *model, int address, const char *options,
		 struct gaslink_dev **dev)
{
	const struct gl_instrument *instrument;
	int ret = model ? find_model(model, NULL, 0, &instrument) : 0;

	/* If its table is damaged, the driver may still have a good one. */
	*dev = NULL;
	if (ret == -ENOENT)
		return ret;

	return open_target(NULL, target, model, address, options, dev);
}

int gaslink_open_on(struct gaslink_line *line, const char *model, int address,
		    struct gaslink_dev **dev)
{
	*dev = NULL;
	if (line->transport != &gl_port || (model && address != GASLINK_ANY_ADDRESS))
		return open_model(line, model, address, dev);

	return open_target(line, line->path, model, address, NULL, dev);
}
