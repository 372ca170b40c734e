// SPDX-License-Identifier: GPL-2.0-only
/* GASLINK_IOC_HOLD: no other request is interleaved, and no holder can stop the polling. */

#include "chardev.h"

#define SHORT_MS	200

FIXTURE(hold) {
	struct rig rig;
	int fd;
	int other;
};

FIXTURE_SETUP(hold)
{
	ASSERT_OK(rig_start(&self->rig, "ir700@1 gas=800"));
	ASSERT_OK(rig_play(&self->rig, "ir700@2"));
	self->fd = open_port(_metadata, &self->rig, O_RDWR);
	self->other = open_port(_metadata, &self->rig, O_RDWR);
}

FIXTURE_TEARDOWN(hold)
{
	rig_stop(&self->rig);
}

static int take_hold(int fd, uint32_t duration_ms)
{
	const struct gaslink_ioc_hold hold = { .duration_ms = duration_ms, .address = 1 };

	return try_ioctl(fd, GASLINK_IOC_HOLD, &hold);
}

static int release(int fd)
{
	return try_ioctl(fd, GASLINK_IOC_RELEASE, NULL);
}

static int ask(int fd, uint8_t address)
{
	struct gaslink_ioc_request request = model_request(address);

	return send_request(fd, &request);
}

static bool may_have_run_out(int64_t since)
{
	return now_ms() - since >= GASLINK_IOC_MAX_HOLD_MS;
}

/* A try proves nothing if the machine stalled for as long as a hold lasts. */
static bool try_sequence(HARNESS, FIXTURE_DATA(hold) * self)
{
	static struct call rival;
	struct rig *rig = &self->rig;
	int64_t since = now_ms();
	int mine = 0, heard;
	bool waited;

	ASSERT_OK(take_hold(self->fd, GASLINK_IOC_MAX_HOLD_MS));
	ASSERT_OK(rig_sim(rig, "set @1 requests=0"));
	rival.request = model_request(1);
	call_start(_metadata, &rival, self->other, GASLINK_IOC_REQUEST);

	/* The neighbour's polls show that time passes, and that it is not held. */
	for (int round = 1; round <= 3; round++) {
		ASSERT_OK(rig_sim(rig, "set @2 requests=0"));
		ASSERT_SOON(rig_get(rig, "@2 requests") >= 4);
		mine += !ask(self->fd, 1);
	}
	heard = (int)rig_get(rig, "@1 requests");
	waited = !rival.done;

	ASSERT_OK(release(self->fd));
	EXPECT_OK(call_result(_metadata, &rival));
	if (may_have_run_out(since))
		return false;

	EXPECT_EQ(3, mine);
	EXPECT_EQ(3, heard);
	EXPECT_TRUE(waited);
	return true;
}

CASE(hold, is_not_interleaved)
{
	struct iio held, neighbour;

	ASSERT_OK(iio_add(&held, &self->rig, "ir700", 1));
	ASSERT_OK(iio_add(&neighbour, &self->rig, "ir700", 2));
	ASSERT_SOON(try_sequence(_metadata, self));

	ASSERT_OK(rig_sim(&self->rig, "set @1 gas=900"));
	await_value(_metadata, &held, "gas", 0.09);
}

CASE(hold, runs_out)
{
	int64_t since = now_ms();

	ASSERT_OK(take_hold(self->fd, SHORT_MS));
	EXPECT_OK(ask(self->other, 1));
	EXPECT_LE(SHORT_MS, now_ms() - since);

	/* The holder must learn that its sequence was broken. */
	EXPECT_EQ(ETIME, ask(self->fd, 1));
	EXPECT_EQ(ETIME, ask(self->fd, 1));
	EXPECT_OK(ask(self->fd, 2));
	EXPECT_OK(release(self->fd));
	EXPECT_OK(ask(self->fd, 1));
}

/* Returns whether the old value was seen to be withheld before the hold ran out. */
static bool try_staleness(HARNESS, FIXTURE_DATA(hold) * self, const struct iio *iio)
{
	bool withheld;

	ASSERT_OK(rig_sim(&self->rig, "set @1 gas=800"));
	await_value(_metadata, iio, "gas", 0.08);
	ASSERT_OK(take_hold(self->fd, GASLINK_IOC_MAX_HOLD_MS));
	ASSERT_OK(rig_sim(&self->rig, "set @1 gas=900"));
	ASSERT_SOON(!iio_reads(iio, "gas", 0.08));
	withheld = iio_error(iio, "gas") == ETIMEDOUT;

	await_value(_metadata, iio, "gas", 0.09);
	ASSERT_OK(release(self->fd));

	return withheld;
}

/* A value is good for 3 s, which is less than the longest hold. */
CASE(hold, stuck_holder_neither_stops_polls_nor_keeps_a_value)
{
	struct iio iio;

	ASSERT_OK(iio_add(&iio, &self->rig, "ir700", 1));
	ASSERT_SOON(try_staleness(_metadata, self, &iio));
}

static bool try_close(HARNESS, FIXTURE_DATA(hold) * self)
{
	int fd = open_port(_metadata, &self->rig, O_RDWR);
	int64_t since = now_ms();

	ASSERT_OK(take_hold(fd, GASLINK_IOC_MAX_HOLD_MS));
	close(fd);
	ASSERT_OK(ask(self->other, 1));

	return !may_have_run_out(since);
}

CASE(hold, is_dropped_on_close)
{
	ASSERT_SOON(try_close(_metadata, self));
}

CASE(hold, waits_its_turn)
{
	static struct call second = { .hold = { .duration_ms = SHORT_MS, .address = 1 } };

	ASSERT_OK(take_hold(self->fd, GASLINK_IOC_MAX_HOLD_MS));
	call_block(_metadata, &second, self->other, GASLINK_IOC_HOLD);
	EXPECT_EQ(EINTR, call_interrupt(_metadata, &second, 0));

	/* The interrupted call has left no hold behind. */
	call_block(_metadata, &second, self->other, GASLINK_IOC_HOLD);
	ASSERT_OK(release(self->fd));
	EXPECT_OK(call_result(_metadata, &second));
}

CASE(hold, bad_holds_are_refused)
{
	static const struct gaslink_ioc_hold bad[] = {
		{ .duration_ms = 0 },
		{ .duration_ms = GASLINK_IOC_MAX_HOLD_MS + 1 },
		{ .duration_ms = UINT32_MAX },
		{ .duration_ms = 1, .padding[0] = 1 },
		{ .duration_ms = 1, .padding[2] = 1 },
		{ .duration_ms = 1, .reserved[0] = 1 },
		{ .duration_ms = 1, .reserved[1] = 1U << 31 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(EINVAL, try_ioctl(self->fd, GASLINK_IOC_HOLD, &bad[i]))
			TH_LOG("case %u", i);
	}

	/* So a hold cannot be renewed for ever. */
	ASSERT_OK(take_hold(self->fd, GASLINK_IOC_MAX_HOLD_MS));
	EXPECT_EQ(EALREADY, take_hold(self->fd, GASLINK_IOC_MAX_HOLD_MS));
}
