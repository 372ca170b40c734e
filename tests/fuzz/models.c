// SPDX-License-Identifier: BSD-2-Clause
/*
 * The models, against an instrument that may say whatever the link would let
 * through. It repeats its last reply to a request unless the input changes it,
 * so that a short input can reach a measuring instrument.
 */

#include <sanitizer/asan_interface.h>

#include "fuzz.h"
#include "meter/schedule.h"
#include "proto/link.h"

#define MEMORY		64
#define MAX_REPLY	72
#define MAX_TRANSFERS	64

enum choice { FAIL, CODE, LENGTH, STATUS, REWRITE, PATCH, CHOICES = 12 };

struct memory {
	u32 key;
	u8 code, status, len;
	u8 bytes[MAX_REPLY];
};

static struct {
	struct input in;
	struct gaslink_meter meter;
	struct memory memory[MEMORY];
	u64 now;
	int transfers;
} run;

static struct memory *recall(const struct gaslink_xfer *xfer)
{
	u32 key = xfer->command + 1 + (xfer->len ? get_unaligned_be32(xfer->data) << 8 : 0) * 31;
	struct memory *memory = run.memory;

	if (run.meter.model->protocol != GL_PROTO_MODBUS)
		key = (xfer->command + 1) << 8 | (xfer->len ? xfer->data[0] : 0);
	while (memory->key && memory->key != key && memory < run.memory + MEMORY - 1)
		memory++;

	if (!memory->key) {
		*memory = (struct memory) { .key = key, .len = 48 };
		take_bytes(&run.in, memory->bytes, take(&run.in) % MAX_REPLY);
	}

	return memory;
}

/* Gives the bytes the tags of the 7911's reply. */
static void shape_7911(struct gaslink_xfer *xfer, u8 variant)
{
	static const struct { u8 command, count[5]; } forms[] = {
		{ 0x31, { 0, 24, 6 } }, { 0x32, { 0, 8, 0, 0, 10 } }, { 0x34, { [4] = 16 } },
		{ 0x3d, { 21, [4] = 10 } }, { 0x3e, { [4] = 8 } }, { 0x48, { 1 } },
		{ 0x4a, { [4] = 6 } }, { 0x4b, { 0, 24, 6, 24, 6 } },
	};
	static const u8 tags[] = { 0, 0x90, 0xa0, 0x90, 0x80 };
	struct gaslink_crestline_frame frame = { .command = xfer->command, .data = xfer->reply };
	u8 *bytes = xfer->reply;
	size_t form, part, i;

	for (form = 0; form < ARRAY_SIZE(forms); form++) {
		for (part = 0; forms[form].command == xfer->command && part < 5; part++) {
			size_t count = forms[form].count[part];

			for (i = count + (count && !part && variant & 1); i; i--, frame.len++)
				bytes[frame.len] = tags[part] |
						   (bytes[frame.len] & (part ? 15 : 127));
		}
	}
	for (i = 0; xfer->command == GL_7911_BENCH_DATA && i < 8; i++)
		xfer->reply[frame.len++] = 0x90;

	assert(gaslink_crestline_fits(xfer, &frame));
	xfer->reply_len = xfer->code ? 0 : frame.len;
}

static void shape_modbus(struct gaslink_xfer *xfer)
{
	assert(gaslink_modbus_valid(xfer) && xfer->command == GL_MODBUS_READ);
	assert(get_unaligned_be16(xfer->data) != 0x2d);
	memmove(xfer->reply + 1, xfer->reply, MAX_REPLY);
	xfer->reply[0] = 2 * xfer->data[3];
	xfer->reply_len = xfer->code ? 0 : 1 + xfer->reply[0];
}

static int transfer(struct gaslink_meter *m, struct gaslink_xfer *xfer)
{
	static const int errors[] = { -ETIMEDOUT, -EBADMSG, -ECOMM, -EBUSY, -EPROTO };
	struct memory *memory = recall(xfer);
	u8 choice = take(&run.in);

	assert(xfer->flags & GASLINK_XFER_READ && ++run.transfers <= MAX_TRANSFERS);
	ASAN_UNPOISON_MEMORY_REGION(xfer->reply, sizeof(xfer->reply));
	run.now += GL_MS(100);
	xfer->time = run.now;
	xfer->tries = choice >> 6;
	xfer->code = 0;
	xfer->reply_len = 0;

	switch (choice % CHOICES) {
	case FAIL:
		return errors[take(&run.in) % ARRAY_SIZE(errors)];
	case CODE:
		memory->code = take(&run.in) & 0x7f;
		break;
	case LENGTH:
		memory->len = take(&run.in) % MAX_REPLY;
		break;
	case STATUS:
		memory->status = take(&run.in);
		break;
	case REWRITE:
		take_bytes(&run.in, memory->bytes, take(&run.in) % MAX_REPLY);
		break;
	case PATCH:
		choice = take(&run.in);
		memory->bytes[choice % MAX_REPLY] = take(&run.in);
	}

	xfer->code = memory->code;
	xfer->status = memory->status;
	xfer->reply_len = memory->len;
	memcpy(xfer->reply, memory->bytes, MAX_REPLY);
	if (m->model->protocol == GL_PROTO_7911)
		shape_7911(xfer, memory->len);
	else if (m->model->protocol == GL_PROTO_MODBUS)
		shape_modbus(xfer);

	/* So that a look past the end of the reply is caught. */
	ASAN_POISON_MEMORY_REGION(xfer->reply + xfer->reply_len,
				  sizeof(xfer->reply) - xfer->reply_len);
	return 0;
}

static void check_text(const char *text)
{
	size_t i;

	for (i = 0; text[i]; i++)
		assert(i < GL_TEXT_SIZE - 1 && (u8)text[i] >= ' ' && text[i] != 0x7f);
}

static void check_sample(const struct gaslink_meter *m)
{
	const struct gaslink_sample *sample = &m->sample;
	unsigned int i, names = 0;
	s32 counts;

	check_text(m->layout.gas_name);
	check_text(sample->serial);
	check_text(sample->firmware);
	for (i = 0; gaslink_core_next_condition(m->model, sample, &i);)
		names++;
	assert(names || sample->state == GL_OK);

	for (i = 0; i < GL_MAX_CHANNELS; i++) {
		const struct gaslink_chan *chan = &m->layout.chan[i];
		int ret = gaslink_core_value(&m->layout, sample, i, run.now, &counts);

		check_text(chan->unit);
		assert(chan->kind < GL_KINDS && chan->exponent >= -9 && chan->exponent <= 9);
		if (ret) {
			assert(ret == -EIO || ret == -EAGAIN || ret == -EBUSY || ret == -ETIMEDOUT);
			continue;
		}
		assert(counts != S32_MIN && chan->label && sample->state != GL_OFFLINE);
		assert(!chan->gas || sample->state == GL_OK || sample->state == GL_MAINTENANCE);
	}
}

static void interfere(struct gaslink_meter *m, u8 choice)
{
	struct gaslink_xfer xfer = { .flags = choice & GASLINK_XFER_READ };

	xfer.command = take(&run.in);
	xfer.code = take(&run.in);
	xfer.status = take(&run.in);
	take_bytes(&run.in, xfer.data, 2);
	gaslink_meter_observe(m, &xfer, choice & 2, run.now);
	m->line_saturated = choice & 4;
	m->wanted = choice & 8 ? take(&run.in) : 0;
	m->interlock = choice & 16 ? 0x0f : -1;
	if (choice & 32)
		gaslink_meter_restart(m, run.now);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct gaslink_meter *m = &run.meter;
	unsigned int models = 0;

	while (gaslink_model_at(models))
		models++;

	ASAN_UNPOISON_MEMORY_REGION(m->xfer.reply, sizeof(m->xfer.reply));
	memset(&run, 0, sizeof(run));
	run.in = (struct input) { data, size };
	run.now = NSEC_PER_SEC;
	gaslink_meter_init(m, gaslink_model_at(take(&run.in) % (models ?: 1)), 1, transfer);

	while (run.in.size) {
		u8 choice = take(&run.in);

		if (choice >= 0xc0)
			interfere(m, choice);
		else
			run.now += GL_MS(choice * choice);
		run.transfers = 0;
		gaslink_meter_poll(m, run.now);
		check_sample(m);
	}

	return 0;
}
