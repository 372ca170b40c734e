// SPDX-License-Identifier: BSD-2-Clause
/* Each model on each kind of bad line that gassim can play. */

#include "each-uart.h"
#include "specimen.h"

static void stays_well(struct plant *p)
{
	STATE(p, "ok");
}

/* These cost not even a retry. */
TEST_MODELS(quirky_line_is_as_good_as_any)
{
	static const char *const quirks[] = {
		"set line echo=on", "set line echo=lump", "set line lump=16", "set line lump=33",
		"set line spacing=12", "inject lead=00 always", "inject trail=00FF always",
		"inject garbage=FE always",
		"set line echo=on lump=33; inject lead=00 trail=00 always",
		/* HART only */
		"inject preambles=2 always", "inject false_start always",
		"set $ preambles=7 short_only=1 turnaround=20; restart $",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(quirks); i++) {
		struct plant *p = specimen_plant(s);
		u64 retries;

		if (i >= ARRAY_SIZE(quirks) - 3 && p->line.link.protocol != GL_PROTO_HART)
			break;

		test_case("%s", quirks[i]);
		sim(p, "set $ warmup_time=0; %s", quirks[i]);
		gaslink_meter_restart(&p->at->meter, p->line.now);
		run_samples(p, 2);
		retries = p->line.link.counters.retries;
		p->watch = stays_well;
		run_samples(p, 30);
		specimen_is_well(p, s);
		EQUAL(p->line.link.counters.retries, retries);
	}
}

/* Each request of a start and of some samples is hit in its turn. */
TEST_MODELS(one_mishap_never_shows_in_a_value)
{
	static const char *const mishaps[] = {
		"ignore", "drop", "late=350", "late=800", "cut_head=6", "cut_tail=2", "lose=-4",
		"flip=-3", "parity",
	};
	struct plant *p = specimen_plant(s);
	size_t i;
	int skip;

	for (i = 0; i < ARRAY_SIZE(mishaps); i++) {
		for (skip = 0; skip < 36; skip++) {
			test_case("%s after %d", mishaps[i], skip);
			gaslink_meter_restart(&p->at->meter, p->line.now);
			sim(p, "inject none; inject %s skip=%d", mishaps[i], skip);
			run_samples(p, 14);
			specimen_is_well(p, s);
		}
	}
	EQUAL(p->at->registrations, 1);
	CHECK(p->line.link.counters.retries > 100);
}

TEST_MODELS(jammed_line_is_named_as_the_cause)
{
	struct plant *p = specimen_plant(s);

	sim(p, "set line babble=1");
	run(p, 20000);
	SAME_TEXT(conditions(p), " line_jammed ");
	EQUAL(p->at->meter.error, -EPROTO);
	sim(p, "set line babble=0");
	run(p, 20000);
	specimen_is_well(p, s);
}

TEST_MODELS(wrong_speed_is_a_time_out)
{
	struct plant *p = specimen_plant(s);

	sim(p, "set line host_baud=4800");
	run(p, 20000);
	STATE(p, "offline");
	EQUAL(p->at->meter.error, -ETIMEDOUT);
}

TEST(busy_instrument_is_in_maintenance)
{
	const struct specimen *s;

	for (s = specimens; s < specimens + SPECIMENS; s++) {
		struct plant *p = specimen_plant(s);

		if (p->line.link.protocol == GL_PROTO_7911)
			continue;

		test_case("%s", s->model);
		sim(p, "inject busy count=3");
		run_samples(p, 1);
		specimen_is_well(p, s);
		sim(p, "inject busy always");
		run_samples(p, 2);
		STATE(p, "maintenance");
		REFUSES(p, s->label, EBUSY);
		sim(p, "inject none");
		run(p, 10000);
		specimen_is_well(p, s);
	}
}

static void share_with_gassim(bool secondary, bool burst)
{
	const struct specimen *s = &specimens[2];
	struct plant *p = specimen_plant(s);
	long asked, answered, collisions;

	test_case("secondary %d, burst %d", secondary, burst);
	p->line.link.secondary = secondary;
	/* A prompt receiver has to do without. */
	if (uart->profile != RECEIVER_IDEAL)
		p->line.link.carrier_detect = GL_CARRIER_ON;
	sim(p, "set $ burst=%d; set line handheld=%s handheld_interval=700", burst,
	    secondary ? "primary" : "secondary");
	run(p, 3600000);

	collisions = strtol(sim(p, "get line collisions"), NULL, 0);
	asked = strtol(sim(p, "get line handheld_requests"), NULL, 0);
	answered = strtol(sim(p, "get line handheld_replies"), NULL, 0);
	printf("# %d samples, at most %.1f s apart; the other master had %ld replies\n",
	       p->at->samples, p->at->longest_gap / 1e9, answered);
	EQUAL(collisions, 0);
	WITHIN(answered, max_t(long, 1500, asked - 1), asked);
	/* An i.MX hands our reply over only after the burst and the exchange that follow it. */
	WITHIN(p->at->samples, burst && uart->profile == RECEIVER_DMA ? 600 : 1200, 3602);
	specimen_is_well(p, s);
}

TEST(hour_with_the_handheld_and_bursts_of_gassim)
{
	int variant;

	for (variant = 0; variant < 4; variant++)
		share_with_gassim(variant & 1, variant & 2);
}
