// SPDX-License-Identifier: GPL-2.0-only
/*
 * A port's thread shares the line between polls and clients' requests.
 *
 * The time of each request is added to port->charged. Polls then have priority
 * until they have used as much time, or until none is due. Programs therefore
 * cannot take more than half of a saturated line, and no polling rate can starve
 * their requests.
 */

#include <linux/kthread.h>

#include "port.h"

/* A holder's requests are not interrupted by polls until they have taken this long. */
#define HOLDER_CREDIT_MS	1500
/* How long the line is kept idle for a holder's next request. */
#define HOLDER_IDLE_MS	20
#define MAX_CHARGED_MS		GASLINK_IOC_MAX_HOLD_MS

static const char *gaslink_poll_cause(int error, bool carrier_detect)
{
	switch (error) {
	case -ETIMEDOUT:
		return "no reply";
	case -EBADMSG:
		return "damaged replies";
	case -ECOMM:
		return "requests arrive damaged";
	case -EBUSY:
		return "the instrument keeps replying that it is busy";
	case -EPROTO:
		if (carrier_detect)
			return "other traffic fills the line, or carrier detect is stuck on";
		return "other traffic fills the line";
	case -EMEDIUMTYPE:
		return "another kind of instrument answers";
	default:
		return "cannot write to the UART";
	}
}

/* Logs one line when an instrument goes offline or the cause changes, and one when it returns. */
static void gaslink_poll_log(struct gaslink_instrument *inst, enum gaslink_meter_result result,
			     const struct gaslink_wire *wire)
{
	struct gaslink_meter *m = &inst->meter;
	struct device *dev = &inst->gdev.dev;
	bool carrier_detect = m->model->protocol == GL_PROTO_HART &&
			      READ_ONCE(inst->port->config.carrier_detect) == GL_CARRIER_ON;

	if (result == GL_METER_FAILED && inst->logged_error != m->error) {
		if (!__ratelimit(&inst->log_limit))
			return;
		dev_warn(dev, "%s at address %u on %s (%u %u%c%u) is offline: %s\n",
			 m->model->name, m->address, inst->port->name, wire->speed,
			 wire->data_bits, wire->parity, wire->stop_bits,
			 gaslink_poll_cause(m->error, carrier_detect));
		inst->logged_error = m->error;
	} else if (result == GL_METER_SAMPLE && inst->logged_error) {
		dev_info(dev, "%s answers\n", m->model->name);
		inst->logged_error = 0;
	}

	if (m->advice && !inst->advice_logged) {
		dev_notice(dev, "the model %s would suit this instrument better than %s\n",
			   m->advice, m->model->name);
		inst->advice_logged = true;
	}
}

static void gaslink_charge_time(struct gaslink_port *port, u64 time)
{
	port->charged = min(port->charged + time, GL_MS(MAX_CHARGED_MS));
}

/* This and gaslink_serve() are called with the spinlock held, and drop it during the exchange. */
static void gaslink_poll(struct gaslink_port *port, struct gaslink_instrument *inst, u64 start)
	__must_hold(&port->lock)
{
	struct gaslink_wire wire = port->wire;
	enum gaslink_meter_result result;
	u64 end;

	inst->meter.wanted = inst->wanted | inst->demand.channels;
	spin_unlock(&port->lock);
	result = gaslink_meter_poll(&inst->meter, start);
	if (!READ_ONCE(port->cancel)) {
		gaslink_latest_polled(inst, result, start);
		gaslink_instrument_publish(inst);
		gaslink_poll_log(inst, result, &wire);
	}
	spin_lock(&port->lock);

	end = ktime_get_boottime_ns();
	if (!port->cancel) {
		gaslink_schedule_done(&port->schedule, &inst->entry, result, start, end);
		gaslink_demand_polled(inst, result, start);
	}
	port->charged -= min(port->charged, end - start);
}

/* Tells the meter of a client's request, which may make the instrument busy or reconfigure it. */
static void gaslink_observe(struct gaslink_instrument *inst, const struct gaslink_xfer *xfer,
			    bool answered)
{
	if (!inst)
		return;

	gaslink_meter_observe(&inst->meter, xfer, answered, ktime_get_boottime_ns());
	gaslink_instrument_publish(inst);
}

static void gaslink_serve(struct gaslink_port *port, struct gaslink_instrument *inst, u64 start)
	__must_hold(&port->lock)
{
	enum gaslink_core_protocol protocol = port->request->protocol;
	struct gaslink_xfer *xfer = &port->xfer;
	u64 end;
	int ret;

	spin_unlock(&port->lock);
	gaslink_observe(inst, xfer, false);
	ret = gaslink_exchange(port, protocol, xfer);
	if (!ret)
		gaslink_observe(inst, xfer, true);
	spin_lock(&port->lock);

	end = ktime_get_boottime_ns();
	if (inst && !(xfer->flags & GASLINK_XFER_READ))
		gaslink_schedule_hasten(&inst->entry, end);
	gaslink_charge_time(port, end - start);
	if (port->request && port->request->client->hold == GASLINK_HOLD_GRANTED)
		port->idle_since = end;
	gaslink_request_end(port, ret);
}

/* Returns the next request to serve. If NULL, poll *@entry; if that is NULL, sleep until *@wake. */
static struct gaslink_request *gaslink_choose(struct gaslink_port *port, u64 now,
					      struct gaslink_schedule_entry **entry, u64 *wake)
{
	u64 expiry = gaslink_holds_expire(port, now);
	struct gaslink_request *request = NULL;

	*entry = NULL;
	if (!list_empty(&port->holders) && port->charged < GL_MS(HOLDER_CREDIT_MS)) {
		u64 idle_until = port->idle_since ? port->idle_since + GL_MS(HOLDER_IDLE_MS) : 0;

		request = gaslink_request_next(port, true);
		*wake = min(expiry, idle_until);
		if (!request && now < idle_until)
			return NULL;
	}

	/* Idle time that was reserved for a holder is charged like a request. */
	if (port->idle_since)
		gaslink_charge_time(port, now - port->idle_since);
	port->idle_since = 0;
	if (request)
		return request;

	request = gaslink_request_next(port, false);
	if (request && !port->charged)
		return request;

	*entry = gaslink_schedule_next(&port->schedule, now, wake);
	if (*entry)
		return NULL;

	port->charged = 0;
	*wake = min(*wake, expiry);
	return request;
}

/* Runs one poll or one request, if any is due. Returns the time of the next call; 0 for now. */
static u64 gaslink_turn(struct gaslink_port *port)
{
	struct gaslink_schedule_entry *entry;
	struct gaslink_instrument *inst = NULL;
	struct gaslink_request *request;
	u64 wake = GL_NEVER, now;

	spin_lock(&port->lock);
	WRITE_ONCE(port->kicked, false);
	if (port->halt)
		goto out;

	now = ktime_get_boottime_ns();
	request = gaslink_choose(port, now, &entry, &wake);
	if (!request && !entry)
		goto out;

	wake = 0;
	if (request && !gaslink_request_begin(port, request, now)) {
		port->idle_since = now;
		goto out;
	}

	inst = request ? gaslink_instrument_find(port, request->address) :
			 container_of(entry, struct gaslink_instrument, entry);
	if (inst)
		get_device(&inst->gdev.dev);
	port->cancel = 0;
	if (request) {
		gaslink_serve(port, inst, now);
	} else {
		port->polled = inst;
		gaslink_poll(port, inst, now);
		port->polled = NULL;
	}
out:
	spin_unlock(&port->lock);
	if (inst)
		put_device(&inst->gdev.dev);

	return wake;
}

int gaslink_poller(void *data)
{
	struct gaslink_port *port = data;

	while (!kthread_should_stop()) {
		u64 wake;

		if (kthread_should_park())
			kthread_parkme();

		wake = gaslink_turn(port);
		/* Without an instrument, the last request's protocol is the best guess. */
		if (!READ_ONCE(port->halt))
			gaslink_idle_rts(port, READ_ONCE(port->protocol) ?: port->link.protocol);
		if (wake)
			gaslink_wait_until(port, wake);
	}

	return 0;
}
