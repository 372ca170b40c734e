/* SPDX-License-Identifier: BSD-2-Clause */
/* The models that descriptions make. */
#ifndef LIBGASLINK_INSTRUMENTS_DESCRIBED_H
#define LIBGASLINK_INSTRUMENTS_DESCRIBED_H

#include "device/device.h"
#include "models/described.h"

/* described.c. @line may be NULL. -ENOENT comes with no message. */
int gl_find_described(const char *model, const struct gaslink_line *line, int address,
		      const struct gl_instrument **found);
/* For free(), with @room for more before the NULL that ends it. NULL without memory. */
const struct gl_instrument **gl_list_described(size_t room);
const char *gl_described_path(const struct gl_instrument *instrument);

/* described-trace.c */
void gl_trace_field(const struct gaslink_meter *m, enum gaslink_described_use use,
		    unsigned int index, u32 bits, int result);

/* catalogue.c: a built-in or a described model, or NULL with a message. */
const struct gl_instrument *gl_find_model(const char *model);

#endif /* LIBGASLINK_INSTRUMENTS_DESCRIBED_H */
