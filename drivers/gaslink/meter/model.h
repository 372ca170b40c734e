/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* What the meter offers to the models, and asks of them. */
#ifndef GASLINK_METER_MODEL_H
#define GASLINK_METER_MODEL_H

#include "meter.h"

/* What an active condition says of the gas reading */
enum gaslink_core_class {
	GL_NOTE,	/* nothing */
	GL_ALARM1,
	GL_ALARM2,
	GL_SERVICE,	/* maintenance, during which gas is still measured */
	GL_STEP,	/* maintenance; gas is measured only along with a GL_SERVICE */
	GL_HELD,	/* maintenance, and the value is no measurement */
	GL_WARM,
	GL_BROKEN,
};

/**
 * struct gaslink_condition - the meaning of one status bit
 * @name: for error_status; NULL if the bit is unused or a common name covers it
 * @class: enum gaslink_core_class
 * @health: enum gaslink_core_health, where that is worse than the state says
 */
struct gaslink_condition {
	const char *name;
	u8 class;
	u8 health;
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
	GL_COMMONS
};

/* Comes first after an outage. A refusal means another kind of instrument. */
#define GL_IDENTIFIES		BIT(0)
/* Tells what a gas value means: is redone before gas is given out anew. */
#define GL_DEFINES		BIT(1)

/**
 * struct gaslink_task - something to ask for, other than a sample
 * @run: asks; returns 0, GL_SKIP or the error of gaslink_meter_transfer()
 * @arg: for @run
 * @flags: GL_IDENTIFIES, GL_DEFINES
 * @channels: a bit for each that it reads, or GL_DETAILS
 * @relaxed_s: how often, if the line has room; 0 for only when there is cause
 * @hurried_s: how often at the most, if it has none
 */
struct gaslink_task {
	int (*run)(struct gaslink_meter *m, unsigned int arg);
	u8 arg;
	u8 flags;
	u16 channels;
	u16 relaxed_s;
	u16 hurried_s;
};

/* From a model's sample(): things changed while it was read, so read again. */
#define GL_RETAKE		1
/* From a task: nothing that it reads is needed now. */
#define GL_SKIP			2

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
bool gaslink_meter_lapsed(const struct gaslink_meter *m);
void gaslink_meter_occupy(struct gaslink_meter *m, u64 duration);

/* channel.c */
void gaslink_meter_set(struct gaslink_meter *m, unsigned int chan, s64 counts);
void gaslink_meter_set_float(struct gaslink_meter *m, unsigned int chan, u8 unit, u32 bits);
void gaslink_meter_unset(struct gaslink_meter *m, unsigned int chan, int error);
void gaslink_meter_define_gas(struct gaslink_meter *m, unsigned int chan, u8 unit,
			      const char *unit_name);
u8 gaslink_core_substance(const char *name);
void gaslink_meter_name_gas(struct gaslink_meter *m, const char *name);
void gaslink_core_text(char *text, const u8 *latin1, size_t len);

/* judge.c */
void gaslink_core_judge(const struct gaslink_model *model, struct gaslink_sample *sample,
			u8 alarms, u64 now);
void gaslink_core_take_offline(struct gaslink_sample *sample, enum gaslink_core_common cause);

#endif /* GASLINK_METER_MODEL_H */
