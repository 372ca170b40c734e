// SPDX-License-Identifier: GPL-2.0-only
/* GASLINK_IOC_SAMPLE: what a query waits for, what it costs the line, and how it ends. */

#include "sample.h"

#define READERS		16
#define SHORT_MS	300

/* An XgardIQ at address 1, which is polled only when a test asks. */
FIXTURE(query) {
	struct rig rig;
	struct iio iio;
	int writer;
	int reader;
};

static struct gaslink_ioc_sample sample;

FIXTURE_SETUP(query)
{
	ASSERT_OK(rig_start(&self->rig, "xgardiq@1 gas=5"));
	ASSERT_OK(iio_add(&self->iio, &self->rig, "xgardiq", 1));
	self->writer = open_port(_metadata, &self->rig, O_RDWR);
	self->reader = open_port(_metadata, &self->rig, O_RDONLY);
	stop_polling(_metadata, self->writer, &self->iio, 1);
}

FIXTURE_TEARDOWN(query)
{
	rig_stop(&self->rig);
}

static int take_hold(int fd)
{
	const struct gaslink_ioc_hold hold = { GASLINK_IOC_MAX_HOLD_MS, 1 };

	return try_ioctl(fd, GASLINK_IOC_HOLD, &hold);
}

/* Blocks polls for 30 s, with a request that gets no reply. */
static void occupy_line(HARNESS, FIXTURE_DATA(query) * self)
{
	static struct call call;
	double requests = rig_counter(&self->rig, "requests");

	call.request = hart_identify();
	call.request.address = 9;
	call_start(_metadata, &call, self->writer, GASLINK_IOC_REQUEST);
	ASSERT_SOON(rig_counter(&self->rig, "requests") > requests);
}

static void block_query(HARNESS, struct call *call, int fd)
{
	call->query = make_query(&call->sample, 1, GASLINK_IOC_NOW, PATIENCE_MS);
	call_block(_metadata, call, fd, GASLINK_IOC_SAMPLE);
}

CASE(query, the_newest_sends_nothing)
{
	static struct call calls[READERS];
	double requests = rig_counter(&self->rig, "requests");

	ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=8"));
	for (int i = 0; i < READERS; i++) {
		calls[i].query = make_query(&calls[i].sample, 1, 0, PATIENCE_MS);
		call_start(_metadata, &calls[i], open_port(_metadata, &self->rig, O_RDONLY),
			   GASLINK_IOC_SAMPLE);
	}
	for (int i = 0; i < READERS; i++) {
		EXPECT_OK(call_result(_metadata, &calls[i]));
		EXPECT_EQ(5 * PPM, calls[i].sample.channels[0].raw);
	}

	/* A time before the current sample causes no poll either. */
	EXPECT_OK(get_after(self->writer, 1, &sample, calls[0].sample.taken_ns, PATIENCE_MS));
	EXPECT_EQ(requests, rig_counter(&self->rig, "requests"));
}

CASE(query, brings_a_slow_poll_forward)
{
	ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=6"));
	get_online(_metadata, self->reader, 1, &sample);
	EXPECT_EQ(6 * PPM, sample.channels[0].raw);
	EXPECT_EQ(SLOWEST_NS, sample.period_ns);

	/* An event loop asks without waiting, and looks again later. */
	ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=7"));
	get_after(self->reader, 1, &sample, GASLINK_IOC_NOW, 0);
	ASSERT_SOON(!get_newest(self->reader, 1, &sample) && sample.channels[0].raw == 7 * PPM);
}

/* With late replies and no pause between polls, one is nearly always under way. */
CASE(query, a_poll_under_way_does_not_count)
{
	ASSERT_OK(rig_sim(&self->rig, "inject late=80 always"));
	ASSERT_OK(attr_write(self->iio.dir, "sampling_frequency", "1000"));

	for (int gas = 1; gas <= 8; gas++) {
		ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=%d", gas));
		get_online(_metadata, self->reader, 1, &sample);
		EXPECT_EQ(gas * PPM, sample.channels[0].raw);
	}
}

/* HART's response code 8 comes with the value from before. */
CASE(query, a_value_that_was_not_updated_does_not_count)
{
	int64_t moment;
	int error;

	ASSERT_OK(rig_sim(&self->rig, "inject code=8 always command=3"));
	ASSERT_OK(get_newest(self->writer, 1, &sample));
	moment = now_ns();
	for (uint32_t polls = sample.polls; sample.polls < polls + 2;) {
		error = get_after(self->writer, 1, &sample, moment, SHORT_MS);
		ASSERT_TRUE(error == ETIMEDOUT || (!error && sample.channels[0].error));
		ASSERT_GT(RIG_PATIENCE_MS, now_ms() - moment / 1000000);
	}

	ASSERT_OK(rig_sim(&self->rig, "inject none"));
	EXPECT_OK(get_after(self->writer, 1, &sample, moment, PATIENCE_MS));
}

static const struct gaslink_ioc_channel *find_channel(const char *label)
{
	for (unsigned int i = 0; i < sample.num_channels; i++)
		if (!strcmp(sample.channels[i].label, label))
			return &sample.channels[i];

	return NULL;
}

/* At one poll a second, the temperatures are read in every fifth. */
CASE(query, reads_slow_channels_for_a_writer)
{
	struct gaslink_ioc_query query = make_query(&sample, 1, GASLINK_IOC_NOW, PATIENCE_MS);

	query.channels = ~0U;
	EXPECT_EQ(EBADF, try_ioctl(self->reader, GASLINK_IOC_SAMPLE, &query));
	ASSERT_OK(attr_write(self->iio.dir, "sampling_frequency", "1"));

	for (int degrees = 31; degrees <= 33; degrees++) {
		int64_t since = now_ms();
		uint32_t polls;

		ASSERT_OK(get_newest(self->writer, 1, &sample));
		polls = sample.polls;
		ASSERT_OK(rig_sim(&self->rig, "set xgardiq sensor_temp=%d", degrees));
		ASSERT_SOON(!try_ioctl(self->writer, GASLINK_IOC_SAMPLE, &query) &&
			    sample.state == GASLINK_IOC_STATE_OK);
		ASSERT_NE(NULL, find_channel("sensor_temp"));
		EXPECT_EQ(degrees * 1000, find_channel("sensor_temp")->raw);
		EXPECT_EQ(4, find_channel("sensor_temp")->index);

		/* Besides the regular polls: the one asked for, and one that was under way. */
		EXPECT_GE(3 + (now_ms() - since) / 1000, sample.polls - polls);
	}
}

/* Asks without pause until there have been @count more polls. Returns how long that took. */
static int64_t pester(HARNESS, int fd, uint32_t count)
{
	int64_t since = now_ms();
	uint32_t polls;

	ASSERT_OK(get_newest(fd, 1, &sample));
	for (polls = sample.polls; sample.polls - polls < count; usleep(1000)) {
		int error = get_after(fd, 1, &sample, GASLINK_IOC_NOW, 0);

		ASSERT_TRUE(!error || error == ETIMEDOUT);
		ASSERT_GT(RIG_PATIENCE_MS, now_ms() - since);
	}

	return now_ms() - since;
}

CASE(query, a_reader_cannot_flood_the_line)
{
	/*
	 * A reader cannot prolong a writer's fast polling. The first two polls may
	 * be the writer's.
	 */
	get_after(self->writer, 1, &sample, GASLINK_IOC_NOW, 0);
	EXPECT_LE(2 * GASLINK_IOC_MIN_POLL_GAP_MS, pester(_metadata, self->reader, 4));
}

CASE(query, offline_ends_the_wait_and_is_not_probed_early)
{
	ASSERT_OK(rig_sim(&self->rig, "set xgardiq mute=1"));
	ASSERT_OK(get_fresh(self->writer, 1, &sample));
	EXPECT_EQ(GASLINK_IOC_STATE_OFFLINE, sample.state);
	EXPECT_STREQ("no_response", sample.conditions);
	EXPECT_EQ(ETIMEDOUT, sample.channels[0].error);

	/* Probes come 1 and then 2 s apart. */
	EXPECT_LE(2000, pester(_metadata, self->writer, 2));
}

/* A try proves nothing if it takes as long as a hold lasts, as it may on a stalled machine. */
static bool try_under_hold(HARNESS, FIXTURE_DATA(query) * self)
{
	int64_t since = now_ms();
	int before, own, after;
	uint32_t polls;

	ASSERT_OK(take_hold(self->writer));
	before = get_after(self->reader, 1, &sample, GASLINK_IOC_NOW, SHORT_MS);
	own = get_fresh(self->writer, 1, &sample);
	/* One more poll may have begun before that call returned. */
	polls = sample.polls + 1;
	after = get_after(self->reader, 1, &sample, GASLINK_IOC_NOW, 2 * SHORT_MS);
	ASSERT_OK(try_ioctl(self->writer, GASLINK_IOC_RELEASE, NULL));
	if (now_ms() - since >= GASLINK_IOC_MAX_HOLD_MS)
		return false;

	EXPECT_EQ(ETIMEDOUT, before);
	EXPECT_OK(own);
	EXPECT_EQ(ETIMEDOUT, after);
	EXPECT_GE(polls, sample.polls);
	return true;
}

CASE(query, passes_its_own_hold_and_no_other)
{
	ASSERT_OK(attr_write(self->iio.dir, "sampling_frequency", "10"));
	ASSERT_SOON(try_under_hold(_metadata, self));
}

CASE(query, waits_together_and_shares_the_poll)
{
	static struct call calls[READERS];

	ASSERT_OK(take_hold(self->writer));
	ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=8"));
	ASSERT_OK(get_newest(self->reader, 1, &sample));
	for (int i = 0; i < READERS; i++) {
		calls[i].query = make_query(&calls[i].sample, 1, sample.judged_ns, PATIENCE_MS);
		call_start(_metadata, &calls[i], self->reader, GASLINK_IOC_SAMPLE);
	}
	for (int i = 0; i < READERS; i++)
		ASSERT_SOON(calls[i].done || call_sleeps(&calls[i]));

	ASSERT_OK(try_ioctl(self->writer, GASLINK_IOC_RELEASE, NULL));
	for (int i = 0; i < READERS; i++) {
		EXPECT_OK(call_result(_metadata, &calls[i]));
		EXPECT_EQ(sample.polls + 1, calls[i].sample.polls);
	}
}

CASE(query, ends_with_a_signal_or_the_instrument)
{
	static struct call call;

	occupy_line(_metadata, self);
	block_query(_metadata, &call, self->reader);
	EXPECT_EQ(EINTR, call_interrupt(_metadata, &call, SA_RESTART));

	block_query(_metadata, &call, self->reader);
	ASSERT_OK(attr_write(self->rig.dir, "delete_device", "1"));
	EXPECT_EQ(ENXIO, call_result(_metadata, &call));
	EXPECT_EQ(ENXIO, get_newest(self->reader, 1, &sample));
}

CASE(query, ends_with_the_port)
{
	static struct call call;

	occupy_line(_metadata, self);
	block_query(_metadata, &call, self->reader);
	rig_hang_up(&self->rig);
	EXPECT_EQ(ENODEV, call_result(_metadata, &call));
}

CASE(query, judges_at_the_moment_of_the_call)
{
	const struct gaslink_ioc_channel *gas = &sample.channels[0];

	ASSERT_OK(attr_write(self->iio.dir, "sampling_frequency", "1"));
	get_online(_metadata, self->writer, 1, &sample);
	occupy_line(_metadata, self);

	/* A value lasts 3 s, and the state one more. */
	do {
		uint64_t age;

		usleep(50000);
		ASSERT_OK(get_newest(self->reader, 1, &sample));
		age = sample.judged_ns - sample.time_ns;
		if (sample.period_ns != 1000000000 || has_word(sample.conditions, "no_response"))
			SKIP(return, "the machine stalled");
		ASSERT_EQ(age > 3000000000 ? ETIMEDOUT : 0, gas->error);
		ASSERT_EQ(age >= 4000000000, sample.state == GASLINK_IOC_STATE_OFFLINE);
	} while (sample.state != GASLINK_IOC_STATE_OFFLINE);

	EXPECT_STREQ("stale", sample.conditions);
	EXPECT_STREQ("stale", attr_text(self->iio.dir, "error_status"));
}

CASE(query, tells_of_an_instrument_that_is_not_identified)
{
	ASSERT_OK(rig_play(&self->rig, "ts4000h@2"));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", "xgardiq 2"));
	ASSERT_SOON(!get_after(self->reader, 2, &sample, 1, PATIENCE_MS) &&
		    has_word(sample.conditions, "wrong_instrument"));
	EXPECT_NE(0, sample.time_ns);

	occupy_line(_metadata, self);
	ASSERT_OK(attr_write(self->rig.dir, "new_device", "ts4000h 3 label=cellar"));
	ASSERT_OK(get_newest(self->reader, 3, &sample));
	expect_clean(_metadata, &sample);
	EXPECT_EQ(GASLINK_IOC_STATE_OFFLINE, sample.state);
	EXPECT_EQ(0, sample.flags);
	EXPECT_EQ(0, sample.num_channels);
	EXPECT_EQ(0, sample.time_ns);
	EXPECT_STREQ("ts4000h", sample.model);
	EXPECT_STREQ("cellar", sample.label);
}

CASE(query, needs_no_iio_driver)
{
	ASSERT_OK(attr_write("/sys/bus/gaslink/drivers/gaslink-iio", "unbind",
			     text("%s-1", self->rig.name)));
	ASSERT_OK(rig_sim(&self->rig, "set xgardiq gas=25"));
	get_online(_metadata, self->writer, 1, &sample);
	EXPECT_EQ(25 * PPM, sample.channels[0].raw);
	EXPECT_EQ(1, sample.alarms);
	EXPECT_EQ(ENODEV, iio_find(&self->iio, &self->rig, 1));
}

CASE(query, refuses_bad_input)
{
	const struct gaslink_ioc_query good = make_query(&sample, 1, 0, 0);
	struct gaslink_ioc_query bad[] = { good, good, good, good };

	bad[0].after_ns = time(NULL) * 1000000000ULL;
	bad[1].timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS + 1;
	bad[2].padding[2] = 1;
	bad[3].reserved[2] = 1;
	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, try_ioctl(self->reader, GASLINK_IOC_SAMPLE, &bad[i]));

	bad[0] = good;
	bad[0].sample = 0;
	EXPECT_EQ(EFAULT, try_ioctl(self->reader, GASLINK_IOC_SAMPLE, &bad[0]));
	EXPECT_EQ(EFAULT, try_ioctl(self->reader, GASLINK_IOC_SAMPLE, NULL));
	EXPECT_EQ(ENXIO, get_fresh(self->reader, 2, &sample));
}

CASE(query, from_a_32_bit_program)
{
	int64_t before = now_ns();
	FILE *output;

	if (!exists(beside_program("caller32")))
		SKIP(return, "the 32-bit caller is built only for x86-64");

	output = popen(text("exec %s <&%d", beside_program("caller32"), self->reader), "r");
	ASSERT_NE(NULL, output);
	/* One from the ioctl, and one from read(). */
	for (int i = 0; i < 2; i++) {
		ASSERT_EQ(1, fread(&sample, sizeof(sample), 1, output));
		expect_clean(_metadata, &sample);
		EXPECT_TRUE(before < sample.taken_ns && sample.taken_ns < now_ns());
		EXPECT_STREQ("xgardiq", sample.model);
		EXPECT_STREQ("supply", sample.channels[3].label);
		EXPECT_TRUE(sample.channels[0].raw == 5 * PPM || sample.channels[0].error);
	}
	EXPECT_EQ(EOF, getc(output));
	EXPECT_OK(pclose(output));
}
