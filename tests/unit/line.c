// SPDX-License-Identifier: BSD-2-Clause

#include "line.h"

const struct uart uarts[UARTS] = {
	{ "ideal", RECEIVER_IDEAL, 0 },
	{ "PL011", RECEIVER_PL011, 0 },
	{ "OMAP", RECEIVER_OMAP, 0 },
	{ "i.MX", RECEIVER_DMA, 0 },
	{ "STM32", RECEIVER_DMA, 1 },
	{ "FTDI", RECEIVER_FTDI, 0 },
};

const struct uart *uart = uarts;
static struct receiver receiver;

const struct gaslink_wire *usual_wire(enum gaslink_core_protocol protocol)
{
	static const struct gaslink_wire hart = { 1200, 8, 'O', 1 };
	static const struct gaslink_wire other = { 9600, 8, 'N', 1 };

	return protocol == GL_PROTO_HART ? &hart : &other;
}

void line_open(struct line *line, enum gaslink_core_protocol protocol)
{
	receiver.profile = uart->profile;
	receiver.idle = uart->idle;
	receiver.count = 0;
	receiver.held = 0;
	line->now = NSEC_PER_SEC;
	gaslink_link_reset(&line->link, protocol, usual_wire(protocol), line->now);
}

/* Returns whether the link asks to be woken. */
static bool line_deliver(struct line *line)
{
	static u8 bytes[RECEIVER_SIZE], errors[RECEIVER_SIZE];
	struct gassim_byte got;
	struct line_byte byte;
	size_t count = 0;

	while (line->fetch(line, &byte))
		sim_receiver_put(&receiver,
				 (struct gassim_byte) { line->now, byte.value, byte.bad },
				 line->link.char_time);

	for (; sim_receiver_take(&receiver, line->now, &got); count++) {
		bytes[count] = got.value;
		errors[count] = got.flags & GASSIM_PARITY_ERROR ? GL_BYTE_PARITY :
				got.flags ? GL_BYTE_FRAMING : GL_BYTE_SOUND;
	}

	return count && gaslink_link_receive(&line->link, bytes, errors, count, line->now);
}

/* Like a real owner, this wakes early only if the link asks for it. */
static void line_wait(struct line *line, u64 until)
{
	bool news = false;

	while (!news && line->now < until) {
		u64 next = min_t(u64, line->next(line), sim_receiver_next(&receiver));

		line->now = max_t(u64, line->now, min_t(u64, until, next));
		news = line_deliver(line);
	}
}

int line_run(struct line *line, u64 until)
{
	struct gaslink_link *link = &line->link;

	while (line->now < until) {
		line->steps++;
		if (line->carrier && gaslink_link_wants_carrier(link))
			gaslink_link_carrier(link, line->carrier(line), line->now);
		switch (gaslink_link_step(link, line->now)) {
		case GL_LINK_DONE:
			return link->result;
		case GL_LINK_SEND:
			line->send(line);
			gaslink_link_sent(link, line->now);
			break;
		case GL_LINK_WAIT:
			assert(link->wake > line->now);
			line_wait(line, min_t(u64, link->wake, until));
		}
	}

	return -EINPROGRESS;
}

int line_exchange(struct line *line, struct gaslink_xfer *xfer)
{
	return gaslink_link_start(&line->link, xfer, line->now) ?:
	       line_run(line, line->now + GL_MS(600000));
}

void line_idle(struct line *line, u64 until)
{
	while (line->now < until)
		line_wait(line, until);
}
