/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The rows of an instrument's table.
 *
 * A read request brings an image: the reply's data as plain big-endian bytes.
 * A setting is a field of an image. To change it, the image is read, patched
 * and written back, so that settings which share a command keep their values.
 */
#ifndef LIBGASLINK_SETTINGS_H
#define LIBGASLINK_SETTINGS_H

#include "device/device.h"
#include "meter/model.h"

#define GL_IMAGE_SIZE	256

/* Flags of our own, above the public ones */
#define GL_PUBLIC_FLAGS	0xff
/* A concentration, withheld like the gas channel unless the instrument is measuring. */
#define GL_IS_GAS	BIT(8)
/* The value counts seconds, so it does not read back as written. */
#define GL_RUNS		BIT(9)
/* The instrument's gas range limits it. */
#define GL_IN_RANGE	BIT(10)
/* It must lie above its minimum, not on it. */
#define GL_ABOVE_MIN	BIT(11)
/* A write changes nothing permanent, so it is retried like a read. */
#define GL_RETRIED	BIT(12)
/* The action needs no password. */
#define GL_UNPROTECTED	BIT(13)

#define GL_RO		GASLINK_READABLE
#define GL_RW		(GASLINK_READABLE | GASLINK_WRITABLE)
#define GL_CONFIG	(GL_RW | GASLINK_SAVED)
#define GL_RISKY	(GL_RW | GASLINK_DANGEROUS)
#define GL_LINK		(GL_RISKY | GASLINK_CUTS_LINK)
#define GL_DO		GASLINK_ACTION
#define GL_DO_RISKY	(GASLINK_ACTION | GASLINK_DANGEROUS)
#define GL_QUERY	(GASLINK_ACTION | GL_RETRIED | GL_UNPROTECTED)

#define GL_GAS_UNIT	"gas"

enum gl_coding {
	GL_UNSIGNED,
	GL_SIGNED,
	GL_IEEE,
	GL_LATIN1,
	GL_PACKED,	/* HART's 6-bit text */
	GL_HEX,		/* shown as hexadecimal digits */
	GL_UNIT_CODE,	/* HART's code for a unit */
	GL_DMY,		/* day, month, year less 1900; then hour, minute, second if 6 bytes */
	GL_DMY_TICKS,	/* that date, then 32 bits of 1/32 ms */
	GL_YMD,		/* year less 2000, month, day, hour, minute, second */
	GL_UNIX,
};

/* Flags that have the names of a model's conditions. */
struct gl_conditions {
	const struct gaslink_model *model;
	u8 at;				/* their first byte in a sample's status */
	bool low_first;			/* that is the low byte of their number */
	u8 prefix;			/* how many characters each name has in front */
};

struct gl_bytes {
	const char *data;
	u8 len;
};

#define GL_BYTES(text)	{ text, sizeof(text) - 1 }

/**
 * struct gl_io - how an image is read and written
 * @source: for people: where the manual has it
 * @read: HART command, 7911 command byte, or register
 * @write: likewise; for a register, 0 if it is the same
 * @ask: the data of the read request
 * @head: what a write begins with
 * @from: then come the image's bytes from here on
 * @len: and this many of them; on Modbus also the image's length
 * @pick: or these bytes of the image
 * @pad: and last this many zeros
 */
struct gl_io {
	const char *source;
	u16 read;
	u16 write;
	struct gl_bytes ask;
	struct gl_bytes head;
	u8 from;
	u8 len;
	struct gl_bytes pick;
	u8 pad;
};

struct gl_image {
	size_t len;
	u8 data[GL_IMAGE_SIZE];
};

/**
 * struct gaslink_param - a setting, an action, or a field of a request or a reply
 * @name: its name; NULL ends a list
 * @help: a phrase for people
 * @flags: GASLINK_READABLE and so on, and the GL_* flags above
 * @type: what it is to the user
 * @coding: what it is on the wire
 * @at: its place in the image
 * @size: its bytes there
 * @mask: the bits that hold a read-only integer, or 0 for all
 * @unit: its unit, GL_GAS_UNIT, or NULL
 * @unit_field: where the same image gives its unit, which overrides @unit; or NULL
 * @step: the size of a count, or 0 for 1
 * @bias: added after scaling
 * @min: its limits, unless both are 0
 * @max: see @min
 * @names: its choices or flags
 * @conditions: more flags
 * @io: its requests. An action sends @io.head and its arguments as @io.write.
 * @args: an action's arguments
 * @results: the fields of an action's reply
 * @run: if set, does the action instead; @image holds the arguments, then the reply
 */
struct gaslink_param {
	const char *name;
	const char *help;
	unsigned int flags;
	enum gaslink_type type;
	enum gl_coding coding;
	u8 at;
	u8 size;
	u8 mask;
	const char *unit;
	const struct gaslink_param *unit_field;
	double step;
	double bias;
	double min;
	double max;
	const struct gaslink_code *names;
	struct gl_conditions conditions;
	struct gl_io io;
	const struct gaslink_param *args;
	const struct gaslink_param *results;
	int (*run)(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image);
};

/* A row is a name, a help text, flags, one of these fields, and whatever else it needs. */
#define GL_FIELD(t, c, a, n)	.type = GASLINK_TYPE_##t, .coding = (c), .at = (a), .size = (n)
#define GL_BOOL(a, n)		GL_FIELD(BOOL, GL_UNSIGNED, a, n)
#define GL_UINT(a, n)		GL_FIELD(INTEGER, GL_UNSIGNED, a, n)
#define GL_SINT(a, n)		GL_FIELD(INTEGER, GL_SIGNED, a, n)
#define GL_SCALED(a, n, s)	GL_FIELD(REAL, GL_UNSIGNED, a, n), .step = (s)
#define GL_FLOAT(a)		GL_FIELD(REAL, GL_IEEE, a, 4)
#define GL_CHOICE(a, n, list)	GL_FIELD(CHOICE, GL_UNSIGNED, a, n), .names = (list)
#define GL_FLAGS(a, n, list)	GL_FIELD(FLAGS, GL_UNSIGNED, a, n), .names = (list)
#define GL_STATUS(a, n, ...)	GL_FIELD(FLAGS, GL_UNSIGNED, a, n), .conditions = { __VA_ARGS__ }
#define GL_TEXT(a, n)		GL_FIELD(TEXT, GL_LATIN1, a, n)
#define GL_DATE(a)		GL_FIELD(DATE, GL_DMY, a, 3)
#define GL_RANGE(low, high)	.min = (low), .max = (high)
#define GL_GAS_LEVEL(a)		GL_FLOAT(a), .unit = GL_GAS_UNIT

/* No instrument's range is wider than a million of its unit. */
#define GL_MAX_LEVEL		1e6

#define GL_NAMES(...)		((const struct gaslink_code []) { __VA_ARGS__, {} })
#define GL_LIST(...)		((const struct gaslink_param []) { __VA_ARGS__, {} })

/* A decoded value. @field.text points into it, and @field.unit may. */
struct gl_value {
	struct gaslink_field field;
	char text[GASLINK_TEXT_MAX];
	char unit[GL_TEXT_SIZE];
};

/* value.c: both work on the param's own place in the image; encoding lengthens the image. */
int gl_encode(const struct gaslink_param *param, const char *text, struct gl_image *image);
void gl_decode(const struct gaslink_param *param, const struct gl_image *image,
	       struct gl_value *value);
/* NaN if there is none. */
double gl_number(const struct gaslink_param *param, const struct gl_image *image);
/* Does @text have a unit that can be converted only once the instrument's unit is known? */
bool gl_needs_unit(const struct gaslink_param *param, const char *text);

/* param.c */
const struct gaslink_param *gl_list_at(const struct gaslink_param *list, size_t index);
const struct gaslink_param *gl_param_at(const struct gl_instrument *instrument, size_t index);
const struct gaslink_param *gl_find_param(const struct gl_instrument *instrument, const char *name);
/* NULL, with no message, if the model has none of that name. */
const struct gaslink_param *gl_param(const struct gaslink_dev *dev, const char *name);
const char *gl_flag_name(const struct gaslink_param *param, unsigned int bit);

static inline unsigned int gl_write_flags(const struct gaslink_param *param)
{
	return param->flags & GL_RETRIED ? GASLINK_XFER_READ : 0;
}

/* units.c */
double gl_unit_factor(const char *from, const char *to);
void gl_spell_unit(struct gl_gas *gas);
double gl_in_clean_air(const struct gl_gas *gas);
int gl_get_gas(struct gaslink_dev *dev, struct gl_gas *gas);
int gl_find_unit(struct gaslink_dev *dev, const struct gaslink_param *param, struct gl_gas *gas,
		 struct gl_value *value);
int gl_convert(struct gaslink_dev *dev, const struct gaslink_param *param, const char **text,
	       char number[GL_NUMBER_SIZE]);

/* get.c: @name must be in the model's tables. */
int gl_get_value(struct gaslink_dev *dev, const char *name, struct gl_value *value);
int gl_get_values(struct gaslink_dev *dev, const char *const *names, size_t count,
		  struct gl_value *values);
int gl_get_number(struct gaslink_dev *dev, const char *name, double *number);
int gl_get_bits(struct gaslink_dev *dev, const char *name, u32 *bits);
int gl_get_text(struct gaslink_dev *dev, const char *name, char *text, size_t size);
int gl_get_named_gas(struct gaslink_dev *dev, struct gl_gas *gas);
bool gl_same_read(const struct gl_io *a, const struct gl_io *b);

/* set.c */
int gl_set_number(struct gaslink_dev *dev, const char *name, double number);

/* check.c, for a model's check(): will a setting with this prefix change, and to which value? */
bool gl_change_touches(const struct gl_change *change, const char *prefix);
int gl_change_number(struct gl_change *change, const char *name, double *number);
/* The factor that converts that setting to the unit of the gas, or NaN. */
int gl_change_factor(struct gl_change *change, const char *name, double *factor);

/* action.c */
int gl_act(struct gaslink_dev *dev, const char *action, const char *arg, const char *arg2);
int gl_send_action(struct gaslink_dev *dev, const struct gaslink_param *action,
		   struct gl_image *image);

#endif /* LIBGASLINK_SETTINGS_H */
