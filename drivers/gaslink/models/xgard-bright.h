/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the two files of the Xgard Bright's model share. */
#ifndef GASLINK_MODELS_XGARD_BRIGHT_H
#define GASLINK_MODELS_XGARD_BRIGHT_H

#include "../meter/model.h"
#include "../meter/units.h"

#define BLOCK_WORDS		11
#define INITIALISING		0xffff

enum { GAS, SUPPLY, TEMP, LOOP_CURRENT, RAW_SIGNAL };

struct bright {
	u8 live[2 * BLOCK_WORDS];
	u16 base;
	s32 range;		/* in counts; 0 if it is not known */
	u8 unit;
	u8 running;		/* a bit for each of the controls */
	bool starting;		/* it is initialising, and its registers read 0 */
	bool no_supply;		/* it lacks the supply register */
	bool block;		/* the block read has matched the single reads */
	bool no_block;		/* the block read was refused */
};

static inline struct bright *bright_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct bright);
}

bool gaslink_bright_is_recognised(struct gaslink_meter *m);
int gaslink_bright_read_serial(struct gaslink_meter *m, unsigned int arg);
int gaslink_bright_read_firmware(struct gaslink_meter *m, unsigned int arg);
int gaslink_bright_read_name(struct gaslink_meter *m, unsigned int arg);
int gaslink_bright_read_unit(struct gaslink_meter *m, unsigned int arg);
int gaslink_bright_read_range(struct gaslink_meter *m, unsigned int arg);
int gaslink_bright_read_level(struct gaslink_meter *m, unsigned int alarm);

#endif /* GASLINK_MODELS_XGARD_BRIGHT_H */
