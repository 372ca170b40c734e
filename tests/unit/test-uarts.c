// SPDX-License-Identifier: BSD-2-Clause
/* Each model behind each UART's receiver, with no setting. */

#include "each-uart.h"
#include "script.h"
#include "specimen.h"

#define COUNTERS(p)	((p)->line.link.counters)

static bool is_prompt(void)
{
	return uart->profile == RECEIVER_IDEAL || uart->profile == RECEIVER_FTDI;
}

static void reads_without_a_time_out(const struct specimen *s, u32 speed, int turnaround,
				     const char *echo)
{
	struct gaslink_wire wire = gaslink_model_find(s->model)->wire;
	struct plant *p = plant_for(s->model);

	test_case("%u bit/s, turnaround %d ms, echo %s", speed, turnaround, echo);
	wire.speed = speed;
	gaslink_link_set_wire(&p->line.link, &wire);
	plant_poll(p, s->model, gaslink_model_find(s->model)->address);
	sim(p, "add %s %s=%g baud=%u turnaround=%d; set line strict=1 echo=%s", s->model, s->gas,
	    s->low, speed, turnaround, echo);
	guard(p, s->low * s->unit);
	run_samples(p, 20);

	specimen_is_well(p, s);
	EQUAL(COUNTERS(p).timeouts + COUNTERS(p).retries + COUNTERS(p).bad_checks, 0);
	CHECK(!p->line.link.unsafe);
}

/* HART allows 256 ms, the IR700 takes up to 200, and the 7911's time-out is 2 s. */
TEST_MODELS(any_turnaround_at_any_speed)
{
	static const struct {
		u32 speeds[5];
		int turnarounds[4];
	} lines[] = {
		[GL_PROTO_HART] = { { 1200, 9600, 19200 }, { 0, 50, 160, 256 } },
		[GL_PROTO_7911] = { { 9600 }, { 0, 10, 500, 1990 } },
		[GL_PROTO_MODBUS] = { { 2400, 4800, 9600, 19200 }, { 2, 50, 200, 290 } },
	}, *line;
	const u32 *speed;
	size_t i;

	line = &lines[gaslink_model_find(s->model)->protocol];
	for (speed = line->speeds; *speed; speed++) {
		for (i = 0; i < ARRAY_SIZE(line->turnarounds); i++) {
			reads_without_a_time_out(s, *speed, line->turnarounds[i], "off");
			reads_without_a_time_out(s, *speed, line->turnarounds[i], "on");
		}
	}
}

TEST(longest_replies_are_read_at_the_longest_turnaround)
{
	struct gaslink_xfer xfer = dialect_modbus.read[0];
	struct script *s = script_new(&dialect_hart);

	answer(s, "+256 FF*20 { E6 A0 FC 01 02 03 11 22 33 C8 FF 00 00 5A*253 }");
	EQUAL(ask(s, &dialect_hart.read[0]), 0);
	EQUAL(s->requests, 1);

	s = script_new(&dialect_modbus);
	gaslink_link_set_wire(LINK(s), &(struct gaslink_wire) { 2400, 8, 'N', 1 });
	xfer.data[3] = 125;
	answer(s, "+290 { 01 03 FA 5A*250 }");
	EQUAL(ask(s, &xfer), 0);
	EQUAL(s->requests, 1);
}

/* Two devices give one command number different meanings, and the first has been heard. */
TEST(reply_that_is_longer_than_ever_before_is_read)
{
	struct plant *p = plant_for("hart");
	struct gaslink_xfer xfer = { .flags = GASLINK_XFER_READ, .command = 140 };

	plant_poll(p, "hart", 0);
	sim(p, "add xgardiq turnaround=256; set line strict=1");
	p->line.link.hart.longest[xfer.command] = 4;
	EQUAL(request(p, &xfer), 0);
	EQUAL(xfer.reply_len, 114);
	EQUAL(request(p, &xfer), 0);
	EQUAL(xfer.tries, 1);
}

static u64 time_to_give_up(struct plant *p)
{
	struct gaslink_xfer probe = {
		.address = 9, .flags = GASLINK_XFER_READ | GASLINK_XFER_ONCE, .preambles = 5,
	};

	EQUAL(line_exchange(&p->line, &probe), -ETIMEDOUT);

	return (p->line.now - p->line.link.sent_end) / NSEC_PER_MSEC;
}

/* RT1 is 302 ms. To that comes the FIFO's trigger or the longest reply, and 8 characters. */
TEST(time_out_is_no_longer_than_the_receiver_needs)
{
	static const int most_ms[RECEIVER_PROFILES] = {
		[RECEIVER_IDEAL] = 302, [RECEIVER_FTDI] = 302, [RECEIVER_PL011] = 302 + 220,
		[RECEIVER_OMAP] = 302 + 587, [RECEIVER_DMA] = 302 + 587,
	};
	struct plant *p = plant_with("xgardiq", "");

	run_samples(p, 3);
	WITHIN(time_to_give_up(p), 302, most_ms[uart->profile]);

	test_case("carrier detect shows at once that nothing has begun");
	gaslink_link_set_carrier_detect(&p->line.link, GL_CARRIER_AUTO);
	run_samples(p, 1);
	EQUAL(time_to_give_up(p), 302);
}

/* The link has learned a prompt receiver, as it may from a device that pauses in its frames. */
TEST(receiver_that_was_taken_for_prompt_is_found_out)
{
	struct plant *p = plant_with("xgardiq", "turnaround=256 gas=7");

	p->line.link.receiver.holds = 1;
	run_samples(p, 20);
	READS(p, "gas", 7 * PPM);
	WITHIN(COUNTERS(p).retries, 0, 2);
	EQUAL(p->at->registrations, 1);
}

TEST(xgardiq_flat_out)
{
	struct plant *p = plant_with("xgardiq", "turnaround=50");
	int before;

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	run(p, 30000);
	before = p->at->samples;
	run(p, 240000);
	printf("# %s: %.2f samples a second\n", uart->name, (p->at->samples - before) / 240.0);
	WITHIN(p->at->samples - before, 240 * (is_prompt() ? 1.9 : 1.7), 240 * 3);
}

static void half_offline(const char *model, int count)
{
	struct plant *p = plant_for(model);
	u64 working = 0;
	int i;

	for (i = 1; i <= count; i++) {
		gaslink_schedule_set_period(&plant_poll(p, model, i)->entry, 1, p->line.now);
		if (i <= count / 2)
			sim(p, "add %s@%d", model, i);
	}
	run(p, 200000);
	for (i = 0; i < count; i++)
		p->at[i].line_time = 0;
	run(p, 600000);

	for (i = 0; i < count / 2; i++)
		working += p->at[i].line_time;
	printf("# %s, %s: %.1f %% of the line\n", uart->name, model, working / 6e9);
	CHECK(working > GL_MS(540000));
}

TEST(working_instruments_keep_nine_tenths_of_the_line)
{
	half_offline("xgard-bright", 32);
	half_offline("xgardiq", 14);
}

static void gas_is_readable(struct plant *p)
{
	READS(p, "gas", 7 * PPM);
}

TEST(bursting_device_comes_up_without_carrier_detect)
{
	struct plant *p = plant_with("xgardiq", "burst=1 gas=7");
	long collisions;

	run(p, 60000);
	p->watch = gas_is_readable;
	collisions = strtol(sim(p, "get line collisions"), NULL, 0);
	run(p, 600000);
	EQUAL(strtol(sim(p, "get line collisions"), NULL, 0), collisions);
}

static bool (*true_carrier)(struct line *line);

static bool tied_high(struct line *line)
{
	return true;
}

static bool left_open(struct line *line)
{
	return false;
}

static bool inverted(struct line *line)
{
	return !true_carrier(line);
}

static bool off_for_ten_characters(struct line *line)
{
	return line->now - line->link.sent_end > 10 * line->link.char_time;
}

static struct plant *plant_with_dcd(enum gaslink_carrier_detect mode,
				    bool (*dcd)(struct line *line))
{
	struct plant *p = plant_for("xgardiq");

	true_carrier = p->line.carrier;
	p->line.carrier = dcd ?: true_carrier;
	p->line.link.carrier_detect = mode;
	plant_poll(p, "xgardiq", 0);
	sim(p, "add xgardiq gas=7 turnaround=256; set line strict=1");
	run(p, 30000);

	return p;
}

TEST(dcd_that_is_no_carrier_detect_is_ignored)
{
	bool (*const pins[])(struct line *line) = { tied_high, left_open, inverted };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(pins); i++) {
		struct plant *p = plant_with_dcd(GL_CARRIER_AUTO, pins[i]);

		test_case("pin %zu", i);
		READS(p, "gas", 7 * PPM);
		EQUAL(COUNTERS(p).retries, 0);
		CHECK(!gaslink_link_wants_carrier(&p->line.link));
	}
}

/* It comes on when a short reply ends, which is still in time for a reply to begin. */
TEST(dcd_that_is_not_off_between_frames_is_ignored)
{
	struct script *s = script_new(&dialect_hart);
	int i;

	LINK(s)->carrier_detect = GL_CARRIER_AUTO;
	s->queue.line.carrier = off_for_ten_characters;
	answer(s, "%s", dialect_hart.reply[0]);
	s->repeat = true;
	for (i = 0; i < 4; i++)
		read_back(s, &dialect_hart, 0);
	WITHIN(NOW(s) - s->turn[0].start, 0, GL_MS(2500));
}

TEST(dcd_that_follows_the_traffic_is_heeded_until_it_sticks)
{
	struct plant *p = plant_with_dcd(GL_CARRIER_AUTO, NULL);

	sim(p, "set line handheld=secondary handheld_interval=2300");
	run(p, 600000);
	SAME_TEXT(sim(p, "get line collisions"), "0");
	CHECK(!p->line.link.unsafe);

	sim(p, "set line handheld=off");
	p->line.carrier = tied_high;
	run(p, 30000);
	READS(p, "gas", 7 * PPM);
}

TEST(carrier_detect_whose_wire_breaks_is_given_up)
{
	enum gaslink_carrier_detect mode;

	for (mode = GL_CARRIER_ON; mode <= GL_CARRIER_AUTO; mode++) {
		struct plant *p = plant_with_dcd(mode, NULL);
		u64 timeouts;

		p->line.carrier = left_open;
		run(p, 30000);
		timeouts = COUNTERS(p).timeouts;
		run_samples(p, 20);
		READS(p, "gas", 7 * PPM);
		EQUAL(COUNTERS(p).timeouts, timeouts);
	}
}

/* Its requests, 1.5 s apart, get no reply and so pass no token. */
TEST(master_that_polls_an_absent_device_leaves_us_turns)
{
	struct script *s = script_new(&dialect_hart);
	u64 start = NOW(s);
	int i;

	for (i = 0; i < 40; i++) {
		NOW(s) = start + GL_MS(1500) * i;
		interject(s, "FF*5 { 82 20 FC 09 09 09 01 00 }");
	}
	NOW(s) = start;
	answer(s, "+20 %s", dialect_hart.reply[0]);
	s->repeat = true;
	for (i = 0; NOW(s) < start + GL_MS(55000);)
		i += !ask(s, &dialect_hart.read[0]);
	EQUAL(COUNTED(s, jams), 0);
	CHECK(i >= 10);
}

TEST(declared_carrier_detect_that_is_miswired_is_no_quiet_fault)
{
	struct plant *p = plant_with_dcd(GL_CARRIER_ON, tied_high);

	SAME_TEXT(conditions(p), " line_jammed ");
	EQUAL(COUNTERS(p).requests, 0);

	p = plant_with_dcd(GL_CARRIER_ON, left_open);
	READS(p, "gas", 7 * PPM);
	sim(p, "set line handheld=secondary");
	run(p, 60000);
	EQUAL(p->line.link.unsafe, !is_prompt());
}

/* As a program does that reads its tty only when it has a request. */
TEST(frames_of_unknown_age_give_no_token)
{
	struct script *s = script_new(&dialect_hart);
	u64 start;

	line_idle(&s->queue.line,
		  interject(s, "FF*5 { 86 20 FC 01 02 03 01 02 00 00 }") + GL_MS(80));
	gaslink_link_missed(LINK(s), NOW(s));
	start = NOW(s);
	ask(s, &dialect_hart.write);
	CHECK(s->turn[0].start - start >= GL_MS(302));
}

/* An FTDI gives the flag to its whole packet, which here ends with the reply. */
TEST_EACH(error_flag_within_a_reply_spoils_it)
{
	struct script *s = script_new(d);

	answer(s, "+3 %s", d->reply[1]);
	s->turn[0].bytes[s->turn[0].len - 2].bad = GASSIM_FRAMING_ERROR;
	s->turn[0].bytes[s->turn[0].len - 1].bad = GASSIM_FRAMING_ERROR;
	answer(s, "%s", d->reply[0]);
	read_back(s, d, 0);
}

/* The damage keeps the XOR right, and junk follows in the same packet. */
TEST(hart_parity_error_is_not_put_down_to_the_junk_after_it)
{
	int ms;

	for (ms = 0; ms < 16; ms++) {
		struct script *s = script_new(&dialect_hart);

		answer(s, "+%d %s ?00", ms, dialect_hart.reply[1]);
		s->turn[0].bytes[s->turn[0].len - 2].bad = GASSIM_PARITY_ERROR;
		answer(s, "%s", dialect_hart.reply[0]);
		read_back(s, &dialect_hart, 0);
	}
}

/* In seconds: the longest poll that takes the instrument offline, whichever tasks are due */
static double longest_failing_poll(const char *model, const char *keys)
{
	struct plant *p = plant_with(model, keys);
	u64 longest = 0;
	int i;

	for (i = 0; i < 12; i++) {
		run(p, 20000 + i * 1000);
		STATE(p, "ok");
		sim(p, "set $ mute=1");
		p->at->line_time = 0;
		while (!p->at->entry.failures)
			run(p, 1);
		longest = max_t(u64, longest, p->at->line_time);
		sim(p, "set $ mute=0");
	}

	return longest / 1e9;
}

/* The limits are those of Documentation/instruments/index.rst. */
TEST(time_outs_occupy_the_line_no_longer_than_documented)
{
	double modbus = longest_failing_poll("xgard-bright", "");
	double hart = longest_failing_poll("xgardiq", "config_changed=1");

	modbus = fmax(modbus, longest_failing_poll("ir700", ""));
	hart = fmax(hart, longest_failing_poll("ts4000h", "config_changed=1"));
	hart = fmax(hart, longest_failing_poll("hart", "config_changed=1"));
	printf("# %s: Modbus %.2f s, HART %.2f s\n", uart->name, modbus, hart);
	CHECK(modbus <= 2);
	CHECK(hart <= (is_prompt() ? 2.4 : uart->profile == RECEIVER_PL011 ? 3.5 : 7));
}
