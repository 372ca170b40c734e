/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The interface between the meter and the models. */
#ifndef GASLINK_METER_MODEL_H
#define GASLINK_METER_MODEL_H

#include "meter.h"

/* The effect of an active condition on the reading, and on the NE 107 health */
enum gaslink_core_class {
	GL_UNUSED,
	GL_NOTE,		/* no effect */
	GL_NEEDS_SERVICE,	/* the value is good, but maintenance is required */
	GL_OFF_SPEC,		/* the value is delivered, but is out of specification */
	GL_ALARM1,
	GL_ALARM2,
	GL_TESTING,		/* maintenance, during which gas is still measured */
	GL_STEP,		/* maintenance; gas is measured only along with a GL_TESTING */
	GL_HELD,		/* maintenance, and the value is not a measurement */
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

/* Runs first after an outage. A refusal means that the device is another model. */
#define GL_IDENTIFIES		BIT(0)
/* Reads the gas, unit or range, so it runs again before gas is delivered after a change. */
#define GL_DEFINES		BIT(1)
/* With GL_DEFINES: gas is delivered even if the instrument lacks the request. */
#define GL_OPTIONAL		BIT(2)
/* The gas is checked against its channels, so it runs even if no reader wants those. */
#define GL_CHECKS_GAS		BIT(3)

/**
 * struct gaslink_task - a request that is not part of a sample
 * @run: sends it; returns 0, GL_SKIP or the error of gaslink_meter_transfer()
 * @arg: for @run
 * @flags: GL_IDENTIFIES, GL_DEFINES, GL_OPTIONAL, GL_CHECKS_GAS
 * @channels: a bit for each channel that it reads, or GL_DETAILS
 * @interval_s: its interval; 0 to run it only after an outage or a change of settings
 * @saturated_s: its shortest interval on a saturated line
 */
struct gaslink_task {
	int (*run)(struct gaslink_meter *m, unsigned int arg);
	u8 arg;
	u8 flags;
	u16 channels;
	u16 interval_s;
	u16 saturated_s;
};

/* From a model's sample(): the instrument's state changed during the reads, so read again. */
#define GL_RETAKE		1
/* From a task: nothing that it reads is needed now. Also: the instrument lacks the request. */
#define GL_SKIP			2

/**
 * struct gaslink_output - how a model's 4-20 mA output follows its gas
 * @chan: the channel of the loop current
 * @task: the task that reads that; 0 if it comes in the reply with the gas
 * @narrowest: the output's range may be as small as the sensor's divided by this
 * @lag_ms: how long the reported current is known to lag behind the gas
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
#define GL_PPB_PER_PPM		1000
/* The size of a count on a gas channel in %LEL */
#define GL_LEL_EXPONENT		(-6)
/* The largest power of ten that IIO can print as a scale */
#define GL_MAX_EXPONENT		9
/* All bits of a float but its sign */
#define GL_FLOAT_MAGNITUDE	GENMASK(30, 0)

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
void gaslink_meter_reread_settings(struct gaslink_meter *m);
void gaslink_meter_run_soon(struct gaslink_meter *m, unsigned int task);
void gaslink_meter_run_now(struct gaslink_meter *m, unsigned int task);
bool gaslink_meter_has_gap(const struct gaslink_meter *m);
void gaslink_meter_set_busy(struct gaslink_meter *m, u64 duration);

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

/* crosscheck.c */
bool gaslink_crosscheck_exceeds(s64 value, s64 other, unsigned int factor, s64 slack);
void gaslink_crosscheck_fail(struct gaslink_meter *m);
void gaslink_crosscheck_range(struct gaslink_meter *m, unsigned int chan, s32 range);
void gaslink_crosscheck_current(struct gaslink_meter *m, const struct gaslink_output *output,
				s32 gas, s32 range, bool held);
int gaslink_crosscheck_conclude(struct gaslink_meter *m);

/* judge.c */
u16 gaslink_core_judge(struct gaslink_meter *m);
void gaslink_core_take_offline(struct gaslink_sample *sample, enum gaslink_core_common cause);

#endif /* GASLINK_METER_MODEL_H */
