// SPDX-License-Identifier: BSD-2-Clause
/* Refusal of a request that the gas does not need, or silence on it, costs only what it brings. */

#include "specimen.h"

/* In the order of the specimens */
static const char *const optional[SPECIMENS][12] = {
	{ "command=1", "command=3", "command=33", "command=48", "command=131", "command=132",
	  "command=133", "command=138", "command=156" },
	{ "command=164", "command=165" },
	{ "command=2", "command=3", "command=9", "command=48" },
	{ "command=0x31", "command=0x32", "command=0x34", "command=0x3d", "command=0x3e",
	  "command=0x4b" },
	{ "register=2", "register=3", "register=199", "register=399", "register=400",
	  "register=1003", "register=1004", "register=1006" },
	{ "register=0x00", "register=0x05", "register=0x0e", "register=0x18", "register=0x19",
	  "register=0x54", "register=0x8d" },
};

static struct {
	u64 looks, served;
} reader;

static void count_served(struct plant *p)
{
	double value;

	reader.looks++;
	reader.served += !read_channel(p->at, 0, &value);
}

static void do_without(const struct specimen *s, const char *request, bool silent, bool at_start)
{
	const char *refusal = gaslink_model_find(s->model)->protocol == GL_PROTO_HART ? "code=64" :
											"code=2";
	char keys[64], faults[64];
	struct plant *p;

	snprintf(keys, sizeof(keys), "%s=%g", s->gas, s->low);
	snprintf(faults, sizeof(faults), "%s %s", silent ? "ignore" : refusal, request);
	test_case("%s%s", faults, at_start ? " from the start" : "");
	p = plant_lacking(s->model, keys, at_start ? faults : NULL);
	specimen_is_well(p, s);
	guard(p, s->low * s->unit);
	if (!at_start) {
		sim(p, "inject %s always", faults);
		gaslink_schedule_set_period(&p->at->entry, GL_MS(400), p->line.now);
		run(p, 60000);
	}

	memset(&reader, 0, sizeof(reader));
	p->watch = count_served;
	run(p, 120000);
	EQUAL(reader.served, reader.looks);
	specimen_is_well(p, s);
}

TEST_MODELS(optional_request_costs_no_gas)
{
	const char *const *request;
	int how;

	for (request = optional[s - specimens]; *request; request++)
		for (how = 0; how < 4; how++)
			do_without(s, *request, how & 1, how & 2);
}

TEST(optional_request_that_is_silent_is_sent_ever_more_seldom)
{
	struct plant *p = plant_lacking("hart", "status.0=1", "ignore command=48");

	run(p, 600000);
	WITHIN(p->line.link.counters.timeouts, 5, 9);

	test_case("a slow one");
	p = plant_lacking("7911", "", "ignore command=0x32");
	p->at->meter.wanted = BIT(6);
	run(p, 600000);
	WITHIN(p->line.link.counters.timeouts, 4, 8);
	REFUSES(p, "cell_temp", ETIMEDOUT);
}

TEST(optional_request_is_taken_up_again)
{
	struct plant *p = plant_lacking("hart", "sv_status=0", "ignore command=9");

	CHECK(!has_condition(p, "sv_bad"));
	sim(p, "inject none");
	run(p, 30000);
	CHECK(has_condition(p, "sv_bad"));

	test_case("one that was refused");
	p = plant_lacking("xgardiq", "supply=23", "code=16 command=3");
	REFUSES(p, "supply", EIO);
	sim(p, "inject none");
	run(p, 15000);
	READS(p, "supply", 23000);
}

TEST(optional_status_is_not_given_up_for_one_outage)
{
	struct plant *p = plant_with("hart", "pv=5");

	guard(p, 5000);
	sim(p, "set $ pv=0 pv_status=0; inject ignore command=9 count=8");
	run(p, 30000);
	STATE(p, "fault");
}

TEST(optional_silence_leaves_the_value_fresh)
{
	struct plant *p = plant_lacking("hart", "status.0=1", "ignore command=48");

	while (p->line.link.counters.timeouts < 5)
		run_samples(p, 1);
	WITHIN(p->line.now - p->at->meter.sample.value[0].time, 0, GL_MS(100));
}

TEST(hart_loop_current_comes_by_command_2_or_3)
{
	struct plant *p = plant_lacking("hart", "revision=5 pv=0", "code=64 command=3");

	READS(p, "loop_current", 4);
	READS(plant_lacking("hart", "pv=0", "code=64 command=3"), "loop_current", 4);
	READS(plant_lacking("hart", "pv=0", "code=64 command=2"), "loop_current", 4);
}

TEST(xgardiq_status_comes_by_command_156_if_not_by_48)
{
	struct plant *p = plant_lacking("xgardiq", "gas=45", "length=6 command=48");

	ALARMS(p, 3);
	change(p, "status.15=1");
	STATE(p, "fault");

	test_case("a malfunction that it does not explain");
	change(p, "status.15=0 gas=0 device_status=0x80");
	STATE(p, "fault");

	test_case("48 is there, but restricted");
	STATE(plant_lacking("xgardiq", "", "code=16 command=48"), "fault");
}

TEST(ts4000h_oxygen_needs_its_set_up)
{
	REFUSES(plant_lacking("ts4000h", "sensor=1 gas=21", "code=64 command=165"), "gas", EIO);
}

TEST(bench_without_4b_still_shows_its_status)
{
	struct plant *p = plant_lacking("7911", "hexane=50", "code=1 command=0x4b");

	guard(p, 50 * PPM);
	change(p, "operating0=0x40");
	REFUSES(p, "o2", EIO);
	change(p, "warmup=inf");
	REFUSES(p, "hexane", EAGAIN);
	change(p, "warmup=0");

	test_case("a warm-up that ends between gas and status");
	gaslink_schedule_set_period(&p->at->entry, 11 * NSEC_PER_SEC, p->line.now);
	run_samples(p, 2);
	sim(p, "set $ warmup=inf; on $ requests.0x31 set $ warmup=0");
	run_samples(p, 2);
	READS(p, "hexane", 50 * PPM);
}

TEST(bench_that_refuses_its_id_is_read)
{
	READS(plant_lacking("7911", "co2=14", "code=1 command=0x48"), "co2", 14);
}

TEST(bright_without_its_supply_is_known_by_its_name)
{
	struct plant *p = plant_lacking("xgard-bright", "gas=5", "code=2 register=1002");

	READS(p, "gas_lel", 5);
	READS(plant_lacking("xgard-bright", "gas=5", "ignore register=1002"), "gas_lel", 5);
	change(p, "mute=1");
	change(p, "mute=0 name=Other");
	SAME_TEXT(conditions(p), " wrong_instrument ");
}

static void refuse_range(struct gaslink_xfer *xfer)
{
	if (get_unaligned_be16(xfer->data) == 201)
		xfer->code = 2;
}

TEST(bright_without_its_range_tells_a_fault_by_the_current)
{
	struct plant *p = plant_with("xgard-bright", "gas=-1");

	p->tamper = refuse_range;
	run(p, 130000);
	READS(p, "gas_lel", -1);
	guard(p, -1);
	change(p, "fault=1");
	CHECK(has_condition(p, "output_at_fault_level"));
}

TEST(ir700_without_ppm_is_read_by_its_percent)
{
	READS(plant_lacking("ir700", "gas=2000", "code=2 register=0x13"), "gas", 2000 * PPM);
	REFUSES(plant_lacking("ir700", "gas=2000", "code=4 register=0x13"), "gas", EIO);
}
