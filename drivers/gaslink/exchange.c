// SPDX-License-Identifier: GPL-2.0-only
/* Does on the wire what the link state machine says. Runs in the port's thread. */

#include <linux/hrtimer.h>
#include <linux/jiffies.h>
#include <linux/kthread.h>

#include "port.h"

/* A UART that takes no byte for this long is stuck. */
#define WRITE_TIMEOUT_MS	1000
#define WRITE_RETRY_MS		5
/* What a USB adapter may still hold when the frame's air time is over. */
#define DRAIN_TIMEOUT_MS	100
/* A UART starts a character up to one bit late. */
#define SLACK_BITS		1

static ktime_t gaslink_time_left(u64 until)
{
	u64 now = ktime_get_boottime_ns();

	return until == GL_NEVER ? KTIME_MAX : ns_to_ktime(until - min(until, now));
}

/* Sleeps until the time given, or a kick. */
void gaslink_doze(struct gaslink_port *port, u64 until)
{
	ktime_t timeout = gaslink_time_left(until);

	wait_event_interruptible_hrtimeout(port->wait, READ_ONCE(port->kicked) ||
					   kthread_should_stop() || kthread_should_park(), timeout);
}

/* Only a halt of the whole port cuts a frame short. */
static int gaslink_pause(struct gaslink_port *port, u64 duration)
{
	wait_event_interruptible_hrtimeout(port->wait, READ_ONCE(port->halt),
					   ns_to_ktime(duration));

	return READ_ONCE(port->halt);
}

static bool gaslink_keyed(struct gaslink_port *port, enum gaslink_core_protocol protocol)
{
	enum gaslink_keying keying = READ_ONCE(port->config.keying);

	return port->config.has_rts &&
	       (keying == GASLINK_KEYING_AUTO ? protocol != GL_PROTO_7911 :
						keying == GASLINK_KEYING_ON);
}

static void gaslink_set_rts(struct gaslink_port *port, bool raised)
{
	if (port->rts != raised)
		port->config.transport->set_rts(port->config.context, raised);
	port->rts = raised;
}

/*
 * Opening a tty raises RTS, and a modem that is keyed by it then jams its loop.
 * So it is dropped as soon as the port exists, unless it is known not to be keyed.
 */
void gaslink_rest_rts(struct gaslink_port *port, enum gaslink_core_protocol protocol)
{
	gaslink_set_rts(port, port->config.rts_raised && !gaslink_keyed(port, protocol));
}

static int gaslink_write(struct gaslink_port *port, const u8 *bytes, size_t count)
{
	u64 give_up = ktime_get_boottime_ns() + GL_MS(WRITE_TIMEOUT_MS);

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
		ret = gaslink_pause(port, GL_MS(WRITE_RETRY_MS));
		if (ret)
			return ret;
	}
}

/* Returns when the frame has left if RTS is keyed, else once the UART has it. */
static int gaslink_send(struct gaslink_port *port, const struct gaslink_wire *wire, bool spaced)
{
	unsigned int bits = 1 + wire->data_bits + (wire->parity != 'N') + wire->stop_bits;
	u64 bit_time = DIV_ROUND_UP(NSEC_PER_SEC, wire->speed ?: 9600);
	const struct gaslink_transport *transport = port->config.transport;
	const struct gaslink_link *link = &port->link;
	bool keyed = gaslink_keyed(port, link->protocol);
	size_t lump = spaced ? 1 : link->tx_len, i;
	int ret = 0;

	if (keyed)
		gaslink_set_rts(port, true);

	/* On the wire, one idle bit between characters is a second stop bit. */
	for (i = 0; !ret && i < link->tx_len; i += lump) {
		ret = gaslink_write(port, link->tx + i, lump);
		if (!ret && (keyed || spaced))
			ret = gaslink_pause(port, (lump * bits + spaced + SLACK_BITS) * bit_time);
	}

	/*
	 * Draining polls in jiffies, and on some adapters ends early. After the
	 * air time its first look mostly finds the UART empty.
	 */
	if (ret)
		transport->discard(port->config.context);
	else if (keyed)
		transport->drain(port->config.context, msecs_to_jiffies(DRAIN_TIMEOUT_MS));

	if (keyed)
		gaslink_set_rts(port, false);

	return ret;
}

/* Returns the link's result, or the error that the turn was cancelled with. */
int gaslink_exchange(struct gaslink_port *port, enum gaslink_core_protocol protocol,
		     struct gaslink_xfer *xfer)
{
	struct gaslink_link *link = &port->link;
	enum gaslink_link_action action;
	int ret;

	/* Any open() of the tty raises RTS behind our back. */
	port->rts |= gaslink_keyed(port, protocol);
	gaslink_rest_rts(port, protocol);

	spin_lock(&port->lock);
	xfer->time = ktime_get_boottime_ns();
	link->secondary = READ_ONCE(port->config.secondary);
	if (link->protocol != protocol)
		gaslink_link_reset(link, protocol, &port->wire, xfer->time);
	ret = port->cancel ?: gaslink_link_start(link, xfer, xfer->time);
	if (ret)
		goto out;

	while ((action = gaslink_link_step(link, ktime_get_boottime_ns())) != GL_LINK_DONE) {
		struct gaslink_wire wire = port->wire;
		bool spaced = port->spaced;
		u64 wake = link->wake;

		WRITE_ONCE(port->kicked, false);
		spin_unlock(&port->lock);
		if (action == GL_LINK_SEND)
			ret = gaslink_send(port, &wire, spaced);
		else
			gaslink_doze(port, wake);
		spin_lock(&port->lock);

		if (ret)
			gaslink_link_abort(link, ret, ktime_get_boottime_ns());
		else if (action == GL_LINK_SEND)
			gaslink_link_sent(link, ktime_get_boottime_ns());
	}
	ret = link->result;
out:
	spin_unlock(&port->lock);

	/* If the UART is stuck, the request must not go out when it recovers, minutes later. */
	if (ret == -ETIMEDOUT || ret == -EBADMSG || ret == -EPROTO)
		port->config.transport->discard(port->config.context);

	return ret;
}
