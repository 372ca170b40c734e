/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A far end that answers each request from a script. A script is words:
 *
 *   7F     a byte, one character time after the last
 *   !7F    the same with a parity error
 *   ?7F    with a framing error
 *   7F*9   nine of them
 *   +20    a pause of 20 ms
 *   { }    around the bytes that the protocol's check covers; } sends the check
 *   echo   first word only: the request, as it leaves
 */
#ifndef UNIT_SCRIPT_H
#define UNIT_SCRIPT_H

#include "check.h"
#include "queue.h"

#define SCRIPT_TURNS	16
#define SCRIPT_BYTES	1024

/**
 * struct script - the far end
 * @queue: what is on its way
 * @xfer: the last exchange
 * @turn: for each request in turn; the first is 0
 * @turn.bytes: the answer, with times from the end of the request
 * @turn.len: bytes in it
 * @turn.echo: the request comes back first
 * @turn.start: when the request began
 * @turn.end: when it had left
 * @written: turns that have an answer
 * @requests: turns that have been played
 * @repeat: the last answer serves for all further requests
 * @lump: bytes are held back until a multiple of this time
 */
struct script {
	struct queue queue;
	struct gaslink_xfer xfer;
	struct {
		struct line_byte bytes[SCRIPT_BYTES];
		size_t len;
		bool echo;
		u64 start, end;
	} turn[SCRIPT_TURNS];
	int written;
	int requests;
	bool repeat;
	u64 lump;
};

/**
 * struct dialect - like exchanges in each protocol
 * @name: of the protocol
 * @protocol: the protocol
 * @read: reads of two things, whose replies differ in nothing but the value
 * @reply: to each
 * @value: what the link should make of each
 * @write: a write
 * @written: its reply
 * @tries: how often a read is sent at the most
 * @timeout_ms: the time for a reply to begin
 */
struct dialect {
	const char *name;
	enum gaslink_core_protocol protocol;
	struct gaslink_xfer read[2];
	const char *reply[2];
	const char *value[2];
	struct gaslink_xfer write;
	const char *written;
	int tries;
	int timeout_ms;
};

extern const struct dialect dialect_hart, dialect_7911, dialect_modbus;

/* One test for each protocol. */
#define TEST_EACH(id)						\
	static void each_##id(const struct dialect *d);		\
	TEST(id##_hart) { each_##id(&dialect_hart); }		\
	TEST(id##_7911) { each_##id(&dialect_7911); }		\
	TEST(id##_modbus) { each_##id(&dialect_modbus); }	\
	static void each_##id(const struct dialect *d)

struct script *script_new(const struct dialect *d);
/* Adds the answer to one more request. */
void answer(struct script *s, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Plays a script from now on, unasked; returns when it ends. */
u64 interject(struct script *s, const char *text);
int ask(struct script *s, const struct gaslink_xfer *request);
/* Reads one of the dialect's two things, and checks the value. */
void read_back(struct script *s, const struct dialect *d, int which);

#define LINK(s)		(&(s)->queue.line.link)
#define NOW(s)		((s)->queue.line.now)
#define COUNTED(s, what) (LINK(s)->counters.what)

static inline const char *reply_of(const struct script *s)
{
	return to_hex(s->xfer.reply, s->xfer.reply_len);
}

#endif
