/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the two files of the model "hart" share. */
#ifndef GASLINK_MODELS_GENERIC_HART_H
#define GASLINK_MODELS_GENERIC_HART_H

#include "hart-device.h"

#define VARIABLES		GL_HART_VARIABLES
#define LOOP_CURRENT		VARIABLES

/* With no range known, a count is a ten-thousandth of the device's unit. */
#define DEFAULT_DIGITS		4

struct generic {
	struct gaslink_hart_peer peer;
	u8 source;
	u8 slots;		/* the number requested with command 9 */
	u8 matched;		/* a bit for each slot that has its variable's status */
	u8 unit[VARIABLES];
	s8 finest[VARIABLES];	/* each channel's exponent, unless its value needs more */
	u8 overflowed;		/* a bit for each variable whose last value did not fit */
	bool retake;		/* a value of this sample was discarded */
	bool ranged;		/* the PV's resolution has been fitted to its range */
	/* Of a PV that is a gas, in counts; both are 0 if they are not known. */
	s32 lower;
	s32 upper;
	s32 damping_ms;
	s32 percent;		/* of the range, from the last command 2; else 0 */
};

static inline struct generic *generic_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct generic);
}

/* A description that builds on this model puts its own channels first. */
static inline unsigned int generic_chan(const struct gaslink_meter *m, unsigned int variable)
{
	return m->model->first_variable + variable;
}

/* A description defines which of its values are gas. */
static inline bool generic_is_gas(struct gaslink_meter *m)
{
	return !m->model->described && gaslink_core_is_gas_unit(generic_of(m)->unit[0]);
}

void gaslink_generic_take(struct gaslink_meter *m, unsigned int i, const u8 *variable);
int gaslink_generic_read_range(struct gaslink_meter *m, unsigned int arg);

#endif /* GASLINK_MODELS_GENERIC_HART_H */
