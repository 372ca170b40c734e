// SPDX-License-Identifier: BSD-2-Clause

#include "line.h"

const struct gaslink_wire *usual_wire(enum gaslink_core_protocol protocol)
{
	static const struct gaslink_wire hart = { 1200, 8, 'O', 1 };
	static const struct gaslink_wire other = { 9600, 8, 'N', 1 };

	return protocol == GL_PROTO_HART ? &hart : &other;
}

void line_open(struct line *line, enum gaslink_core_protocol protocol)
{
	line->now = NSEC_PER_SEC;
	gaslink_link_reset(&line->link, protocol, usual_wire(protocol), line->now);
}

/* Like a real owner, this wakes early only if the link asks for it. */
static void line_wait(struct line *line, u64 until)
{
	struct line_byte byte;
	bool news = false;

	while (!news && line->now < until) {
		line->now = max_t(u64, line->now, min_t(u64, until, line->next(line)));
		while (line->fetch(line, &byte))
			news |= gaslink_link_receive(&line->link, byte.value, byte.bad, line->now);
	}
}

int line_run(struct line *line, u64 until)
{
	struct gaslink_link *link = &line->link;

	while (line->now < until) {
		line->steps++;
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
