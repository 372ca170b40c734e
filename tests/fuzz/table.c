// SPDX-License-Identifier: BSD-2-Clause
/*
 * The validator of tables. Whatever it passes must be safe to poll with, so the
 * model is then run against an instrument that answers at random.
 */

#include <stdlib.h>

#include "fuzz.h"
#include "meter/export.h"
#include "models/described.h"
#include "proto/hart.h"
#include "proto/modbus.h"

#include <linux/gaslink.h>

#define POLLS		24

static u32 seed;

static u8 next_byte(void)
{
	seed = seed * 1664525 + 1013904223;

	return seed >> 24;
}

/* Small numbers are likely, since they pass for identities, units and a good status. */
static int transfer(struct gaslink_meter *m, struct gaslink_xfer *xfer)
{
	u8 choice = next_byte();

	assert(xfer->flags & GASLINK_XFER_READ);
	xfer->time = m->now + GL_MS(choice * 16);
	xfer->tries = 1;
	xfer->code = choice < 8 ? choice : 0;
	xfer->status = choice > 0xf0 ? next_byte() : 0;
	xfer->reply_len = choice % 16 ? 40 : next_byte();
	for (size_t i = 0; i < GL_MODBUS_MAX_FRAME; i++)
		xfer->reply[i] = choice & 64 ? next_byte() : next_byte() < 16;

	if (m->model->protocol == GL_PROTO_MODBUS) {
		assert(gaslink_modbus_valid(xfer) && xfer->command <= GL_MODBUS_READ_INPUT);
		xfer->reply_len = xfer->code ? 0 : 1 + 2 * xfer->data[3];
	} else if (!xfer->command) {
		xfer->reply[0] = 254;
		xfer->reply[4] = 5 + choice % 3;
	}

	return choice == 0x80 ? -ETIMEDOUT : choice == 0x81 ? -EBUSY : 0;
}

static void check_text(const char *text, const char *forbidden)
{
	assert(!strpbrk(text, forbidden));
	for (; *text; text++)
		assert((u8)*text >= ' ' && *text != 0x7f);
}

static void check_sample(const struct gaslink_meter *m)
{
	static struct gaslink_ioc_sample out;

	gaslink_core_export(&out, m->model, &m->layout, &m->sample, m->now);
	assert(strlen(out.conditions) < sizeof(out.conditions) - 1);
	check_text(out.model, " /.\"");
	check_text(out.conditions, "/,\"");
	check_text(out.gas_name, "");

	for (u32 i = 0; i < out.num_channels; i++) {
		const struct gaslink_ioc_channel *channel = &out.channels[i];

		check_text(channel->label, " /,\"");
		check_text(channel->display_unit, "");
		assert(channel->exponent >= -9 && channel->exponent <= 9);
		assert(channel->error || channel->raw != S32_MIN);
		assert(channel->error || !(channel->flags & GASLINK_IOC_CHANNEL_GAS) ||
		       out.state == GL_OK || out.state == GL_MAINTENANCE);
	}
}

static void poll_with(const struct gaslink_model *model)
{
	static struct gaslink_meter meter;

	assert(!gaslink_model_find(model->name) && model->cost_ms);
	gaslink_meter_init(&meter, model, model->address, transfer);
	for (int i = 0; i < POLLS; i++) {
		gaslink_meter_poll(&meter, meter.now + NSEC_PER_SEC);
		check_sample(&meter);
	}
	check_text(gaslink_described_help(model, "heartbeat_stopped") ?: "", "");
}

/* The input's last two bytes choose the replies, and give way to the right CRC. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct gaslink_described *d = calloc(1, sizeof(*d));
	u8 *bytes = memcpy(malloc(size ?: 1), data, size);
	const char *cause = NULL;

	if (size > GL_TABLE_CRC_SIZE) {
		u16 crc = gaslink_modbus_crc(bytes, size - GL_TABLE_CRC_SIZE);

		seed = get_unaligned_be16(bytes + size - GL_TABLE_CRC_SIZE);
		put_unaligned_be16(__builtin_bswap16(crc), bytes + size - GL_TABLE_CRC_SIZE);
	}

	if (gaslink_described_init(d, bytes, size, &cause))
		assert(cause && *cause);
	else
		poll_with(&d->model);
	free(bytes);
	free(d);

	return 0;
}
