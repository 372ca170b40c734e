// SPDX-License-Identifier: GPL-2.0-only
/* What transport.h promises, seen from a transport. */

#include <kunit/test.h>
#include <linux/workqueue.h>

#include "fake.h"

#define MAX_INSTRUMENTS	64
#define RACE_ROUNDS	30

/* Read two words at 1000 from slave 1. */
static const u8 first_request[] = { 0x01, 0x03, 0x03, 0xe8, 0x00, 0x02, 0x44, 0x7b };

/* Waits for as many calls of the hooks as @wanted names, from the first. */
static void expect_calls(struct fake *fake, const char *wanted)
{
	char calls[sizeof(fake->calls)];

	FAKE_WAIT(fake->test, READ_ONCE(fake->call_count) >= strlen(wanted));
	scoped_guard(mutex, &fake->lock)
		strscpy(calls, fake->calls, strlen(wanted) + 1);
	KUNIT_EXPECT_STREQ(fake->test, calls, wanted);
}

static void takes_bytes_but_sends_none_before_it_is_registered(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake_alloc(fake);
	gaslink_port_receive(fake->port, "noise", (const u8[]) { 0, 1, 0, 1, 0 }, 5);
	KUNIT_EXPECT_EQ(test, fake->call_count, 0);

	fake_start(fake);
	KUNIT_EXPECT_STREQ(test, fake_show(test, fake->dev, "tty"), "ttyFAKE0");
	KUNIT_EXPECT_STREQ(test, fake_show(test, fake->dev, "statistics/noise_bytes"), "5");
	KUNIT_EXPECT_STREQ(test, fake_show(test, fake->dev, "statistics/parity_errors"), "2");
}

/* KASAN and lockdep report any fault in these calls after removal. */
static void takes_calls_but_makes_none_after_it_is_unregistered(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);
	unsigned int calls;

	FAKE_WAIT(test, READ_ONCE(fake->by_address[1]));
	fake_stop(fake);
	calls = fake->call_count;

	gaslink_port_receive(fake->port, first_request, NULL, sizeof(first_request));
	gaslink_port_set_wire(fake->port, &(struct gaslink_wire) { .data_bits = 8 });
	gaslink_port_hang_up(fake->port);
	gaslink_device_set_period(gdev, 1);
	KUNIT_EXPECT_EQ(test, gaslink_device_get_outputs(gdev), -ENODEV);
	KUNIT_EXPECT_FALSE(test, device_is_registered(&gdev->dev));
	KUNIT_EXPECT_EQ(test, fake->call_count, calls);
}

static void drops_rts_at_once_and_keys_it_around_a_frame(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake_start(fake);
	expect_calls(fake, "r");
	fake_add(fake, FAKE_BRIGHT, 1);
	FAKE_WAIT(test, READ_ONCE(fake->by_address[1]) > 1);

	guard(mutex)(&fake->lock);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(fake->calls, "rRWDr"), "%s", fake->calls);
	KUNIT_EXPECT_MEMEQ(test, fake->first, first_request, sizeof(first_request));
}

static void leaves_rts_alone_for_the_7911(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->config.protocol = GL_PROTO_7911;
	gaslink_device_get_outputs(fake_add(fake, "7911", 0));
	expect_calls(fake, "WW");
}

static void never_touches_an_rts_that_is_not_there(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->config.has_rts = false;
	fake->config.rts_raised = false;
	fake->config.keying = GASLINK_KEYING_ON;
	fake_add(fake, FAKE_BRIGHT, 1);
	expect_calls(fake, "WWW");
}

static void completes_short_writes(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->config.keying = GASLINK_KEYING_OFF;
	fake->room = 3;
	fake_add(fake, FAKE_BRIGHT, 1);
	FAKE_WAIT(test, READ_ONCE(fake->by_address[1]) > 1);
	KUNIT_EXPECT_MEMEQ(test, fake->first, first_request, sizeof(first_request));
}

static void spaces_bytes_for_want_of_a_second_stop_bit(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->transport.one_stop_bit = true;
	fake_add(fake, FAKE_BRIGHT, 1);
	FAKE_WAIT(test, READ_ONCE(fake->by_address[1]) > 1);

	guard(mutex)(&fake->lock);
	KUNIT_EXPECT_NOT_NULL_MSG(test, strstr(fake->calls, "RWWWWWWWWDr"), "%s", fake->calls);
	KUNIT_EXPECT_MEMEQ(test, fake->first, first_request, sizeof(first_request));
}

static const struct uart_fault {
	const char *name;
	int room;
	bool mute;
	bool bad_parity;
} uart_faults[] = {
	{ "writes fail", -EIO },
	{ "writes take nothing", 0 },
	{ "what is written never leaves", INT_MAX, .mute = true },
	{ "replies have parity errors", INT_MAX, .bad_parity = true },
};

KUNIT_ARRAY_PARAM_DESC(uart_fault, uart_faults, name);

/* A request left in the UART would reach the instrument long after it was given up. */
static void goes_offline_empties_the_uart_and_recovers(struct kunit *test)
{
	const struct uart_fault *fault = test->param_value;
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);

	FAKE_WAIT(test, fake_state(gdev) == GL_OK);
	scoped_guard(mutex, &fake->lock) {
		fake->room = fault->room;
		fake->mute = fault->mute;
		fake->bad_parity = fault->bad_parity;
	}
	gaslink_device_set_period(gdev, 100 * NSEC_PER_MSEC);
	FAKE_WAIT(test, fake_state(gdev) == GL_OFFLINE);

	scoped_guard(mutex, &fake->lock) {
		KUNIT_EXPECT_GT(test, fake->discards, 0);
		fake->room = INT_MAX;
		fake->mute = false;
		fake->bad_parity = false;
	}
	FAKE_WAIT(test, fake_state(gdev) == GL_OK);
}

static void refuses_instruments_that_cannot_be(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake_add(fake, FAKE_BRIGHT, 1);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "canary", 2), -EINVAL);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "xgardiq", 2), -EPROTOTYPE);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", GASLINK_DEFAULT_ADDRESS), -EBUSY);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", 0), -ERANGE);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", 256 + 2), -ERANGE);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", BIT_ULL(32) + 2), -ERANGE);

	gaslink_port_hang_up(fake->port);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", 2), -ENODEV);
}

static void takes_64_instruments_and_no_more(struct kunit *test)
{
	struct fake *fake = test->priv;
	int address;

	fake->mute = true;
	fake_start(fake);
	for (address = 1; address <= MAX_INSTRUMENTS; address++)
		KUNIT_ASSERT_EQ(test, fake_try_add(fake, "ir700", address), 0);
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, "ir700", address), -ENOSPC);
}

static void changes_protocol_with_its_last_instrument(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake_add(fake, FAKE_BRIGHT, 1);
	KUNIT_ASSERT_EQ(test, fake_store(test, fake->dev, "delete_device", "1"), 0);
	KUNIT_EXPECT_STREQ(test, fake_show(test, fake->dev, "protocol"), "none");
	KUNIT_EXPECT_EQ(test, gaslink_device_get_outputs(fake_add(fake, "7911", 0)), 0);
}

static void trusts_nothing_from_before_a_suspend(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);
	unsigned int calls;

	/* Only the resume can then be the reason for another poll. */
	gaslink_device_set_period(gdev, GASLINK_MAX_PERIOD);
	FAKE_WAIT(test, fake_state(gdev) == GL_OK);

	fake_suspend(fake);
	calls = fake->call_count;
	KUNIT_EXPECT_EQ(test, fake_state(gdev), GL_OFFLINE);
	KUNIT_EXPECT_EQ(test, gaslink_device_get_outputs(gdev), -EINTR);
	KUNIT_EXPECT_EQ(test, fake->call_count, calls);

	fake_resume(fake);
	FAKE_WAIT(test, fake_state(gdev) == GL_OK);
}

/* A USB adapter that was unplugged during suspend is removed before its children resume. */
static void can_go_while_suspended(struct kunit *test)
{
	struct fake *fake = test->priv;
	struct gaslink_device *gdev = fake_add(fake, FAKE_BRIGHT, 1);

	fake_suspend(fake);
	fake_stop(fake);
	fake_resume(fake);
	KUNIT_EXPECT_EQ(test, gaslink_device_get_outputs(gdev), -ENODEV);
}

struct sleeper {
	struct work_struct work;
	struct fake *fake;
	bool stop;
	unsigned int sleeps;
};

static void sleep_and_wake(struct work_struct *work)
{
	struct sleeper *sleeper = container_of(work, struct sleeper, work);

	while (!READ_ONCE(sleeper->stop)) {
		fake_suspend(sleeper->fake);
		fake_resume(sleeper->fake);
		WRITE_ONCE(sleeper->sleeps, sleeper->sleeps + 1);
		fsleep(USEC_PER_MSEC);
	}
}

/* A real suspend freezes user space first, so only here do the callbacks meet these. */
static void suspends_beside_adding_deleting_and_going(struct kunit *test)
{
	struct sleeper sleeper = { .fake = test->priv };
	struct fake *fake = test->priv;
	int round;

	fake_start(fake);
	INIT_WORK_ONSTACK(&sleeper.work, sleep_and_wake);
	queue_work(system_unbound_wq, &sleeper.work);

	for (round = 0; round < RACE_ROUNDS || READ_ONCE(sleeper.sleeps) < RACE_ROUNDS; round++) {
		KUNIT_EXPECT_EQ(test, fake_try_add(fake, FAKE_BRIGHT, 1), 0);
		KUNIT_EXPECT_EQ(test, fake_store(test, fake->dev, "delete_device", "1"), 0);
	}
	KUNIT_EXPECT_EQ(test, fake_try_add(fake, FAKE_BRIGHT, 1), 0);
	fake_stop(fake);

	WRITE_ONCE(sleeper.stop, true);
	flush_work(&sleeper.work);
	destroy_work_on_stack(&sleeper.work);
}

static struct kunit_case port_cases[] = {
	KUNIT_CASE(takes_bytes_but_sends_none_before_it_is_registered),
	KUNIT_CASE(takes_calls_but_makes_none_after_it_is_unregistered),
	KUNIT_CASE(drops_rts_at_once_and_keys_it_around_a_frame),
	KUNIT_CASE(leaves_rts_alone_for_the_7911),
	KUNIT_CASE(never_touches_an_rts_that_is_not_there),
	KUNIT_CASE(completes_short_writes),
	KUNIT_CASE(spaces_bytes_for_want_of_a_second_stop_bit),
	KUNIT_CASE_PARAM_ATTR(goes_offline_empties_the_uart_and_recovers, uart_fault_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	KUNIT_CASE(refuses_instruments_that_cannot_be),
	KUNIT_CASE_SLOW(takes_64_instruments_and_no_more),
	KUNIT_CASE(changes_protocol_with_its_last_instrument),
	KUNIT_CASE(trusts_nothing_from_before_a_suspend),
	KUNIT_CASE(can_go_while_suspended),
	KUNIT_CASE(suspends_beside_adding_deleting_and_going),
	{}
};

static struct kunit_suite port_suite = {
	.name = "gaslink-port",
	.init = fake_init,
	.test_cases = port_cases,
};

kunit_test_suite(port_suite);
