/* SPDX-License-Identifier: BSD-2-Clause */
/* What the HART models share. */
#ifndef LIBGASLINK_INSTRUMENTS_HART_H
#define LIBGASLINK_INSTRUMENTS_HART_H

#include "instruments.h"

/* A row's commands: a read; a read and a write of @n bytes from @at; or an action's command. */
#define GET(r)			.io.source = #r, .io.read = (r)
#define GET_SET(r, w, at, n)	.io.source = #r "/" #w, .io.read = (r), .io.write = (w), \
				.io.from = (at), .io.len = (n)
#define SEND(w)			.io.source = #w, .io.write = (w)

#define GL_HART_UNIT(a)		GL_FIELD(TEXT, GL_UNIT_CODE, a, 1)
/* A number comes with a unit code at this place. */
#define GL_UNIT_AT(a)		.unit_field = GL_LIST({ "unit", GL_HART_UNIT(a) })
#define GL_LOOP_MA(name, help, low) \
	{ name, help, 0, GL_FLOAT(0), .unit = "mA", GL_RANGE(low, 25) }
#define GL_FIXED_CURRENT \
	.args = GL_LIST(GL_LOOP_MA("current", "the current; 0 releases the loop", 0)), \
	.results = GL_LIST(GL_LOOP_MA("current", "the actual current", 0))

#define GL_CURRENT_OPTION	GL_LOOP_MA("level", "the current", 0.5)
#define GL_HOLD_OPTION \
	{ "hold", "time before asking to end the test; 3 by default", \
	  GASLINK_OPTIONAL, \
	  GL_UINT(0, 2), .unit = "s", GL_RANGE(0, 7200) }

extern const struct gaslink_param gl_hart_universal[], gl_hart_common[];

int gl_hart_read(struct gaslink_dev *dev, const struct gl_io *io, struct gl_image *image);
int gl_hart_write(struct gaslink_dev *dev, const struct gaslink_param *param,
		  struct gl_image *request);

int gl_hart_plan_loop_test(struct gaslink_job *job, const struct gl_override *override);
int gl_hart_loop_test(struct gaslink_job *job);

#endif /* LIBGASLINK_INSTRUMENTS_HART_H */
