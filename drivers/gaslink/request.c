// SPDX-License-Identifier: GPL-2.0-only
/*
 * The queue of clients' requests, and their holds on instruments.
 *
 * The thread works on a copy of a request, and accesses the original only under the
 * spinlock. A client can therefore stop waiting at any time.
 */

#include "port.h"

struct gaslink_client *gaslink_holder(struct gaslink_port *port, u8 address)
{
	struct gaslink_client *client;

	list_for_each_entry(client, &port->holders, node)
		if (client->address == address)
			return client;

	return NULL;
}

static void gaslink_hold_set(struct gaslink_port *port, struct gaslink_client *client,
			     enum gaslink_hold_state state)
{
	struct gaslink_instrument *inst = gaslink_instrument_find(port, client->address);
	bool granted = state == GASLINK_HOLD_GRANTED;

	if (granted) {
		list_add(&client->node, &port->holders);
	} else if (client->hold == GASLINK_HOLD_GRANTED) {
		list_del(&client->node);
		/* A poll that is due comes before the next hold. */
		port->charged = max_t(u64, port->charged, 1);
	}
	if (inst)
		inst->entry.paused = gaslink_holder(port, client->address);
	client->hold = state;
}

/* Ends the holds that have expired. Returns when the next hold expires, or GL_NEVER. */
u64 gaslink_holds_expire(struct gaslink_port *port, u64 now)
{
	struct gaslink_client *client, *next;
	u64 first = GL_NEVER;

	list_for_each_entry_safe(client, next, &port->holders, node) {
		if (now >= client->until)
			gaslink_hold_set(port, client, GASLINK_HOLD_EXPIRED);
		else
			first = min(first, client->until);
	}

	return first;
}

/* Returns the oldest request that is not blocked by another client's hold. */
struct gaslink_request *gaslink_request_next(struct gaslink_port *port, bool holders_only)
{
	struct gaslink_request *request;

	list_for_each_entry(request, &port->queue, node) {
		struct gaslink_client *holder = gaslink_holder(port, request->address);

		if (holder ? holder == request->client : !holders_only)
			return request;
	}

	return NULL;
}

static void gaslink_request_complete(struct gaslink_request *request, int result)
{
	list_del_init(&request->node);
	request->result = result;
	complete(&request->done);
}

/* Checked when a request is queued, and again when its turn comes. */
static int gaslink_request_check(struct gaslink_port *port, struct gaslink_request *request)
{
	struct gaslink_client *client = request->client;

	if (port->halt)
		return port->halt;
	if (client->instrument && client->instrument->gone)
		return -ENODEV;
	if (!request->xfer)
		return 0;
	if (port->protocol && port->protocol != request->protocol)
		return -EPROTOTYPE;
	if (client->hold == GASLINK_HOLD_EXPIRED && client->address == request->address)
		return -ETIME;

	return 0;
}

/* Returns true if port->xfer is now to be sent; false if the request is complete, as a hold is. */
bool gaslink_request_begin(struct gaslink_port *port, struct gaslink_request *request, u64 now)
{
	int ret = gaslink_request_check(port, request);

	if (!ret && request->xfer) {
		list_del_init(&request->node);
		port->request = request;
		port->xfer = *request->xfer;
		return true;
	}

	if (!ret) {
		request->client->until = now + request->duration;
		gaslink_hold_set(port, request->client, GASLINK_HOLD_GRANTED);
	}
	gaslink_request_complete(request, ret);

	return false;
}

void gaslink_request_end(struct gaslink_port *port, int result)
{
	if (port->request) {
		*port->request->xfer = port->xfer;
		gaslink_request_complete(port->request, result);
		port->request = NULL;
	}

	/* It may have carried a password. */
	memzero_explicit(&port->xfer, sizeof(port->xfer));
}

static void gaslink_request_fail(struct gaslink_port *port, struct gaslink_request *request,
				 int error)
{
	if (request == port->request) {
		request->xfer->tries = port->xfer.tries;
		port->request = NULL;
		gaslink_port_cancel(port, error);
	}
	gaslink_request_complete(request, error);
}

/* Fails the requests of clients that are tied to @inst, or all requests if @inst is NULL. */
void gaslink_requests_fail(struct gaslink_port *port, struct gaslink_instrument *inst, int error)
{
	struct gaslink_request *request, *next;

	if (port->request && (!inst || port->request->client->instrument == inst))
		gaslink_request_fail(port, port->request, error);

	list_for_each_entry_safe(request, next, &port->queue, node)
		if (!inst || request->client->instrument == inst)
			gaslink_request_fail(port, request, error);
}

/* Called with the spinlock, which it drops while it waits. */
static int gaslink_request_wait(struct gaslink_port *port, struct gaslink_request *request)
	__must_hold(&port->lock)
{
	struct gaslink_request *other;
	unsigned int queued = 0, room = GASLINK_IOC_MAX_QUEUED;
	int ret;

	ret = gaslink_request_check(port, request);
	if (ret)
		return ret;

	/*
	 * A holder gets an extra slot, or the requests that its hold blocks could
	 * fill the queue.
	 */
	list_for_each_entry(other, &port->queue, node)
		queued++;
	if (request->client->hold == GASLINK_HOLD_GRANTED)
		room++;
	if (queued >= room)
		return -EAGAIN;

	init_completion(&request->done);
	list_add_tail(&request->node, &port->queue);
	gaslink_port_kick(port);

	spin_unlock(&port->lock);
	ret = request->client->killable ? wait_for_completion_killable(&request->done) :
					  wait_for_completion_interruptible(&request->done);
	spin_lock(&port->lock);

	/* Not ERESTARTSYS: a write that may have gone out must not be sent again. */
	if (ret && !completion_done(&request->done))
		gaslink_request_fail(port, request, -EINTR);

	return request->result;
}

/* Queues one exchange and waits for it. xfer->tries must be 0, and is valid after a failure. */
int gaslink_client_request(struct gaslink_port *port, struct gaslink_client *client,
			   enum gaslink_core_protocol protocol, struct gaslink_xfer *xfer)
{
	struct gaslink_request request = {
		.client = client,
		.address = xfer->address,
		.protocol = protocol,
		.xfer = xfer,
	};
	int ret;

	spin_lock(&port->lock);
	ret = gaslink_request_wait(port, &request);
	spin_unlock(&port->lock);

	return ret;
}

int gaslink_client_hold(struct gaslink_port *port, struct gaslink_client *client, u8 address,
			u64 duration)
{
	struct gaslink_request request = {
		.client = client,
		.address = address,
		.duration = duration,
	};
	int ret = -EALREADY;

	spin_lock(&port->lock);
	if (client->hold == GASLINK_HOLD_NONE) {
		client->hold = GASLINK_HOLD_WAITING;
		client->address = address;
		ret = gaslink_request_wait(port, &request);
		if (ret)
			client->hold = GASLINK_HOLD_NONE;
	}
	spin_unlock(&port->lock);

	return ret;
}

/* Does nothing to a hold that another thread of the client is still waiting for. */
void gaslink_client_release(struct gaslink_port *port, struct gaslink_client *client)
{
	spin_lock(&port->lock);
	if (client->hold == GASLINK_HOLD_GRANTED)
		gaslink_port_kick(port);
	if (client->hold != GASLINK_HOLD_WAITING)
		gaslink_hold_set(port, client, GASLINK_HOLD_NONE);
	spin_unlock(&port->lock);
}
