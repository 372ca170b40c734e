// SPDX-License-Identifier: GPL-2.0-only
/* Runs an exchange on the UART, as the link state machine directs. Runs in the port's thread. */

#include <linux/hrtimer.h>
#include <linux/jiffies.h>
#include <linux/kthread.h>

#include "port.h"
#include "proto/transmit.h"

/* A UART that has not accepted a whole request within this time is stuck. */
#define WRITE_TIMEOUT_MS	1000
#define WRITE_RETRY_MS		5
/* The longest wait for a stalled UART after the frame's transmission time has passed. */
#define DRAIN_TIMEOUT_MS	100

static ktime_t gaslink_time_left(u64 until)
{
	u64 now = ktime_get_boottime_ns();

	return until == GL_NEVER ? KTIME_MAX : ns_to_ktime(until - min(until, now));
}

/* Sleeps until @until, or until gaslink_port_kick(). */
void gaslink_wait_until(struct gaslink_port *port, u64 until)
{
	ktime_t timeout = gaslink_time_left(until);

	wait_event_interruptible_hrtimeout(port->wait, READ_ONCE(port->kicked) ||
					   kthread_should_stop() || kthread_should_park(), timeout);
}

static u64 gaslink_now(void *context)
{
	return ktime_get_boottime_ns();
}

/* A sleep during transmission. Only a hang-up or a suspend may truncate a frame. */
static int gaslink_pause_until(void *context, u64 until)
{
	ktime_t timeout = gaslink_time_left(until);
	struct gaslink_port *port = context;

	wait_event_interruptible_hrtimeout(port->wait, READ_ONCE(port->halt), timeout);

	return READ_ONCE(port->halt);
}

static bool gaslink_keyed(struct gaslink_port *port, enum gaslink_core_protocol protocol)
{
	enum gaslink_keying keying = READ_ONCE(port->config.keying);

	return port->config.has_rts &&
	       (keying == GASLINK_KEYING_AUTO ? protocol != GL_PROTO_7911 :
						keying == GASLINK_KEYING_ON);
}

static int gaslink_set_rts(void *context, bool raised)
{
	struct gaslink_port *port = context;

	if (port->rts != raised)
		port->config.transport->set_rts(port->config.context, raised);
	port->rts = raised;

	return 0;
}

/*
 * Sets RTS to its level between frames. Opening a tty raises RTS, which makes an
 * RTS-keyed modem jam its loop. RTS is therefore dropped as soon as the port
 * exists, unless keying is known to be off.
 */
void gaslink_idle_rts(struct gaslink_port *port, enum gaslink_core_protocol protocol)
{
	gaslink_set_rts(port, port->config.rts_raised && !gaslink_keyed(port, protocol));
}

static int gaslink_write(void *context, const u8 *bytes, size_t count)
{
	u64 give_up = ktime_get_boottime_ns() + GL_MS(WRITE_TIMEOUT_MS);
	struct gaslink_port *port = context;

	atomic64_set(&port->taken_at, 0);
	for (;;) {
		int ret = port->config.transport->write(port->config.context, bytes, count);

		if (ret < 0)
			return -EIO;

		bytes += ret;
		count -= ret;
		if (!count)
			return 0;
		if (ktime_get_boottime_ns() > give_up)
			return -ETIMEDOUT;

		/* A request is far smaller than any UART's buffer, so this is rare. */
		ret = gaslink_pause_until(port, ktime_get_boottime_ns() + GL_MS(WRITE_RETRY_MS));
		if (ret)
			return ret;
	}
}

static u64 gaslink_started(void *context, size_t count, u64 until)
{
	ktime_t timeout = gaslink_time_left(until);
	struct gaslink_port *port = context;

	wait_event_interruptible_hrtimeout(port->wait, atomic64_read(&port->taken_at) ||
					   READ_ONCE(port->halt), timeout);

	return atomic64_read(&port->taken_at);
}

static void gaslink_drain(void *context)
{
	struct gaslink_port *port = context;

	port->config.transport->drain(port->config.context, msecs_to_jiffies(DRAIN_TIMEOUT_MS));
}

static const struct gaslink_transmitter gaslink_port_transmitter = {
	.now = gaslink_now,
	.sleep_until = gaslink_pause_until,
	.write = gaslink_write,
	.started = gaslink_started,
	.drain = gaslink_drain,
	.set_rts = gaslink_set_rts,
};

/* With RTS keying, returns when the frame has been sent; otherwise when it has been queued. */
static int gaslink_send(struct gaslink_port *port, const struct gaslink_wire *wire, bool spaced)
{
	const struct gaslink_link *link = &port->link;
	unsigned int flags = spaced ? GL_TRANSMIT_SPACED : 0;
	int ret;

	if (gaslink_keyed(port, link->protocol))
		flags |= GL_TRANSMIT_KEYED;
	if (port->config.usb)
		flags |= GL_TRANSMIT_USB;

	ret = gaslink_transmit(&gaslink_port_transmitter, port, wire, flags, link->tx,
			       link->tx_len);
	if (ret)
		port->config.transport->discard(port->config.context);

	return ret;
}

/* Drops the spinlock to read carrier detect, which may be behind I2C or USB. */
static enum gaslink_link_action gaslink_step(struct gaslink_port *port)
	__must_hold(&port->lock)
{
	const struct gaslink_transport *transport = port->config.transport;
	struct gaslink_link *link = &port->link;

	if (link->xfer && transport->get_carrier && gaslink_link_wants_carrier(link)) {
		int level;

		spin_unlock(&port->lock);
		level = transport->get_carrier(port->config.context);
		spin_lock(&port->lock);
		gaslink_link_carrier(link, level > 0, ktime_get_boottime_ns());
	}

	return gaslink_link_step(link, ktime_get_boottime_ns());
}

/* Returns the link's result, or the error that the turn was cancelled with. */
int gaslink_exchange(struct gaslink_port *port, enum gaslink_core_protocol protocol,
		     struct gaslink_xfer *xfer)
{
	struct gaslink_link *link = &port->link;
	enum gaslink_link_action action;
	bool unsafe;
	int ret;

	/* Any open() of the tty raises RTS without notifying the line discipline. */
	port->rts |= gaslink_keyed(port, protocol);
	gaslink_idle_rts(port, protocol);

	spin_lock(&port->lock);
	xfer->time = ktime_get_boottime_ns();
	link->secondary = READ_ONCE(port->config.secondary);
	if (link->protocol != protocol)
		gaslink_link_reset(link, protocol, &port->wire, xfer->time);
	ret = port->cancel ?: gaslink_link_start(link, xfer, xfer->time);
	if (ret)
		goto out;

	while ((action = gaslink_step(port)) != GL_LINK_DONE) {
		struct gaslink_wire wire = port->wire;
		bool spaced = port->spaced;
		u64 wake = link->wake;

		WRITE_ONCE(port->kicked, false);
		spin_unlock(&port->lock);
		if (action == GL_LINK_SEND)
			ret = gaslink_send(port, &wire, spaced);
		else
			gaslink_wait_until(port, wake);
		spin_lock(&port->lock);

		if (ret)
			gaslink_link_abort(link, ret, ktime_get_boottime_ns());
		else if (action == GL_LINK_SEND)
			gaslink_link_sent(link, ktime_get_boottime_ns());
	}
	ret = link->result;
out:
	unsafe = link->unsafe;
	spin_unlock(&port->lock);

	if (unsafe && !port->warned_unsafe) {
		dev_warn(&port->dev, "%s: " GL_UNSAFE_LOOP "\n", port->name);
		port->warned_unsafe = true;
	}

	/* If the UART is stuck, the request must not go out when it recovers, minutes later. */
	if (ret == -ETIMEDOUT || ret == -EBADMSG || ret == -EPROTO)
		port->config.transport->discard(port->config.context);

	return ret;
}
