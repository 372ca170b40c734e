// SPDX-License-Identifier: BSD-2-Clause
/*
 * Pairs a line's frames into exchanges. Through a port they include the driver's polls, and
 * those of other instruments, which are left out. The link has blanked any password.
 */

#include <stdlib.h>

#include "base/message.h"
#include "transcript.h"

#define HART_LONG		0x80
#define HART_PRIMARY		0x80
#define HART_ADDRESS		0x3f
#define HART_TYPE(delimiter)	((delimiter) & 7)
#define HART_EXPANSION(delimiter) ((delimiter) >> 5 & 3)
#define HART_BURST		1
#define HART_STATUS_LEN		2
#define HART_DAMAGED_REQUEST	0x80
#define HART_IDENTITY_LEN	12

#define CRESTLINE_NAK		0x15
#define CRESTLINE_TAGGED	0x80
#define CRESTLINE_STATUS_LEN	2

#define MODBUS_EXCEPTION	0x80
#define MODBUS_READ_INPUT	4
#define MODBUS_ASK_LEN		4

/* The address or STX, the command, and two check bytes */
#define SHORTEST_FRAME		4

/* A frame less its address and check */
struct body {
	uint8_t command;
	const uint8_t *data;
	size_t len;
};

void transcript_begin(struct transcript *t, const char *protocol, int address)
{
	*t = (struct transcript){
		.framing = equal(protocol, "hart") ? FRAMING_HART :
			   equal(protocol, "7911") ? FRAMING_7911 : FRAMING_MODBUS,
		.address = address,
		.exchanges = t->exchanges ?: must(calloc(MAX_EXCHANGES, sizeof(struct exchange))),
	};
}

void transcript_free(struct transcript *t)
{
	free(t->exchanges);
	*t = (struct transcript){};
}

bool same_request(const struct request *a, const struct request *b)
{
	return a->command == b->command && a->count == b->count && a->address == b->address &&
	       a->len == b->len && memcmp(a->data, b->data, sizeof(a->data)) == 0;
}

static bool split(const struct transcript *t, const struct gaslink_frame *frame, struct body *body)
{
	const uint8_t *bytes = frame->data;
	size_t head;

	if (frame->len < SHORTEST_FRAME)
		return false;
	if (t->framing != FRAMING_HART) {
		*body = (struct body){ bytes[1], bytes + 2, frame->len - SHORTEST_FRAME };
		return true;
	}

	/* The delimiter, the address, the command and the byte count */
	head = 1 + (*bytes & HART_LONG ? HART_UNIQUE_LEN : 1) + HART_EXPANSION(*bytes) + 2;
	if (frame->len <= head)
		return false;

	*body = (struct body){ bytes[head - 2], bytes + head, frame->len - head - 1 };
	return true;
}

static bool has_our_address(const struct transcript *t, const uint8_t *bytes)
{
	if (t->framing != FRAMING_HART)
		return t->framing == FRAMING_7911 || bytes[0] == t->address;
	if (!(bytes[0] & HART_LONG))
		return (bytes[1] & HART_ADDRESS) == t->address;

	return (bytes[1] & HART_ADDRESS) == t->unique[0] &&
	       memcmp(bytes + 2, t->unique + 1, HART_UNIQUE_LEN - 1) == 0;
}

static void keep(struct frame *copy, const struct gaslink_frame *frame)
{
	copy->time = frame->time_ns;
	copy->len = frame->len;
	memcpy(copy->bytes, frame->data, frame->len);
}

static void drop(struct transcript *t, size_t index)
{
	struct exchange *e = &t->exchanges[index];

	memmove(e, e + 1, (--t->count - index) * sizeof(*e));
}

static bool is_asked_in(const struct transcript *t, size_t index, size_t from, size_t to)
{
	while (from < to)
		if (same_request(&t->exchanges[from++].request, &t->exchanges[index].request))
			return true;

	return false;
}

/* A driver that polls fast can fill the transcript. Its oldest polls go first. */
static void make_room(struct transcript *t)
{
	size_t i = 0;

	while (i < t->count && !is_asked_in(t, i, i + 1, t->count))
		i++;
	drop(t, i % t->count);
}

void transcript_cut(struct transcript *t, int64_t time)
{
	for (size_t i = t->count; i && t->exchanges[i - 1].sent.time > time; i--)
		if (is_asked_in(t, i - 1, 0, i - 1))
			drop(t, i - 1);
	t->awaiting = false;
}

static struct request request_of(const struct transcript *t, const struct body *body)
{
	struct request request = { body->command };

	if (t->framing == FRAMING_MODBUS && body->len == MODBUS_ASK_LEN && !body->data[2] &&
	    (body->command == MODBUS_READ || body->command == MODBUS_READ_INPUT)) {
		request.address = body->data[0] << 8 | body->data[1];
		request.count = body->data[3];
	} else {
		request.len = body->len;
		memcpy(request.data, body->data,
		       body->len < REQUEST_DATA_SIZE ? body->len : REQUEST_DATA_SIZE);
	}

	return request;
}

static void take_request(struct transcript *t, const struct gaslink_frame *frame)
{
	struct exchange *e;
	struct body body;

	t->awaiting = split(t, frame, &body) && has_our_address(t, frame->data);
	if (!t->awaiting)
		return;
	if (t->count == MAX_EXCHANGES)
		make_room(t);

	e = &t->exchanges[t->count++];
	*e = (struct exchange){ .request = request_of(t, &body) };
	keep(&e->sent, frame);
}

static void keep_data(struct exchange *e, const struct body *body, size_t skip)
{
	e->len = body->len - skip;
	memcpy(e->data, body->data + skip, e->len);
}

static bool decode_hart(struct transcript *t, struct exchange *e, const uint8_t *bytes,
			const struct body *body)
{
	if (body->len < HART_STATUS_LEN || (bytes[1] ^ e->sent.bytes[1]) & HART_PRIMARY ||
	    (body->command != e->request.command && !(body->data[0] & HART_DAMAGED_REQUEST)))
		return false;

	e->code = body->data[0];
	e->status = body->data[1];
	keep_data(e, body, HART_STATUS_LEN);
	/* A warning comes with its data. */
	e->outcome = e->code && !e->len ? REFUSED : ANSWERED;

	if (!body->command && e->len >= HART_IDENTITY_LEN) {
		const uint8_t unique[] = {
			e->data[1] & HART_ADDRESS, e->data[2], e->data[9], e->data[10], e->data[11]
		};

		memcpy(t->unique, unique, sizeof(unique));
	}

	return true;
}

/* Numbers come a nibble at a time, and text as it is. */
static bool decode_7911(struct exchange *e, const struct body *body)
{
	size_t end = body->len - CRESTLINE_STATUS_LEN;

	/* Some writes are answered under another command, but so is a late reply. */
	if (body->len < CRESTLINE_STATUS_LEN ||
	    (e->outcome >= REFUSED && body->command != e->request.command))
		return false;

	e->code = body->command == CRESTLINE_NAK ? CRESTLINE_NAK : 0;
	e->outcome = e->code ? REFUSED : ANSWERED;
	e->len = 0;
	for (size_t i = 0; i < end; i++) {
		uint8_t byte = body->data[i];

		if (byte >= CRESTLINE_TAGGED)
			byte = byte << 4 | (body->data[++i] & 0x0f);
		e->data[e->len++] = byte;
	}

	return true;
}

static bool decode_modbus(struct exchange *e, const struct body *body)
{
	if (!body->len || (body->command & ~MODBUS_EXCEPTION) != e->request.command)
		return false;

	e->code = body->command & MODBUS_EXCEPTION ? body->data[0] : 0;
	e->outcome = body->command & MODBUS_EXCEPTION ? REFUSED : ANSWERED;
	keep_data(e, body, e->request.count > 0);

	return true;
}

static void take_reply(struct transcript *t, const struct gaslink_frame *frame)
{
	struct exchange *e = &t->exchanges[t->count - 1];
	struct body body;

	if (frame->flags & GASLINK_FRAME_DAMAGED) {
		if (e->outcome == SILENCE) {
			e->outcome = DAMAGED;
			keep(&e->heard, frame);
		}
		return;
	}

	if (split(t, frame, &body) && has_our_address(t, frame->data) &&
	    (t->framing == FRAMING_HART ? decode_hart(t, e, frame->data, &body) :
	     t->framing == FRAMING_7911 ? decode_7911(e, &body) : decode_modbus(e, &body)))
		keep(&e->heard, frame);
}

void transcript_take(void *context, const struct gaslink_frame *frame)
{
	struct transcript *t = context;

	if (!t->exchanges || !frame->len || frame->len > MAX_FRAME_LEN)
		return;

	/* The reply may be among the lost frames, so this was not silence. */
	if (frame->lost && t->awaiting && t->exchanges[t->count - 1].outcome == SILENCE)
		t->count--;
	t->awaiting &= !frame->lost;
	t->lost += frame->lost;

	if (frame->flags & GASLINK_FRAME_SENT)
		take_request(t, frame);
	else if (t->framing == FRAMING_HART && frame->flags & GASLINK_FRAME_REQUEST)
		t->foreign_requests++;
	else if (t->framing == FRAMING_HART && HART_TYPE(*frame->data) == HART_BURST)
		t->bursts++;
	else if (t->awaiting)
		take_reply(t, frame);
}
