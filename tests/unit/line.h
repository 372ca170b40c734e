/* SPDX-License-Identifier: BSD-2-Clause */
/* A link on a line in virtual time. What is at the far end is up to the user. */
#ifndef UNIT_LINE_H
#define UNIT_LINE_H

#include "line/receiver.h"
#include "proto/link.h"

struct line_byte {
	u64 time;
	u8 value;
	u8 bad;			/* gassim's error flags; true is a parity error */
};

/**
 * struct line - the near end
 * @link: under test
 * @now: the time
 * @steps: calls of gaslink_link_step(), each of which costs a wake-up
 * @send: tells the far end that @link.tx starts to leave now
 * @next: when the far end next needs @fetch, or GL_NEVER
 * @fetch: takes a byte that has arrived by now, if there is one
 * @carrier: the level of carrier detect; NULL if there is no such pin
 */
struct line {
	struct gaslink_link link;
	u64 now;
	u64 steps;
	void (*send)(struct line *line);
	u64 (*next)(struct line *line);
	bool (*fetch)(struct line *line, struct line_byte *byte);
	bool (*carrier)(struct line *line);
};

/* A receiver of gassim's, under the name of the UART that has it */
struct uart {
	const char *name;
	enum receiver_profile profile;
	double idle;
};

#define UARTS			6

/* The first is ideal. */
extern const struct uart uarts[UARTS];
/* Lines are opened behind this one. Only the line opened last has it. */
extern const struct uart *uart;

#define far_end(near, type)	((type *)((char *)(near) - offsetof(type, line)))

const struct gaslink_wire *usual_wire(enum gaslink_core_protocol protocol);
void line_open(struct line *line, enum gaslink_core_protocol protocol);
/* Goes on with the exchange in hand; returns -EINPROGRESS if @until comes first. */
int line_run(struct line *line, u64 until);
int line_exchange(struct line *line, struct gaslink_xfer *xfer);
void line_idle(struct line *line, u64 until);

#endif
