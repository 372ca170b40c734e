// SPDX-License-Identifier: BSD-2-Clause
/* Finding and opening an instrument. */

#include "device.h"

const struct gl_instrument *gl_find_instrument(const struct gl_instrument *const *list,
					       const char *model)
{
	struct gl_nearest nearest = { .typed = model ?: "" };

	while (*list && !gl_nearest_try(&nearest, (*list)->model->name))
		list++;
	if (!*list)
		gl_fail_unknown(ENOENT, &nearest, "model");

	return *list;
}

static int set_up(struct gaslink_dev *dev, struct gaslink_line *line,
		  const struct gl_instrument *instrument, int address)
{
	const struct gaslink_model *model = instrument->model;
	u8 first, last;

	gaslink_model_addresses(model, &first, &last);
	if (address == GASLINK_ANY_ADDRESS)
		address = model->address;
	if (address && !last)
		return gl_fail(EINVAL, "a %s has no address", model->name);
	if (address < first || address > last)
		return gl_fail(EINVAL, "address %d is out of range: %s has %d to %d", address,
			       gl_protocol_name(model->protocol), first, last);

	*dev = (struct gaslink_dev) {
		.instrument = instrument, .model = model, .line = line, .address = address,
		.wire = model->wire,
	};
	gl_meter_init(dev, &dev->meter);
	gl_line_claim(line);

	return gl_line_use(line, model->protocol, &model->wire);
}

/*
 * Every model is asked at the first settings that the UART can do. Those of
 * Modbus differ only in a second stop bit, which any receiver takes for idling.
 */
int gl_probe(const struct gl_instrument *const *list, struct gaslink_line *line,
	     enum gaslink_core_protocol protocol, int address, const struct gl_instrument **found)
{
	const struct gaslink_wire *wire = NULL;
	struct gaslink_dev dev;
	int ret = 0;

	for (; (*found = *list); list++) {
		if ((*found)->model->protocol != protocol)
			continue;

		ret = set_up(&dev, line, *found, address);
		if (ret == -EOPNOTSUPP)
			continue;
		if (ret)
			return ret;

		wire = wire ?: &dev.model->wire;
		dev.wire = *wire;
		dev.probing = true;
		ret = gl_connect(&dev);
		if (ret != -EMEDIUMTYPE)
			return ret ?: gl_line_use(line, protocol, &dev.model->wire);
	}

	return wire ? gl_fail(EMEDIUMTYPE, "%s: an unknown device answers",
			      gaslink_dev_where(&dev)) : ret;
}

static int probe_any(const struct gl_instrument *const *list, struct gaslink_line *line,
		     int address, const struct gl_instrument **found)
{
	static const enum gaslink_core_protocol protocols[] = {
		GL_PROTO_MODBUS, GL_PROTO_7911, GL_PROTO_HART,
	};
	enum gaslink_core_protocol known = line->options.protocol;

	if (line->transport == &gl_port && line->protocol)
		known = line->protocol;
	if (known)
		return gl_probe(list, line, known, address, found);

	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		int ret = gl_probe(list, line, protocols[i], address, found);

		/* Another protocol's instrument may answer with nonsense. */
		if (ret != -ETIMEDOUT && ret != -EBADMSG && ret != -EINVAL &&
		    (ret != -EOPNOTSUPP || line->options.readonly))
			return ret;
	}

	if (address == GASLINK_ANY_ADDRESS)
		return gl_fail(ETIMEDOUT,
			       "%s: no reply in any protocol at its usual address; give the model, address and speed",
			       line->path);

	return gl_fail(ETIMEDOUT,
		       "%s, address %d: no reply in any protocol; give the model and speed",
		       line->path, address);
}

int gl_open(const struct gl_instrument *const *list, struct gaslink_line *line, const char *model,
	    int address, struct gaslink_dev **dev)
{
	const struct gl_instrument *instrument = model ? gl_find_instrument(list, model) : NULL;
	int ret = model ? 0 : probe_any(list, line, address, &instrument);
	struct gaslink_dev *new;

	if (ret || !instrument)
		return ret ?: -ENOENT;

	new = malloc(sizeof(*new));
	ret = new ? set_up(new, line, instrument, address) : gl_fail(ENOMEM, "out of memory");
	*dev = ret ? NULL : new;
	line->users += !ret;
	if (ret)
		free(new);

	return ret;
}

void gaslink_close(struct gaslink_dev *dev)
{
	if (!dev)
		return;

	gl_unwatch(dev);
	gaslink_line_close(dev->line);
	explicit_bzero(dev, sizeof(*dev));
	free(dev);
}

const char *gaslink_dev_model(const struct gaslink_dev *dev)
{
	return dev->model->name;
}

int gaslink_dev_address(const struct gaslink_dev *dev)
{
	return dev->address;
}

struct gaslink_line *gaslink_dev_line(const struct gaslink_dev *dev)
{
	return dev->line;
}

int gaslink_use_password(struct gaslink_dev *dev, const char *password)
{
	int ret = gl_to_latin1(password ?: "", dev->password, sizeof(dev->password));

	dev->has_password = password && ret >= 0;
	if (ret < 0)
		return gl_reword(ret, "password: %s", gaslink_error());
	if (password && !dev->instrument->unlock)
		return gl_fail(EOPNOTSUPP, "%s has no password", dev->model->name);

	return 0;
}
