// SPDX-License-Identifier: BSD-2-Clause
/* The figures are from the drivers of Linux 6.12. None was measured on hardware. */

#include "receiver.h"

#define FTDI_LATENCY_NS		16000000

/*
 * @trigger:	it hands over at once when it holds this many bytes
 * @idle:	or after this many characters of silence
 * @tick:	or at each multiple of this time, with one error flag for all the bytes
 */
static const struct profile {
	size_t trigger;
	double idle;
	int64_t tick;
} profiles[RECEIVER_PROFILES] = {
	[RECEIVER_IDEAL] = { .trigger = 1 },
	/* 32 bit times, rounded up */
	[RECEIVER_PL011] = { .trigger = 16, .idle = 3.2 },
	[RECEIVER_OMAP] = { .trigger = 48, .idle = 4 },
	/* An i.MX's DMA period and its longest wait. An STM32 waits one character. */
	[RECEIVER_DMA] = { .trigger = 1024, .idle = 8 },
	[RECEIVER_FTDI] = { .trigger = 62, .tick = FTDI_LATENCY_NS },
};

static struct gassim_byte *byte_at(struct receiver *r, size_t index)
{
	return &r->bytes[(r->first + index) % RECEIVER_SIZE];
}

static void hand_over(struct receiver *r)
{
	uint8_t flags = 0;
	size_t i;

	for (i = r->count - r->held; i < r->count; i++)
		flags |= byte_at(r, i)->flags;
	/* With both errors, ftdi_sio reports the parity error. */
	if (flags & GASSIM_PARITY_ERROR)
		flags = GASSIM_PARITY_ERROR;

	for (i = r->count - r->held; i < r->count; i++) {
		byte_at(r, i)->time = r->due;
		if (profiles[r->profile].tick)
			byte_at(r, i)->flags = flags;
	}
	r->held = 0;
}

bool sim_receiver_put(struct receiver *r, struct gassim_byte byte, int64_t character)
{
	const struct profile *profile = &profiles[r->profile];
	int64_t due = byte.time;

	if (r->count == RECEIVER_SIZE)
		return false;
	if (r->held && r->due < byte.time)
		hand_over(r);

	*byte_at(r, r->count++) = byte;
	if (++r->held < profile->trigger && profile->tick)
		due = (due + profile->tick - 1) / profile->tick * profile->tick;
	else if (r->held < profile->trigger)
		due += (int64_t)((r->idle ?: profile->idle) * (double)character);

	r->due = due;
	if (r->held >= profile->trigger)
		hand_over(r);

	return true;
}

int64_t sim_receiver_next(const struct receiver *r)
{
	if (!r->count)
		return GASSIM_NEVER;

	return r->count > r->held ? r->bytes[r->first].time : r->due;
}

bool sim_receiver_take(struct receiver *r, int64_t now, struct gassim_byte *byte)
{
	if (!r->count || sim_receiver_next(r) > now)
		return false;
	if (r->count == r->held)
		hand_over(r);

	*byte = *byte_at(r, 0);
	r->first = (r->first + 1) % RECEIVER_SIZE;
	r->count--;

	return true;
}
