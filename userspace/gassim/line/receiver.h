/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's UART: how long it holds received bytes before its driver hands them over. */
#ifndef GASSIM_RECEIVER_H
#define GASSIM_RECEIVER_H

#include "../gassim.h"

#define RECEIVER_SIZE		4096

enum receiver_profile {
	RECEIVER_IDEAL,
	RECEIVER_PL011,
	RECEIVER_OMAP,
	RECEIVER_DMA,
	RECEIVER_FTDI,
	RECEIVER_PROFILES
};

#define RECEIVER_NAMES		"ideal|pl011|omap|dma|ftdi"

/*
 * It starts as all zeros.
 * @profile:	enum receiver_profile
 * @idle:	characters of silence that end a delivery, or 0 for the profile's own
 * @held:	how many of the last bytes are still held
 * @due:	when those are handed over, unless more come
 */
struct receiver {
	unsigned int profile;
	double idle;

	struct gassim_byte bytes[RECEIVER_SIZE];
	size_t first;
	size_t count;
	size_t held;
	int64_t due;
};

/* A character, which takes @character ns, has ended at its time. False if there is no room. */
bool sim_receiver_put(struct receiver *r, struct gassim_byte byte, int64_t character);

/* When the next byte is handed over, as things stand, or GASSIM_NEVER. */
int64_t sim_receiver_next(const struct receiver *r);

/* Takes a byte that has been handed over by @now, if there is one. */
bool sim_receiver_take(struct receiver *r, int64_t now, struct gassim_byte *byte);

#endif
