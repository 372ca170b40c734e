/* SPDX-License-Identifier: BSD-2-Clause */
/* A recording of gasctl diagnose. Documentation/diagnose.rst gives the format. */
#ifndef GASSIM_RECORDING_H
#define GASSIM_RECORDING_H

#include "../protocols/instrument.h"

#define RECORDING_VERSION	1
#define RECORDING_MAX_MIB	4
#define RECORDING_MAX_REQUESTS	2000
#define RECORDING_ERROR_SIZE	256

enum outcome { OUTCOME_REPLY, OUTCOME_DAMAGED, OUTCOME_SILENCE };

/* A HART frame has no preambles here. */
struct recorded_frame {
	size_t len;
	uint8_t bytes[SIM_FRAME_MAX];
};

struct exchange {
	struct recorded_frame request;
	enum outcome outcome;
	struct recorded_frame reply;
};

struct recording {
	char model[64];
	const struct protocol *protocol;
	unsigned int address;
	unsigned int speed;
	unsigned int format;		/* enum sim_format */
	unsigned int turnaround;	/* ms */
	size_t count;
	struct exchange exchanges[RECORDING_MAX_REQUESTS];
};

struct recording_error {
	unsigned int line;
	char cause[RECORDING_ERROR_SIZE];
};

/* Changes the @len bytes of @text, which has room for one more. @recording starts as zeros. */
bool sim_parse_recording(char *text, size_t len, struct recording *recording,
			 struct recording_error *error);

/* frames.c */

unsigned int sim_recorded_max_address(const struct protocol *protocol);

/* What a request asks, whoever sends it and whatever the address */
struct question {
	unsigned int command;
	const uint8_t *data;
	size_t len;
};

/* False unless @frame is one whole request, with a valid checksum. */
bool sim_recorded_question(const struct protocol *protocol, const struct recorded_frame *frame,
			   struct question *question);
bool sim_recorded_reply_is_sound(const struct protocol *protocol,
				 const struct recorded_frame *frame);

/* Puts @frame into @reply with as many preambles as fit, if it is HART's. */
void sim_recorded_copy(const struct protocol *protocol, const struct recorded_frame *frame,
		       struct reply *reply);

#endif
