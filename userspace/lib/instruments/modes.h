/* SPDX-License-Identifier: BSD-2-Clause */
/* General Monitors' instruments lead a procedure themselves, and show its steps in a mode word. */
#ifndef LIBGASLINK_INSTRUMENTS_MODES_H
#define LIBGASLINK_INSTRUMENTS_MODES_H

#include "procedures/job.h"

/**
 * struct gl_modes - the bits of the settings "mode" and "errors"
 * @working: any step of a procedure
 * @apply: it waits for gas
 * @reading: it is taking the gas's measure
 * @done: the step that ends the wait, or 0 for its return to work
 * @failed: errors that mean that the adjustment has failed
 * @text: for the other steps
 */
struct gl_modes {
	u32 working;
	u32 apply;
	u32 reading;
	u32 done;
	u32 failed;
	const char *text;
};

int gl_modes_poll(struct gaslink_job *job, struct gl_phase *phase, const struct gl_modes *modes);
int gl_modes_working(struct gaslink_dev *dev, u32 working);
int gl_modes_check_idle(struct gaslink_dev *dev, u32 working);
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent);
int gl_modes_run_gas_check(struct gaslink_job *job, const struct gl_lease *lease,
			   const struct gl_modes *modes);

#define GL_MODES_LEASE(start, is_working) { \
	"the instrument may still be in its procedure, where it signals no gas", start, "abort", \
	.needs_clean_air = true, .held = (is_working) }

#endif /* LIBGASLINK_INSTRUMENTS_MODES_H */
