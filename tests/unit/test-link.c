// SPDX-License-Identifier: BSD-2-Clause
/* What the link does alike in all three protocols. */

#include "script.h"

TEST_EACH(good_exchange_counts_no_trouble)
{
	struct gaslink_counters wanted = { .requests = 2 };
	struct script *s = script_new(d);

	answer(s, "+20 %s", d->reply[0]);
	answer(s, "+20 %s", d->written);
	read_back(s, d, 0);
	EQUAL(s->xfer.tries, 1);
	EQUAL(s->xfer.time, s->turn[0].end + s->turn[0].bytes[s->turn[0].len - 1].time);
	EQUAL(ask(s, &d->write), 0);
	CHECK(!memcmp(&LINK(s)->counters, &wanted, sizeof(wanted)));
}

/* RT2 for HART, none for the 7911, 3.5 characters for Modbus. */
TEST_EACH(good_exchanges_wait_for_the_mandated_silence_only)
{
	int half_chars = d->protocol == GL_PROTO_HART ? 16 : d->protocol == GL_PROTO_7911 ? 0 : 7;
	struct script *s = script_new(d);
	u64 ended, steps;

	answer(s, "+20 %s", d->reply[0]);
	s->repeat = true;
	read_back(s, d, 0);
	ended = NOW(s);
	steps = s->queue.line.steps;
	read_back(s, d, 0);
	EQUAL(s->turn[1].start - ended, half_chars * LINK(s)->char_time / 2);
	WITHIN(s->queue.line.steps - steps, 3, 4);
}

TEST_EACH(read_is_tried_a_bounded_number_of_times)
{
	struct script *s = script_new(d);

	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);
	EQUAL(s->requests, d->tries);
	EQUAL(s->xfer.tries, d->tries);
	EQUAL(COUNTED(s, timeouts), d->tries);
	EQUAL(COUNTED(s, retries), d->tries - 1);
	EQUAL((s->turn[1].start - s->turn[0].end) / NSEC_PER_MSEC, d->timeout_ms);
}

TEST_EACH(write_is_never_repeated)
{
	struct script *s = script_new(d);

	EQUAL(ask(s, &d->write), -ETIMEDOUT);
	answer(s, "%s", d->written);
	s->turn[1].bytes[s->turn[1].len - 1].value ^= 1;
	EQUAL(ask(s, &d->write), -EBADMSG);
	EQUAL(s->requests, 2);
}

TEST_EACH(probe_is_sent_once_with_its_own_time_out)
{
	struct script *s = script_new(d);
	struct gaslink_xfer probe = d->read[0];

	probe.flags |= GASLINK_XFER_ONCE;
	probe.timeout_ms = 70;
	EQUAL(ask(s, &probe), -ETIMEDOUT);
	EQUAL(s->requests, 1);
	EQUAL(NOW(s) - s->turn[0].end, GL_MS(70));
}

TEST_EACH(time_out_runs_from_the_real_end_of_the_request)
{
	struct script *s = script_new(d);

	s->xfer = d->write;
	EQUAL(gaslink_link_start(LINK(s), &s->xfer, NOW(s)), 0);
	NOW(s) += NSEC_PER_SEC;
	EQUAL(gaslink_link_step(LINK(s), NOW(s)), GL_LINK_SEND);
	NOW(s) += NSEC_PER_SEC;
	gaslink_link_sent(LINK(s), NOW(s));
	EQUAL(gaslink_link_step(LINK(s), NOW(s)), GL_LINK_WAIT);
	EQUAL((LINK(s)->wake - NOW(s)) / NSEC_PER_MSEC, d->timeout_ms);
}

TEST_EACH(reply_that_begins_in_time_may_end_later)
{
	struct script *s = script_new(d);

	answer(s, "+%d %s", d->timeout_ms - 1 - (int)(LINK(s)->char_time / NSEC_PER_MSEC),
	       d->written);
	EQUAL(ask(s, &d->write), 0);
}

TEST_EACH(unasked_reply_is_not_kept_for_a_request)
{
	struct script *s = script_new(d);

	interject(s, d->reply[1]);
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);
}

TEST_EACH(abort_before_the_request_holds_nothing_up)
{
	struct script *s = script_new(d);

	line_idle(&s->queue.line, NOW(s) + NSEC_PER_SEC);
	s->xfer = d->read[0];
	EQUAL(gaslink_link_start(LINK(s), &s->xfer, NOW(s)), 0);
	gaslink_link_abort(LINK(s), -ECANCELED, NOW(s));
	gaslink_link_abort(LINK(s), -ENODEV, NOW(s));
	EQUAL(line_run(&s->queue.line, GL_NEVER), -ECANCELED);

	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);
	EQUAL(s->turn[0].start, 2 * NSEC_PER_SEC);
}

TEST(abort_of_a_zero_leaves_the_bench_its_time)
{
	struct script *s = script_new(&dialect_7911);

	s->xfer = (struct gaslink_xfer) { .command = 0x35 };
	EQUAL(gaslink_link_start(LINK(s), &s->xfer, NOW(s)), 0);
	EQUAL(line_run(&s->queue.line, NOW(s) + NSEC_PER_SEC), -EINPROGRESS);
	gaslink_link_abort(LINK(s), -EINTR, NOW(s));
	answer(s, "%s", dialect_7911.reply[0]);
	read_back(s, &dialect_7911, 0);
	EQUAL(s->turn[1].start - s->turn[0].end, GL_MS(15000));
}

TEST(impossible_requests_are_refused)
{
	static const struct {
		const struct dialect *d;
		struct gaslink_xfer xfer;
	} cases[] = {
		{ &dialect_hart, { .address = 64 } },
		{ &dialect_hart, { .command = 255 } },
		{ &dialect_hart, { .preambles = 4 } },
		{ &dialect_hart, { .preambles = 21 } },
		{ &dialect_hart, { .len = 256 } },
		{ &dialect_7911, { .command = 2 } },
		{ &dialect_7911, { .command = 0x80 } },
		{ &dialect_7911, { .command = 0x31, .address = 1 } },
		{ &dialect_modbus, { .command = 3, .len = 4, .data[3] = 1 } },
		{ &dialect_modbus, { .address = 255, .command = 3, .len = 4, .data[3] = 1 } },
		{ &dialect_modbus, { .address = 1, .command = 3, .len = 4 } },
		{ &dialect_modbus, { .address = 1, .command = 3, .len = 4, .data[3] = 126 } },
		{ &dialect_modbus, { .address = 1, .command = 5, .len = 4 } },
		{ &dialect_modbus, { .address = 1, .command = 6, .len = 5 } },
		{ &dialect_modbus, { .address = 1, .command = 16, .len = 7, .data[3] = 1 } },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		test_case("case %zu", i);
		EQUAL(ask(script_new(cases[i].d), &cases[i].xfer), -EINVAL);
	}
}

TEST(line_without_a_protocol_counts_noise_and_sends_nothing)
{
	struct script *s = script_new(&(struct dialect) { .protocol = GL_PROTO_NONE });

	line_idle(&s->queue.line, interject(s, "55*9 !55"));
	EQUAL(COUNTED(s, noise_bytes), 10);
	EQUAL(COUNTED(s, parity_errors), 1);
	EQUAL(ask(s, &dialect_hart.read[0]), -EINVAL);
}

static char shown[1024];

static void show(struct gaslink_link *link, const u8 *frame, size_t len, unsigned int flags,
		 u64 now)
{
	size_t end = strlen(shown);

	snprintf(shown + end, sizeof(shown) - end, "%s%s%s;", flags & GL_FRAME_SENT ? ">" : "<",
		 flags & GL_FRAME_DAMAGED ? "?" : "", to_hex(frame, len));
}

static const char *watch(const struct dialect *d, const struct gaslink_xfer *xfer,
			 const char *reply)
{
	struct script *s = script_new(d);

	*shown = '\0';
	LINK(s)->monitor = show;
	answer(s, "echo %s", reply);
	ask(s, xfer);

	return shown;
}

TEST(monitor_sees_each_frame_once)
{
	SAME_TEXT(watch(&dialect_hart, &(struct gaslink_xfer) { .command = 1 },
			"FF FF 06 80 01 07 00 00 39 41 C8 00 00 30"),
		  ">02 80 01 00 83;<06 80 01 07 00 00 39 41 C8 00 00 30;");
	SAME_TEXT(watch(&dialect_7911, &(struct gaslink_xfer) { .command = 0x30 },
			"02 30 CC B2 EA DF 02 30 CC B2 EA DE"),
		  ">02 30 E3 D0;<?02 30 CC B2 EA DF;<02 30 CC B2 EA DE;");
	SAME_TEXT(watch(&dialect_modbus, &dialect_modbus.read[0],
			"01 03 02 02 BC B8 94 01 83 02 C0 F1"),
		  ">01 03 00 01 00 01 D5 CA;<?01 03 02 02 BC B8 94;<01 83 02 C0 F1;");
}

TEST(monitor_never_sees_a_password)
{
	struct gaslink_xfer xfer = dialect_hart.write;

	xfer.data[0] = 0x77;
	xfer.command = 137;
	SAME_TEXT(watch(&dialect_hart, &xfer, "FF FF { 86 A0 FC 01 02 03 89 03 00 40 77 }"),
		  ">82 A0 FC 01 02 03 89 01 00 56;<86 A0 FC 01 02 03 89 03 00 40 00 10;");

	/* Damage can turn the command into another. */
	xfer.command = 135;
	SAME_TEXT(watch(&dialect_hart, &xfer, "FF FF { 86 A0 FC 01 02 03 !86 03 00 40 77 }"),
		  ">82 A0 FC 01 02 03 87 01 00 58;<?86 A0 FC 01 02 03 86 03 00 00 00 5E;");

	/* To a TS4000H, 137 sets an alarm level. */
	xfer.command = 137;
	from_hex("1F 89", xfer.unique);
	SAME_TEXT(watch(&dialect_hart, &xfer, ""), ">82 9F 89 01 02 03 89 01 77 6B;");
}
