// SPDX-License-Identifier: BSD-2-Clause
/* RTS and the spacing of bytes, on models of what the kernel's serial drivers do. */

#include "check.h"
#include "proto/transmit.h"

#define US(count)	((u64)(count) * NSEC_PER_USEC)
/* With HZ=100, a sleep of one jiffy can take two. */
#define JIFFY_SLEEP	GL_MS(20)

/**
 * struct driver - how a frame leaves
 * @name: for messages
 * @start_us: from a write to the first start bit
 * @rts_us: from setting RTS until the pin moves; set only for USB
 * @slow_permille: its clock is this much slower than asked for
 * @dma_fifo: with DMA, it reports nothing until all but this many bytes have left
 * @blocks: a write returns when the bytes have left
 * @cannot_drain: it does not know when they have
 * @mute: it never reports that it has taken bytes
 */
static const struct driver {
	const char *name;
	u32 start_us, rts_us, slow_permille, dma_fifo;
	bool blocks, cannot_drain, mute;
} drivers[] = {
	{ "16550", .start_us = 20 },
	{ "slow clock", .slow_permille = 4 },
	{ "woken by runtime PM", .start_us = 3000 },
	{ "STM32 with DMA", .start_us = 50, .dma_fifo = 16 },
	{ "i.MX with DMA", .start_us = 50, .dma_fifo = 32 },
	{ "PL011 in RS-485 mode", .blocks = true },
	{ "FTDI", .start_us = 1500, .rts_us = 1000 },
	{ "ch341", .start_us = 2500, .rts_us = 1000, .cannot_drain = true },
	{ "no write wake-up", .mute = true },
};

struct uart_model {
	const struct driver *driver;
	u64 bit_time, char_time;
	u64 now, taken, first_start, end;
	u64 raised, dropped;
	u64 least_gap, most_gap;
	size_t sent;
	int write_error;
};

static u64 model_now(void *context)
{
	return ((struct uart_model *)context)->now;
}

static int model_sleep_until(void *context, u64 time)
{
	struct uart_model *u = context;

	u->now = max_t(u64, u->now, time);
	return 0;
}

static int model_write(void *context, const u8 *bytes, size_t count)
{
	struct uart_model *u = context;
	const struct driver *d = u->driver;
	u64 start = max_t(u64, u->end, u->now + US(d->start_us));

	if (u->write_error)
		return u->write_error;
	if (u->sent) {
		u->least_gap = min_t(u64, u->least_gap, start - u->end);
		u->most_gap = max_t(u64, u->most_gap, start - u->end);
	}

	u->first_start = u->first_start ?: start;
	u->taken = start;
	if (d->dma_fifo && count > d->dma_fifo)
		u->taken += (count - d->dma_fifo) * u->char_time;
	u->end = start + count * u->char_time * (1000 + d->slow_permille) / 1000;
	u->sent += count;
	if (d->blocks)
		u->now = u->end;

	return 0;
}

static u64 model_started(void *context, size_t count, u64 until)
{
	struct uart_model *u = context;
	bool reported = !u->driver->mute && u->taken <= max_t(u64, until, u->now);

	model_sleep_until(u, reported ? u->taken : until);
	return reported ? u->taken : 0;
}

static void model_drain(void *context)
{
	struct uart_model *u = context;

	while (!u->driver->cannot_drain && u->now < u->end)
		u->now += JIFFY_SLEEP;
}

static int model_set_rts(void *context, bool raised)
{
	struct uart_model *u = context;

	u->now += US(u->driver->rts_us);
	*(raised ? &u->raised : &u->dropped) = u->now;
	return 0;
}

static const struct gaslink_transmitter transmitter = {
	model_now, model_sleep_until, model_write, model_started, model_drain, model_set_rts,
};

static struct uart_model transmit(const struct driver *d, const struct gaslink_wire *wire,
				  unsigned int flags, size_t len)
{
	struct uart_model u = { .driver = d, .now = NSEC_PER_SEC, .least_gap = GL_NEVER };
	static const u8 frame[64];

	test_case("%s, %u bit/s, %zu bytes", d->name, wire->speed, len);
	u.bit_time = NSEC_PER_SEC / wire->speed;
	u.char_time = (wire->parity == 'N' ? 10 : 11) * u.bit_time;
	flags |= d->rts_us ? GL_TRANSMIT_USB : 0;
	EQUAL(gaslink_transmit(&transmitter, &u, wire, flags, frame, len), 0);
	EQUAL(u.sent, len);

	return u;
}

/*
 * A Modbus slave may answer after 3.5 characters. HART's carrier must be off
 * within 5 bits, to which a USB adapter adds its own delay.
 */
TEST(rts_covers_the_frame_and_falls_before_the_earliest_reply)
{
	static const struct {
		struct gaslink_wire wire;
		size_t len;
		u32 within_bits;
	} frames[] = {
		{ { 1200, 8, 'O', 1 }, 14, 5 }, { { 1200, 8, 'O', 1 }, 25, 5 },
		{ { 1200, 8, 'O', 1 }, 62, 5 }, { { 2400, 8, 'N', 1 }, 8, 35 },
		{ { 9600, 8, 'N', 1 }, 8, 35 }, { { 9600, 8, 'N', 1 }, 13, 35 },
		{ { 19200, 8, 'E', 1 }, 8, 35 },
	};
	const struct driver *d;
	size_t i;

	for (d = drivers; d < drivers + ARRAY_SIZE(drivers); d++) {
		for (i = 0; i < ARRAY_SIZE(frames); i++) {
			const struct gaslink_wire *wire = &frames[i].wire;
			struct uart_model u = transmit(d, wire, GL_TRANSMIT_KEYED, frames[i].len);
			u64 usb = wire->speed == 1200 ? US(d->rts_us) : 0;

			CHECK(u.raised && u.raised <= u.first_start);
			WITHIN(u.dropped, u.end, u.end + frames[i].within_bits * u.bit_time + usb);
		}
	}
}

/* A write follows a read, which has woken the UART. */
TEST(rts_does_so_for_a_modbus_write_of_any_length)
{
	const struct driver *d;
	size_t len;
	u32 speed;

	for (d = drivers; d < drivers + ARRAY_SIZE(drivers); d++) {
		if (!d->rts_us && d->start_us > 1000)
			continue;

		for (speed = 2400; speed <= 19200; speed *= 2) {
			for (len = 11; len < 64; len += 2) {
				struct gaslink_wire wire = { speed, 8, 'N', 1 };
				struct uart_model u = transmit(d, &wire, GL_TRANSMIT_KEYED, len);

				WITHIN(u.dropped, u.end, u.end + 35 * u.bit_time);
			}
		}
	}
}

TEST(rts_outlasts_a_uart_that_stalls)
{
	const struct driver stalls = { "stalls", .start_us = 40000 };
	struct uart_model u = transmit(&stalls, &(struct gaslink_wire) { 9600, 8, 'N', 1 },
				       GL_TRANSMIT_KEYED, 8);

	WITHIN(u.dropped, u.end, u.end + JIFFY_SLEEP);
}

/* One idle bit stands for the second stop bit. The Xgard Bright ends a frame after 5 ms. */
TEST(spaced_bytes_are_a_bit_apart_and_little_more)
{
	const struct driver *d;

	for (d = drivers; d < drivers + ARRAY_SIZE(drivers); d++) {
		struct uart_model u;

		/* Only serdev needs this, which has no USB and keeps its UART awake. */
		if (d->start_us > 1000)
			continue;

		u = transmit(d, &(struct gaslink_wire) { 9600, 8, 'N', 1 }, GL_TRANSMIT_SPACED, 8);
		WITHIN(u.least_gap, u.bit_time, 4 * u.bit_time);
		WITHIN(u.most_gap, u.bit_time, 4 * u.bit_time);
		EQUAL(u.raised, 0);
	}
}

TEST(rts_falls_after_a_write_that_fails)
{
	struct uart_model u = { .driver = drivers, .now = NSEC_PER_SEC, .write_error = -EIO };

	EQUAL(gaslink_transmit(&transmitter, &u, &(struct gaslink_wire) { 9600, 8, 'N', 1 },
			       GL_TRANSMIT_KEYED, (const u8 *)"frame", 5), -EIO);
	CHECK(u.raised && u.dropped);
}
