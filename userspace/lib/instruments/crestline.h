/* SPDX-License-Identifier: BSD-2-Clause */
/* What the 7911's table, its EEPROM and its procedures share. */
#ifndef LIBGASLINK_INSTRUMENTS_CRESTLINE_H
#define LIBGASLINK_INSTRUMENTS_CRESTLINE_H

#include "procedures/job.h"

#define GL_7911_READ_BYTE	0x39
#define GL_7911_WRITE_BYTE	0x3b
#define GL_7911_WRITE_BLOCK	0x3c

#define GL_7911_GASES		5

/* A job's options end with the gases of a span, in the order of its mask. */
extern const struct gaslink_param gl_7911_options[];
#define GL_7911_SPAN_GASES	(gl_7911_options + 1)

extern const struct gl_procedure gl_7911_zero, gl_7911_calibrate, gl_7911_bump;

int gl_7911_check_writable(size_t address, size_t len);

#endif /* LIBGASLINK_INSTRUMENTS_CRESTLINE_H */
