// SPDX-License-Identifier: BSD-2-Clause
/* HART frames. */

#include <stdio.h>
#include <string.h>

#include "hart.h"

#define MIN_PREAMBLES		2
#define MAX_PREAMBLES		40
#define PHYSICAL_LAYER		0x18
#define EXPANSION_SHIFT		5
#define EXPANSION_MASK		0x03

static uint8_t check_byte(const uint8_t *bytes, size_t len)
{
	uint8_t check = 0;

	while (len--)
		check ^= *bytes++;

	return check;
}

/* Returns the frame's length with its preambles, 0 if more must come, or -1. */
int sim_hart_parse(const uint8_t *bytes, size_t len, struct hart_frame *frame)
{
	size_t at = 0, header;

	while (at < len && bytes[at] == HART_PREAMBLE)
		at++;
	if (at > MAX_PREAMBLES)
		return -1;
	if (at == len)
		return 0;

	frame->at = at;
	frame->type = bytes[at] & HART_FRAME_TYPE;
	if (at < MIN_PREAMBLES || bytes[at] & PHYSICAL_LAYER ||
	    (frame->type != HART_STX && frame->type != HART_ACK && frame->type != HART_BACK))
		return -1;

	frame->address = bytes + at + 1;
	frame->address_len = bytes[at] & HART_LONG_FRAME ? 5 : 1;
	header = at + 1 + frame->address_len + (bytes[at] >> EXPANSION_SHIFT & EXPANSION_MASK) + 2;
	if (len < header || len < header + bytes[header - 1] + 1)
		return 0;

	frame->command = bytes[header - 2];
	frame->data = bytes + header;
	frame->data_len = bytes[header - 1];
	frame->len = header + frame->data_len + 1;
	frame->intact = !check_byte(bytes + at, frame->len - at);

	return (int)frame->len;
}

void sim_hart_build(const struct hart_frame *frame, size_t preambles, struct reply *to)
{
	uint8_t *start = to->bytes + preambles, *at = start;

	memset(to->bytes, HART_PREAMBLE, preambles);
	*at++ = frame->type | (frame->address_len > 1 ? HART_LONG_FRAME : 0);
	memcpy(at, frame->address, frame->address_len);
	at += frame->address_len;
	*at++ = frame->command;
	*at++ = frame->data_len;
	if (frame->data_len)
		memcpy(at, frame->data, frame->data_len);
	at += frame->data_len;
	*at = check_byte(start, at - start);

	to->head = preambles;
	to->len = at + 1 - to->bytes;
}

static int find_frame(const uint8_t *bytes, size_t len, bool silent)
{
	struct hart_frame frame;

	(void)silent;

	return sim_hart_parse(bytes, len, &frame);
}

static bool inspect(const uint8_t *bytes, size_t len, struct request_info *info)
{
	struct hart_frame frame;

	if (sim_hart_parse(bytes, len, &frame) <= 0)
		return false;
	info->command = frame.command;

	return frame.intact && frame.type == HART_STX;
}

static void describe(const uint8_t *bytes, size_t len, bool is_reply, char *text, size_t size)
{
	struct hart_frame frame;

	if (sim_hart_parse(bytes, len, &frame) <= 0)
		return;

	if (is_reply && frame.data_len >= 2)
		snprintf(text, size, "command=%u code=%u status=0x%02X", frame.command,
			 frame.data[0], frame.data[1]);
	else
		snprintf(text, size, "command=%u", frame.command);
}

/*
 * The XgardIQ's commands 135 and 137 carry its password. The frame may be
 * damaged, so it is not parsed; the check byte is hidden along with the data.
 */
static size_t secret(const uint8_t *bytes, size_t len)
{
	enum { TYPE_HIGH = 0x20, TYPE_LOW = 0xfc, COMMAND_AT = 5, WRITE = 135, UNLOCK = 137 };
	size_t at;

	for (at = 0; at + COMMAND_AT + 2 < len; at++)
		if ((bytes[at] & HART_ADDRESS) == TYPE_HIGH && bytes[at + 1] == TYPE_LOW &&
		    (bytes[at + COMMAND_AT] == WRITE || bytes[at + COMMAND_AT] == UNLOCK))
			return at + COMMAND_AT + 2;

	return len;
}

const struct protocol sim_hart_protocol = {
	.name = "HART",
	.max_address = HART_ADDRESS,
	.frame = find_frame,
	.inspect = inspect,
	.describe = describe,
	.secret = secret,
};
