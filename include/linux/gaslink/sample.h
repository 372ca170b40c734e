/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The result of polling an instrument: the layout of its channels, and samples with
 * their values and the instrument's state.
 */
#ifndef _LINUX_GASLINK_SAMPLE_H
#define _LINUX_GASLINK_SAMPLE_H

#include <linux/gaslink/portable.h>

#define GL_MAX_CHANNELS		15
#define GL_ALARMS		2
#define GL_STATUS_BYTES		24
/* Sixteen Latin-1 characters as UTF-8, and a NUL. */
#define GL_TEXT_SIZE		33

/* The numbers are ABI: the status channel carries them. */
enum gaslink_core_state {
	GL_OK,
	GL_WARMING_UP,
	GL_MAINTENANCE,
	GL_FAULT,
	GL_OFFLINE,
};

/* NAMUR NE 107's summary, from the best to the worst. The numbers are ABI. */
enum gaslink_core_health {
	GL_GOOD = 1,
	GL_MAINTENANCE_REQUIRED,
	GL_OUT_OF_SPEC,
	GL_FUNCTION_CHECK,
	GL_FAILURE,
};

/* The quantity of a channel. Each has the unit that IIO prescribes. */
enum gaslink_core_kind {
	GL_UNITLESS,
	GL_CONCENTRATION,	/* percent by volume */
	GL_TEMPERATURE,		/* milli-degrees Celsius */
	GL_VOLTAGE,		/* mV */
	GL_CURRENT,		/* mA */
	GL_PRESSURE,		/* kPa */
	GL_ROTATION,		/* rad/s */
	GL_ANGLE,		/* rad */
	GL_DISTANCE,		/* m */
	GL_VELOCITY,		/* m/s */
	GL_RESISTANCE,		/* ohm */
	GL_CAPACITANCE,		/* nF */
	GL_CONDUCTIVITY,	/* S/m */
	GL_MASS_CONCENTRATION,	/* ug/m3 */
	GL_PH,
	GL_ENERGY,		/* J */
	GL_POWER,		/* mW */
	GL_KINDS
};

enum gaslink_core_substance {
	GL_OTHER_GAS,
	GL_CO2,
	GL_O2,
	GL_H2,
};

/**
 * struct gaslink_chan - one channel
 * @label: the channel's name, or NULL if this instrument lacks the channel
 * @unit: for GL_UNITLESS, the unit of the values. Otherwise the unit that the instrument
 *	displays ("ppm", "%vol"), which may be empty.
 * @kind: enum gaslink_core_kind
 * @substance: enum gaslink_core_substance
 * @exponent: the scale: one count is 10 ^ @exponent of the kind's unit
 * @unscaled: the scale is not known
 * @gas: the value is withheld unless the instrument is measuring
 */
struct gaslink_chan {
	const char *label;
	char unit[GL_TEXT_SIZE];
	u8 kind;
	u8 substance;
	s8 exponent;
	bool unscaled;
	bool gas;
};

#define GL_HAS_GAS_NAME		BIT(0)
#define GL_HAS_SERIAL		BIT(1)
#define GL_HAS_FIRMWARE		BIT(2)
#define GL_HAS_ALARMS		BIT(3)
#define GL_HAS_OUTPUTS		BIT(4)

/**
 * struct gaslink_layout - an instrument's channels and features
 * @has: GL_HAS_*
 * @chan: the channels; a channel's index is fixed for the model
 * @gas_name: the gas of channel 0, or empty
 */
struct gaslink_layout {
	u8 has;
	struct gaslink_chan chan[GL_MAX_CHANNELS];
	char gas_name[GL_TEXT_SIZE];
};

/**
 * struct gaslink_level - an alarm's thresholds, in counts of channel 0
 * @on: the level at which the alarm is set
 * @off: the level at which the alarm is cleared
 * @falling: the alarm is set when the gas falls, as for lack of oxygen
 * @known: the instrument has reported the levels
 */
struct gaslink_level {
	s32 on;
	s32 off;
	bool falling;
	bool known;
};

/**
 * struct gaslink_core_value - the latest value of one channel
 * @time: when the reply with this value ended
 * @interval: the time until the channel is read again; 0 if it is read in every poll
 * @counts: the value; readers must get it through gaslink_core_value()
 * @error: why there is no value, or 0
 */
struct gaslink_core_value {
	u64 time;
	u64 interval;
	s32 counts;
	int error;
};

/**
 * struct gaslink_sample - an instrument's state and values at one time
 * @time: when the reply with the gas ended, or the last poll failed
 * @period: the actual polling period
 * @busy_until: until this time the instrument is executing a long request, and cannot be
 *	polled
 * @state: enum gaslink_core_state
 * @measuring: the gas values are measurements, except any that has its own error
 * @alarms: bit 0 for alarm 1, bit 1 for alarm 2. An alarm stays set until a measurement
 *	clears it.
 * @common: conditions that any model can have
 * @status: the model's own conditions
 * @value: the channels
 * @level: the alarms' thresholds
 * @serial: serial number, or empty
 * @firmware: firmware version, or empty
 */
struct gaslink_sample {
	u64 time;
	u64 period;
	u64 busy_until;
	u8 state;
	bool measuring;
	u8 alarms;
	u16 common;
	u8 status[GL_STATUS_BYTES];
	struct gaslink_core_value value[GL_MAX_CHANNELS];
	struct gaslink_level level[GL_ALARMS];
	char serial[GL_TEXT_SIZE];
	char firmware[GL_TEXT_SIZE];
};

struct gaslink_model;

bool gaslink_core_same_layout(const struct gaslink_layout *old, const struct gaslink_layout *new);
int gaslink_core_value(const struct gaslink_layout *layout,
		       const struct gaslink_sample *sample, unsigned int chan,
		       u64 now, s32 *counts);
u64 gaslink_core_deadline(const struct gaslink_sample *sample);
void gaslink_core_expire(struct gaslink_sample *sample, u64 now);
const char *gaslink_core_state_name(enum gaslink_core_state state);
enum gaslink_core_health gaslink_core_health(const struct gaslink_model *model,
					     const struct gaslink_sample *sample);
const char *gaslink_core_health_name(enum gaslink_core_health health);
bool gaslink_core_knows_alarms(const struct gaslink_layout *layout,
			       const struct gaslink_sample *sample, u64 now);
const char *gaslink_core_next_condition(const struct gaslink_model *model,
					const struct gaslink_sample *sample,
					unsigned int *pos);

#endif /* _LINUX_GASLINK_SAMPLE_H */
