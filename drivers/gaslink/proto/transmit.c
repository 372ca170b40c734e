// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * RTS must stay raised until after the last stop bit, and fall within 3.5
 * characters.
 *
 * Draining the UART cannot ensure either: it sleeps in jiffies, and many USB
 * adapters do not report when they are done. Nor does transmission start at the
 * write: a suspended UART or a USB adapter starts milliseconds later. The frame's
 * transmission time is therefore counted from when the UART accepts its first
 * bytes. The drain comes last, and waits only if the UART has stalled.
 */

#include "transmit.h"

/*
 * With DMA, a UART driver gives no write wake-up until its FIFO has room for the
 * last byte. For a frame that may not fit, only an early wake-up therefore marks
 * the start.
 */
#define SMALLEST_FIFO		16
#define EARLY_BITS		20
#define EARLY_MS		4
/* A USB adapter's wake-up marks the start of any frame, except the longest on CDC ACM. */
#define USB_MS			20

/* A UART starts a character up to one bit late, and its clock may be 2.5 % slow. */
#define SLACK_BITS		1
#define SLOW_CLOCK_BITS		40
/* HART's carrier must be off five bits after a frame. */
#define MAX_SLACK_BITS		4

/* For how long after a write a wake-up is taken as the start of transmission */
static u64 transmit_start_window(unsigned int flags, u32 count, u32 bits, u64 bit_time)
{
	if (flags & GL_TRANSMIT_USB)
		return min_t(u64, bits * bit_time, GL_MS(USB_MS));
	if (count > SMALLEST_FIFO)
		return min_t(u64, EARLY_BITS * bit_time, GL_MS(EARLY_MS));

	return bits * bit_time;
}

int gaslink_transmit(const struct gaslink_transmitter *t, void *context,
		     const struct gaslink_wire *wire, unsigned int flags, const u8 *frame,
		     size_t len)
{
	bool keyed = flags & GL_TRANSMIT_KEYED, spaced = flags & GL_TRANSMIT_SPACED;
	u64 bit_time = (u32)NSEC_PER_SEC / (wire->speed ?: 9600) + 1;
	u32 count = spaced ? 1 : len, bits = count * gaslink_wire_bits(wire);
	u32 slack = spaced + min_t(u32, SLACK_BITS + bits / SLOW_CLOCK_BITS, MAX_SLACK_BITS);
	u64 window = transmit_start_window(flags, count, bits, bit_time);
	size_t done;
	int ret = 0;

	if (!keyed && !spaced)
		return t->write(context, frame, len);
	if (keyed)
		ret = t->set_rts(context, true);

	for (done = 0; !ret && done < len; done += count) {
		/* In RS-485 mode, some drivers return from a write only after it has been sent. */
		u64 start = t->now(context);

		ret = t->write(context, frame + done, count);
		if (ret)
			break;

		start = t->started(context, count, start + window) ?: start;
		ret = t->sleep_until(context, start + (bits + slack) * bit_time);
	}

	if (!keyed)
		return ret;
	if (!ret)
		t->drain(context);

	return t->set_rts(context, false) ?: ret;
}
