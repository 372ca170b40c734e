/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The interface that protocols and instrument models implement.
 *
 * The line owns the wire: pacing, framing by the protocol's rule, faults and
 * the log. An instrument sees whole requests and fills in a reply.
 */
#ifndef GASSIM_INSTRUMENT_H
#define GASSIM_INSTRUMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define BIT(n)			(1U << (n))
#define MS(count)		((int64_t)((count) * 1000000LL))

#define SIM_FRAME_MAX		528
#define SIM_REGISTER_SET	0x10000

struct instrument;

enum key_type {
	KEY_REAL,	/* double; without a range it also takes inf, and nan or auto */
	KEY_UINT,	/* unsigned int; decimal or 0x */
	KEY_FLAG,	/* bool; 0 or 1 */
	KEY_CHOICE,	/* unsigned int; an index into @choices */
	KEY_TEXT,	/* char[]; NUL-terminated and NUL-padded */
	KEY_BYTES,	/* uint8_t[]; in hex, padded with zeros; NAME.N is one byte */
	KEY_REGISTERS,	/* unsigned int[]; only NAME.N, which is 0 or SIM_REGISTER_SET + a word */
};

/*
 * A value that "set" and "get" reach by name. A table ends with an empty row.
 * @min, @max:	the range of a number; none if both are 0
 * @initial:	the factory value, as "set" takes it; zero if NULL
 * @choices:	names separated by '|'
 * @group:	makes the row stand for the keys of a structure at @offset; @name is their prefix
 * @changed:	called after "set" has stored it, but not for @initial
 */
struct key {
	const char *name;
	enum key_type type;
	bool read_only;
	size_t offset;
	size_t size;
	const char *initial;
	const char *help;
	double min;
	double max;
	const char *choices;
	const struct key *group;
	void (*changed)(struct instrument *inst);
};

#define MEMBER_SIZE(owner, ...)	sizeof(((owner *)0)->__VA_ARGS__)
#define MEMBER_PLACE(...)	.offset = offsetof(__VA_ARGS__), .size = MEMBER_SIZE(__VA_ARGS__)

/* A row, for use as { KEY(struct ir700, gas, "gas", REAL, "0", "ppm"), .max = 100 } */
#define KEY(owner, member, key_name, key_type, key_initial, key_help)			\
	.name = (key_name), .type = KEY_##key_type, MEMBER_PLACE(owner, member),	\
	.initial = (key_initial), .help = (key_help)

/*
 * Other data than the instrument would send, in a frame with a valid checksum.
 * @bytes, @count: are written over the data from offset @at on
 * @len:	what the data is cut or padded to; negative to leave it
 */
struct reply_edit {
	const uint8_t *bytes;
	size_t count;
	size_t at;
	int len;
};

/*
 * @len:	0 for no reply
 * @head:	leading bytes, such as preambles, that faults must not count as the frame
 * @delay:	ns from the request's last stop bit to the reply's first start bit;
 *		preset from the turnaround key
 * @refuse:	preset by an injected fault. Unless 0, the instrument that is
 *		addressed does nothing but send this error code, or one of SIM_REFUSE_*.
 * @edit:	preset by an injected fault, or NULL; the protocol applies it
 */
struct reply {
	uint8_t bytes[SIM_FRAME_MAX];
	size_t len;
	size_t head;
	int64_t delay;
	int refuse;
	const struct reply_edit *edit;
};

#define SIM_REFUSE_BUSY		(-1)
#define SIM_REFUSE_EMPTY	(-2)	/* HART: success, but no data */

/*
 * What the line needs to know of a request, for its counters and for faults.
 * @first_register, @registers: wire addresses; Modbus only
 */
struct request_info {
	unsigned int command;
	unsigned int first_register;
	unsigned int registers;
	bool reads_registers;
};

/*
 * @frame:	looks at what the host has sent so far. Returns the length of the
 *		request that starts at @bytes, 0 if more must come, or -1 to have
 *		the first byte dropped. With @silent, the line has since been
 *		quiet, and 0 also drops the first byte.
 * @inspect:	fills in @info for a framed request; false if its check is wrong
 * @describe:	words for the log, such as "address=1 function=3"; optional
 * @secret:	the offset from which a frame must stay out of the log, or @len; optional
 * @silence:	character times that must precede a request on a strict line
 */
struct protocol {
	const char *name;
	unsigned int min_address;
	unsigned int max_address;
	double silence;
	bool full_duplex;
	size_t (*secret)(const uint8_t *bytes, size_t len);
	int (*frame)(const uint8_t *bytes, size_t len, bool silent);
	bool (*inspect)(const uint8_t *bytes, size_t len, struct request_info *info);
	void (*describe)(const uint8_t *bytes, size_t len, bool is_reply, char *text, size_t size);
};

/*
 * The common "state" key forces a state, in the way that the model would show it.
 * The keys "fault" and "inhibit" are short for SIM_FAULT and SIM_MAINTENANCE.
 * SIM_OK leaves the instrument to itself: it may still be warming up after a restart.
 */
enum sim_state {
	SIM_OK,
	SIM_WARMING_UP,
	SIM_MAINTENANCE,
	SIM_FAULT,
};

/*
 * @size:	of the model's own structure, which starts with a struct instrument
 * @max_address: if it is not the protocol's
 * @keys:	tables, searched in order and before the common keys
 * @defaults:	"KEY=VALUE ..." applied over the tables' initial values; it must
 *		give baud, format, turnaround, warmup_time, and address unless 0
 * @init:	once, after the defaults and before the user's keys; optional
 * @restart:	power has come back, and @uptime is 0; optional. It is not called
 *		for a new instrument, which has been running for a day.
 * @tick:	brings the instrument up to date, before and after each request and
 *		control command while it has power. @elapsed is in its own seconds,
 *		may be 0 or hours, and is already in @clock and @uptime. Optional.
 * @request:	every framed request, whatever its address and check, while the
 *		instrument has power and the line's settings. Returns whether it
 *		was valid and addressed to this instrument.
 */
struct model {
	const char *name;
	const char *title;
	const struct protocol *protocol;
	size_t size;
	unsigned int max_address;
	const struct key *keys[4];
	const char *defaults;
	void (*init)(struct instrument *inst);
	void (*restart)(struct instrument *inst);
	void (*tick)(struct instrument *inst, double elapsed);
	bool (*request)(struct instrument *inst, const uint8_t *bytes, size_t len,
			struct reply *reply);
};

enum sim_format {
	SIM_8N1,
	SIM_8N2,
	SIM_8E1,
	SIM_8O1,
	SIM_8E2,
	SIM_8O2,
};

#define SIM_FORMATS	"8N1|8N2|8E1|8O1|8E2|8O2"

/* What all of an instrument's sensors share. The members are keys; see sensor.c. */
struct sensing {
	double response_time;
	double noise;
	unsigned int noise_seed;
	double resolution;
	double drift_rate;
	double span_drift_rate;
	bool ignore_zero;
	bool ignore_span;
	double span_error;
	bool early_span;
};

/* The members from @address on are the common keys, under the same names. */
struct instrument {
	const struct model *model;
	int64_t now;			/* the line's time in ns, which is never scaled */
	int64_t quiet;			/* in @request: ns of silence before it */
	bool strict;			/* the line's key: enforce the manual's timing */
	bool powered;			/* @power as the engine last saw it */
	double clock;			/* its own seconds since it was added */
	bool lags;			/* it has had a slow sensor, so @tick gets short steps */
	struct sensing sensing;

	unsigned int address;
	unsigned int baud;
	unsigned int format;		/* enum sim_format */
	unsigned int state;		/* enum sim_state */
	bool power;
	bool mute;
	bool fault;			/* models look at @state instead */
	bool inhibit;			/* likewise */
	double turnaround;		/* ms */
	double warmup_time;		/* its own seconds */
	double warmup;			/* what is left of it; counted down by the engine */
	double uptime;			/* its own seconds since power came on */
	unsigned int requests;		/* counted by the line */
	unsigned int writes;		/* counted by the model: requests that are not reads */
	unsigned int violations;	/* counted by either: requests that came too soon */
	unsigned int restarts;
};

static inline bool sim_warming_up(const struct instrument *inst)
{
	return inst->state == SIM_WARMING_UP || inst->warmup > 0;
}

/* For a command that resets the instrument: as if power had been cycled. */
void sim_restart(struct instrument *inst);

/* Sets "KEY=VALUE ..." from the model's own text, which must be valid. */
void sim_preset(struct instrument *inst, const char *settings);

/* Big-endian fields. A put returns the byte after the field. */
unsigned int sim_get16(const uint8_t *from);
uint32_t sim_get32(const uint8_t *from);
double sim_get_float(const uint8_t *from);
uint8_t *sim_put16(uint8_t *to, unsigned int value);
uint8_t *sim_put32(uint8_t *to, uint32_t value);
uint8_t *sim_put_float(uint8_t *to, double value);

/* Applies @edit, unless it is NULL, to data that has room for @size. Returns the new length. */
size_t sim_edit_data(const struct reply_edit *edit, uint8_t *data, size_t len, size_t size);

/* @value rounded and held within the limits; NaN gives @min. */
int64_t sim_round(double value, int64_t min, int64_t max);

/* Ends with NULL. */
extern const struct model *const sim_models[];

#endif
