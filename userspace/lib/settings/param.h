/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The rows of an instrument's table.
 *
 * A read request brings an image: the reply's data as plain big-endian bytes.
 * A setting is a field of an image. To change it, the image is read, patched
 * and written back, so that settings which share a command keep their values.
 */
#ifndef LIBGASLINK_PARAM_H
#define LIBGASLINK_PARAM_H

#include <linux/gaslink/portable.h>

#include "base/record.h"

#define GL_IMAGE_SIZE	256

/* Flags of our own, above the public ones */
#define GL_PUBLIC_FLAGS	0xff
/* A concentration, withheld like the gas channel unless the instrument is measuring. */
#define GL_IS_GAS	BIT(8)
/* It counts seconds, so it does not read back as written. */
#define GL_RUNS		BIT(9)
/* The instrument's gas range limits it. */
#define GL_IN_RANGE	BIT(10)
/* It must lie above its minimum, not on it. */
#define GL_ABOVE_MIN	BIT(11)
/* Its write changes nothing that lasts, so it is repeated like a read. */
#define GL_HARMLESS	BIT(12)
/* The action needs no password. */
#define GL_UNPROTECTED	BIT(13)

#define GL_RO		GASLINK_READABLE
#define GL_RW		(GASLINK_READABLE | GASLINK_WRITABLE)
#define GL_CONFIG	(GL_RW | GASLINK_SAVED)
#define GL_RISKY	(GL_RW | GASLINK_DANGEROUS)
#define GL_LINK		(GL_RISKY | GASLINK_CUTS_LINK)
#define GL_DO		GASLINK_ACTION
#define GL_DO_RISKY	(GASLINK_ACTION | GASLINK_DANGEROUS)
#define GL_QUERY	(GASLINK_ACTION | GL_HARMLESS | GL_UNPROTECTED)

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

/* A choice and its code, or a flag and its bit number. A list ends with {}. */
struct gl_name {
	int code;
	const char *name;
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
 * @step: the size of a count, or 0 for 1
 * @bias: added after scaling
 * @min: its limits, unless both are 0
 * @max: see @min
 * @names: its choices or flags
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
	double step;
	double bias;
	double min;
	double max;
	const struct gl_name *names;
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
#define GL_TEXT(a, n)		GL_FIELD(TEXT, GL_LATIN1, a, n)
#define GL_DATE(a)		GL_FIELD(DATE, GL_DMY, a, 3)
#define GL_RANGE(low, high)	.min = (low), .max = (high)
#define GL_GAS_LEVEL(a)		GL_FLOAT(a), .unit = GL_GAS_UNIT

/* No instrument's range is wider than a million of its unit. */
#define GL_MAX_LEVEL		1e6

#define GL_NAMES(...)		((const struct gl_name []) { __VA_ARGS__, {} })
#define GL_LIST(...)		((const struct gaslink_param []) { __VA_ARGS__, {} })

/* A decoded value. @field.text points into it. */
struct gl_value {
	struct gaslink_field field;
	char text[GASLINK_TEXT_MAX];
};

/* Both work on the param's own place in the image; encoding lengthens the image. */
int gl_encode(const struct gaslink_param *param, const char *text, struct gl_image *image);
void gl_decode(const struct gaslink_param *param, const struct gl_image *image,
	       struct gl_value *value);
/* NaN if there is none. */
double gl_number(const struct gaslink_param *param, const struct gl_image *image);

const char *gl_name_of(const struct gl_name *names, int code);
const struct gaslink_param *gl_list_at(const struct gaslink_param *list, size_t index);

int64_t gl_round(double value);
u32 gl_get_be(const u8 *bytes, size_t size);
void gl_put_be(u8 *bytes, size_t size, u32 value);
float gl_get_float(const u8 *bytes);
void gl_put_float(u8 *bytes, float value);

#endif /* LIBGASLINK_PARAM_H */
