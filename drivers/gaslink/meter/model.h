/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the meter offers to the models, and asks of them. */
#ifndef GASLINK_METER_MODEL_H
#define GASLINK_METER_MODEL_H

#include "meter.h"

/* What an active condition says of the reading, and so of the NE 107 health */
enum gaslink_core_class {
	GL_UNUSED,
	GL_NOTE,		/* nothing */
	GL_NEEDS_SERVICE,	/* the value is good, but maintenance is required */
	GL_OFF_SPEC,		/* the value is given, but is out of specification */
	GL_ALARM1,
	GL_ALARM2,
	GL_TESTING,		/* maintenance, during which gas is still measured */
	GL_STEP,		/* maintenance; gas is measured only along with a GL_TESTING */
	GL_HELD,		/* maintenance, and the value is no measurement */
	GL_WARM,
	GL_BROKEN,
};

/**
 * struct gaslink_condition - the meaning of one status bit
 * @name: for error_status; NULL if the bit is unused or another name covers it
 * @class: enum gaslink_core_class
 * @channels: 0 if it concerns the whole instrument. Else a bit for each channel
 *	that a GL_HELD, GL_WARM or GL_BROKEN withholds; the others are delivered.
 */
struct gaslink_condition {
	const char *name;
	u8 class;
	u16 channels;
};

#define GL_BIT(byte, bit)	((byte) * 8 + (bit))

/* Bits of a sample's @common */
enum gaslink_core_common {
	GL_NO_RESPONSE,
	GL_LINE_JAMMED,
	GL_WRONG_INSTRUMENT,
	GL_STALE,
	GL_BUSY,
	GL_REFUSED,
	GL_NO_VALUE,
	GL_CLIPPED,
	GL_LEVELS_UNKNOWN,
	GL_DISAGREE,
	GL_IMPOSSIBLE,
	GL_OUTPUT_HELD,
	GL_OVER_RANGE,
	GL_COMMONS
};

/* Comes first after an outage. A refusal means another kind of instrument. */
#define GL_IDENTIFIES		BIT(0)
/* Tells what a gas value means: is redone before gas is given out anew. */
#define GL_DEFINES		BIT(1)
/* With GL_DEFINES: gas is given out all the same if the instrument lacks the request. */
#define GL_OPTIONAL		BIT(2)
/* The gas is checked against its channels, so it runs even if no reader wants those. */
#define GL_WITNESS		BIT(3)

/**
 * struct gaslink_task - something to ask for, other than a sample
 * @run: asks; returns 0, GL_SKIP or the error of gaslink_meter_transfer()
 * @arg: for @run
 * @flags: GL_IDENTIFIES, GL_DEFINES, GL_OPTIONAL, GL_WITNESS
 * @channels: a bit for each that it reads, or GL_DETAILS
 * @interval_s: how often, if the line has room; 0 for only when there is cause
 * @saturated_s: how often at the most, if it has none
 */
struct gaslink_task {
	int (*run)(struct gaslink_meter *m, unsigned int arg);
	u8 arg;
	u8 flags;
	u16 channels;
	u16 interval_s;
	u16 saturated_s;
};

/* From a model's sample(): things changed while it was read, so read again. */
#define GL_RETAKE		1
/* From a task: nothing that it reads is needed now. Also: the instrument lacks the request. */
#define GL_SKIP			2

/**
 * struct gaslink_output - how a model's 4-20 mA output follows its gas
 * @chan: the channel of the loop current
 * @task: the task that reads that; 0 if it comes in the reply with the gas
 * @narrowest: the output may be ranged to as little as the range over this
 * @lag_ms: how long the reported current is known to trail the gas
 */
struct gaslink_output {
	u8 chan;
	u8 task;
	u8 narrowest;
	u16 lag_ms;
};

#define GL_PRIV(m, type)	({ static_assert(sizeof(type) <= sizeof((m)->priv), "too big"); \
				   (type *)(void *)(m)->priv; })

/* Channels whose unit never changes. Each count is a millionth of a volt, say. */
#define GL_GAS(name, what)	{ .label = (name), .unit = "ppm", .kind = GL_CONCENTRATION, \
				  .substance = (what), .exponent = GL_PPB, .gas = true }
#define GL_MILLIVOLTS(name)	{ .label = (name), .kind = GL_VOLTAGE, .exponent = -3 }
#define GL_MILLIAMPS(name)	{ .label = (name), .kind = GL_CURRENT, .exponent = -6 }
#define GL_DEGREES(name)	{ .label = (name), .kind = GL_TEMPERATURE }
/* One part per billion, as a power of ten of a percent */
#define GL_PPB			(-7)

extern const struct gaslink_model gaslink_model_7911;
extern const struct gaslink_model gaslink_model_hart;
extern const struct gaslink_model gaslink_model_ir700;
extern const struct gaslink_model gaslink_model_ts4000h;
extern const struct gaslink_model gaslink_model_xgard_bright;
extern const struct gaslink_model gaslink_model_xgardiq;

/* What the library's tables of settings share with the models */
#define GL_TS4000H_OXYGEN	1
#define GL_TS4000H_OXYGEN_RANGE	25	/* percent by volume */

extern const struct gaslink_code gaslink_ir700_ranges[], gaslink_ts4000h_sensors[];

const struct gaslink_hart_identity *gaslink_hart_identity_of(struct gaslink_meter *m);
u8 gaslink_bench_id(const struct gaslink_xfer *xfer);
u16 gaslink_bright_base(struct gaslink_meter *m);
s32 gaslink_ir700_range(u16 gas_id);
void gaslink_ts4000h_gas(u8 sensor, char *name);

/* meter.c */
struct gaslink_xfer *gaslink_meter_request(struct gaslink_meter *m, u8 command);
int gaslink_meter_transfer(struct gaslink_meter *m);
int gaslink_meter_read_words(struct gaslink_meter *m, u16 address, u8 words);
void gaslink_meter_review(struct gaslink_meter *m);
void gaslink_meter_soon(struct gaslink_meter *m, unsigned int task);
void gaslink_meter_run_now(struct gaslink_meter *m, unsigned int task);
bool gaslink_meter_lapsed(const struct gaslink_meter *m);
void gaslink_meter_occupy(struct gaslink_meter *m, u64 duration);

/* channel.c */
void gaslink_meter_set(struct gaslink_meter *m, unsigned int chan, s64 counts);
void gaslink_meter_set_float(struct gaslink_meter *m, unsigned int chan, u8 unit, u32 bits);
void gaslink_meter_unset(struct gaslink_meter *m, unsigned int chan, int error);
void gaslink_meter_reject(struct gaslink_meter *m, unsigned int chan);
void gaslink_meter_define_gas(struct gaslink_meter *m, unsigned int chan, u8 unit,
			      const char *unit_name);
u8 gaslink_core_substance(const char *name);
void gaslink_meter_name_gas(struct gaslink_meter *m, const char *name);
void gaslink_core_text(char *text, const u8 *latin1, size_t len);

/* optional.c */
bool gaslink_optional_is_absent(const struct gaslink_optional *request);
void gaslink_optional_count(struct gaslink_optional *request, int ret, u64 now);
void gaslink_optional_retry_all(struct gaslink_meter *m, bool silent_too);
bool gaslink_optional_lacks(const struct gaslink_meter *m, unsigned int which);
int gaslink_optional_ask(struct gaslink_meter *m, unsigned int which,
			 int (*ask)(struct gaslink_meter *m));

/* witness.c */
bool gaslink_witness_exceeds(s64 value, s64 other, unsigned int factor, s64 slack);
void gaslink_witness_dispute(struct gaslink_meter *m);
void gaslink_witness_check_range(struct gaslink_meter *m, unsigned int chan, s32 range);
void gaslink_witness_check_current(struct gaslink_meter *m, const struct gaslink_output *output,
				   s32 gas, s32 range, bool held);
int gaslink_witness_conclude(struct gaslink_meter *m);

/* judge.c */
u16 gaslink_core_judge(struct gaslink_meter *m);
void gaslink_core_take_offline(struct gaslink_sample *sample, enum gaslink_core_common cause);

#endif /* GASLINK_METER_MODEL_H */
