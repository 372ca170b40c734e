// SPDX-License-Identifier: BSD-2-Clause
/* Finding and opening an instrument. */

#include <stdlib.h>

#include "instrument.h"
#include "line/bus.h"

static int check_address(enum gaslink_core_protocol protocol, int address)
{
	int low = protocol == GL_PROTO_MODBUS;
	int high = protocol == GL_PROTO_MODBUS ? GL_MODBUS_MAX_ADDRESS :
		   protocol == GL_PROTO_HART ? GL_HART_MAX_ADDRESS : 0;

	if (address == GASLINK_ANY_ADDRESS || (address >= low && address <= high))
		return 0;
	if (!high)
		return gl_fail(EINVAL, "a 7911 has no address");

	return gl_fail(EINVAL, "address %d is out of range: %s has %d to %d", address,
		       gl_protocol_name(protocol), low, high);
}

static void become(struct gaslink_dev *dev, const struct gl_instrument *instrument, int address)
{
	dev->instrument = instrument;
	dev->wire = instrument->wire;
	dev->address = address == GASLINK_ANY_ADDRESS ? instrument->address : address;
}

/*
 * Every model is asked at the settings of its protocol's first. Those of
 * Modbus differ only in a second stop bit, which any receiver takes for idling.
 */
static int probe(struct gaslink_line *line, enum gaslink_core_protocol protocol, int address,
		 const struct gl_instrument **found)
{
	struct gaslink_dev dev = { .line = line, .probing = true };
	int ret = check_address(protocol, address);

	if (ret)
		return ret;

	for (size_t i = 0; (*found = gl_instrument_at(i)); i++) {
		if ((*found)->protocol != protocol)
			continue;

		become(&dev, *found, address);
		dev.wire = gl_first_instrument(protocol)->wire;
		ret = gl_connect(&dev);
		if (ret != -EMEDIUMTYPE || !dev.xfer.tries)
			return ret ?: gl_line_use(line, protocol, &(*found)->wire);
	}

	return gl_fail(EMEDIUMTYPE, "%s: an unknown device answers", gaslink_dev_where(&dev));
}

int gaslink_probe(struct gaslink_line *line, const char *protocol, int address,
		  const char **model)
{
	const struct gl_instrument *found = NULL;
	enum gaslink_core_protocol code;
	int ret = gl_parse_protocol(protocol ?: "", &code);

	if (!ret)
		ret = probe(line, code, address, &found);
	*model = !ret && found ? found->name : NULL;

	return ret;
}

static int probe_any(struct gaslink_line *line, int address, const struct gl_instrument **found)
{
	static const enum gaslink_core_protocol protocols[] = {
		GL_PROTO_MODBUS, GL_PROTO_7911, GL_PROTO_HART,
	};
	enum gaslink_core_protocol known = line->options.protocol;

	if (line->transport == &gl_port && line->protocol)
		known = line->protocol;
	if (known)
		return probe(line, known, address, found);

	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		int ret = probe(line, protocols[i], address, found);

		/* Another protocol's instrument may answer with nonsense. */
		if (ret != -ETIMEDOUT && ret != -EBADMSG && ret != -EINVAL)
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

static int open_found(struct gaslink_line *line, const char *model, int address,
		      const struct gaslink_record *found, struct gaslink_dev **dev)
{
	const struct gl_instrument *instrument = NULL;
	int ret = 0;

	if (found) {
		model = gl_text_of(found, "model");
		address = (int)strtol(gl_text_of(found, "address"), NULL, 10);
	}

	if (model)
		instrument = gl_find_instrument(model);
	else
		ret = probe_any(line, address, &instrument);
	if (ret || !instrument)
		return ret ?: -ENOENT;

	ret = check_address(instrument->protocol, address) ?:
	      gl_line_use(line, instrument->protocol, &instrument->wire);
	if (ret)
		return ret;

	*dev = calloc(1, sizeof(**dev));
	if (!*dev)
		return gl_fail(ENOMEM, "out of memory");

	become(*dev, instrument, address);
	(*dev)->line = line;
	line->users++;

	return 0;
}

int gaslink_open_on(struct gaslink_line *line, const char *model, int address,
		    struct gaslink_dev **dev)
{
	const struct gaslink_record *found = NULL;
	struct gaslink_record *chain = NULL;
	int ret = 0;

	*dev = NULL;
	if (line->transport == &gl_port)
		ret = gl_bus_find(line->path, model, address, &chain, &found);
	if (!ret)
		ret = open_found(line, model, address, found, dev);
	gaslink_record_free(chain);

	return ret;
}

int gaslink_open(const char *target, const char *model, int address, const char *options,
		 struct gaslink_dev **dev)
{
	const struct gaslink_record *found;
	struct gaslink_line *line = NULL;
	struct gaslink_record *chain;
	int ret;

	*dev = NULL;
	if (model && !gl_find_instrument(model))
		return -ENOENT;

	ret = gl_bus_find(target, model, address, &chain, &found);
	if (!ret)
		ret = gaslink_line_open(found ? gl_text_of(found, "path") : target, options, &line);
	if (!ret)
		ret = open_found(line, model, address, found, dev);
	gaslink_line_close(line);
	gaslink_record_free(chain);

	return ret;
}

void gaslink_close(struct gaslink_dev *dev)
{
	if (!dev)
		return;

	gl_meter_forget(dev);
	gaslink_line_close(dev->line);
	explicit_bzero(dev, sizeof(*dev));
	free(dev);
}

const char *gaslink_dev_model(const struct gaslink_dev *dev)
{
	return dev->instrument->name;
}

int gaslink_dev_address(const struct gaslink_dev *dev)
{
	return dev->address;
}

struct gaslink_line *gaslink_dev_line(const struct gaslink_dev *dev)
{
	return dev->line;
}

const char *gaslink_dev_where(struct gaslink_dev *dev)
{
	const struct gaslink_line *line = dev->line;
	struct gaslink_wire wire = gl_line_wire(line, &dev->wire);
	char format[GL_FORMAT_SIZE];

	gl_format(dev->where, sizeof(dev->where), "%s (%u %s)", line->path, wire.speed,
		  gl_format_name(&wire, format));
	if (dev->instrument->protocol != GL_PROTO_7911)
		gl_append(dev->where, sizeof(dev->where), ", address %u", dev->address);

	return dev->where;
}

int gaslink_use_password(struct gaslink_dev *dev, const char *password)
{
	int ret = gl_to_latin1(password ?: "", dev->password, sizeof(dev->password));

	dev->has_password = password && ret >= 0;
	if (ret < 0)
		return gl_reword(ret, "password: %s", gaslink_error());
	if (password && !dev->instrument->unlock)
		return gl_fail(EOPNOTSUPP, "%s has no password", dev->instrument->name);

	return 0;
}
