/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Each model's safe reads and assumptions. The checks take their numbers from the replies
 * themselves, so that they can explain a reading that the driver or the library withholds.
 */
#ifndef GASCTL_DIAGNOSE_MODELS_H
#define GASCTL_DIAGNOSE_MODELS_H

#include <math.h>

#include "../diagnosis.h"

/* Two values for the same gas agree if they differ by at most this percent of the range. */
#define SLACK_PERCENT	5

#define HART_MALFUNCTION	0x80
#define HART_MORE_STATUS	0x10
#define HART_CURRENT_FIXED	0x08
#define HART_CURRENT_SATURATED	0x04

#define DO_NOT_RELY	"Do not rely on gaslink for this instrument, and report this."
#define WHEN_MEASURING	"Run diagnose again when the instrument measures."

extern const struct plan xgardiq_plan, ts4000h_plan, hart_plan;
extern const struct plan crestline_plan, bright_plan, ir700_plan;

/* hart.c */
extern const struct query hart_queries[];
extern const struct check hart_checks[];

enum verdict check_hart_current(const struct diagnosis *d, struct finding *f);

/* For a device whose percent of range is always that of its gas */
#define HART_CURRENT_CHECK { \
	"loop_current", "The loop current follows the percent of range.", check_hart_current, \
	{ COMMAND(2), 4, F32 }, \
	"Measure the current. If the meter agrees, the current signals an unreported state.", \
	"Compare loop_current with a meter in the loop while the instrument measures." }

/* shared.c */

/* A field of flags; 0 if it is missing. */
unsigned int bits_of(const struct diagnosis *d, struct field field);

enum verdict check_gas_unit(const struct diagnosis *d, struct finding *f);

/* Is @current, in mA, what 4 to 20 mA gives for @percent of the range? */
enum verdict judge_current(struct finding *f, struct span current, struct span percent);

/* @low_range: the instrument is taken to be set to signal a state at 1.25 mA, not 3.5 mA. */
enum verdict judge_signal_current(struct finding *f, double current, bool low_range);

/* Is each of the two @levels above 0, and within @range? */
enum verdict judge_levels(struct finding *f, const double levels[2], double range);

#endif
