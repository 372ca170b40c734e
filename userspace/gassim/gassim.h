/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The simulator's engine: one serial line, its instruments and its faults.
 *
 * It does no I/O and reads no clock. Every call takes the time, in nanoseconds
 * from any origin; the time must not be negative or run backwards.
 */
#ifndef GASSIM_H
#define GASSIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GASSIM_NEVER		INT64_MAX

#define GASSIM_PARITY_ERROR	0x01
#define GASSIM_FRAMING_ERROR	0x02

struct gassim;

/* A byte for the host, and the time at which the host's UART hands it over. */
struct gassim_byte {
	int64_t time;
	uint8_t value;
	uint8_t flags;
};

/* A line with no instrument, or NULL if memory runs out. */
struct gassim *gassim_new(void);
void gassim_free(struct gassim *sim);

/*
 * Run one control command, such as "add ir700@1" or "set ir700 gas=800".
 * Returns 0 or -1. Unless @reply is NULL it is pointed at the answer or the
 * cause of the error, which is valid until the next command.
 */
int gassim_control(struct gassim *sim, int64_t now, const char *command, const char **reply);

/* The host hands bytes to its UART; they leave one character time apart. */
void gassim_write(struct gassim *sim, int64_t now, const uint8_t *bytes, size_t count);

/* The host raises or drops RTS. It matters only with the line's need_rts key. */
void gassim_rts(struct gassim *sim, int64_t now, bool raised);

/* The carrier detect output of the host's modem: whether someone else is sending. */
bool gassim_carrier(struct gassim *sim, int64_t now);

/* Fetch up to @max of the bytes that have reached the host by @now. */
size_t gassim_read(struct gassim *sim, int64_t now, struct gassim_byte *bytes, size_t max);

/* When to call gassim_read() next (it may then return 0), or GASSIM_NEVER. */
int64_t gassim_next(const struct gassim *sim);

/* Have each frame reported as a line of the log, without a newline. */
void gassim_on_frame(struct gassim *sim, void (*report)(void *context, const char *text),
		     void *context);

/* Have the error of each "after" or "on" command reported, which no caller can receive. */
void gassim_on_error(struct gassim *sim, void (*report)(const char *text));

#endif
