// SPDX-License-Identifier: GPL-2.0-only
/* The queue of requests, through the 7911's output lines and the character device. */

#include <kunit/test.h>
#include <linux/fs.h>
#include <linux/uaccess.h>
#include <linux/workqueue.h>
#include <uapi/linux/gaslink.h>

#include "fake.h"

#define SET_OUTPUTS	0x41
#define GET_OUTPUTS	0x46
#define LINES		8

/**
 * struct switcher - switches one line on from a thread of its own
 * @work: does it
 * @gdev: the bench
 * @line: a bit for the line
 * @result: of doing it
 */
struct switcher {
	struct work_struct work;
	struct gaslink_device *gdev;
	u8 line;
	int result;
};

static void switch_on(struct work_struct *work)
{
	struct switcher *switcher = container_of(work, struct switcher, work);

	switcher->result = gaslink_device_set_outputs(switcher->gdev, switcher->line, U8_MAX);
}

KUNIT_DEFINE_ACTION_WRAPPER(finish_work, flush_work, struct work_struct *);

static struct switcher *start_switcher(struct kunit *test, struct gaslink_device *gdev, u8 line)
{
	struct switcher *switcher = kunit_kzalloc(test, sizeof(*switcher), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, switcher);
	switcher->gdev = gdev;
	switcher->line = line;
	INIT_WORK(&switcher->work, switch_on);
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, finish_work, &switcher->work), 0);
	queue_work(system_unbound_wq, &switcher->work);

	return switcher;
}

static int finish_switcher(struct switcher *switcher)
{
	flush_work(&switcher->work);

	return switcher->result;
}

static void changes_only_the_lines_asked_for(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, "7911", 0);

	fake->outputs = 0xa5;
	KUNIT_EXPECT_EQ(test, gaslink_device_get_outputs(gdev), 0xa5);
	KUNIT_EXPECT_EQ(test, gaslink_device_set_outputs(gdev, 0x03, 0x52), 0);
	KUNIT_EXPECT_EQ(test, fake->outputs, 0xa6);

	KUNIT_EXPECT_EQ(test, gaslink_device_set_outputs(gdev, 0x03, 0x02), 0);
	KUNIT_EXPECT_EQ(test, fake->by_command[SET_OUTPUTS], 1);
}

static void loses_no_change_among_eight_users(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, "7911", 0);
	struct switcher *switchers[LINES];
	int i;

	/* Slow writes, so that they do meet. */
	fake->room = 1;
	for (i = 0; i < LINES; i++)
		switchers[i] = start_switcher(test, gdev, BIT(i));
	for (i = 0; i < LINES; i++)
		KUNIT_EXPECT_EQ(test, finish_switcher(switchers[i]), 0);
	KUNIT_EXPECT_EQ(test, fake->outputs, 0xff);
}

static void never_repeats_a_write(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->mute_command = SET_OUTPUTS;
	KUNIT_EXPECT_EQ(test, gaslink_device_set_outputs(fake_add(fake, "7911", 0), 1, 1),
			-ETIMEDOUT);
	KUNIT_EXPECT_EQ(test, fake->by_command[SET_OUTPUTS], 1);
}

static void hang_up(struct fake *fake)
{
	gaslink_port_hang_up(fake->port);
}

static void delete_bench(struct fake *fake)
{
	KUNIT_EXPECT_EQ(fake->test, fake_store(fake->test, fake->dev, "delete_device", "7911"), 0);
}

static const struct ending {
	const char *name;
	void (*run)(struct fake *fake);
	int error;
} endings[] = {
	{ "hang-up", hang_up, -ENODEV },
	{ "unregistering", fake_stop, -ENODEV },
	{ "delete_device", delete_bench, -ENODEV },
	{ "suspend", fake_suspend, -EINTR },
};

KUNIT_ARRAY_PARAM_DESC(ending, endings, name);

/* One is on the wire and the other behind it. Left alone they would time out. */
static void tells_those_who_wait_why_it_stops(struct kunit *test)
{
	const struct ending *ending = test->param_value;
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, "7911", 0);
	struct switcher *first, *second;

	fake->mute_command = GET_OUTPUTS;
	first = start_switcher(test, gdev, BIT(0));
	second = start_switcher(test, gdev, BIT(1));
	FAKE_WAIT(test, READ_ONCE(fake->by_command[GET_OUTPUTS]));

	ending->run(fake);
	KUNIT_EXPECT_EQ(test, finish_switcher(first), ending->error);
	KUNIT_EXPECT_EQ(test, finish_switcher(second), ending->error);
	KUNIT_EXPECT_EQ(test, fake->by_command[SET_OUTPUTS], 0);
}

/* Requests that the link refuses take no time on the wire, yet keep the line waiting. */
static void polls_the_others_during_a_busy_hold(struct kunit *test)
{
	const struct gaslink_ioc_hold hold = {
		.duration_ms = GASLINK_IOC_MAX_HOLD_MS,
		.address = 9,
	};
	struct gaslink_ioc_request __user *request;
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);
	struct file *file = fake_open(test, fake->dev, O_RDWR);
	void __user *page = fake_user_memory(test, PAGE_SIZE);
	unsigned int polls;
	long ret;

	request = page + sizeof(hold);
	KUNIT_ASSERT_EQ(test, copy_to_user(page, &hold, sizeof(hold)), 0);
	KUNIT_ASSERT_EQ(test, put_user(GASLINK_IOC_PROTO_MODBUS, &request->protocol), 0);
	KUNIT_ASSERT_EQ(test, put_user(hold.address, &request->address), 0);
	FAKE_WAIT(test, fake_state(gdev) == GL_OK);

	KUNIT_ASSERT_EQ(test, file->f_op->unlocked_ioctl(file, GASLINK_IOC_HOLD, (long)page), 0);
	polls = READ_ONCE(fake->by_address[1]);
	do {
		fsleep(5 * USEC_PER_MSEC);
		ret = file->f_op->unlocked_ioctl(file, GASLINK_IOC_REQUEST, (long)request);
	} while (ret == -EINVAL && READ_ONCE(fake->by_address[1]) == polls);

	KUNIT_EXPECT_EQ_MSG(test, ret, -EINVAL, "the hold ran out before any poll");
}

static struct kunit_case request_cases[] = {
	KUNIT_CASE(changes_only_the_lines_asked_for),
	KUNIT_CASE(loses_no_change_among_eight_users),
	KUNIT_CASE_SLOW(never_repeats_a_write),
	KUNIT_CASE_PARAM(tells_those_who_wait_why_it_stops, ending_gen_params),
	KUNIT_CASE_SLOW(polls_the_others_during_a_busy_hold),
	{}
};

static struct kunit_suite request_suite = {
	.name = "gaslink-request",
	.init = fake_init,
	.test_cases = request_cases,
};

kunit_test_suite(request_suite);
