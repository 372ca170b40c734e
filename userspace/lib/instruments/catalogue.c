// SPDX-License-Identifier: BSD-2-Clause
/* The supported models, and the calls that take one by its name. */

#include "instruments.h"

/* A probe asks them in this order: the particular before the general. */
static const struct gl_instrument *const instruments[] = {
	&gl_xgardiq, &gl_ts4000h, &gl_hart, &gl_7911, &gl_xgard_bright, &gl_ir700, NULL
};

int gaslink_list_supported(struct gaslink_record **chain)
{
	struct gaslink_record *list = NULL;

	for (size_t i = 0; instruments[i]; i++) {
		const struct gaslink_model *model = instruments[i]->model;
		struct gaslink_record *record = gl_record_new(&list);
		char format[GL_FORMAT_SIZE];
		u8 first, last;

		gaslink_model_addresses(model, &first, &last);
		gl_add_text(record, "model", model->name);
		gl_add_text(record, "description", instruments[i]->description);
		gl_add_text(record, "protocol", gl_protocol_name(model->protocol));
		gl_add_integer(record, "speed", model->wire.speed, "");
		gl_add_text(record, "format", gl_format_name(&model->wire, format));
		gl_add_integer(record, "address", model->address, "");
		gl_add_integer(record, "first_address", first, "");
		gl_add_integer(record, "last_address", last, "");
	}

	return gl_record_finish(list, 0, chain);
}

const struct gaslink_param *gaslink_param_at(const char *model, size_t index)
{
	const struct gl_instrument *instrument = gl_find_instrument(instruments, model);

	return instrument ? gl_param_at(instrument, index) : NULL;
}

const struct gaslink_param *gaslink_param_find(const char *model, const char *name)
{
	const struct gl_instrument *instrument = gl_find_instrument(instruments, model);

	return instrument ? gl_find_param(instrument, name) : NULL;
}

int gaslink_probe(struct gaslink_line *line, const char *protocol, int address,
		  const char **model)
{
	const struct gl_instrument *found = NULL;
	enum gaslink_core_protocol code;
	int ret = gl_parse_protocol(protocol ?: "", &code) ?:
		  gl_probe(instruments, line, code, address, &found);

	*model = !ret && found ? found->model->name : NULL;
	return ret;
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
	ret = ret ?: gl_open(instruments, line ?: own, model, address, dev);
	gaslink_line_close(own);
	gaslink_record_free(chain);

	return ret;
}

int gaslink_open(const char *target, const char *model, int address, const char *options,
		 struct gaslink_dev **dev)
{
	*dev = NULL;
	if (model && !gl_find_instrument(instruments, model))
		return -ENOENT;

	return open_target(NULL, target, model, address, options, dev);
}

int gaslink_open_on(struct gaslink_line *line, const char *model, int address,
		    struct gaslink_dev **dev)
{
	*dev = NULL;
	if (line->transport != &gl_port || (model && address != GASLINK_ANY_ADDRESS))
		return gl_open(instruments, line, model, address, dev);

	return open_target(line, line->path, model, address, NULL, dev);
}
