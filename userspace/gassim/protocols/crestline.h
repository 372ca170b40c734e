/* SPDX-License-Identifier: BSD-2-Clause */
/* Crestline's frames: each byte carries one nibble under a tag that gives its type. */
#ifndef GASSIM_CRESTLINE_H
#define GASSIM_CRESTLINE_H

#include "instrument.h"

#define CRESTLINE_STX		0x02
#define CRESTLINE_NAK		0x15

/* STX and the command before the data, the checksum after it. */
#define CRESTLINE_HEAD		2
#define CRESTLINE_OVERHEAD	4

/* The size of a field on the wire. */
enum crestline_width {
	CRESTLINE_8 = 2,
	CRESTLINE_16 = 4,
	CRESTLINE_24 = 6,
};

extern const struct protocol sim_crestline;

/* Whether a request ends in both halves of a checksum, and whether that is right. */
bool sim_crestline_terminated(const uint8_t *request, size_t len);
bool sim_crestline_sum_fits(const uint8_t *request, size_t len);

/* The field at @bytes, or -1 if one of its tags is wrong. */
int sim_crestline_field(const uint8_t *bytes, enum crestline_width width);

void sim_crestline_start(struct reply *reply, uint8_t command);
void sim_crestline_put(struct reply *reply, enum crestline_width width, uint32_t value);
/* Exactly @count characters: short text is padded with spaces. */
void sim_crestline_put_text(struct reply *reply, const char *text, size_t count);
void sim_crestline_finish(struct reply *reply, uint8_t status, bool low_first, bool sum_status);

#endif
