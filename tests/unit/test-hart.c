// SPDX-License-Identifier: BSD-2-Clause
/* HART's response codes and timers, one at a time. */

#include "script.h"

#define CT		9166667ULL

#define OTHERS_REQUEST	"FF*5 { 82 20 FC 01 02 03 01 00 }"
#define OTHERS_REPLY	"FF*5 { 86 20 FC 01 02 03 01 02 00 00 }"
#define CODE_ONLY	"FF*5 { 86 A0 FC 01 02 03 80 02 %02X 00 }"
#define BURST_OURS	"FF*5 { 81 E0 FC 01 02 03 C8 04 00 00 56 78 }"
#define BURST_OTHERS	"FF*5 { 81 60 FC 01 02 03 C8 04 00 00 56 78 }"

static const struct dialect *const d = &dialect_hart;

TEST(hart_warnings_carry_data_and_errors_do_not)
{
	int code;

	for (code = 0; code < 256; code++) {
		bool fine = !code || code == 8 || code == 14 || (code >= 24 && code <= 27) ||
			    code == 30 || code == 31 || (code >= 96 && code <= 127);

		test_case("code %d", code);
		EQUAL(gaslink_hart_is_error(code), !fine);
	}
}

TEST(hart_identity_needs_its_mark_and_length)
{
	struct gaslink_hart_identity id;
	struct gaslink_xfer xfer = {};

	xfer.reply_len = from_hex("FE DF 89 63 05 01 02 08 00 0A 0B 0C 05 00 12 34", xfer.reply);
	EQUAL(gaslink_hart_identity(&xfer, &id), 0);
	SAME_TEXT(to_hex(id.unique, 5), "1F 89 0A 0B 0C");
	EQUAL(id.preambles, 20);
	EQUAL(id.changes, 0);
	xfer.reply[4] = 6;
	EQUAL(gaslink_hart_identity(&xfer, &id), 0);
	EQUAL(id.changes, 0x1234);

	xfer.reply_len = 11;
	EQUAL(gaslink_hart_identity(&xfer, &id), -EREMOTEIO);
	xfer.reply_len = 12;
	xfer.reply[0] = 253;
	EQUAL(gaslink_hart_identity(&xfer, &id), -EREMOTEIO);
}

TEST(hart_longest_reply_with_expansion_bytes_is_read)
{
	struct script *s = script_new(d);

	answer(s, "+256 FF*20 { E6 A0 FC 01 02 03 11 22 33 80 FF 00 00 5A*253 }");
	EQUAL(ask(s, &d->write), 0);
	EQUAL(s->xfer.reply_len, 253);
}

TEST(hart_busy_and_delayed_responses_are_asked_again)
{
	static const u8 codes[] = { 32, 36, 33, 34, 34 };
	struct script *s = script_new(d);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(codes); i++)
		answer(s, CODE_ONLY, codes[i]);
	answer(s, "%s", d->written);
	EQUAL(ask(s, &d->write), 0);
	EQUAL(s->xfer.code, 0);
	EQUAL(s->xfer.tries, 6);

	answer(s, CODE_ONLY, 35);
	EQUAL(ask(s, &d->write), 0);
	EQUAL(s->xfer.code, 35);
	EQUAL(s->xfer.tries, 1);
}

TEST(hart_busy_for_ever_is_given_up)
{
	struct script *s = script_new(d);
	struct gaslink_xfer patient = d->write;

	answer(s, CODE_ONLY, 32);
	s->repeat = true;
	EQUAL(ask(s, &d->write), -EBUSY);
	WITHIN(NOW(s) - s->turn[0].end, GL_MS(3000), GL_MS(3600));

	patient.timeout_ms = 500000;
	EQUAL(ask(s, &patient), -EBUSY);
	WITHIN(s->xfer.tries, 200, 255);
}

TEST(hart_communication_error_repeats_a_read_only)
{
	struct script *s = script_new(d);

	answer(s, CODE_ONLY, 0x88);
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);
	answer(s, CODE_ONLY, 0xc0);
	EQUAL(ask(s, &d->write), -ECOMM);
	EQUAL(s->xfer.tries, 1);
}

TEST(hart_late_communication_error_does_not_fail_the_next_request)
{
	struct gaslink_xfer once = d->read[0];
	struct script *s = script_new(d);

	once.flags |= GASLINK_XFER_ONCE;
	answer(s, "+450 FF*5 { 86 A0 FC 01 02 03 C8 02 88 00 }");
	answer(s, "+200 %s", d->written);
	EQUAL(ask(s, &once), -ETIMEDOUT);
	EQUAL(ask(s, &d->write), 0);
}

TEST(hart_on_a_fast_line_leaves_the_device_its_time)
{
	struct script *s = script_new(d);

	gaslink_link_set_wire(LINK(s), &(struct gaslink_wire) { 19200, 8, 'O', 1 });
	answer(s, "+256 %s", d->written);
	EQUAL(ask(s, &d->write), 0);
}

/* Character times from the end of @traffic to our request. */
static u64 wait_after(const char *traffic, bool secondary)
{
	struct script *s = script_new(d);
	u64 end;

	test_case("%s", traffic);
	LINK(s)->secondary = secondary;
	end = interject(s, traffic);
	ask(s, &d->write);

	return (s->turn[0].start - end) / CT;
}

TEST(hart_listens_before_its_first_request)
{
	struct script *s = script_new(d);
	u64 start = NOW(s);

	ask(s, &d->write);
	EQUAL(s->turn[0].start - start, 33 * CT);

	s = script_new(d);
	LINK(s)->secondary = true;
	gaslink_link_reset(LINK(s), GL_PROTO_HART, usual_wire(GL_PROTO_HART), start);
	LINK(s)->receiver.holds = 1;
	ask(s, &d->read[0]);
	EQUAL(s->turn[0].start - start, 41 * CT);
	EQUAL(s->turn[1].start - s->turn[0].end, 41 * CT);
	EQUAL(LINK(s)->tx[6], 0x20);
}

TEST(hart_token_passes_by_the_last_frame)
{
	EQUAL(wait_after(OTHERS_REQUEST, false), 33);
	EQUAL(wait_after(OTHERS_REQUEST " +100 " OTHERS_REPLY, false), 0);
	EQUAL(wait_after(OTHERS_REPLY, true), 8);
	EQUAL(wait_after("FF*5 86 20 FC 01 02 03 01 02 00 00 00", false), 33);
	EQUAL(wait_after("55", true), 41);
	EQUAL(wait_after(BURST_OTHERS, false), 0);
	EQUAL(wait_after(BURST_OTHERS, true), 41);

	/* A bursting device takes a loop that has been quiet for 33. */
	WITHIN(wait_after(BURST_OURS, false), 36, 38);
	WITHIN(wait_after("FF*5 { 86 60 FC 01 02 03 01 02 00 00 }", false), 36, 38);
}

TEST(hart_junk_after_a_frame_does_not_cost_the_token)
{
	struct script *s = script_new(d);
	u64 ended;

	answer(s, "%s 00 !00", d->reply[0]);
	s->repeat = true;
	read_back(s, d, 0);
	ended = NOW(s);
	read_back(s, d, 0);
	EQUAL(s->turn[1].start - ended, 8 * CT);
}

/* A pty delivers the reply before the request's air time is over. */
TEST(hart_reply_on_a_line_without_a_wire_passes_the_token)
{
	struct script *s = script_new(d);
	size_t i;

	answer(s, "%s", d->reply[0]);
	for (i = 0; i < s->turn[0].len; i++)
		s->turn[0].bytes[i].time = -10 * CT;
	s->repeat = true;
	read_back(s, d, 0);
	read_back(s, d, 0);
	EQUAL(s->turn[1].start - s->turn[0].start, (15 - 10 + 8) * CT);
}

TEST(hart_burst_mode_ends_without_a_silence)
{
	EQUAL(wait_after(BURST_OURS " " OTHERS_REQUEST " " OTHERS_REPLY " " OTHERS_REQUEST " "
			 OTHERS_REPLY, false), 0);
}

TEST(hart_burst_stands_in_for_a_reply_only_on_request)
{
	struct gaslink_xfer xfer = d->read[0];
	struct script *s = script_new(d);

	interject(s, BURST_OTHERS);
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);

	/* The token that the first burst gives is let go, to wait for the second. */
	s = script_new(d);
	xfer.flags |= GASLINK_XFER_BURST;
	line_idle(&s->queue.line, interject(s, BURST_OTHERS));
	interject(s, "+73 " BURST_OURS);
	EQUAL(ask(s, &xfer), 0);
	SAME_TEXT(reply_of(s), "56 78");
	EQUAL(s->requests, 0);

	test_case("the bursts have stopped");
	answer(s, "%s", d->reply[0]);
	EQUAL(ask(s, &xfer), 0);
	SAME_TEXT(reply_of(s), "12 34");
}

TEST(hart_burst_for_the_other_master_loses_its_flags)
{
	struct gaslink_xfer xfer = d->read[0];
	int ours;

	xfer.flags |= GASLINK_XFER_BURST;
	xfer.command = 1;
	for (ours = 0; ours < 2; ours++) {
		struct script *s = script_new(d);

		interject(s, ours ? "FF*5 { 81 E0 FC 01 02 03 01 04 00 70 56 78 }" :
				    "FF*5 { 81 60 FC 01 02 03 01 04 00 70 56 78 }");
		EQUAL(ask(s, &xfer), 0);
		EQUAL(s->xfer.status, ours ? 0x70 : 0x10);
	}
}

TEST(hart_burst_of_other_variables_does_not_stand_in)
{
	struct gaslink_xfer xfer = d->read[0];
	int variable;

	xfer.flags |= GASLINK_XFER_BURST;
	xfer.command = 9;
	for (variable = 0; variable < 2; variable++) {
		struct script *s = script_new(d);

		xfer.data[0] = variable;
		interject(s, "FF*5 { 81 60 FC 01 02 03 09 0B 00 00 00 01 00 8B 41 C8 00 00 C0 }");
		EQUAL(ask(s, &xfer), variable ? 0 : -ETIMEDOUT);
	}
}
