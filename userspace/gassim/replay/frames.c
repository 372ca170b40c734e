// SPDX-License-Identifier: BSD-2-Clause
/* The frames of a recording. */

#include <string.h>

#include "../protocols/crestline.h"
#include "../protocols/hart.h"
#include "../protocols/modbus.h"
#include "recording.h"

#define PREAMBLES	5
/* The address or STX, the command, and two check bytes */
#define SHORTEST	4

/* Some Modbus sensors answer at the reserved addresses. */
unsigned int sim_recorded_max_address(const struct protocol *protocol)
{
	return protocol == &sim_modbus ? UINT8_MAX : protocol->max_address;
}

void sim_recorded_copy(const struct protocol *protocol, const struct recorded_frame *frame,
		       struct reply *reply)
{
	bool fits = frame->len + PREAMBLES <= sizeof(reply->bytes);

	reply->head = protocol == &sim_hart_protocol && fits ? PREAMBLES : 0;
	reply->len = reply->head + frame->len;
	memset(reply->bytes, HART_PREAMBLE, reply->head);
	memcpy(reply->bytes + reply->head, frame->bytes, frame->len);
}

/* Gives where the data begins, or 0 if it is not a valid frame of that @type. */
static size_t check_hart(const struct recorded_frame *frame, unsigned int type,
			 unsigned int *command)
{
	struct hart_frame parsed;
	struct reply copy;

	sim_recorded_copy(&sim_hart_protocol, frame, &copy);
	if (sim_hart_parse(copy.bytes, copy.len, &parsed) != (int)copy.len || !parsed.intact ||
	    parsed.at != copy.head || parsed.type != type)
		return 0;

	*command = parsed.command;
	return frame->len - 1 - parsed.data_len;
}

static bool checksum_valid(const struct protocol *protocol, const struct recorded_frame *frame)
{
	if (frame->len < SHORTEST)
		return false;
	if (protocol == &sim_modbus)
		return !sim_modbus_crc(frame->bytes, frame->len);

	return frame->bytes[0] == CRESTLINE_STX &&
	       sim_crestline_terminated(frame->bytes, frame->len) &&
	       sim_crestline_sum_fits(frame->bytes, frame->len);
}

bool sim_recorded_question(const struct protocol *protocol, const struct recorded_frame *frame,
			   struct question *question)
{
	size_t at;

	if (!frame->len)
		return false;
	if (protocol != &sim_hart_protocol) {
		*question = (struct question){
			frame->bytes[1], frame->bytes + 2, frame->len - SHORTEST
		};
		return checksum_valid(protocol, frame);
	}

	at = check_hart(frame, HART_STX, &question->command);
	question->data = frame->bytes + at;
	question->len = frame->len - at - 1;

	return at;
}

bool sim_recorded_reply_is_sound(const struct protocol *protocol,
				 const struct recorded_frame *frame)
{
	unsigned int command;

	return protocol == &sim_hart_protocol ? check_hart(frame, HART_ACK, &command) :
						checksum_valid(protocol, frame);
}
