/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the three HART models have in common. */
#ifndef GASLINK_MODELS_HART_DEVICE_H
#define GASLINK_MODELS_HART_DEVICE_H

#include "../meter/model.h"
#include "../meter/units.h"
#include "../proto/hart.h"

#define GL_HART_READ_PV		1
#define GL_HART_READ_DYNAMIC	3
#define GL_HART_READ_STATUS	48

/* A variable is a unit code and a float. Command 3 has the loop current first. */
#define GL_HART_VARIABLES	4
#define GL_HART_VARIABLE_SIZE	5
#define GL_HART_VARIABLE(i)	(4 + (i) * GL_HART_VARIABLE_SIZE)

#define GL_HART_MODEL \
	.protocol = GL_PROTO_HART, \
	.wire = { .speed = 1200, .data_bits = 8, .parity = 'O', .stop_bits = 1 }

/* Byte 0 of each HART model's status is the device status. */
#define GL_HART_CONDITIONS(malfunction) \
	[GL_BIT(0, 0)] = { "pv_out_of_limits", GL_OFF_SPEC }, \
	[GL_BIT(0, 1)] = { "variable_out_of_limits", GL_OFF_SPEC }, \
	[GL_BIT(0, 2)] = { "loop_current_saturated", GL_OFF_SPEC }, \
	[GL_BIT(0, 3)] = { "loop_current_fixed", GL_NOTE }, \
	[GL_BIT(0, 4)] = { "more_status", GL_NOTE }, \
	[GL_BIT(0, 5)] = { "cold_start", GL_NOTE }, \
	[GL_BIT(0, 6)] = { "config_changed", GL_NOTE }, \
	[GL_BIT(0, 7)] = { "malfunction", (malfunction) }

/* The first two tasks of each */
#define GL_HART_IDENTIFY(how)	{ .run = (how), .flags = GL_IDENTIFIES }
#define GL_HART_WATCH		{ .run = gaslink_hart_watch, .interval_s = 5, .saturated_s = 30 }
#define GL_HART_NUM_TASKS	2

/* The first optional request of each */
#define GL_HART_LOOP_MODE	0
#define GL_HART_NUM_OPTIONAL	1

/**
 * struct gaslink_hart_peer - the start of each HART model's private data
 * @id: from command 0
 * @status: the device status of its last reply
 * @status_changed: the device status has changed since the model last cleared this
 * @knows_loop: the loop mode has been read since it could last have changed
 * @multidrop: its loop current is permanently fixed; see gaslink_hart_check_loop()
 * @unit: of PV to QV, as the model "hart" last read them
 * @bits: their floats
 */
struct gaslink_hart_peer {
	struct gaslink_hart_identity id;
	u8 status;
	bool status_changed;
	bool knows_loop;
	bool multidrop;
	u8 unit[GL_HART_VARIABLES];
	u32 bits[GL_HART_VARIABLES];
};

int gaslink_hart_ask(struct gaslink_meter *m, u8 command, const u8 *data, u8 len, u16 min_reply);
int gaslink_hart_identify(struct gaslink_meter *m, unsigned int arg);
int gaslink_hart_watch(struct gaslink_meter *m, unsigned int arg);
int gaslink_hart_check_loop(struct gaslink_meter *m, bool fixed);
void gaslink_hart_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered);
void gaslink_hart_set(struct gaslink_meter *m, unsigned int chan, u8 unit, const u8 *value);

#endif /* GASLINK_MODELS_HART_DEVICE_H */
