/* SPDX-License-Identifier: BSD-2-Clause */
/* General Monitors' instruments lead a procedure themselves, and show its steps in a mode word. */
#ifndef LIBGASLINK_INSTRUMENTS_MODES_H
#define LIBGASLINK_INSTRUMENTS_MODES_H

#include "procedures/job.h"

/**
 * struct gl_modes - the bits of the settings "mode" and "errors" in one adjustment
 * @apply: it waits for gas
 * @reading: it is taking the gas's measure
 * @done: the step that ends the wait, or 0 for its return to work
 * @failed: errors that mean that the adjustment has failed
 * @text: for the other steps
 */
struct gl_modes {
	u32 apply;
	u32 reading;
	u32 done;
	u32 failed;
	const char *text;
};

int gl_modes_check_idle(struct gaslink_dev *dev);
int gl_modes_follow(struct gaslink_job *job, const struct gl_modes *modes);
int gl_modes_adjust(struct gaslink_job *job, const char *action, const struct gl_modes *modes);
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent);
int gl_modes_run_gas_check(struct gaslink_job *job, u32 call_for_gas);

#endif /* LIBGASLINK_INSTRUMENTS_MODES_H */
