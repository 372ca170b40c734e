// SPDX-License-Identifier: BSD-2-Clause

#include <stdarg.h>

#include "script.h"
#include "seal.h"

#define HART_XFER(how, number, byte)							\
	{ .flags = GASLINK_XFER_LONG | (how), .unique = { 0x20, 0xfc, 1, 2, 3 },	\
	  .preambles = 5, .command = (number), .len = 1, .data = { (byte) } }
#define BENCH_READ(low)									\
	{ .flags = GASLINK_XFER_READ, .command = 0x39, .len = 4,			\
	  .data = { 0x90, 0x90, 0x90, (low) } }
#define MODBUS_XFER(how, function, reg)							\
	{ .flags = (how), .address = 1, .command = (function), .len = 4,		\
	  .data = { 0, (reg), 0, 1 } }

const struct dialect dialect_hart = {
	.name = "HART",
	.protocol = GL_PROTO_HART,
	.read = { HART_XFER(GASLINK_XFER_READ, 200, 0), HART_XFER(GASLINK_XFER_READ, 200, 1) },
	.reply = { "FF*5 { 86 A0 FC 01 02 03 C8 04 00 00 12 34 }",
		   "FF*5 { 86 A0 FC 01 02 03 C8 04 00 00 56 78 }" },
	.value = { "12 34", "56 78" },
	.write = HART_XFER(0, 128, 1),
	.written = "FF*5 { 86 A0 FC 01 02 03 80 03 00 00 01 }",
	.tries = 4,
	.timeout_ms = 302,
};

const struct dialect dialect_7911 = {
	.name = "7911",
	.protocol = GL_PROTO_7911,
	.read = { BENCH_READ(0x91), BENCH_READ(0x92) },
	.reply = { "02 { 39 81 82 C0 B0 }", "02 { 39 85 86 C0 B0 }" },
	.value = { "81 82", "85 86" },
	.write = { .command = 0x41, .len = 2, .data = { 0x80, 0x81 } },
	.written = "02 { 41 C0 B0 }",
	.tries = 3,
	.timeout_ms = 2000,
};

const struct dialect dialect_modbus = {
	.name = "Modbus",
	.protocol = GL_PROTO_MODBUS,
	.read = { MODBUS_XFER(GASLINK_XFER_READ, 3, 1), MODBUS_XFER(GASLINK_XFER_READ, 3, 2) },
	.reply = { "{ 01 03 02 12 34 }", "{ 01 03 02 56 78 }" },
	.value = { "02 12 34", "02 56 78" },
	.write = { .address = 1, .command = 16, .len = 7, .data = { 0, 9, 0, 1, 2, 0, 7 } },
	.written = "{ 01 10 00 09 00 01 }",
	.tries = 3,
	.timeout_ms = 300,
};

static size_t compile(const struct gaslink_link *link, const char *text, struct line_byte *out)
{
	size_t len = 0, covered = 0, i;
	u8 bytes[SCRIPT_BYTES];
	u64 time = 0;
	char word[16];
	int used;

	for (; sscanf(text, "%15s%n", word, &used) == 1; text += used) {
		u8 bad = *word == '!' ? GASSIM_PARITY_ERROR :
			 *word == '?' ? GASSIM_FRAMING_ERROR : 0;
		size_t end = len;
		char *rest;

		if (*word == '+') {
			time += GL_MS(strtoul(word + 1, NULL, 10));
		} else if (*word == '{') {
			covered = len;
		} else if (*word == '}') {
			end = covered + seal(link->protocol, bytes + covered, len - covered);
		} else if (strcmp(word, "echo") != 0) {
			u8 value = strtoul(word + !!bad, &rest, 16);

			end += *rest == '*' ? strtoul(rest + 1, &rest, 10) : 1;
			CHECK(!*rest && end + 2 < SCRIPT_BYTES);
			memset(bytes + len, value, end - len);
		}

		for (i = len; i < end; i++) {
			time += link->char_time;
			out[i] = (struct line_byte) { time, bytes[i], bad };
		}
		len = end;
	}

	return len;
}

static void deliver(struct script *s, u64 time, u8 value, u8 bad)
{
	if (s->lump)
		time += s->lump - 1 - (time - 1) % s->lump;
	queue_add(&s->queue, time, value, bad);
}

static void play(struct script *s, u64 start, const struct line_byte *bytes, size_t len)
{
	for (; len; len--, bytes++)
		deliver(s, start + bytes->time, bytes->value, bytes->bad);
}

static void script_send(struct line *line)
{
	struct script *s = (struct script *)far_end(line, struct queue);
	const struct gaslink_link *link = &line->link;
	u64 end = line->now + link->tx_len * link->char_time;
	int turn = s->requests++;
	size_t i;

	if (turn < SCRIPT_TURNS) {
		s->turn[turn].start = line->now;
		s->turn[turn].end = end;
	}
	if (turn >= s->written && !s->repeat)
		return;

	turn = min_t(int, turn, s->written - 1);
	for (i = 0; s->turn[turn].echo && i < link->tx_len; i++)
		deliver(s, line->now + (i + 1) * link->char_time, link->tx[i], false);
	play(s, end, s->turn[turn].bytes, s->turn[turn].len);
}

struct script *script_new(const struct dialect *d)
{
	static struct script s;

	/* Too large to clear for each of thousands of cases. */
	queue_open(&s.queue, d->protocol, script_send);
	/* As if it had seen a few frames. Behind the other UARTs it knows nothing yet. */
	if (uart->profile == RECEIVER_IDEAL)
		LINK(&s)->receiver.holds = 1;
	s.written = 0;
	s.requests = 0;
	s.repeat = false;
	s.lump = 0;

	return &s;
}

void answer(struct script *s, const char *format, ...)
{
	int turn = max_t(int, s->written, s->requests);
	char text[4096];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	CHECK(turn < SCRIPT_TURNS);
	s->turn[turn].echo = !strncmp(text, "echo", 4);
	s->turn[turn].len = compile(LINK(s), text, s->turn[turn].bytes);
	s->written = turn + 1;
}

u64 interject(struct script *s, const char *text)
{
	struct line_byte bytes[SCRIPT_BYTES];
	size_t len = compile(LINK(s), text, bytes);

	CHECK(len);
	play(s, NOW(s), bytes, len);

	return NOW(s) + bytes[len - 1].time;
}

int ask(struct script *s, const struct gaslink_xfer *request)
{
	s->xfer = *request;

	return line_exchange(&s->queue.line, &s->xfer);
}

void read_back(struct script *s, const struct dialect *d, int which)
{
	EQUAL(ask(s, &d->read[which]), 0);
	EQUAL(s->xfer.code, 0);
	SAME_TEXT(reply_of(s), d->value[which]);
}
