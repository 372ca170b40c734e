/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A model that is made from the table of an instrument description. */
#ifndef GASLINK_MODELS_DESCRIBED_H
#define GASLINK_MODELS_DESCRIBED_H

#include "../meter/model.h"
#include "described-table.h"

/* The model's own conditions, which come before the table's */
enum gaslink_described_condition {
	GL_READ_FAILED,
	GL_UNKNOWN_UNIT,
	GL_DESCRIBED_CONDITIONS
};

/* In a channel mask: all gas channels */
#define GL_ALL_GAS		BIT(GL_MAX_CHANNELS)

/* What a field was read for */
enum gaslink_described_use {
	GL_FOR_VALUE,
	GL_FOR_UNIT,
	GL_FOR_CONDITION,
	GL_FOR_LEVEL,
};

/**
 * struct gaslink_described - a described model; it never changes once it is made
 * @model: for the meter
 * @table: what it was made from
 * @trace: optional, and set by the owner: called when the field of the channel,
 *	condition or alarm @index was read as @bits. @result is 1 for an active
 *	condition, and negative if @bits is not a valid value.
 * @base: model hart, or NULL
 * @first_bit: the first bit of a sample's status that is not the base's
 * @order: the reads, in the order of sending
 * @needed: a bit for each read without which the main channel cannot be judged
 * @judging: a bit for each read with a condition that withholds gas
 * @repeated: a bit for each of those that is sent before some of the gas that it judges
 * @with_gas: a bit for each read that brings gas
 * @withholds: for each condition, a bit for each channel, or GL_ALL_GAS
 * @lel_labels: the channels' labels for when they are in %LEL
 * @layout: for @model
 * @conditions: for @model
 * @tasks: for @model
 */
struct gaslink_described {
	struct gaslink_model model;
	struct gaslink_table table;
	void (*trace)(const struct gaslink_meter *m, enum gaslink_described_use use,
		      unsigned int index, u32 bits, int result);

	const struct gaslink_model *base;
	u8 first_bit;
	u8 order[GL_TABLE_MAX_READS];
	u16 needed;
	u16 judging;
	u16 repeated;
	u16 with_gas;
	u16 withholds[GL_TABLE_MAX_CONDITIONS];
	char lel_labels[GL_MAX_CHANNELS][GL_TABLE_MAX_NAME + 1];
	struct gaslink_layout layout;
	struct gaslink_condition conditions[GL_BIT(GL_STATUS_BYTES, 0)];
	struct gaslink_task tasks[GL_MAX_TASKS];
};

/**
 * struct gaslink_described_state - the latest replies of one instrument
 * @read_at: when each read was last answered, or failed
 * @beat_at: when each heartbeat last changed, or 0
 * @active: a bit for each condition
 * @shown: the same, with the alarms that stay while their channel has no value
 * @beat: each heartbeat's pattern
 * @value: each channel's pattern
 * @unit: the pattern that selects each channel's unit, or a variable's HART code
 * @level: each alarm's pattern
 * @sent: a bit for each read that need not be sent before its time
 * @good: a bit for each read whose last reply was good
 * @failed: a bit for each read that was last refused or not answered
 * @withheld: what has been withheld since the last sample began, as in @withholds
 * @retake: the gas of this sample may be in another unit than the one now known
 */
struct gaslink_described_state {
	u64 read_at[GL_TABLE_MAX_READS];
	u64 beat_at[GL_TABLE_MAX_HEARTBEATS];
	u64 active;
	u64 shown;
	u32 beat[GL_TABLE_MAX_HEARTBEATS];
	u32 value[GL_MAX_CHANNELS];
	u32 unit[GL_MAX_CHANNELS];
	u32 level[GL_ALARMS];
	u16 sent;
	u16 good;
	u16 failed;
	u16 withheld;
	bool retake;
};

static inline const struct gaslink_described *gaslink_described_of(const struct gaslink_model *m)
{
	static_assert(!offsetof(struct gaslink_described, model), "the model comes first");

	return (const struct gaslink_described *)m;
}

static inline struct gaslink_described_state *gaslink_described_state(struct gaslink_meter *m)
{
	static_assert(sizeof(struct gaslink_described_state) <= sizeof(m->described), "too big");

	return (void *)m->described;
}

static inline void gaslink_described_trace(const struct gaslink_meter *m,
					   enum gaslink_described_use use, unsigned int index,
					   u32 bits, int result)
{
	const struct gaslink_described *d = gaslink_described_of(m->model);

	if (d->trace)
		d->trace(m, use, index, bits, result);
}

/* described.c */
int gaslink_described_init(struct gaslink_described *d, const u8 *bytes, size_t len,
			   const char **cause);
bool gaslink_described_has_identity(const struct gaslink_model *model);
const char *gaslink_described_help(const struct gaslink_model *model, const char *condition);

/* described-poll.c */
int gaslink_described_identify(struct gaslink_meter *m, unsigned int arg);
int gaslink_described_sample(struct gaslink_meter *m);
void gaslink_described_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer,
			       bool answered);

/* described-values.c */
void gaslink_described_define(const struct gaslink_described *d, struct gaslink_layout *layout,
			      unsigned int index, const struct gaslink_table_unit *unit);
void gaslink_described_hide(const struct gaslink_described *d, struct gaslink_layout *layout);
int gaslink_described_fill(struct gaslink_meter *m);

#endif /* GASLINK_MODELS_DESCRIBED_H */
