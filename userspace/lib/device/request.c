// SPDX-License-Identifier: BSD-2-Clause
/* Sending one request to an instrument, and the messages for its failures. */

#include "device.h"
#include "meter/model.h"

/* The 7911's default time-out is 2 s, but it answers the request for its id at once. */
#define PROBE_TIMEOUT_MS	500
#define WHAT_SIZE		48

#define HART_WRITE_PROTECTED	7
#define MODBUS_ACKNOWLEDGE	5
#define NAK_BAD_ADDRESS		BIT(5)

static const struct gl_meaning hart_meanings[] = {
	{ 35, 9, "the lower end of the range is too high" },
	{ 35, 10, "the lower end of the range is too low" },
	{ 35, 11, "the upper end of the range is too high" },
	{ 35, 12, "the upper end of the range is too low" },
	{ 35, 13, "both ends of the range are beyond the sensor's limits" },
	{ 35, 14, "the range is too narrow" },
	{ 38, 9, "the configuration has changed again meanwhile" },
	{ 40, 11, "the loop current is switched off, as for multidrop" },
	{ 45, 9, "the current must first be fixed at 4 mA" },
	{ 45, 11, "the loop current is switched off, as for multidrop" },
	{ 46, 9, "the current must first be fixed at 20 mA" },
	{ 46, 11, "the loop current is switched off, as for multidrop" },
	{ GL_ANY, 2, "the selection is not valid" },
	{ GL_ANY, 3, "a value is too large" },
	{ GL_ANY, 4, "a value is too small" },
	{ GL_ANY, 5, "the request is too short" },
	{ GL_ANY, 6, "device-specific error" },
	{ GL_ANY, HART_WRITE_PROTECTED, "the device is write-protected" },
	{ GL_ANY, 16, "not allowed in the device's present mode" },
	{ GL_ANY, 17, "no such variable" },
	{ GL_ANY, 18, "that unit is not supported" },
	{ GL_ANY, 19, "that variable cannot be used here" },
	{ GL_ANY, 35, "the delayed response has failed" },
	{ GL_ANY, 64, "the command is not implemented" },
	{}
};

static const struct gl_meaning modbus_meanings[] = {
	{ GL_ANY, 1, "the function is not supported" },
	{ GL_ANY, 2, "no such register, or not for this kind of access" },
	{ GL_ANY, 3, "the value is not allowed" },
	{ GL_ANY, 4, "the device failed while carrying out the request" },
	{ GL_ANY, MODBUS_ACKNOWLEDGE, "the device needs more time" },
	{ GL_ANY, GL_MODBUS_BUSY, "the device is busy; try again later" },
	{}
};

/* The polling thread calls this too, so the buffer is written only if the text has changed. */
const char *gaslink_dev_where(struct gaslink_dev *dev)
{
	struct gaslink_wire wire = gl_line_wire(dev->line, &dev->wire);
	char where[GL_WHERE_SIZE], format[GL_FORMAT_SIZE];

	gl_format(where, sizeof(where), "%s (%u %s)", dev->line->path, wire.speed,
		  gl_format_name(&wire, format));
	if (dev->model->protocol != GL_PROTO_7911)
		gl_append(where, sizeof(where), ", address %u", dev->address);

	return strcmp(where, dev->where) ? memcpy(dev->where, where, sizeof(where)) : dev->where;
}

static const char *find_meaning(const struct gl_meaning *list, const struct gaslink_xfer *xfer)
{
	for (; list && list->text; list++)
		if (list->code == xfer->code &&
		    (list->command == GL_ANY || list->command == xfer->command))
			return list->text;

	return NULL;
}

static void name_request(const struct gaslink_dev *dev, const struct gaslink_xfer *xfer, char *what)
{
	if (dev->model->protocol == GL_PROTO_MODBUS && xfer->len >= 2)
		gl_format(what, WHAT_SIZE, "function %u at 0x%04x", xfer->command,
			  get_unaligned_be16(xfer->data));
	else if (dev->model->protocol == GL_PROTO_7911)
		gl_format(what, WHAT_SIZE, "command $%02X", xfer->command);
	else
		gl_format(what, WHAT_SIZE, "command %u", xfer->command);
}

/* Returns 0 if the reply's code means success; otherwise an error, with a message. */
static int check_reply(struct gaslink_dev *dev, const struct gaslink_xfer *xfer)
{
	const struct gl_instrument *instrument = dev->instrument;
	bool hart = dev->model->protocol == GL_PROTO_HART;
	const char *text = find_meaning(instrument->meanings, xfer);
	int error = EREMOTEIO;
	char what[WHAT_SIZE];

	if (hart ? !gaslink_hart_is_error(xfer->code) : !xfer->code)
		return 0;

	name_request(dev, xfer, what);
	if (dev->model->protocol == GL_PROTO_7911)
		return gl_fail_code(error, xfer->code, "the 7911 refused %s: %s (NAK)", what,
				    xfer->status & NAK_BAD_ADDRESS ?
				    "the EEPROM address is out of range" :
				    "unknown command, or wrong data for the command");

	/* The instrument has accepted the write; reading back will show whether it was done. */
	if (!hart && xfer->code == MODBUS_ACKNOWLEDGE && !(xfer->flags & GASLINK_XFER_READ))
		return 0;
	if (!hart && xfer->code == GL_MODBUS_BUSY)
		error = EBUSY;
	if (hart && xfer->code == HART_WRITE_PROTECTED && instrument->unlock)
		error = EKEYREJECTED;

	text = text ?: find_meaning(hart ? hart_meanings : modbus_meanings, xfer);
	return gl_fail_code(error, xfer->code, "the %s refused %s: %s (%s %u)",
			    dev->model == &gaslink_model_hart ? "device" : dev->model->name, what,
			    text ?: "the manual does not list this code",
			    hart ? "response code" : "exception", xfer->code);
}

static int explain(struct gaslink_dev *dev, const struct gaslink_xfer *xfer, int ret)
{
	const char *where = gaslink_dev_where(dev);
	char what[WHAT_SIZE];

	name_request(dev, xfer, what);
	switch (ret) {
	case -ETIMEDOUT:
		return gl_fail(ETIMEDOUT, "%s: no reply to %s", where, what);
	case -EBADMSG:
		return gl_fail(EBADMSG, "%s: the reply to %s was damaged", where, what);
	case -ECOMM:
		return gl_fail(EBADMSG, "%s: %s arrived damaged, and was not carried out", where,
			       what);
	case -EBUSY:
		return !xfer->tries ? ret :
		       gl_fail(EBUSY, "%s: the instrument stayed too busy for %s", where, what);
	case -EPROTO:
		return gl_fail(ETIMEDOUT, "%s: other traffic fills the line, so %s got no reply",
			       where, what);
	case -ETIME:
		return gl_fail(ETIMEDOUT, "%s: the line was too slow to finish a sequence with %s",
			       where, what);
	case -EINVAL:
		return gl_fail(EINVAL, "%s with %u bytes is not a valid %s request", what,
			       xfer->len, gl_protocol_name(dev->model->protocol));
	default:
		return ret;
	}
}

/* Returns the link's result, and sets the error message. */
static int transfer(struct gaslink_meter *meter, struct gaslink_xfer *xfer)
{
	struct gaslink_dev *dev = meter->owner;
	struct gaslink_line *line = dev->line;
	int ret;

	xfer->tries = 0;
	if (line->cancelled)
		return gl_fail(ECANCELED, "cancelled");
	if (line->options.readonly)
		return gl_fail(EOPNOTSUPP, "%s was opened only to listen", line->path);

	ret = gl_line_use(line, dev->model->protocol, &dev->wire);
	if (ret)
		return ret;

	if (dev->model->protocol == GL_PROTO_7911 && dev->probing)
		xfer->timeout_ms = PROBE_TIMEOUT_MS;
	ret = line->transport->exchange(line, xfer);
	/* After an outage or a restart, another instrument may be at this address. */
	if (ret ? xfer->tries :
		  line->protocol == GL_PROTO_HART && xfer->status & GL_HART_COLD_START)
		dev->connected = false;
	if (ret)
		explain(dev, xfer, ret);

	return ret;
}

void gl_meter_init(struct gaslink_dev *dev, struct gaslink_meter *meter)
{
	gaslink_meter_init(meter, dev->model, dev->address, transfer);
	meter->owner = dev;
}

int gl_fail_model(struct gaslink_dev *dev)
{
	return gl_fail(EMEDIUMTYPE,
		       "%s: the device is not of model %s; check the model and the address",
		       gaslink_dev_where(dev), dev->model->name);
}

/* Runs the first step of a temporary meter, which verifies the model and learns its addressing. */
int gl_identify(struct gaslink_dev *dev)
{
	struct gaslink_meter meter;

	gl_meter_init(dev, &meter);
	meter.probing = dev->probing;
	if (gaslink_meter_poll(&meter, gl_now()) == GL_METER_FAILED)
		return meter.error == -EMEDIUMTYPE && meter.xfer.tries ? gl_fail_model(dev) :
		       explain(dev, &meter.xfer, meter.error);

	if (dev->model->protocol == GL_PROTO_HART)
		dev->hart = *gaslink_hart_identity_of(&meter);
	if (dev->model == &gaslink_model_xgard_bright)
		dev->base = gaslink_bright_base(&meter);

	return 0;
}

int gl_connect(struct gaslink_dev *dev)
{
	int ret;

	gl_line_claim(dev->line);
	ret = dev->connected ? 0 : (dev->instrument->connect ?: gl_identify)(dev);
	dev->connected = !ret;
	return ret;
}

static void address_hart(const struct gaslink_dev *dev, struct gaslink_xfer *xfer,
			 unsigned int flags)
{
	if (flags & GL_CONNECTING)
		return;

	xfer->flags |= GASLINK_XFER_LONG;
	xfer->preambles = dev->hart.preambles;
	if (!(flags & GL_BROADCAST))
		memcpy(xfer->unique, dev->hart.unique, sizeof(xfer->unique));
}

int gl_request(struct gaslink_dev *dev, u8 command, const void *data, size_t len,
	       unsigned int flags)
{
	struct gaslink_xfer *xfer = &dev->xfer;
	int ret = flags & GL_CONNECTING ? 0 : gl_connect(dev);

	if (ret)
		return ret;

	*xfer = (struct gaslink_xfer) {
		.address = dev->address, .command = command, .len = len,
		.flags = (flags & ~GL_REQUEST_FLAGS) | (dev->probing ? GASLINK_XFER_ONCE : 0),
	};
	if (len)
		memcpy(xfer->data, data, len);
	if (dev->model->protocol == GL_PROTO_HART)
		address_hart(dev, xfer, flags);

	gaslink_meter_observe(&dev->meter, xfer, false, gl_now());
	ret = transfer(&dev->meter, xfer);
	if (xfer->tries && !(flags & GASLINK_XFER_READ))
		dev->changed = gl_now();
	if (!ret)
		gaslink_meter_observe(&dev->meter, xfer, true, gl_now());

	if (!ret)
		ret = check_reply(dev, xfer);
	else if (xfer->tries && !(flags & GASLINK_XFER_READ) && ret != -ECOMM)
		ret = gl_fail(ENOLINK, "%s; the outcome is unknown", gaslink_error());
	else
		ret = explain(dev, xfer, ret);

	if (xfer->tries && dev->instrument->after)
		dev->instrument->after(dev, ret);

	return ret;
}

/* Until gl_release(), the driver blocks polls and other programs' requests to the instrument. */
int gl_hold(struct gaslink_dev *dev)
{
	int ret = gl_connect(dev);

	if (!ret && !dev->holds && dev->line->transport == &gl_port)
		ret = gl_port_hold(dev->line, dev->address);
	if (!ret)
		dev->holds++;

	return ret;
}

void gl_release(struct gaslink_dev *dev)
{
	if (!--dev->holds && dev->line->transport == &gl_port)
		gl_port_release(dev->line);
}

int gl_unlock(struct gaslink_dev *dev)
{
	return dev->unlocks++ || !dev->instrument->unlock ? 0 : dev->instrument->unlock(dev);
}

int gl_relock(struct gaslink_dev *dev, int ret)
{
	struct gl_error first;

	if (--dev->unlocks || !dev->unlocked)
		return ret;

	first = gl_last_error;
	dev->unlocked = false;
	if (dev->instrument->lock(dev))
		return gl_fail(ENOTRECOVERABLE, "%s%sthe instrument may still be unlocked: %s",
			       ret < 0 ? first.text : "", ret < 0 ? "; and " : "", gaslink_error());

	gl_last_error = first;
	return ret;
}

int gaslink_raw(struct gaslink_dev *dev, unsigned int command, const void *data, size_t len,
		unsigned int flags, void *reply, unsigned int *status)
{
	const struct gaslink_xfer *xfer = &dev->xfer;
	bool hart = dev->model->protocol == GL_PROTO_HART;
	bool unlock = dev->has_password && !(flags & GASLINK_REPEATABLE);
	sigset_t signals;
	int ret;

	if (status)
		*status = 0;
	if (command > UINT8_MAX || len > GASLINK_XFER_MAX_DATA)
		return gl_fail(EINVAL, "a request has a command up to 255, and up to %d bytes",
			       GASLINK_XFER_MAX_DATA);

	ret = dev->instrument->validate ?
	      dev->instrument->validate(dev, command, data, len, &flags) : 0;
	if (ret)
		return ret;

	if (unlock) {
		gl_block_signals(&signals);
		ret = gl_unlock(dev);
	}
	if (!ret) {
		ret = gl_request(dev, command, data, len,
				 flags & GASLINK_REPEATABLE ? GASLINK_XFER_READ : 0);
		if (status && (!ret || gl_refused(ret)))
			*status = (hart ? xfer->code << 8 : 0) | xfer->status;
	}
	if (!ret) {
		ret = xfer->reply_len;
		memcpy(reply, xfer->reply, xfer->reply_len);
	}
	if (unlock) {
		ret = gl_relock(dev, ret);
		gl_restore_signals(&signals);
	}

	return ret;
}
