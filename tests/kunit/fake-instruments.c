// SPDX-License-Identifier: GPL-2.0-only
/*
 * Just enough of an Xgard Bright to be sampled, at any Modbus address, and of a
 * 7911 to switch its lines. They answer at once, and share no code with the driver.
 */

#include <kunit/test.h>
#include <linux/crc16.h>
#include <linux/unaligned.h>

#include "fake.h"

#define MODBUS_READ		3
#define MODBUS_READ_LEN		8
#define MODBUS_EXCEPTION	0x80
#define MODBUS_BAD_ADDRESS	2

#define BENCH_STX		0x02
#define BENCH_NAK		0x15
#define BENCH_SET_OUTPUTS	0x41
#define BENCH_GET_OUTPUTS	0x46
#define BENCH_LAST_TAG		0xd

#define MAX_REPLY		32

/* By address on the wire. The two-word values are IEEE 754 floats. */
static const struct bright_value {
	u16 address;
	u8 words;
	u32 number;
	const char *text;
} bright_values[] = {
	{ 2, 8, .text = "V1.07" },
	{ 3, 8, .text = "XB42" },
	{ 199, 8, .text = "CH4" },
	{ 200, 8 },			/* unit */
	{ 201, 2, 0x42c80000 },		/* range: 100 */
	{ 399, 2, 0x41a00000 },		/* alarm 1: 20 */
	{ 400, 2, 0x42200000 },		/* alarm 2: 40 */
	{ 1000, 2, 0x41200000 },	/* gas: 10 */
	{ 1001, 1, 0 },			/* warm-up */
	{ 1002, 2, 0x46bb8000 },	/* supply: 24000 mV */
	{ 1003, 2, 0x41ac0000 },	/* temperature: 21.5 C */
	{ 1004, 2, 0x40800000 },	/* loop current: 4 mA */
	{ 1005, 1, 0 },			/* inhibit */
	{ 1006, 1, 1234 },		/* raw signal */
};

/* Returns the length of what follows the address and the function. */
static size_t bright_read(struct fake *fake, u8 *reply)
{
	u16 address = get_unaligned_be16(fake->request + 2);
	u16 words = get_unaligned_be16(fake->request + 4);
	const struct bright_value *value;

	for (value = bright_values; value < bright_values + ARRAY_SIZE(bright_values); value++) {
		if (value->address != address || value->words != words)
			continue;

		reply[2] = 2 * words;
		if (words == 1)
			put_unaligned_be16(value->number, reply + 3);
		else if (words == 2)
			put_unaligned_be32(value->number, reply + 3);
		else
			strscpy(reply + 3, value->text ?: fake->unit, 2 * words);

		return 1 + 2 * words;
	}

	reply[1] |= MODBUS_EXCEPTION;
	reply[2] = MODBUS_BAD_ADDRESS;
	return 1;
}

static size_t bright_answer(struct fake *fake, u8 *reply)
{
	size_t len;

	fake->by_address[fake->request[0]]++;
	memcpy(reply, fake->request, 2);
	len = 2 + bright_read(fake, reply);
	put_unaligned_le16(crc16(0xffff, reply, len), reply + len);

	return len + 2;
}

/* A byte travels as two tagged nibbles. */
static u8 *bench_put(u8 *pos, u8 high_tag, u8 low_tag, u8 value)
{
	*pos++ = high_tag << 4 | value >> 4;
	*pos++ = low_tag << 4 | (value & 0xf);

	return pos;
}

static size_t bench_answer(struct fake *fake, u8 *reply)
{
	u8 command = fake->request[1], *pos = reply + 2, *byte, sum = 0;

	fake->by_command[command]++;
	reply[0] = BENCH_STX;
	reply[1] = command;
	if (command == BENCH_SET_OUTPUTS)
		fake->outputs = fake->request[2] << 4 | (fake->request[3] & 0xf);
	else if (command == BENCH_GET_OUTPUTS)
		pos = bench_put(pos, 0x8, 0x8, fake->outputs);
	else
		reply[1] = BENCH_NAK;

	pos = bench_put(pos, 0xc, 0xb, 0);
	for (byte = reply + 1; byte < pos; byte++)
		sum += *byte;

	return command == fake->mute_command ? 0 : bench_put(pos, 0xe, BENCH_LAST_TAG, sum) - reply;
}

/* Called for each byte of a request, under the lock. */
void fake_answer(struct fake *fake)
{
	u8 reply[MAX_REPLY] = {}, errors[MAX_REPLY] = { [3] = fake->bad_parity };
	bool modbus = fake->request[1] == MODBUS_READ;
	size_t len;

	if (fake->len < 4 || (modbus ? fake->len < MODBUS_READ_LEN :
				       fake->request[fake->len - 1] >> 4 != BENCH_LAST_TAG))
		return;

	if (!fake->first[0])
		memcpy(fake->first, fake->request, sizeof(fake->first));
	len = modbus ? bright_answer(fake, reply) : bench_answer(fake, reply);
	fake->len = 0;
	if (!fake->mute)
		gaslink_port_receive(fake->port, reply, errors, len);
}
