// SPDX-License-Identifier: BSD-2-Clause
/* The 7911's frames and link, against its manual. */

#include "script.h"

static const char *encoded(const struct gaslink_xfer *xfer)
{
	u8 frame[GL_7911_MAX_FRAME];

	return to_hex(frame, gaslink_crestline_encode(xfer, frame));
}

static struct gaslink_xfer reading(u8 command)
{
	return (struct gaslink_xfer) { .flags = GASLINK_XFER_READ | GASLINK_XFER_ONCE,
				       .command = command };
}

/* Sends a bare command that gets @reply, and returns the result. */
static int outcome(u8 command, const char *reply)
{
	struct script *s = script_new(&dialect_7911);
	struct gaslink_xfer xfer = reading(command);

	test_case("$%02X answered by %s", command, reply);
	answer(s, "02 { %s }", reply);

	return ask(s, &xfer);
}

TEST(bench_requests_are_as_printed)
{
	static const char *const printed[] = {
		"02 30 E3 D0", "02 31 E3 D1", "02 32 E3 D2", "02 33 E3 D3", "02 34 E3 D4",
		"02 35 E3 D5", "02 3D E3 DD", "02 3E E3 DE", "02 40 E4 D0", "02 42 E4 D2",
		"02 43 E4 D3", "02 44 E4 D4", "02 46 E4 D6", "02 48 E4 D8", "02 49 E4 D9",
		"02 4A E4 DA", "02 4B E4 DB",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(printed); i++) {
		struct gaslink_xfer xfer = reading(strtoul(printed[i] + 3, NULL, 16));

		SAME_TEXT(encoded(&xfer), printed[i]);
	}
}

TEST(bench_numbers_are_as_printed)
{
	struct gaslink_xfer xfer = {};
	const u8 *pos = xfer.data;

	gaslink_crestline_put(&xfer, 0x2a, 8);
	gaslink_crestline_put(&xfer, 0xbd2a, 16);
	gaslink_crestline_put(&xfer, 0x4cbd2a, 24);
	SAME_TEXT(to_hex(xfer.data, xfer.len), "82 8A 9B 9D 92 9A A4 AC AB AD A2 AA");
	EQUAL(gaslink_crestline_get(&pos, 8), 0x2a);
	EQUAL(gaslink_crestline_get(&pos, 16), 0xbd2a);
	EQUAL(gaslink_crestline_get(&pos, 24), 0x4cbd2a);
}

TEST(bench_checksums_are_as_printed)
{
	struct gaslink_xfer xfer = { .command = 0x2c, .len = 32 };

	/* 0x2c + 32 * 0x82 = 4204 */
	memset(xfer.data, 0x82, xfer.len);
	SAME_TEXT(encoded(&xfer) + 3 * (2 + xfer.len), "E6 DC");

	xfer = (struct gaslink_xfer) { .command = 0x49, .len = 1, .data = { 0x41 } };
	SAME_TEXT(encoded(&xfer), "02 49 41 E8 DA");
}

TEST(bench_checksum_of_a_reply_covers_its_status)
{
	struct script *s = script_new(&dialect_7911);
	struct gaslink_xfer xfer = reading(0x30);

	answer(s, "02 30 CC B2 EA DE");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(s->xfer.status, 0xc2);
	answer(s, "02 30 CC B2 E3 D0");
	EQUAL(ask(s, &xfer), -EBADMSG);
}

TEST(bench_status_goes_by_its_tags)
{
	struct script *s = script_new(&dialect_7911);
	struct gaslink_xfer xfer = reading(0x31);

	answer(s, "02 { 31 90*24 A0*6 B2 CC }");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(s->xfer.status, 0xc2);
	EQUAL(s->xfer.reply_len, 30);
}

TEST(bench_replies_have_the_printed_forms)
{
	static const char *const forms[] = {
		"30", "31 91*24 A1*6", "32 91*8 81*10", "33 91*32 A1*6", "34 81*16", "35", "36",
		"37 91*4", "38", "39 81*2", "3B 91*4 81*2", "3C", "3C 91*4 81*2", "3E 81*8",
		"3F 81*2", "40", "41", "42", "43", "44", "45", "46 81*2", "47", "49", "4A 81*6",
		"4B 91*24 A1*6 91*24 81*6", "4C",
	};
	char reply[80];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(forms); i++) {
		u8 command = strtoul(forms[i], NULL, 16);

		snprintf(reply, sizeof(reply), "%s C0 B0", forms[i]);
		EQUAL(outcome(command, reply), 0);
		snprintf(reply, sizeof(reply), "%s 80 80 C0 B0", forms[i]);
		EQUAL(outcome(command, reply), -EBADMSG);
	}
}

TEST(bench_tags_catch_what_the_sum_misses)
{
	EQUAL(outcome(0x4a, "4A 81 81 81 81 81 81 C0 B0"), 0);
	EQUAL(outcome(0x4a, "4A 91 71 81 81 81 81 C0 B0"), -EBADMSG);
	/* Two lost bytes of 0x80 add up to 0. */
	EQUAL(outcome(0x4a, "4A 81 81 81 81 C0 B0"), -EBADMSG);
	EQUAL(outcome(0x3d, "3D 41*20 C1 81*10 91*8 C0 B0"), -EBADMSG);
}

TEST(bench_replies_may_bear_the_misprinted_command)
{
	EQUAL(outcome(0x38, "30 C0 B0"), 0);
	EQUAL(outcome(0x41, "40 C0 B0"), 0);
	EQUAL(outcome(0x43, "40 C0 B0"), 0);
	EQUAL(outcome(0x44, "40 C0 B0"), 0);
	EQUAL(outcome(0x47, "46 C0 B0"), 0);
	EQUAL(outcome(0x45, "40 C0 B0"), -ETIMEDOUT);
}

TEST(bench_id_may_be_stx_or_a_digit)
{
	EQUAL(outcome(0x48, "48 03 C0 B0"), 0);
	EQUAL(outcome(0x48, "48 02 C0 B0"), 0);
	EQUAL(outcome(0x48, "48 33 C0 B0"), 0);
	EQUAL(outcome(0x48, "48 30 33 C0 B0"), 0);
}

TEST(bench_serial_number_has_7_or_8_characters)
{
	EQUAL(outcome(0x3d, "3D 41*20 81*10 91*8 C0 B0"), -EBADMSG);
	EQUAL(outcome(0x3d, "3D 41*21 81*10 91*8 C0 B0"), 0);
	EQUAL(outcome(0x3d, "3D 41*22 81*10 91*8 C0 B0"), 0);
}

TEST(bench_block_has_the_length_asked_for)
{
	struct script *s = script_new(&dialect_7911);
	struct gaslink_xfer xfer = reading(0x3a);

	gaslink_crestline_put(&xfer, 0, 16);
	gaslink_crestline_put(&xfer, 255, 8);
	answer(s, "+3900 02 { 3A 85*510 C0 B0 }");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(s->xfer.reply_len, 510);
	answer(s, "02 { 3A 80*508 C0 B0 }");
	EQUAL(ask(s, &xfer), -EBADMSG);
}

TEST(bench_zero_and_span_get_their_time_and_one_try)
{
	static const struct { u8 command; int ms; } slow[] = { { 0x35, 15000 }, { 0x36, 20000 } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(slow); i++) {
		struct script *s = script_new(&dialect_7911);
		struct gaslink_xfer xfer = { .command = slow[i].command };

		answer(s, "+%d 02 { %02X C0 B0 }", slow[i].ms - 10, xfer.command);
		EQUAL(ask(s, &xfer), 0);
		EQUAL(ask(s, &xfer), -ETIMEDOUT);
		EQUAL(NOW(s) - s->turn[1].end, GL_MS(slow[i].ms));
		EQUAL(s->requests, 2);
	}
}

TEST(bench_nak_is_an_answer_unless_the_request_was_damaged)
{
	const struct dialect *d = &dialect_7911;
	struct script *s = script_new(d);

	answer(s, "02 { 15 C2 B0 }");
	EQUAL(ask(s, &d->read[0]), 0);
	EQUAL(s->xfer.code, 0x15);
	EQUAL(s->xfer.status, 0x20);

	answer(s, "02 { 15 C0 B8 }");
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);

	answer(s, "02 { 15 C0 B8 }");
	EQUAL(ask(s, &d->write), -ECOMM);
	EQUAL(s->xfer.tries, 1);
}

TEST(bench_late_nak_does_not_refuse_the_next_request)
{
	const struct dialect *d = &dialect_7911;
	struct script *s = script_new(d);

	answer(s, "+2020 02 { 15 C0 B4 }");
	answer(s, "+50 %s", d->reply[0]);
	EQUAL(ask(s, &d->write), -ETIMEDOUT);
	read_back(s, d, 0);
}

TEST(bench_late_reply_does_not_confirm_a_command_printed_alike)
{
	struct script *s = script_new(&dialect_7911);
	struct gaslink_xfer clear_o2 = { .command = 0x43 };

	answer(s, "+2020 02 { 40 C0 B0 }");
	EQUAL(ask(s, &dialect_7911.write), -ETIMEDOUT);
	EQUAL(ask(s, &clear_o2), -ETIMEDOUT);
}

TEST(bench_broken_reply_is_retried_long_before_the_time_out)
{
	static const char *const broken[] = {
		"02 39 81 82 C0 B0", "82 C0 B0 EA DC", "02 39 81 82 C0 B0 EA DD",
	};
	const struct dialect *d = &dialect_7911;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(broken); i++) {
		struct script *s = script_new(d);

		test_case("%s", broken[i]);
		answer(s, "%s", broken[i]);
		answer(s, "%s", d->reply[0]);
		read_back(s, d, 0);
		WITHIN(s->turn[1].start - s->turn[0].end, GL_MS(100), GL_MS(400));
		EQUAL(COUNTED(s, bad_checks), 1);
	}
}

TEST(bench_broken_echo_does_not_cut_the_wait_short)
{
	const struct dialect *d = &dialect_7911;
	struct script *s = script_new(d);

	answer(s, "02 39 90 90 90 91 A7 DA +1500 %s", d->reply[0]);
	read_back(s, d, 0);
	EQUAL(s->requests, 1);
}

TEST(bench_endless_frame_is_dropped)
{
	const struct dialect *d = &dialect_7911;
	struct script *s = script_new(d);

	answer(s, "02 39 41*600 %s", d->reply[0]);
	read_back(s, d, 0);
	EQUAL(COUNTED(s, noise_bytes), 602);
}
