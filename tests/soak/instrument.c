// SPDX-License-Identifier: BSD-2-Clause
/* Requests whose replies are easily mistaken for each other, and those replies. */

#include "soak.h"
#include "unit/seal.h"

#define PREAMBLES	5

static const struct {
	u8 command;
	const char *data;
	const char *tags;	/* of the 7911's reply */
} requests[][SOAK_REQUESTS] = {
	[GL_PROTO_HART] = {
		{ 3, "", NULL }, { 33, "00", NULL }, { 33, "01", NULL }, { 48, "", NULL },
		{ 128, "00", NULL }, { 128, "01", NULL },
	},
	[GL_PROTO_7911] = {
		{ 0x31, "", "999999999999999999999999AAAAAA" },
		{ 0x39, "90 90 90 91", "88" }, { 0x39, "90 90 90 92", "88" }, { 0x46, "", "88" },
		{ 0x41, "80 81", "" }, { 0x47, "90 90 98 90", "" },
	},
	[GL_PROTO_MODBUS] = {
		{ 3, "03 E8 00 02", NULL }, { 3, "03 EA 00 02", NULL }, { 3, "00 01 00 01", NULL },
		{ 3, "02 02 00 01", NULL }, { 6, "00 01 00 04", NULL },
		{ 16, "00 CA 00 01 02 00 01", NULL },
	},
};

u64 soak_seed(void)
{
	return strtoull(getenv("GASLINK_SEED") ?: "1", NULL, 0);
}

u64 soak_model_exchanges(void)
{
	return strtoull(getenv("GASLINK_MODEL_EXCHANGES") ?: "50000", NULL, 0);
}

void soak_request(enum gaslink_core_protocol protocol, unsigned int kind, u64 *seed,
		  struct gaslink_xfer *xfer)
{
	xfer->address = protocol == GL_PROTO_7911 ? 0 : 1 + random_below(seed, 3);
	memcpy(xfer->unique, (u8[]) { 0x20, 0xfc, 0, 0, xfer->address }, sizeof(xfer->unique));
	xfer->preambles = PREAMBLES;
	xfer->flags = (protocol == GL_PROTO_HART ? GASLINK_XFER_LONG : 0) |
		      (kind < SOAK_REQUESTS - 2 ? GASLINK_XFER_READ : 0);
	xfer->command = requests[protocol][kind].command;
	xfer->len = from_hex(requests[protocol][kind].data, xfer->data);
}

static void put(struct reply *reply, const u8 *bytes, size_t len)
{
	memcpy(reply->wire + reply->len, bytes, len);
	reply->len += len;
}

static void put_random(struct reply *reply, size_t len, u64 *seed)
{
	while (len--)
		reply->wire[reply->len++] = random_u32(seed);
}

static void hart_reply(const u8 *request, u64 *seed, struct reply *reply)
{
	reply->data_len = request[PREAMBLES + 6] == 3 ? 24 : 6;
	put(reply, request, PREAMBLES + 7);
	reply->wire[PREAMBLES] = 0x86;
	reply->covered = PREAMBLES;
	put(reply, (u8[]) { reply->data_len + 2, 0, reply->status }, 3);
	reply->data = reply->len;
	put_random(reply, reply->data_len, seed);
}

static void crestline_reply(const u8 *request, u64 *seed, struct reply *reply)
{
	const char *tag;
	int kind = 0;

	while (requests[GL_PROTO_7911][kind].command != request[1])
		kind++;

	/* As printed, $41 is answered as $40, and $47 as $46. */
	tag = requests[GL_PROTO_7911][kind].tags;
	put(reply, (u8[]) { 2, request[1] - !*tag }, 2);
	reply->covered = 1;
	reply->data = reply->len;
	reply->data_len = strlen(tag);
	for (; *tag; tag++)
		put(reply, (u8[]) { (*tag == 'A' ? 0xa0 : *tag << 4) | random_below(seed, 16) }, 1);
	put(reply, (u8[]) { 0xc0 | reply->status >> 4, 0xb0 | (reply->status & 15) }, 2);
}

static void modbus_reply(const u8 *request, u64 *seed, struct reply *reply)
{
	if (request[1] == 3) {
		put(reply, (u8[]) { request[0], 3, 2 * request[5] }, 3);
		put_random(reply, 2 * request[5], seed);
	} else {
		put(reply, request, 6);
	}
	reply->status = 0;
	reply->data = 2;
	reply->data_len = reply->len - 2;
}

void soak_reply(enum gaslink_core_protocol protocol, const u8 *request, u64 *seed,
		struct reply *reply)
{
	*reply = (struct reply) { .status = random_u32(seed) };

	if (protocol == GL_PROTO_HART)
		hart_reply(request, seed, reply);
	else if (protocol == GL_PROTO_7911)
		crestline_reply(request, seed, reply);
	else
		modbus_reply(request, seed, reply);

	reply->len = reply->covered +
		     seal(protocol, reply->wire + reply->covered, reply->len - reply->covered);
}

bool soak_delivered(const struct reply *reply, const struct gaslink_xfer *xfer)
{
	return !xfer->code && xfer->status == reply->status && xfer->reply_len == reply->data_len &&
	       !memcmp(xfer->reply, reply->wire + reply->data, reply->data_len);
}
