// SPDX-License-Identifier: BSD-2-Clause
/*
 * A host asks in another order than the recording's, and more often. So a request is looked
 * up by its command and data, and gets what the instrument last did for that request.
 */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../line/line.h"
#include "../protocols/crestline.h"
#include "../protocols/hart.h"
#include "../protocols/modbus.h"
#include "recording.h"
#include "replay.h"

#define MAX_BYTES		((size_t)RECORDING_MAX_MIB << 20)
#define UNIQUE_LEN		5
#define IDENTITY_LEN		14
#define PREAMBLES		5
#define HART_FIRST_OWN_COMMAND	128
#define MODBUS_EXCEPTION	0x80
#define CRESTLINE_BAD_COMMAND	0x04

enum order { ORDER_LAST, ORDER_RECORDED };
enum missing { MISSING_REFUSE, MISSING_IGNORE };

/*
 * @hart:	hart-loop.c expects this structure on a HART line; only its instrument is used
 * @unique:	the long address of the recorded HART device, if @has_unique
 * @played:	for ORDER_RECORDED
 */
struct replay {
	struct hart_device hart;
	struct model model;
	unsigned int order;
	unsigned int missing;
	unsigned int unrecorded;
	char last_unrecorded[3 * SIM_FRAME_MAX];
	bool has_unique;
	uint8_t unique[UNIQUE_LEN];
	bool played[RECORDING_MAX_REQUESTS];
	struct recording recording;
};

static struct replay *to_replay(struct instrument *inst)
{
	return (struct replay *)inst;
}

static void rewind_recording(struct instrument *inst)
{
	memset(to_replay(inst)->played, 0, sizeof(to_replay(inst)->played));
}

#define REPLAY(member, ...)	KEY(struct replay, member, #member, __VA_ARGS__)

static const struct key keys[] = {
	{ REPLAY(order, CHOICE, NULL,
		 "a request gets its last recorded outcome, or each outcome in turn"),
	  .choices = "last|recorded", .changed = rewind_recording },
	{ REPLAY(missing, CHOICE, NULL, "response to a request that is not in the recording"),
	  .choices = "refuse|ignore" },
	{ REPLAY(unrecorded, UINT, NULL, "counts the requests that were not in the recording") },
	{ REPLAY(last_unrecorded, TEXT, NULL,
		 "command and data of the last unrecorded request, in hex"), .read_only = true },
	{ KEY(struct replay, recording.model, "model", TEXT, NULL, "model that was recorded"),
	  .read_only = true },
	{}
};

const struct model sim_replay = {
	.name = "replay",
	.title = "plays back a recording of gasctl diagnose; needs file=PATH",
	.size = sizeof(struct replay),
	.keys = { keys },
	.defaults = "",
	.restart = rewind_recording,
};

static const struct exchange *look_up(struct replay *replay, const struct question *asked)
{
	const struct recording *recording = &replay->recording;
	const struct exchange *found = NULL;

	for (size_t i = 0; i < recording->count; i++) {
		struct question question;

		sim_recorded_question(recording->protocol, &recording->exchanges[i].request,
				      &question);
		if (question.command != asked->command || question.len != asked->len ||
		    memcmp(question.data, asked->data, asked->len) != 0)
			continue;

		found = &recording->exchanges[i];
		if (replay->order == ORDER_RECORDED && !replay->played[i]) {
			replay->played[i] = true;
			break;
		}
	}

	return found;
}

static void note_unrecorded(struct replay *replay, const struct question *asked)
{
	char *text = replay->last_unrecorded;
	/* A HART maker's own command can carry a password. */
	bool secret = replay->recording.protocol == &sim_hart_protocol &&
		      asked->command >= HART_FIRST_OWN_COMMAND;

	replay->unrecorded++;
	text += sprintf(text, "%02X", asked->command);
	for (size_t i = 0; !secret && i < asked->len; i++)
		text += sprintf(text, " %02X", asked->data[i]);
}

/*
 * Gives the exchange to play, or NULL with *@code set to refuse, or to 0 for silence. An
 * instrument that never answered in the recording answers no other request either.
 */
static const struct exchange *choose(struct replay *replay, const struct question *asked,
				     int *code, int unknown, int busy)
{
	const struct exchange *found;
	bool ever_answered = false;

	if (*code) {
		*code = *code < 0 ? busy : *code;
		return NULL;
	}

	found = look_up(replay, asked);
	if (found)
		return found->outcome == OUTCOME_SILENCE ? NULL : found;

	note_unrecorded(replay, asked);
	for (size_t i = 0; i < replay->recording.count; i++)
		ever_answered |= replay->recording.exchanges[i].outcome == OUTCOME_REPLY;
	if (ever_answered && replay->missing == MISSING_REFUSE)
		*code = unknown;

	return NULL;
}

/* A frame whose only damage was a parity error gets a wrong check in place of that. */
static void play(const struct replay *replay, const struct exchange *exchange, struct reply *reply)
{
	const struct protocol *protocol = replay->recording.protocol;

	sim_recorded_copy(protocol, &exchange->reply, reply);
	if (exchange->outcome == OUTCOME_DAMAGED &&
	    sim_recorded_reply_is_sound(protocol, &exchange->reply))
		reply->bytes[reply->len - 1] ^= 1;
}

static bool is_addressed(const struct replay *replay, const struct hart_frame *frame)
{
	if (frame->address_len == 1)
		return (frame->address[0] & HART_ADDRESS) == replay->hart.inst.address;

	return replay->has_unique && (frame->address[0] & HART_ADDRESS) == replay->unique[0] &&
	       !memcmp(frame->address + 1, replay->unique + 1, UNIQUE_LEN - 1);
}

/* The reply copies the request's address and master bit, and never reports burst mode. */
static bool answer_hart(struct instrument *inst, const uint8_t *bytes, size_t len,
			struct reply *reply)
{
	struct replay *replay = to_replay(inst);
	struct hart_frame frame, recorded;
	const struct exchange *exchange;
	int code = reply->refuse;
	uint8_t refusal[2] = {};
	struct reply copy;

	if (sim_hart_parse(bytes, len, &frame) <= 0 || !frame.intact || frame.type != HART_STX ||
	    !is_addressed(replay, &frame))
		return false;

	exchange = choose(replay, &(struct question){ frame.command, frame.data, frame.data_len },
			  &code, HART_NOT_IMPLEMENTED, HART_BUSY);
	if (exchange && exchange->outcome == OUTCOME_DAMAGED)
		play(replay, exchange, reply);
	if (exchange ? exchange->outcome == OUTCOME_DAMAGED : !code)
		return true;

	refusal[0] = code;
	recorded = (struct hart_frame){
		.command = frame.command, .data = refusal, .data_len = sizeof(refusal),
	};
	if (exchange) {
		play(replay, exchange, &copy);
		sim_hart_parse(copy.bytes, copy.len, &recorded);
	}
	recorded.type = HART_ACK;
	recorded.address = frame.address;
	recorded.address_len = frame.address_len;
	sim_hart_build(&recorded, PREAMBLES, reply);

	return true;
}

static bool question_of(const struct protocol *protocol, const uint8_t *bytes, size_t len,
			struct recorded_frame *frame, struct question *question)
{
	frame->len = len;
	memcpy(frame->bytes, bytes, len);

	return sim_recorded_question(protocol, frame, question);
}

static bool answer_modbus(struct instrument *inst, const uint8_t *bytes, size_t len,
			  struct reply *reply)
{
	const struct exchange *exchange;
	struct recorded_frame request;
	struct question question;
	int code = reply->refuse;
	unsigned int crc;

	if (!question_of(&sim_modbus, bytes, len, &request, &question) || bytes[0] != inst->address)
		return false;

	exchange = choose(to_replay(inst), &question, &code, MODBUS_ILLEGAL_ADDRESS, MODBUS_BUSY);
	if (exchange)
		play(to_replay(inst), exchange, reply);
	if (exchange ? exchange->outcome == OUTCOME_DAMAGED : !code)
		return true;

	if (exchange) {
		reply->len -= 2;
	} else {
		reply->bytes[1] = question.command | MODBUS_EXCEPTION;
		reply->bytes[2] = code;
		reply->len = 3;
	}
	reply->bytes[0] = inst->address;
	crc = sim_modbus_crc(reply->bytes, reply->len);
	reply->bytes[reply->len++] = crc;
	reply->bytes[reply->len++] = crc >> 8;

	return true;
}

static bool answer_7911(struct instrument *inst, const uint8_t *bytes, size_t len,
			struct reply *reply)
{
	const struct exchange *exchange;
	struct recorded_frame request;
	struct question question;
	int code = reply->refuse;

	if (!question_of(&sim_crestline, bytes, len, &request, &question))
		return false;

	exchange = choose(to_replay(inst), &question, &code, CRESTLINE_NAK, CRESTLINE_NAK);
	if (exchange) {
		play(to_replay(inst), exchange, reply);
	} else if (code) {
		sim_crestline_start(reply, CRESTLINE_NAK);
		sim_crestline_finish(reply, CRESTLINE_BAD_COMMAND, false, true);
	}

	return true;
}

/* Uses the last reply to command 0, as the host does. */
static void find_unique(struct replay *replay)
{
	for (size_t i = 0; i < replay->recording.count; i++) {
		const struct exchange *exchange = &replay->recording.exchanges[i];
		struct hart_frame frame;
		struct reply copy;

		if (exchange->outcome != OUTCOME_REPLY)
			continue;

		play(replay, exchange, &copy);
		sim_hart_parse(copy.bytes, copy.len, &frame);
		if (frame.command || frame.data_len < IDENTITY_LEN)
			continue;

		/* After the two status bytes: the type at 1 and 2, and the id at 9 to 11 */
		replay->unique[0] = frame.data[3] & HART_ADDRESS;
		replay->unique[1] = frame.data[4];
		memcpy(replay->unique + 2, frame.data + 11, UNIQUE_LEN - 2);
		replay->has_unique = true;
	}
}

static void set_up(struct replay *replay)
{
	const struct recording *recording = &replay->recording;
	struct instrument *inst = &replay->hart.inst;

	replay->model.protocol = recording->protocol;
	replay->model.max_address = sim_recorded_max_address(recording->protocol);
	replay->model.request = recording->protocol == &sim_hart_protocol ? answer_hart :
				recording->protocol == &sim_modbus ? answer_modbus : answer_7911;
	inst->address = recording->address;
	inst->baud = recording->speed;
	inst->format = recording->format;
	inst->turnaround = recording->turnaround;
	if (recording->protocol == &sim_hart_protocol)
		find_unique(replay);
}

static struct instrument *build(const char *path, char *text, size_t len, int64_t now, char *error,
				size_t size)
{
	struct replay *replay = to_replay(sim_build(&sim_replay, now));
	struct recording_error why;

	if (!replay) {
		snprintf(error, size, "out of memory");
		return NULL;
	}
	if (!sim_parse_recording(text, len, &replay->recording, &why)) {
		snprintf(error, size, "%s:%u: %s", path, why.line ?: 1, why.cause);
		free(replay);
		return NULL;
	}

	replay->model = sim_replay;
	replay->hart.inst.model = &replay->model;
	set_up(replay);

	return &replay->hart.inst;
}

struct instrument *sim_replay_build(const char *path, int64_t now, char *error, size_t size)
{
	char *text = malloc(MAX_BYTES + 1);
	FILE *file = text ? fopen(path, "re") : NULL;
	size_t len = file ? fread(text, 1, MAX_BYTES + 1, file) : 0;
	struct instrument *inst = NULL;

	if (!file || ferror(file))
		snprintf(error, size, "%s: %s", path, strerror(errno));
	else if (len > MAX_BYTES)
		snprintf(error, size, "%s: larger than a recording's limit of %d MiB", path,
			 RECORDING_MAX_MIB);
	else
		inst = build(path, text, len, now, error, size);

	if (file)
		fclose(file);
	free(text);

	return inst;
}
