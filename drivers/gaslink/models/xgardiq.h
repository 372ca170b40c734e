/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the two files of the XgardIQ's model share. */
#ifndef GASLINK_MODELS_XGARDIQ_H
#define GASLINK_MODELS_XGARDIQ_H

#include "hart-device.h"

#define STATUS_LEN		9
#define XGARDIQ_CONDITIONS	GL_BIT(11, 7)

enum { GAS, UNSUPPRESSED, OBSCURATION, SUPPLY, SENSOR_TEMP, TRANSMITTER_TEMP, LOOP_CURRENT };
enum { TASK_SAFETY = GL_HART_NUM_TASKS + 1 };
enum { OPTIONAL_DYNAMIC = GL_HART_NUM_OPTIONAL, OPTIONAL_PV, OPTIONAL_STATUS };

struct xgardiq {
	struct gaslink_hart_peer peer;
	u64 status_time;
	u64 dynamic_due;
	u64 procedure_until;
	u32 range;		/* the sensor's, as a float; 0 if it is not known */
	u8 sent_unit;		/* with the last gas value */
	u8 text_unit;		/* from the sensor's unit text */
	u8 unit;		/* of the gas channels */
	u8 status[STATUS_LEN];
};

static inline struct xgardiq *xgardiq_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct xgardiq);
}

extern const struct gaslink_condition gaslink_xgardiq_conditions[XGARDIQ_CONDITIONS];

int gaslink_xgardiq_read_safety(struct gaslink_meter *m, unsigned int arg);
int gaslink_xgardiq_take_status(struct gaslink_meter *m);
bool gaslink_xgardiq_holds_output(struct gaslink_meter *m);

#endif /* GASLINK_MODELS_XGARDIQ_H */
