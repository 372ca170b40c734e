// SPDX-License-Identifier: BSD-2-Clause
/* Finding and opening an instrument. */

#include "device.h"
#include "models/described.h"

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

/* The results of the probes so far */
struct probe {
	const struct gaslink_wire *wire;	/* the settings of the first probe */
	bool answered;
	int error;				/* the result, unless a model matches */
	struct gl_error why;
};

static bool can_identify(const struct gaslink_model *model)
{
	return !model->described || gaslink_described_has_identity(model);
}

/*
 * After silence, probe again only at a described model's default address and speed:
 * some Modbus sensors ignore a request for registers that they lack. Every HART
 * device answers command 0.
 */
static bool should_probe(const struct probe *probe, const struct gaslink_line *line,
			 const struct gaslink_model *model, int address)
{
	if (probe->answered)
		return can_identify(model);
	if (!probe->wire)
		return true;
	if (!model->described || gl_line_wire(line, &model->wire).speed != model->wire.speed)
		return false;
	if (model->protocol == GL_PROTO_HART)
		return address == GASLINK_ANY_ADDRESS && model->address;

	return address == GASLINK_ANY_ADDRESS ? can_identify(model) : address == model->address;
}

/*
 * The built-in models are all probed at the first default settings that the UART
 * supports. The Modbus defaults differ only in a second stop bit, which a receiver
 * treats as idle time.
 */
int gl_probe(const struct gl_instrument *const *list, struct gaslink_line *line,
	     enum gaslink_core_protocol protocol, int address, const struct gl_instrument **found)
{
	struct probe probe = {};
	struct gaslink_dev dev;
	int ret = 0;

	for (; (*found = *list); list++) {
		const struct gaslink_model *model = (*found)->model;
		bool own_wire = model->described &&
				(!probe.answered || address == GASLINK_ANY_ADDRESS);

		if (model->protocol != protocol || !should_probe(&probe, line, model, address))
			continue;

		ret = set_up(&dev, line, *found, address);
		if (ret == -EOPNOTSUPP || ret == -EINVAL)
			continue;
		if (ret)
			return ret;

		if (!probe.wire || (own_wire && !probe.answered))
			probe.wire = &model->wire;
		dev.wire = own_wire ? model->wire : *probe.wire;
		dev.probing = true;
		ret = gl_connect(&dev);
		if (!ret && can_identify(model))
			return gl_line_use(line, protocol, &model->wire);
		if (ret && ret != -EMEDIUMTYPE && ret != -ETIMEDOUT && ret != -EBADMSG)
			return ret;

		if (!probe.answered && (!ret || ret == -EMEDIUMTYPE)) {
			probe.answered = true;
			probe.error = gl_fail(EMEDIUMTYPE, "%s: an unknown device answers",
					      gaslink_dev_where(&dev));
			probe.why = gl_last_error;
		} else if (!probe.error) {
			probe.error = ret;
			probe.why = gl_last_error;
		}
	}

	if (probe.error)
		gl_last_error = probe.why;

	return probe.error ?: ret;
}

int gl_probe_any(const struct gl_instrument *const *list, struct gaslink_line *line, int address,
		 const struct gl_instrument **found)
{
	/*
	 * The 7911 comes last, because its long time-out would delay the already
	 * slow HART probe.
	 */
	static const enum gaslink_core_protocol protocols[] = {
		GL_PROTO_MODBUS, GL_PROTO_HART, GL_PROTO_7911,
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

int gl_open(const struct gl_instrument *instrument, struct gaslink_line *line, int address,
	    struct gaslink_dev **dev)
{
	struct gaslink_dev *new = malloc(sizeof(*new));
	int ret = new ? set_up(new, line, instrument, address) : gl_fail(ENOMEM, "out of memory");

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
