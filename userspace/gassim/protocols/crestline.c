// SPDX-License-Identifier: BSD-2-Clause
#include <stdio.h>
#include <string.h>

#include "crestline.h"

#define TAG_MASK		0xf0
#define NIBBLE_MASK		0x0f

#define TAG_8			0x80
#define TAG_16			0x90
#define TAG_24			0xa0
#define TAG_STATUS_LOW		0xb0
#define TAG_STATUS_HIGH		0xc0
#define TAG_SUM_LOW		0xd0
#define TAG_SUM_HIGH		0xe0

/* The bench ignores anything longer. */
#define REQUEST_MAX		40

static uint8_t tag_of(enum crestline_width width)
{
	if (width == CRESTLINE_8)
		return TAG_8;
	return width == CRESTLINE_16 ? TAG_16 : TAG_24;
}

/* Of everything after the STX and before @end. */
static uint8_t checksum(const uint8_t *frame, size_t end)
{
	uint8_t sum = 0;

	for (size_t i = 1; i < end; i++)
		sum += frame[i];
	return sum;
}

bool sim_crestline_terminated(const uint8_t *request, size_t len)
{
	return len >= CRESTLINE_OVERHEAD && (request[len - 2] & TAG_MASK) == TAG_SUM_HIGH &&
	       (request[len - 1] & TAG_MASK) == TAG_SUM_LOW;
}

bool sim_crestline_sum_fits(const uint8_t *request, size_t len)
{
	return checksum(request, len - 2) ==
	       ((request[len - 2] & NIBBLE_MASK) << 4 | (request[len - 1] & NIBBLE_MASK));
}

int sim_crestline_field(const uint8_t *bytes, enum crestline_width width)
{
	int value = 0;

	for (size_t i = 0; i < width; i++) {
		if ((bytes[i] & TAG_MASK) != tag_of(width))
			return -1;
		value = value << 4 | (bytes[i] & NIBBLE_MASK);
	}
	return value;
}

static void put_byte(struct reply *reply, uint8_t byte)
{
	if (reply->len < sizeof(reply->bytes))
		reply->bytes[reply->len++] = byte;
}

void sim_crestline_start(struct reply *reply, uint8_t command)
{
	reply->len = 0;
	put_byte(reply, CRESTLINE_STX);
	put_byte(reply, command);
}

void sim_crestline_put(struct reply *reply, enum crestline_width width, uint32_t value)
{
	for (int shift = 4 * ((int)width - 1); shift >= 0; shift -= 4)
		put_byte(reply, tag_of(width) | (value >> shift & NIBBLE_MASK));
}

void sim_crestline_put_text(struct reply *reply, const char *text, size_t count)
{
	size_t len = strnlen(text, count);

	for (size_t i = 0; i < count; i++)
		put_byte(reply, i < len ? text[i] : ' ');
}

void sim_crestline_finish(struct reply *reply, uint8_t status, bool low_first, bool sum_status)
{
	uint8_t high = TAG_STATUS_HIGH | status >> 4;
	uint8_t low = TAG_STATUS_LOW | (status & NIBBLE_MASK);
	size_t data_end = reply->len;
	uint8_t sum;

	put_byte(reply, low_first ? low : high);
	put_byte(reply, low_first ? high : low);
	sum = checksum(reply->bytes, sum_status ? reply->len : data_end);
	put_byte(reply, TAG_SUM_HIGH | sum >> 4);
	put_byte(reply, TAG_SUM_LOW | (sum & NIBBLE_MASK));
}

static int frame(const uint8_t *bytes, size_t len, bool silent)
{
	if (bytes[0] != CRESTLINE_STX)
		return -1;
	for (size_t i = 1; i < len; i++) {
		if (bytes[i] == CRESTLINE_STX || i == REQUEST_MAX)
			return -1;
		if ((bytes[i] & TAG_MASK) == TAG_SUM_LOW)
			return i + 1;
	}
	/* A request that stops short of its checksum still gets a NAK. */
	return silent && len > 1 ? (int)len : 0;
}

static bool inspect(const uint8_t *bytes, size_t len, struct request_info *info)
{
	info->command = bytes[1];
	return sim_crestline_terminated(bytes, len) && sim_crestline_sum_fits(bytes, len);
}

static void describe(const uint8_t *bytes, size_t len, bool is_reply, char *text, size_t size)
{
	if (len < CRESTLINE_HEAD)
		snprintf(text, size, "short");
	else if (is_reply && bytes[1] == CRESTLINE_NAK)
		snprintf(text, size, "nak");
	else
		snprintf(text, size, "command=0x%02x", bytes[1]);
}

const struct protocol sim_crestline = {
	.name = "7911",
	.full_duplex = true,
	.frame = frame,
	.inspect = inspect,
	.describe = describe,
};
