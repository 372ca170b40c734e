// SPDX-License-Identifier: BSD-2-Clause
/* Modbus RTU's frames and link. */

#include "script.h"

static const struct dialect *const d = &dialect_modbus;

/* The Xgard Bright's manual misprints this request's CRC, but not its reply's. */
TEST(modbus_example_of_the_xgard_bright)
{
	struct gaslink_xfer xfer = d->read[0];
	struct script *s = script_new(d);

	from_hex("03 E6 00 02", xfer.data);
	answer(s, "+50 01 03 04 3F 0C 66 E5 DC 0F");
	EQUAL(ask(s, &xfer), 0);
	SAME_TEXT(to_hex(LINK(s)->tx, LINK(s)->tx_len), "01 03 03 E6 00 02 25 B8");
	SAME_TEXT(reply_of(s), "04 3F 0C 66 E5");
}

TEST(modbus_reply_may_take_the_200_ms_of_an_ir700_and_a_usb_lump)
{
	struct script *s = script_new(d);

	answer(s, "+233 %s", d->reply[0]);
	read_back(s, d, 0);
	EQUAL(s->requests, 1);
}

static u64 silence_with(u32 speed, u64 min_silence)
{
	struct script *s = script_new(d);
	u64 ended;

	gaslink_link_set_wire(LINK(s), &(struct gaslink_wire) { speed, 8, 'N', 2 });
	LINK(s)->min_silence = min_silence;
	answer(s, "%s", d->reply[0]);
	s->repeat = true;
	read_back(s, d, 0);
	ended = NOW(s);
	read_back(s, d, 0);

	return (s->turn[1].start - ended) / NSEC_PER_USEC;
}

TEST(modbus_silence_has_floors)
{
	EQUAL(silence_with(9600, 0), 4010);
	EQUAL(silence_with(115200, 0), 1750);
	EQUAL(silence_with(9600, GL_MS(5)), 5000);
}

TEST(modbus_exception_is_an_answer)
{
	struct script *s = script_new(d);

	answer(s, "{ 01 83 02 }");
	EQUAL(ask(s, &d->read[0]), 0);
	EQUAL(s->xfer.code, 2);
	EQUAL(s->xfer.reply_len, 0);

	/* Code 0 would read as success. */
	answer(s, "{ 01 90 00 }");
	EQUAL(ask(s, &d->write), -EBADMSG);
}

TEST(modbus_busy_repeats_a_read_but_not_a_write)
{
	struct script *s = script_new(d);

	answer(s, "{ 01 83 06 }");
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);
	answer(s, "{ 01 90 06 }");
	EQUAL(ask(s, &d->write), 0);
	EQUAL(s->xfer.code, 6);
	EQUAL(s->xfer.tries, 1);
}

TEST(modbus_reply_to_another_request_is_refused)
{
	static const char *const others[] = {
		"01 04 02 12 34", "01 03 04 12 34 56 78", "01 84 02",
	};
	struct script *s;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(others); i++) {
		test_case("%s", others[i]);
		s = script_new(d);
		answer(s, "{ %s }", others[i]);
		EQUAL(ask(s, &d->read[0]), -ETIMEDOUT);
	}

	s = script_new(d);
	answer(s, "{ 01 10 00 08 00 01 }");
	EQUAL(ask(s, &d->write), -ETIMEDOUT);
}

TEST(modbus_reply_is_found_inside_a_false_start)
{
	struct script *s = script_new(d);

	answer(s, "01 03 02 %s", d->reply[0]);
	read_back(s, d, 0);
	EQUAL(s->requests, 1);
}
