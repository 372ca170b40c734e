// SPDX-License-Identifier: GPL-2.0-only
/* Samples through the character device, in the cases that user space cannot arrange or see. */

#include <kunit/test.h>
#include <linux/fs.h>
#include <linux/uaccess.h>

#include "fake.h"
#include "port.h"

/**
 * struct reader - a file with read access, and an Xgard Bright at address 1
 * @test: whose it is
 * @inst: the instrument
 * @file: the file
 * @user: room for an ioctl's argument
 * @user_sample: and for a sample
 * @sample: the last that was fetched
 */
struct reader {
	struct kunit *test;
	struct gaslink_instrument *inst;
	struct file *file;
	void __user *user;
	void __user *user_sample;
	struct gaslink_ioc_sample sample;
};

static struct reader *start_reader(struct kunit *test)
{
	struct reader *reader = kunit_kzalloc(test, sizeof(*reader), GFP_KERNEL);
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);

	KUNIT_ASSERT_NOT_NULL(test, reader);
	reader->test = test;
	reader->inst = to_gaslink_instrument(gdev);
	reader->file = fake_open(test, fake->dev, O_RDONLY | O_NONBLOCK);
	reader->user = fake_user_memory(test, PAGE_SIZE + sizeof(reader->sample));
	reader->user_sample = reader->user + PAGE_SIZE;
	FAKE_WAIT(test, fake_state(gdev) == GL_OK);

	return reader;
}

static long fetch(struct reader *reader, long ret)
{
	return copy_from_user(&reader->sample, reader->user_sample, sizeof(reader->sample)) ?
	       -EFAULT : ret;
}

static long call(struct reader *reader, unsigned int cmd, const void *arg)
{
	if (copy_to_user(reader->user, arg, _IOC_SIZE(cmd)))
		return -EFAULT;

	return reader->file->f_op->unlocked_ioctl(reader->file, cmd, (long)reader->user);
}

static long query(struct reader *reader, u64 after, u32 timeout_ms)
{
	const struct gaslink_ioc_query query = {
		.sample = (unsigned long)reader->user_sample,
		.after_ns = after,
		.timeout_ms = timeout_ms,
		.address = 1,
	};

	return fetch(reader, call(reader, GASLINK_IOC_SAMPLE, &query));
}

static void watch(struct reader *reader)
{
	const struct gaslink_ioc_watch watch = { .address = 1 };

	KUNIT_ASSERT_EQ(reader->test, call(reader, GASLINK_IOC_WATCH, &watch), 0);
}

static bool take(struct reader *reader)
{
	struct file *file = reader->file;

	return fetch(reader, file->f_op->read(file, reader->user_sample, sizeof(reader->sample),
					      NULL)) > 0;
}

/* Otherwise the sample would run out long before the next, and the instrument be offline. */
static void polls_again_if_slowed_during_a_poll(struct kunit *test)
{
	struct reader *reader = start_reader(test);
	struct fake *fake = test->priv;
	unsigned long end = jiffies + FAKE_PATIENCE;

	/* The poll stops at its first write. */
	scoped_guard(mutex, &fake->lock) {
		while (!READ_ONCE(fake->port->polled) && time_before(jiffies, end))
			fsleep(USEC_PER_MSEC);
		gaslink_device_set_period(&reader->inst->gdev, GASLINK_MAX_PERIOD);
	}

	FAKE_WAIT(test, !query(reader, 0, 0) && reader->sample.period_ns == GASLINK_MAX_PERIOD);
}

static void gives_nothing_from_before_a_suspend(struct kunit *test)
{
	struct reader *reader = start_reader(test);
	const struct gaslink_ioc_sample *sample = &reader->sample;
	struct fake *fake = test->priv;
	u64 asleep;

	watch(reader);
	fake_suspend(fake);
	asleep = ktime_get_boottime_ns();
	while (take(reader))
		continue;
	KUNIT_EXPECT_EQ(test, sample->state, GASLINK_IOC_STATE_OFFLINE);
	KUNIT_EXPECT_STREQ(test, sample->conditions, "stale");
	KUNIT_EXPECT_EQ(test, query(reader, asleep, 50), -ETIMEDOUT);
	KUNIT_EXPECT_EQ(test, sample->channels[0].error, ETIMEDOUT);

	fake_resume(fake);
	KUNIT_EXPECT_EQ(test, query(reader, asleep, GASLINK_IOC_MAX_TIMEOUT_MS), 0);
	KUNIT_EXPECT_GE(test, sample->taken_ns, asleep);
	FAKE_WAIT(test, take(reader) && sample->state == GASLINK_IOC_STATE_OK);
	KUNIT_EXPECT_EQ(test, sample->channels[0].raw, 10000000);
}

static void has_a_timer_only_while_a_watch_needs_one(struct kunit *test)
{
	struct reader *reader = start_reader(test);
	struct delayed_work *expiry = &reader->inst->latest.expiry;
	struct fake *fake = test->priv;
	unsigned long first;

	KUNIT_EXPECT_EQ(test, query(reader, GASLINK_IOC_NOW, GASLINK_IOC_MAX_TIMEOUT_MS), 0);
	KUNIT_EXPECT_FALSE(test, delayed_work_pending(expiry));

	/* Each poll postpones the timer before it can fire. */
	watch(reader);
	FAKE_WAIT(test, delayed_work_pending(expiry));
	first = READ_ONCE(expiry->timer.expires);
	KUNIT_EXPECT_EQ(test, query(reader, GASLINK_IOC_NOW, GASLINK_IOC_MAX_TIMEOUT_MS), 0);
	KUNIT_EXPECT_TRUE(test, time_after(READ_ONCE(expiry->timer.expires), first));

	WRITE_ONCE(fake->mute, true);
	FAKE_WAIT(test, !query(reader, 0, 0) && reader->sample.state == GASLINK_IOC_STATE_OFFLINE);
	FAKE_WAIT(test, !delayed_work_pending(expiry));
}

/* A value that waits in the queue must keep the unit that it was measured in. */
static void keeps_each_change_with_its_own_layout(struct kunit *test)
{
	struct reader *reader = start_reader(test);
	const struct gaslink_ioc_channel *gas = &reader->sample.channels[0];
	struct fake *fake = test->priv;

	watch(reader);
	fake_suspend(fake);
	fake->unit = "ppm";
	fake_resume(fake);
	FAKE_WAIT(test, !query(reader, 0, 0) && !gas->error && !strcmp(gas->label, "gas"));

	KUNIT_ASSERT_TRUE(test, take(reader));
	KUNIT_EXPECT_STREQ(test, gas->unit, "%LEL");
	do {
		bool lel = !strcmp(gas->unit, "%LEL");

		KUNIT_EXPECT_STREQ(test, gas->label, lel ? "gas_lel" : "gas");
		KUNIT_EXPECT_TRUE(test, gas->error || gas->raw == (lel ? 10000000 : 10000));
	} while (take(reader));
	KUNIT_EXPECT_STREQ(test, gas->display_unit, "ppm");
}

static struct kunit_case sample_cases[] = {
	KUNIT_CASE_SLOW(polls_again_if_slowed_during_a_poll),
	KUNIT_CASE_SLOW(gives_nothing_from_before_a_suspend),
	KUNIT_CASE_SLOW(has_a_timer_only_while_a_watch_needs_one),
	KUNIT_CASE_SLOW(keeps_each_change_with_its_own_layout),
	{}
};

static struct kunit_suite sample_suite = {
	.name = "gaslink-sample",
	.init = fake_init,
	.test_cases = sample_cases,
};

kunit_test_suite(sample_suite);
