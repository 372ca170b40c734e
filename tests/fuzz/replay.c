// SPDX-License-Identifier: BSD-2-Clause
/* gassim's reader of recordings: it accepts only what can be played, and explains the rest. */

#include <stdlib.h>
#include <string.h>

#include "../../userspace/gassim/replay/recording.h"

static struct recording recording;

static void require(bool holds)
{
	if (!holds)
		abort();
}

static void check_exchange(const struct exchange *exchange)
{
	struct question question;
	struct reply reply;

	require(sim_recorded_question(recording.protocol, &exchange->request, &question));
	require(question.data + question.len < exchange->request.bytes + exchange->request.len);
	require((exchange->outcome == OUTCOME_SILENCE) == !exchange->reply.len);
	require(exchange->outcome != OUTCOME_REPLY ||
		sim_recorded_reply_is_sound(recording.protocol, &exchange->reply));
	sim_recorded_copy(recording.protocol, &exchange->reply, &reply);
	require(reply.len <= sizeof(reply.bytes));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct recording_error error = {};
	char *text = malloc(size + 1);

	require(text);
	memcpy(text, data, size);
	memset(&recording, 0, (char *)&recording.exchanges[recording.count] - (char *)&recording);

	if (sim_parse_recording(text, size, &recording, &error)) {
		for (size_t i = 0; i < recording.count; i++)
			check_exchange(&recording.exchanges[i]);
	} else {
		require(*error.cause && error.line <= size);
		for (const char *c = error.cause; *c; c++)
			require(*c >= ' ' && *c <= '~');
	}
	free(text);

	return 0;
}
