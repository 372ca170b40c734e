/* SPDX-License-Identifier: BSD-2-Clause */
/* What the 7911's table, its EEPROM and its procedures share. */
#ifndef LIBGASLINK_INSTRUMENTS_CRESTLINE_H
#define LIBGASLINK_INSTRUMENTS_CRESTLINE_H

#include "job.h"

#define GL_7911_READ_BYTE	0x39
#define GL_7911_WRITE_BYTE	0x3b
#define GL_7911_WRITE_BLOCK	0x3c

#define GL_7911_GASES		5

/* The gases of a span, in the order of its mask. Each follows the mask byte as a word. */
#define GL_7911_SPAN_GAS(name, help, i, u, s, most) \
	{ name, help " in the test gas", GASLINK_OPTIONAL, GL_SCALED(1 + 2 * (i), 2, s), .unit = (u), \
	  GL_RANGE(0, most) }
#define GL_7911_SPAN_GASES \
	GL_7911_SPAN_GAS("hexane", "hexane", 0, "ppm", 1, 2000), \
	GL_7911_SPAN_GAS("propane", "propane", 1, "ppm", 1, 30000), \
	GL_7911_SPAN_GAS("co2", "carbon dioxide", 2, "%vol", 0.01, 20), \
	GL_7911_SPAN_GAS("co", "carbon monoxide", 3, "%vol", 0.001, 15), \
	GL_7911_SPAN_GAS("no", "nitric oxide", 4, "ppm", 1, 5000)

extern const struct gl_procedure gl_7911_zero, gl_7911_calibrate, gl_7911_bump;

/* Sends the plain bytes in @image, which then gets those of the reply. */
int gl_7911_ask(struct gaslink_dev *dev, u8 command, struct gl_image *image, unsigned int flags);
int gl_7911_check_writable(size_t address, size_t len);

#endif /* LIBGASLINK_INSTRUMENTS_CRESTLINE_H */
