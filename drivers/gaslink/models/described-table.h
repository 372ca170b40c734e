/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The compiled form of an instrument description.
 *
 * A table is the head, the used part of each array of struct gaslink_table in
 * order, the text, and Modbus's CRC of all that. Every member of the head and
 * of the records is a 32-bit word, most significant byte first. A name is an
 * offset into the text, which is UTF-8 and begins with an empty string.
 *
 * Installed tables outlive the programs, so a change here needs a new version.
 */
#ifndef GASLINK_MODELS_DESCRIBED_TABLE_H
#define GASLINK_MODELS_DESCRIBED_TABLE_H

#include <linux/gaslink/sample.h>

#define GL_TABLE_MAGIC		0x474c4454	/* GLDT */
#define GL_TABLE_VERSION	1
#define GL_TABLE_MAX_SIZE	32768
#define GL_TABLE_CRC_SIZE	2

/* The table of a model is at GL_TABLE_FOLDER/NAME.bin under the firmware path. */
#define GL_TABLE_FOLDER		"gaslink"
#define GL_TABLE_SUFFIX		".bin"

#define GL_TABLE_MAX_READS	16
#define GL_TABLE_MAX_UNITS	64
#define GL_TABLE_MAX_CONDITIONS	64
#define GL_TABLE_MAX_HEARTBEATS	4
#define GL_TABLE_MAX_RANGES	256
#define GL_TABLE_MAX_NAME	31
#define GL_TABLE_MAX_HELP	255
#define GL_TABLE_NAME_CHARS	"abcdefghijklmnopqrstuvwxyz0123456789_-"
/* A gas channel in %LEL has this after its label. */
#define GL_TABLE_LEL		"_lel"
#define GL_TABLE_MAX_LABEL	(GL_TABLE_MAX_NAME - (sizeof(GL_TABLE_LEL) - 1))

#define GL_TABLE_MIN_SPEED	50
#define GL_TABLE_MAX_SPEED	4000000
#define GL_TABLE_MAX_SILENCE_MS	250
#define GL_TABLE_MAX_TIME_MS	86400000
#define GL_TABLE_MAX_DIGITS	999999999
#define GL_TABLE_MAX_EXPONENT	30
#define GL_TABLE_MAX_DECIMALS	9

/* Model hart has PV to QV and the loop current, which follow a description's channels. */
#define GL_TABLE_VARIABLES	4
#define GL_TABLE_HART_CHANNELS	(GL_MAX_CHANNELS - GL_TABLE_VARIABLES - 1)
#define GL_TABLE_STATUS_SIZE	253

/* In place of an index or a time */
#define GL_TABLE_NONE		0xffffffffU
#define GL_TABLE_ONCE		0xffffffffU

enum gaslink_table_source {
	GL_FROM_HOLDING,
	GL_FROM_INPUT,
	GL_FROM_STATUS,		/* HART command 48 */
	GL_FROM_VARIABLES,	/* PV to QV as four floats, however model hart reads them */
	GL_FROM_IDENTITY,	/* the maker and the device type of command 0, as two u16 */
};

enum gaslink_table_type {
	GL_TYPE_U8,
	GL_TYPE_U16,
	GL_TYPE_I16,
	GL_TYPE_U32,
	GL_TYPE_I32,
	GL_TYPE_F32,
};

enum gaslink_table_meaning {
	GL_MEANS_FAULT,
	GL_MEANS_WARMING_UP,
	GL_MEANS_INHIBITED,
	GL_MEANS_MAINTENANCE,
	GL_MEANS_ALARM1,
	GL_MEANS_ALARM2,
	GL_MEANS_NEEDS_SERVICE,
	GL_MEANS_OUT_OF_SPEC,
	GL_MEANS_NOTE,
	GL_MEANS_STOPPED,	/* a heartbeat */
	GL_MEANS_OTHER_MODEL,	/* an identity */
};

/**
 * struct gaslink_table_read - one request
 * @source: enum gaslink_table_source
 * @first: Modbus: its first register
 * @size: bytes of the reply that fields may lie in
 * @every_ms: 0 for every sample, or GL_TABLE_ONCE
 */
struct gaslink_table_read {
	u32 source;
	u32 first;
	u32 size;
	u32 every_ms;
};

/**
 * struct gaslink_table_field - a number in a reply
 * @read: index of the read, or GL_TABLE_NONE where a field is optional
 * @offset: in bytes
 * @type: enum gaslink_table_type
 * @low_first: the less significant 16 bits come first
 * @mask: its bits, or 0 for all. A masked field has no sign.
 */
struct gaslink_table_field {
	u32 read;
	u32 offset;
	u32 type;
	u32 low_first;
	u32 mask;
};

/* A part of the table's ranges or units */
struct gaslink_table_list {
	u32 first;
	u32 count;
};

/* Both ends belong to it, and are bit patterns of the field that it is compared with. */
struct gaslink_table_range {
	u32 low;
	u32 high;
};

/* @digits times ten to the power of @exponent */
struct gaslink_table_number {
	s32 digits;
	s32 exponent;
};

/* A field stands for its number times @factor, plus @offset. */
struct gaslink_table_scale {
	struct gaslink_table_number factor;
	struct gaslink_table_number offset;
};

/**
 * struct gaslink_table_unit - a unit that a channel can have
 * @code: the bit pattern of the unit's field that selects it
 * @unit: its HART code, or GL_UNIT_UNKNOWN
 * @name: its name
 */
struct gaslink_table_unit {
	u32 code;
	u32 unit;
	u32 name;
};

/**
 * struct gaslink_table_channel - one channel
 * @label: its label
 * @gas: the name of its gas; empty unless it is a gas channel
 * @field: where its value is
 * @scale: what that stands for, in its unit
 * @decimals: of its unit that are kept, unless the kind of unit fixes them
 * @rounded: the value is rounded to @decimals, whatever the unit
 * @none: ranges that mean no value
 * @unit_field: selects among @units; optional
 * @units: one, or several with @unit_field. A HART variable has its own, and
 *	perhaps one here for when that is not known.
 */
struct gaslink_table_channel {
	u32 label;
	u32 gas;
	struct gaslink_table_field field;
	struct gaslink_table_scale scale;
	s32 decimals;
	u32 rounded;
	struct gaslink_table_list none;
	struct gaslink_table_field unit_field;
	struct gaslink_table_list units;
};

/**
 * struct gaslink_table_condition - a condition, a heartbeat or an identity
 * @name: its name
 * @help: a sentence for the user, or empty
 * @means: enum gaslink_table_meaning
 * @channel: the one that it concerns, or GL_TABLE_NONE
 * @field: what is tested
 * @values: ranges in which it is active
 * @inverted: it is active outside them
 * @within_ms: a heartbeat's field changes at least this often
 */
struct gaslink_table_condition {
	u32 name;
	u32 help;
	u32 means;
	u32 channel;
	struct gaslink_table_field field;
	struct gaslink_table_list values;
	u32 inverted;
	u32 within_ms;
};

/**
 * struct gaslink_table_alarm - a level that the main channel is compared with
 * @used: there is one
 * @falling: the alarm is at and below it
 * @field: where it is; without one, the level is the offset of @scale
 * @scale: what that stands for, in the main channel's unit
 * @hysteresis: how far past the level the alarm stays set
 */
struct gaslink_table_alarm {
	u32 used;
	u32 falling;
	struct gaslink_table_field field;
	struct gaslink_table_scale scale;
	struct gaslink_table_number hysteresis;
};

/**
 * struct gaslink_table_head - the start of a table
 * @magic: GL_TABLE_MAGIC
 * @version: GL_TABLE_VERSION
 * @name: of the model
 * @title: for people
 * @protocol: enum gaslink_core_protocol
 * @speed: its default
 * @parity: its default: 'N', 'E' or 'O'
 * @stop_bits: its default
 * @address: its default
 * @silence_ms: Modbus: the silence that it needs between frames, or 0
 * @malfunction: HART: what that bit of the device status means
 * @alarms: alarm 1 and alarm 2
 * @num_reads: records that follow
 * @num_channels: likewise
 * @num_units: likewise
 * @num_conditions: likewise
 * @num_ranges: likewise
 * @text_size: bytes of text
 */
struct gaslink_table_head {
	u32 magic;
	u32 version;
	u32 name;
	u32 title;
	u32 protocol;
	u32 speed;
	u32 parity;
	u32 stop_bits;
	u32 address;
	u32 silence_ms;
	u32 malfunction;
	struct gaslink_table_alarm alarms[GL_ALARMS];
	u32 num_reads;
	u32 num_channels;
	u32 num_units;
	u32 num_conditions;
	u32 num_ranges;
	u32 text_size;
};

/* A table in the CPU's byte order */
struct gaslink_table {
	struct gaslink_table_head head;
	struct gaslink_table_read reads[GL_TABLE_MAX_READS];
	struct gaslink_table_channel channels[GL_MAX_CHANNELS];
	struct gaslink_table_unit units[GL_TABLE_MAX_UNITS];
	struct gaslink_table_condition conditions[GL_TABLE_MAX_CONDITIONS];
	struct gaslink_table_range ranges[GL_TABLE_MAX_RANGES];
	const char *text;
};

/* One of a table's arrays, for reading or writing them in order */
struct gaslink_table_part {
	void *records;
	u32 count;
	u32 most;
	u32 size;
};

#define GL_TABLE_PARTS		5

/* described-check.c */
int gaslink_table_load(struct gaslink_table *t, const u8 *bytes, size_t len, const char **cause);

/* described-table.c */
void gaslink_table_parts(struct gaslink_table *t, struct gaslink_table_part *parts);
bool gaslink_table_is_name(const char *text, size_t most);
bool gaslink_table_withholds(const struct gaslink_table_condition *condition);
bool gaslink_table_is_urgent(const struct gaslink_table *t,
			     const struct gaslink_table_condition *condition);
bool gaslink_table_is_timely(const struct gaslink_table *t,
			     const struct gaslink_table_condition *condition);
bool gaslink_table_is_variable(const struct gaslink_table *t,
			       const struct gaslink_table_field *field);
unsigned int gaslink_table_size(const struct gaslink_table_field *field);
u32 gaslink_table_bits(const struct gaslink_table_field *field, const u8 *reply);
s64 gaslink_table_rank(const struct gaslink_table_field *field, u32 bits);
bool gaslink_table_is_among(const struct gaslink_table *t, const struct gaslink_table_field *field,
			    u32 bits, const struct gaslink_table_list *list);
s64 gaslink_table_fixed(const struct gaslink_table_number *number, s64 times, int power);
int gaslink_table_value(const struct gaslink_table_field *field, u32 bits,
			const struct gaslink_table_scale *scale, int power, s64 *value);

#endif /* GASLINK_MODELS_DESCRIBED_TABLE_H */
