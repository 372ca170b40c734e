// SPDX-License-Identifier: BSD-2-Clause
/* What real serial lines do, byte for byte. test-faulty-lines.c has gassim play the same. */

#include "each-uart.h"
#include "random.h"
#include "script.h"

static const struct gaslink_xfer write_one = {
	.address = 1, .command = 6, .len = 4, .data = { 0, 1, 0, 4 },
};

#define WRITTEN_ONE	"{ 01 06 00 01 00 04 }"

/*
 * The link cannot tell when a reply began that the receiver held. So behind
 * such a one it has to wait longer, and a reply that is a little late may do.
 */
#define BEHIND_IDEAL	(uart->profile == RECEIVER_IDEAL)

static void read_both_at_once(struct script *s, const struct dialect *d)
{
	read_back(s, d, 0);
	read_back(s, d, 1);
	EQUAL(s->requests, 2);
}

TEST_EACH(echo_is_passed_over)
{
	int lump;

	for (lump = 0; lump <= 250; lump += 250) {
		struct script *s = script_new(d);

		/* The larger holds the end of the echo and the reply in one lump. */
		s->lump = GL_MS(lump) / (d->protocol == GL_PROTO_HART ? 2 : 1);
		answer(s, "echo +5 %s", d->reply[0]);
		answer(s, "echo +5 %s", d->reply[1]);
		read_both_at_once(s, d);
		EQUAL(COUNTED(s, noise_bytes) + COUNTED(s, bad_checks), 0);
	}
}

TEST_EACH(echo_alone_is_no_reply)
{
	struct script *s = script_new(d);

	answer(s, "echo");
	s->repeat = true;
	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);
	EQUAL(ask(s, &d->write), -ETIMEDOUT);
}

/* The first seven bytes of this request are a valid reply to it. */
TEST(echo_that_begins_like_a_modbus_reply_is_passed_over)
{
	struct gaslink_xfer xfer = dialect_modbus.read[0];
	struct script *s = script_new(&dialect_modbus);

	xfer.address = 4;
	from_hex("02 B0 00 01", xfer.data);
	answer(s, "echo +5 { 04 03 02 12 34 }");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(gaslink_modbus_crc(LINK(s)->tx, 7), 0);
	SAME_TEXT(reply_of(s), "02 12 34");

	xfer.data[1] = 0;
	answer(s, "echo +5 { 04 03 02 12 34 }");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(COUNTED(s, bad_checks), 0);
}

TEST(echo_of_function_6_is_not_success)
{
	struct script *s = script_new(&dialect_modbus);

	answer(s, "echo");
	EQUAL(ask(s, &write_one), -ETIMEDOUT);
	answer(s, "echo +5 %s", dialect_modbus.reply[0]);
	read_back(s, &dialect_modbus, 0);
	answer(s, "echo");
	EQUAL(ask(s, &write_one), -ETIMEDOUT);
	answer(s, "echo +5 " WRITTEN_ONE);
	EQUAL(ask(s, &write_one), 0);
	answer(s, "echo +5 { 01 86 03 }");
	EQUAL(ask(s, &write_one), 0);
	EQUAL(s->xfer.code, 3);
}

TEST(echo_is_not_forgotten_for_a_lost_or_damaged_one)
{
	const struct dialect *d = &dialect_modbus;
	struct script *s = script_new(d);
	int i;

	answer(s, "echo +5 %s", d->reply[0]);
	read_back(s, d, 0);
	answer(s, "+5 %s", d->reply[0]);
	read_back(s, d, 0);
	for (i = 0; i < 5; i++) {
		answer(s, "01 07 00 01 00 01 D5 CA +5 %s", d->reply[0]);
		read_back(s, d, 0);
	}
	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);
	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);

	answer(s, "echo");
	EQUAL(ask(s, &write_one), -ETIMEDOUT);
}

TEST(echo_that_is_cut_short_at_first_is_still_awaited)
{
	const struct dialect *d = &dialect_modbus;
	struct script *s = script_new(d);

	answer(s, "D5 CA +5 %s", d->reply[0]);
	read_back(s, d, 0);
	answer(s, "echo");
	EQUAL(ask(s, &write_one), -ETIMEDOUT);

	test_case("junk before each reply");
	s = script_new(d);
	answer(s, "+5 00 %s", d->reply[0]);
	answer(s, "+5 00 %s", d->reply[0]);
	answer(s, "+5 00 " WRITTEN_ONE);
	read_back(s, d, 0);
	read_back(s, d, 0);
	EQUAL(ask(s, &write_one), 0);
}

TEST(echo_is_not_awaited_on_a_line_without)
{
	const struct dialect *d = &dialect_modbus;
	struct script *s = script_new(d);

	answer(s, "+5 %s", d->reply[0]);
	read_back(s, d, 0);
	answer(s, "+5 " WRITTEN_ONE);
	EQUAL(ask(s, &write_one), 0);

	test_case("learned from silence");
	s = script_new(d);
	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);
	answer(s, "+5 " WRITTEN_ONE);
	EQUAL(ask(s, &write_one), 0);
}

TEST_EACH(junk_around_a_reply_costs_nothing)
{
	static const char *const after[] = { "00", "#00", "FF #FE", "02 01", "#FF FF", "01 03" };
	/* In a packet with a parity error, only a CRC can show that a byte is right. */
	const char *flag = uart->profile == RECEIVER_FTDI && d != &dialect_modbus ? "?" : "?!";
	size_t i;

	for (; *flag; flag++) {
		for (i = 0; i < ARRAY_SIZE(after); i++) {
			struct script *s = script_new(d);
			char junk[8];

			snprintf(junk, sizeof(junk), "%s", after[i]);
			if (strchr(junk, '#'))
				*strchr(junk, '#') = *flag;
			test_case("%s", junk);
			answer(s, "+5 00 %s %s", d->reply[0], junk);
			answer(s, "+5 %c00 %s %s", *flag, d->reply[1], junk);
			read_both_at_once(s, d);
			CHECK(COUNTED(s, noise_bytes) >= 3);
		}
	}
}

TEST_EACH(lumps_decode_alike)
{
	int lump;

	for (lump = 1; lump <= 33; lump++) {
		struct script *s = script_new(d);

		test_case("%d ms", lump);
		s->lump = GL_MS(lump);
		answer(s, "+%d %s", lump, d->reply[0]);
		answer(s, "echo +9 %s", d->reply[1]);
		read_both_at_once(s, d);
	}
}

TEST_EACH(any_split_decodes_alike)
{
	u64 seed;

	for (seed = 0; seed < 500; seed++) {
		/* The splits are an adapter's. Those of a UART come on top of short pauses. */
		u32 longest_ms = BEHIND_IDEAL ? 100 : 5;
		struct script *s = script_new(d);
		u64 state = seed, time = GL_MS(33);
		size_t i;

		test_case("seed %d", (int)seed);
		answer(s, "%s 00 %s 00", seed % 2 ? "echo" : "", d->reply[0]);
		for (i = 0; i < s->turn[0].len; i++) {
			time += random_below(&state, 2) * GL_MS(random_below(&state, longest_ms));
			time += BEHIND_IDEAL ? 0 : LINK(s)->char_time;
			s->turn[0].bytes[i].time = time;
		}
		read_back(s, d, 0);
		EQUAL(s->requests, 1);
	}
}

TEST_EACH(late_reply_never_answers_the_next_request)
{
	struct gaslink_xfer once = d->read[0];
	int late;

	once.flags |= GASLINK_XFER_ONCE;
	for (late = 1; late < 590; late += 7) {
		struct script *s = script_new(d);

		test_case("%d ms late", late);
		answer(s, "+%d %s", d->timeout_ms + late, d->reply[0]);
		answer(s, "+250 %s", d->reply[1]);
		if (ask(s, &once) || BEHIND_IDEAL)
			EQUAL(LINK(s)->result, -ETIMEDOUT);
		read_back(s, d, 1);
	}
}

/* From the end of a request that gets no reply until it is sent again */
static int patience_ms(const struct dialect *d)
{
	struct script *s = script_new(d);

	EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);

	return (s->turn[1].start - s->turn[0].end) / NSEC_PER_MSEC;
}

/* The first try's reply ends the exchange, and the second's is still to come. */
TEST_EACH(late_reply_to_a_retry_never_answers_the_next_request)
{
	int first = patience_ms(d) + (d->protocol == GL_PROTO_HART ? 140 : 20), late;

	for (late = -200; late < 590; late += 7) {
		struct script *s = script_new(d);

		test_case("%d ms late", late);
		answer(s, "+%d %s", first, d->reply[0]);
		answer(s, "+%d %s", d->timeout_ms + late + (late < 0 ? 100 : 0), d->reply[0]);
		answer(s, "+250 %s", d->reply[1]);
		read_back(s, d, 0);
		EQUAL(s->requests, 2);
		read_back(s, d, 1);
	}
}

TEST(late_replies_through_a_slow_converter_are_not_shifted)
{
	const struct dialect *d = &dialect_modbus;
	int period = patience_ms(d) + 8, delay, i;

	for (delay = period + 2; delay < 1200; delay += 10) {
		struct script *s = script_new(d);
		int result;

		test_case("%d ms", delay);
		for (i = 0; i < min_t(int, 3, 1 + delay / period); i++)
			answer(s, "+%d %s", delay, d->reply[0]);
		ask(s, &d->read[0]);
		result = ask(s, &d->read[1]);
		EQUAL(result, -ETIMEDOUT);
	}
}

TEST(late_reply_is_remembered_through_a_quick_scan)
{
	const struct dialect *d = &dialect_modbus;
	struct gaslink_xfer probe = d->read[0];
	struct script *s = script_new(d);

	probe.flags |= GASLINK_XFER_ONCE;
	probe.timeout_ms = 10;
	answer(s, "+600 %s", d->reply[0]);
	for (; probe.address <= 25; probe.address++)
		EQUAL(ask(s, &probe), -ETIMEDOUT);
	EQUAL(ask(s, &d->read[1]), -ETIMEDOUT);
}

TEST(late_reply_holds_up_no_other_instrument)
{
	const struct dialect *d = &dialect_modbus;
	struct gaslink_xfer probe = d->read[0];
	/* The request, the time-out, and at the most 20 characters for the receiver */
	u64 most = GL_MS(BEHIND_IDEAL ? 313 : 334);
	struct script *s = script_new(d);

	probe.flags |= GASLINK_XFER_ONCE;
	for (probe.address = 1; probe.address <= 32; probe.address++) {
		u64 start = NOW(s);

		EQUAL(ask(s, &probe), -ETIMEDOUT);
		WITHIN(NOW(s) - start, GL_MS(308), most);
	}
}

enum injury { NO_HEAD, NO_TAIL, LOST_BYTE, FLIPPED_BIT, INJURIES = FLIPPED_BIT + 8 };

static void injure(struct script *s, int injury, size_t at)
{
	struct line_byte *bytes = s->turn[s->written - 1].bytes;
	size_t *len = &s->turn[s->written - 1].len;
	size_t from = injury == NO_HEAD ? 0 : at;
	size_t to = injury == NO_TAIL ? *len : at + 1;

	if (injury >= FLIPPED_BIT) {
		bytes[at].value ^= BIT(injury - FLIPPED_BIT);
		return;
	}
	memmove(bytes + from, bytes + to, (*len - to) * sizeof(*bytes));
	*len -= to - from;
}

TEST_EACH(damaged_reply_is_counted_retried_and_never_delivered)
{
	size_t first = d->protocol == GL_PROTO_HART ? 5 : 0;
	struct script *s = script_new(d);
	size_t at, len;
	int injury;

	answer(s, "%s", d->reply[1]);
	len = s->turn[0].len;
	for (injury = 0; injury < INJURIES; injury++) {
		for (at = first; at < len; at++) {
			test_case("injury %d at %zu", injury, at);
			s = script_new(d);
			answer(s, "+5 %s", d->reply[1]);
			injure(s, injury, at);
			answer(s, "+5 %s", d->reply[0]);
			read_back(s, d, 0);
			EQUAL(COUNTED(s, retries), 1);
			WITHIN(COUNTED(s, bad_checks) + COUNTED(s, timeouts), 1, 2);
		}
	}
}

TEST_EACH(damaged_tail_is_told_from_silence)
{
	struct script *s = script_new(d);

	answer(s, "%s", d->reply[0]);
	s->turn[0].len--;
	s->repeat = true;
	EQUAL(ask(s, &d->read[0]), -EBADMSG);
	EQUAL(COUNTED(s, bad_checks), d->tries);
	EQUAL(COUNTED(s, timeouts), 0);
}

TEST_EACH(parity_error_spoils_a_reply_whose_check_fits)
{
	size_t at = d->protocol == GL_PROTO_HART ? 5 : 0;
	struct script *s;

	do {
		test_case("byte %zu", at);
		s = script_new(d);
		answer(s, "%s", d->reply[1]);
		s->turn[0].bytes[at].bad = true;
		answer(s, "%s", d->reply[0]);
		read_back(s, d, 0);
		WITHIN(COUNTED(s, parity_errors), 1, uart->profile == RECEIVER_FTDI ? 16 : 1);
	} while (++at < s->turn[0].len);
}

TEST(preambles_may_be_few_and_follow_a_false_start)
{
	static const char *const starts[] = {
		"FF FF", "FF FF 56 25 FF FF", "FF FF 56 FF FF", "FF FF 06 25 FF FF",
		"FF FF 86 25 FF*5", "FF*40",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(starts); i++) {
		struct script *s = script_new(&dialect_hart);

		test_case("%s", starts[i]);
		answer(s, "%s { 86 A0 FC 01 02 03 80 08 00 00 FF FF FF 86 FF FF }", starts[i]);
		EQUAL(ask(s, &dialect_hart.write), 0);
		SAME_TEXT(reply_of(s), "FF FF FF 86 FF FF");
	}
}

TEST(preambles_are_sent_as_asked)
{
	struct script *s = script_new(&dialect_hart);
	struct gaslink_xfer xfer = { .preambles = 7 };

	ask(s, &xfer);
	SAME_TEXT(to_hex(LINK(s)->tx, LINK(s)->tx_len), "FF FF FF FF FF FF FF 02 80 00 00 82");
	xfer.preambles = 0;
	ask(s, &xfer);
	EQUAL(LINK(s)->tx_len, 25);
}

TEST(status_without_data_is_a_reply)
{
	struct script *s = script_new(&dialect_hart);

	answer(s, "FF FF { 86 A0 FC 01 02 03 C8 02 00 40 }");
	EQUAL(ask(s, &dialect_hart.read[0]), 0);
	EQUAL(s->xfer.reply_len, 0);
	EQUAL(s->xfer.status, 0x40);
	answer(s, "FF FF { 86 A0 FC 01 02 03 80 01 00 }");
	EQUAL(ask(s, &dialect_hart.write), -EBADMSG);
}

/* The port holds RTS for this time a character. A pty reports no parity bit. */
TEST(keying_covers_eleven_bits_a_hart_character)
{
	struct script *s = script_new(&dialect_hart);

	gaslink_link_set_wire(LINK(s), &(struct gaslink_wire) { 1200, 8, 'N', 1 });
	EQUAL(LINK(s)->char_time, 9166667);
	s = script_new(&dialect_modbus);
	gaslink_link_set_wire(LINK(s), &(struct gaslink_wire) { 9600, 8, 'E', 2 });
	EQUAL(LINK(s)->char_time, 1250000);
}

/* Random bytes, or text if @seed is 0. */
static void babble(struct script *s, u64 seed, u64 start, u64 length)
{
	static const u8 text[18] = "$GPGGA,1234,N*47\r\n";
	u64 time;

	for (time = start; time < start + length; time += LINK(s)->char_time)
		queue_add(&s->queue, s->lump ? time - time % s->lump : time,
			  seed ? random_u32(&seed) : text[s->queue.tail % sizeof(text)], false);
}

TEST_EACH(foreign_stream_fails_requests_in_bounded_time)
{
	int variant;

	for (variant = 0; variant < 16; variant++) {
		struct script *s = script_new(d);
		u64 start = NOW(s) += NSEC_PER_SEC;

		/* Text or random bytes; smooth or in lumps; before or after the request. */
		test_case("variant %d", variant);
		s->lump = variant & 1 ? GL_MS(16) : 0;
		babble(s, variant / 4, start + (variant & 2 ? GL_MS(150) : 0), GL_MS(30000));
		line_idle(&s->queue.line, start + GL_MS(20));

		/* With DMA, nothing shows until the first buffer is full. */
		while (uart->profile == RECEIVER_DMA && !COUNTED(s, noise_bytes))
			line_idle(&s->queue.line, start += GL_MS(100));
		EQUAL(ask(s, &d->read[0]), -EPROTO);
		WITHIN(NOW(s) - start, 0, GL_MS(10000));
		EQUAL(COUNTED(s, jams), 1);
		CHECK(COUNTED(s, noise_bytes) > 250);

		line_idle(&s->queue.line, start + GL_MS(BEHIND_IDEAL ? 30000 : 30300));
		answer(s, "%s", d->reply[0]);
		s->repeat = true;
		read_back(s, d, 0);
	}
}

/* Pieces of real frames lead a deframer further astray than random bytes do. */
TEST_EACH(after_any_garbage_the_next_exchange_succeeds)
{
	u64 seed;

	for (seed = 0; seed < 1000; seed++) {
		struct script *s = script_new(d);
		u64 state = seed, time = NOW(s);
		int i, count = random_below(&state, 80);
		size_t at = 0;

		test_case("seed %d", (int)seed);
		answer(s, "%s", d->written);
		for (i = 0; i < count; i++, at++) {
			u8 value = s->turn[0].bytes[at % s->turn[0].len].value;
			u32 dice = random_below(&state, 16);

			time += LINK(s)->char_time;
			queue_add(&s->queue, time, dice ? value : random_u32(&state), dice == 1);
			if (dice == 2)
				at = random_u32(&state);
		}
		line_idle(&s->queue.line, time + (BEHIND_IDEAL ? 0 : 16 * LINK(s)->char_time));
		EQUAL(ask(s, &d->write), 0);
	}
}

static void unplug_before_reply(const struct dialect *d, int late_ms)
{
	struct script *s = script_new(d);

	test_case("%d ms late", late_ms);
	answer(s, "+%d %s", d->timeout_ms + late_ms, d->reply[0]);
	answer(s, "+250 %s", d->reply[1]);
	s->xfer = d->read[0];
	EQUAL(gaslink_link_start(LINK(s), &s->xfer, NOW(s)), 0);
	while (!s->requests)
		line_run(&s->queue.line, NOW(s) + GL_MS(10));

	gaslink_link_abort(LINK(s), -ENODEV, NOW(s));
	EQUAL(gaslink_link_step(LINK(s), NOW(s)), GL_LINK_DONE);
	EQUAL(LINK(s)->result, -ENODEV);
	read_back(s, d, 1);
}

TEST_EACH(unplugging_ends_the_exchange_and_its_reply_answers_no_other)
{
	unplug_before_reply(d, 200);
	unplug_before_reply(d, 590);
}

TEST(wrong_address_is_a_time_out)
{
	static const char *const others[] = {
		"86 A0 FC 01 02 04 80", "86 A1 FC 01 02 03 80", "86 20 FC 01 02 03 80",
		"86 A0 FC 01 02 03 81", "06 A0 80",
	};
	struct script *s;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(others); i++) {
		test_case("%s", others[i]);
		s = script_new(&dialect_hart);
		answer(s, "FF FF { %s 03 00 00 01 }", others[i]);
		EQUAL(ask(s, &dialect_hart.write), -ETIMEDOUT);
	}

	s = script_new(&dialect_hart);
	answer(s, "FF FF { 06 81 00 02 00 00 }");
	EQUAL(ask(s, &(struct gaslink_xfer) { .address = 2 }), -ETIMEDOUT);

	s = script_new(&dialect_modbus);
	answer(s, "{ 02 03 02 12 34 }");
	EQUAL(ask(s, &dialect_modbus.read[0]), -ETIMEDOUT);
}
