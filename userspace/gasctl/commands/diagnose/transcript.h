/* SPDX-License-Identifier: BSD-2-Clause */
/* This machine's exchanges with one instrument, and the numbers in their replies. */
#ifndef GASCTL_TRANSCRIPT_H
#define GASCTL_TRANSCRIPT_H

#include <gaslink.h>
#include <stdbool.h>

/* A recording's limits */
#define MAX_EXCHANGES		2000
#define MAX_FRAME_LEN		528

#define REQUEST_DATA_SIZE	8
#define REQUEST_NAME_SIZE	64
#define HART_UNIQUE_LEN		5
#define MODBUS_READ		3

enum framing { FRAMING_HART, FRAMING_7911, FRAMING_MODBUS };

/*
 * A Modbus read has an @address and a @count of registers. Any other request has @data, which
 * follows the command on the wire; of a longer request that is the start.
 */
struct request {
	uint8_t command;
	uint8_t count;
	uint16_t address;
	uint8_t len;
	uint8_t data[REQUEST_DATA_SIZE];
};

#define COMMAND(number)		{ .command = (number) }
#define COMMAND_WITH(number, ...) \
	{ (number), .len = sizeof((const uint8_t[]){ __VA_ARGS__ }), .data = { __VA_ARGS__ } }
#define REGISTERS(first, words)	{ .command = MODBUS_READ, .count = (words), .address = (first) }

/* From worst to best */
enum outcome { SILENCE, DAMAGED, REFUSED, ANSWERED };

/* @time is in nanoseconds since 1970: the start of a request, the end of a reply. */
struct frame {
	int64_t time;
	size_t len;
	uint8_t bytes[MAX_FRAME_LEN];
};

/**
 * struct exchange - one try of a request
 * @sent: the request's frame
 * @heard: the reply's, unless there was silence
 * @request: what was asked
 * @outcome: the result
 * @code: HART's response code, a Modbus exception or the 7911's NAK
 * @status: HART's device status
 * @len: bytes in @data
 * @data: the reply's data as plain bytes, less Modbus's byte count and the 7911's tags
 */
struct exchange {
	struct frame sent;
	struct frame heard;
	struct request request;
	enum outcome outcome;
	uint8_t code;
	uint8_t status;
	size_t len;
	uint8_t data[MAX_FRAME_LEN];
};

/**
 * struct transcript - the exchanges, oldest first
 * @framing: the protocol
 * @address: the instrument's
 * @unique: its long HART address, from the reply to command 0
 * @awaiting: the last request on the line is that of the last exchange
 * @foreign_requests: frames of another master
 * @bursts: frames of HART devices in burst mode
 * @lost: frames that the driver dropped because gasctl was slow
 * @count: how many exchanges
 * @exchanges: has room for MAX_EXCHANGES
 */
struct transcript {
	enum framing framing;
	int address;
	uint8_t unique[HART_UNIQUE_LEN];
	bool awaiting;
	unsigned int foreign_requests;
	unsigned int bursts;
	unsigned int lost;
	size_t count;
	struct exchange *exchanges;
};

/* NULL past the last; a NULL @e gives the first. */
static inline const struct exchange *next_exchange(const struct transcript *t,
						   const struct exchange *e)
{
	e = e ? e + 1 : t->exchanges;

	return e < t->exchanges + t->count ? e : NULL;
}

/* transcript.c */
void transcript_begin(struct transcript *t, const char *protocol, int address);
void transcript_free(struct transcript *t);

/* A gaslink_frame_fn for a struct transcript */
void transcript_take(void *context, const struct gaslink_frame *frame);

/* Drops the exchanges after @time whose request an earlier exchange has too. */
void transcript_cut(struct transcript *t, int64_t time);

bool same_request(const struct request *a, const struct request *b);

/* fields.c */
enum field_type { U8, S8, U16, S16, U32, F32 };

/* A big-endian number in the replies to a request */
struct field {
	struct request request;
	uint8_t at;
	enum field_type type;
};

/* The least and the most that a field held. Both are NaN if it never held a number. */
struct span {
	double low;
	double high;
};

/* The newest of the tries with the best outcome, or NULL if the request was never sent. */
const struct exchange *best_try(const struct transcript *t, struct request request);

/* The newest answer, or NULL. */
const struct exchange *answer_to(const struct transcript *t, struct request request);

enum outcome best_outcome(const struct transcript *t);

/* These give NaN for a field that is missing. value_of() takes the newest answer. */
double number_at(const struct exchange *answer, size_t at, enum field_type type);
double value_of(const struct transcript *t, struct field field);
struct span span_of(const struct transcript *t, struct field field);

struct span scaled(struct span span, double factor, double offset);

/*
 * Two numbers from different replies are compared by their spans, since the gas can change
 * in between. False if either has no number.
 */
bool spans_meet(struct span a, struct span b, double slack);

/* Copies @len bytes of ASCII without their padding. False if empty or not printable. */
bool text_at(const struct exchange *answer, size_t at, size_t len, char *text);

/* Such as "command 48", "$4B" or "register address 84 (0x54)". Returns @name. */
const char *name_request(const struct transcript *t, struct request asked,
			 char name[REQUEST_NAME_SIZE]);

#endif
