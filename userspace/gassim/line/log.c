// SPDX-License-Identifier: BSD-2-Clause
/* One line of text for each frame. */

#include <stdio.h>

#include "line.h"

void gassim_on_frame(struct gassim *sim, void (*report)(void *context, const char *text),
		     void *context)
{
	sim->report = report;
	sim->context = context;
}

void gassim_on_error(struct gassim *sim, void (*report)(const char *text))
{
	sim->report_error = report;
}

/* @text has room for three characters per byte. */
void sim_hex(const struct gassim *sim, const uint8_t *bytes, size_t len, char *text)
{
	static const char digits[] = "0123456789ABCDEF";
	size_t secret = sim->protocol->secret ? sim->protocol->secret(bytes, len) : len;
	size_t i;

	*text = '\0';
	for (i = 0; i < len; i++) {
		*text++ = i < secret ? digits[bytes[i] >> 4] : '*';
		*text++ = i < secret ? digits[bytes[i] & 0x0f] : '*';
		*text++ = i + 1 < len ? ' ' : '\0';
	}
}

void sim_log(struct gassim *sim, enum talker talker, const uint8_t *bytes, size_t len,
	     const char *remark)
{
	static const char *const names[] = {
		[TALKER_HOST] = "request",
		[TALKER_REPLY] = "reply",
		[TALKER_BURST] = "burst",
		[TALKER_HANDHELD] = "handheld",
	};
	char hex[3 * TRANSMISSION_MAX], words[128] = "", text[sizeof(hex) + 256];
	bool is_reply = talker == TALKER_REPLY || talker == TALKER_BURST;

	if (!sim->report)
		return;

	if (!remark && sim->protocol->describe)
		sim->protocol->describe(bytes, len, is_reply, words, sizeof(words));
	sim_hex(sim, bytes, len, hex);
	snprintf(text, sizeof(text), "%.6f %s %s # %s", (double)sim->now / NS_PER_SECOND,
		 names[talker], hex, remark ? remark : words);
	sim->report(sim->context, text);
}
