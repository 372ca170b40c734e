// SPDX-License-Identifier: GPL-2.0-only
/*
 * The IIO driver, bound to the fake Xgard Bright. Most tests then suspend the port
 * and hand the driver samples themselves, of any age, so that they need not wait.
 */

#include <kunit/test.h>
#include <linux/fdtable.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/iio/events.h>
#include <linux/uaccess.h>

#include "fake.h"
#include "gaslink-iio.h"

#define GAS		"in_count0"
#define SUPPLY		"in_voltage1"
#define STATUS		"in_count15"
#define ALARM1		"in_count16"
#define ALARM1_CHANNEL	16
#define ALARM2_CHANNEL	17

/* 10 %LEL in millionths, and 24 V in microvolts */
#define GAS_COUNTS	10000000
#define GAS_TEXT	__stringify(GAS_COUNTS)
#define SUPPLY_TEXT	"24000000"

/* Long enough for a sample to stay good through any test. */
#define PERIOD		(100 * (u64)NSEC_PER_SEC)

/**
 * struct rig - an IIO device under test
 * @fake: its line
 * @gdev: its instrument
 * @dev: itself
 * @layout: to go with the next sample
 * @sample: the next to be handed over
 * @buffer: its open node
 * @events: its event queue
 * @page: for reading those
 */
struct rig {
	struct fake *fake;
	struct gaslink_device *gdev;
	struct device *dev;
	struct gaslink_layout layout;
	struct gaslink_sample sample;
	struct file *buffer;
	struct file *events;
	void __user *page;
};

struct scan {
	s32 gas;
	s32 status;
	aligned_s64 time;
};

/* These use the "test" of the function that they are in. */
#define EXPECT_SHOWS(name, text) \
	KUNIT_EXPECT_STREQ(test, fake_show(test, rig_of(test)->dev, name), text)
#define ASSERT_STORES(name, text) \
	KUNIT_ASSERT_EQ(test, fake_store(test, rig_of(test)->dev, name, text), 0)

static struct rig *rig_of(struct kunit *test)
{
	return test->priv;
}

/* The driver's lock is held while it probes. */
static struct device *find_iio_device(struct gaslink_device *gdev)
{
	guard(device)(&gdev->dev);

	return device_find_any_child(&gdev->dev);
}

KUNIT_DEFINE_ACTION_WRAPPER(put_iio_device, put_device, struct device *);

static void await_iio_device(struct kunit *test)
{
	struct rig *rig = rig_of(test);

	FAKE_WAIT(test, (rig->dev = find_iio_device(rig->gdev)));
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, put_iio_device, rig->dev), 0);
}

static int rig_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	if (!rig || fake_init(test))
		return -ENOMEM;

	rig->fake = test->priv;
	test->priv = rig;
	rig->gdev = fake_add(rig->fake, FAKE_BRIGHT, 1);
	gaslink_device_set_period(rig->gdev, PERIOD);
	await_iio_device(test);
	gaslink_device_get(rig->gdev, &rig->layout, &rig->sample);

	return 0;
}

/* Hands the sample over as if it had been taken @age ago. */
static void hand_over(struct kunit *test, u64 age)
{
	struct rig *rig = rig_of(test);
	struct gaslink_iio *st = iio_priv(dev_to_iio_dev(rig->dev));
	int i;

	FAKE_WAIT(test, ktime_get_boottime_ns() > age);
	rig->sample.time = ktime_get_boottime_ns() - age;
	for (i = 0; i < GL_MAX_CHANNELS; i++)
		rig->sample.value[i].time = rig->sample.time;
	st->listener.update(&st->listener, &rig->layout, &rig->sample);
}

static struct rig *take_over(struct kunit *test)
{
	struct rig *rig = rig_of(test);

	fake_suspend(rig->fake);
	hand_over(test, 0);

	return rig;
}

static void open_queues(struct kunit *test)
{
	struct rig *rig = rig_of(test);
	int fd;

	ASSERT_STORES("current_timestamp_clock", "boottime");
	ASSERT_STORES("scan_elements/" GAS "_en", "1");
	ASSERT_STORES("scan_elements/" STATUS "_en", "1");
	ASSERT_STORES("scan_elements/in_timestamp_en", "1");
	ASSERT_STORES("buffer/length", "64");
	ASSERT_STORES("buffer/enable", "1");

	rig->page = fake_user_memory(test, PAGE_SIZE);
	rig->buffer = fake_open(test, rig->dev, O_RDONLY | O_NONBLOCK);
	KUNIT_ASSERT_EQ(test, rig->buffer->f_op->unlocked_ioctl(rig->buffer, IIO_GET_EVENT_FD_IOCTL,
								(long)rig->page), 0);
	KUNIT_ASSERT_EQ(test, get_user(fd, (int __user *)rig->page), 0);
	rig->events = fget(fd);
	close_fd(fd);
	fake_close_later(test, rig->events);
	rig->events->f_flags |= O_NONBLOCK;
}

/* Returns false if the file has nothing. */
static bool take(struct kunit *test, struct file *file, void *record, size_t size)
{
	void __user *page = rig_of(test)->page;

	return file->f_op->read(file, page, size, &file->f_pos) == size &&
	       !copy_from_user(record, page, size);
}

static bool take_scan(struct kunit *test, struct scan *scan)
{
	return take(test, rig_of(test)->buffer, scan, sizeof(*scan));
}

static void expect_scan(struct kunit *test, s32 gas, s32 status)
{
	struct scan scan;

	KUNIT_ASSERT_TRUE(test, take_scan(test, &scan));
	KUNIT_EXPECT_EQ(test, scan.gas, gas);
	KUNIT_EXPECT_EQ(test, scan.status, status);
}

/* The next event's code, or 0. */
static u64 take_event(struct kunit *test)
{
	struct iio_event_data event;

	return take(test, rig_of(test)->events, &event, sizeof(event)) ? event.id : 0;
}

static u64 threshold(int channel, enum iio_event_direction dir)
{
	return IIO_UNMOD_EVENT_CODE(IIO_COUNT, channel, IIO_EV_TYPE_THRESH, dir);
}

static void shows_the_instrument_in_iio_units(struct kunit *test)
{
	EXPECT_SHOWS("name", FAKE_BRIGHT);
	EXPECT_SHOWS("state", "ok");
	EXPECT_SHOWS("gas_name", "CH4");
	EXPECT_SHOWS("serial_number", "XB42");
	EXPECT_SHOWS(GAS "_label", "gas_lel");
	EXPECT_SHOWS(GAS "_raw", GAS_TEXT);
	EXPECT_SHOWS(GAS "_scale", "0.000001000");
	EXPECT_SHOWS(SUPPLY "_raw", SUPPLY_TEXT);
	EXPECT_SHOWS(SUPPLY "_scale", "0.001000000");
	EXPECT_SHOWS("in_temp2_raw", "21500");
	EXPECT_SHOWS("events/" ALARM1 "_thresh_rising_value", "20000000");
	EXPECT_SHOWS(ALARM1 "_raw", FAKE_ERROR(ENOENT));
}

static void withholds_gas_that_was_not_measured(struct kunit *test)
{
	static const struct {
		u8 state;
		bool measuring;
		const char *name;
		const char *gas;
		const char *supply;
	} rules[] = {
		{ GL_WARMING_UP, false, "warming-up", FAKE_ERROR(EAGAIN), SUPPLY_TEXT },
		{ GL_MAINTENANCE, false, "maintenance", FAKE_ERROR(EBUSY), SUPPLY_TEXT },
		{ GL_MAINTENANCE, true, "maintenance", GAS_TEXT, SUPPLY_TEXT },
		{ GL_FAULT, false, "fault", FAKE_ERROR(EIO), SUPPLY_TEXT },
		{ GL_OFFLINE, false, "offline", FAKE_ERROR(ETIMEDOUT), FAKE_ERROR(ETIMEDOUT) },
		{ GL_OK, true, "ok", GAS_TEXT, SUPPLY_TEXT },
	};
	struct rig *rig = take_over(test);
	size_t i;

	open_queues(test);
	for (i = 0; i < ARRAY_SIZE(rules); i++) {
		rig->sample.state = rules[i].state;
		rig->sample.measuring = rules[i].measuring;
		hand_over(test, 0);

		EXPECT_SHOWS("state", rules[i].name);
		EXPECT_SHOWS(GAS "_raw", rules[i].gas);
		EXPECT_SHOWS(SUPPLY "_raw", rules[i].supply);
		expect_scan(test, rules[i].measuring ? GAS_COUNTS : S32_MIN, rules[i].state);
	}
}

static void serves_no_value_older_than_three_periods(struct kunit *test)
{
	struct rig *rig = take_over(test);

	rig->sample.period = NSEC_PER_SEC;
	hand_over(test, 3ULL * NSEC_PER_SEC + 1);
	EXPECT_SHOWS(GAS "_raw", FAKE_ERROR(ETIMEDOUT));

	rig->sample.period = PERIOD;
	hand_over(test, 3ULL * NSEC_PER_SEC + 1);
	EXPECT_SHOWS(GAS "_raw", GAS_TEXT);
}

/* As if the port's thread had hung. */
static void notices_by_itself_that_samples_have_stopped(struct kunit *test)
{
	struct rig *rig = take_over(test);
	struct scan scan, next;

	open_queues(test);
	rig->sample.period = NSEC_PER_MSEC;
	rig->sample.alarms = BIT(0);
	hand_over(test, 3500ULL * NSEC_PER_MSEC);

	FAKE_WAIT(test, take_scan(test, &scan) && (scan.status & 0xff) == GL_OFFLINE);
	FAKE_WAIT(test, take_scan(test, &next));
	KUNIT_EXPECT_EQ(test, next.gas, S32_MIN);
	KUNIT_EXPECT_EQ(test, next.status, GL_OFFLINE | BIT(8));
	KUNIT_EXPECT_GT(test, next.time, scan.time);
	EXPECT_SHOWS("state", "offline");
	EXPECT_SHOWS("error_status", "alarm1 stale");

	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM1_CHANNEL, IIO_EV_DIR_RISING));
	KUNIT_EXPECT_EQ(test, take_event(test), 0);
}

static void pushes_one_scan_for_a_sample_with_its_own_time(struct kunit *test)
{
	struct rig *rig = take_over(test);
	struct gaslink_iio *st = iio_priv(dev_to_iio_dev(rig->dev));
	struct scan scan;
	u64 before;

	open_queues(test);
	before = ktime_get_boottime_ns();
	hand_over(test, 2ULL * NSEC_PER_SEC);
	st->listener.update(&st->listener, &rig->layout, &rig->sample);

	/* The two clocks are read one after the other, at some time during the call. */
	KUNIT_ASSERT_TRUE(test, take_scan(test, &scan));
	KUNIT_EXPECT_LE(test, abs(scan.time - (s64)rig->sample.time),
			(s64)(ktime_get_boottime_ns() - before));
	KUNIT_EXPECT_FALSE(test, take_scan(test, &scan));
}

static void raises_an_event_when_an_alarm_sets_or_clears(struct kunit *test)
{
	struct rig *rig = take_over(test);

	open_queues(test);
	rig->sample.alarms = BIT(0) | BIT(1);
	hand_over(test, 0);
	hand_over(test, 0);
	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM1_CHANNEL, IIO_EV_DIR_RISING));
	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM2_CHANNEL, IIO_EV_DIR_RISING));
	KUNIT_EXPECT_EQ(test, take_event(test), 0);
	expect_scan(test, GAS_COUNTS, BIT(8) | BIT(9));

	rig->sample.alarms = BIT(0);
	hand_over(test, 0);
	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM2_CHANNEL, IIO_EV_DIR_FALLING));
	KUNIT_EXPECT_EQ(test, take_event(test), 0);
}

static void sets_an_alarm_for_lack_of_oxygen_on_a_falling_event(struct kunit *test)
{
	const struct gaslink_level lack = { .on = 19, .off = 20, .falling = true, .known = true };
	struct rig *rig = take_over(test);

	open_queues(test);
	rig->sample.level[0] = lack;
	rig->sample.alarms = BIT(0);
	hand_over(test, 0);
	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM1_CHANNEL, IIO_EV_DIR_FALLING));
	EXPECT_SHOWS("events/" ALARM1 "_thresh_falling_value", "19");
	EXPECT_SHOWS("events/" ALARM1 "_thresh_rising_value", "20");
}

static void still_shows_an_alarm_whose_event_is_off(struct kunit *test)
{
	struct rig *rig = take_over(test);

	open_queues(test);
	ASSERT_STORES("events/" ALARM1 "_thresh_rising_en", "0");
	rig->sample.alarms = BIT(0);
	hand_over(test, 0);
	KUNIT_EXPECT_EQ(test, take_event(test), 0);
	EXPECT_SHOWS(STATUS "_raw", "256");
	EXPECT_SHOWS("error_status", "alarm1");

	rig->sample.alarms = 0;
	hand_over(test, 0);
	KUNIT_EXPECT_EQ(test, take_event(test), threshold(ALARM1_CHANNEL, IIO_EV_DIR_FALLING));
}

static void never_serves_counts_of_another_scale(struct kunit *test)
{
	struct rig *rig = take_over(test);

	rig->layout.chan[0].exponent++;
	rig->sample.value[0].counts = 1;
	hand_over(test, 0);
	KUNIT_EXPECT_STRNEQ(test, fake_show(test, rig->dev, GAS "_raw"), "1");
	EXPECT_SHOWS(GAS "_scale", "0.000001000");
}

static void is_registered_anew_when_the_unit_changes(struct kunit *test)
{
	struct rig *rig = rig_of(test);
	struct scan scan;

	open_queues(test);
	fake_suspend(rig->fake);
	rig->fake->unit = "ppm";
	fake_resume(rig->fake);

	FAKE_WAIT(test, !device_is_registered(rig->dev));
	await_iio_device(test);
	KUNIT_EXPECT_EQ(test, rig->buffer->f_op->read(rig->buffer, rig->page, sizeof(scan), NULL),
			-ENODEV);
	EXPECT_SHOWS("in_concentration0_label", "gas");
	EXPECT_SHOWS("in_concentration0_raw", "10000");
	EXPECT_SHOWS("in_concentration0_scale", "0.000000100");
	EXPECT_SHOWS("sampling_frequency", "0.010000");
}

static void refuses_rates_that_it_cannot_keep(struct kunit *test)
{
	static const char *const bad[] = { "0", "-1", "-0.5", "0.0009", "fast" };
	struct rig *rig = rig_of(test);
	size_t i;

	ASSERT_STORES("sampling_frequency", "0.001");
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ_MSG(test, fake_store(test, rig->dev, "sampling_frequency", bad[i]),
				    -EINVAL, "%s", bad[i]);
	EXPECT_SHOWS("sampling_frequency", "0.001000");

	ASSERT_STORES("sampling_frequency", "2147483647");
	KUNIT_EXPECT_EQ(test, gaslink_device_period(rig->gdev), 1);
}

static struct kunit_case iio_cases[] = {
	KUNIT_CASE(shows_the_instrument_in_iio_units),
	KUNIT_CASE(withholds_gas_that_was_not_measured),
	KUNIT_CASE(serves_no_value_older_than_three_periods),
	KUNIT_CASE(notices_by_itself_that_samples_have_stopped),
	KUNIT_CASE(pushes_one_scan_for_a_sample_with_its_own_time),
	KUNIT_CASE(raises_an_event_when_an_alarm_sets_or_clears),
	KUNIT_CASE(sets_an_alarm_for_lack_of_oxygen_on_a_falling_event),
	KUNIT_CASE(still_shows_an_alarm_whose_event_is_off),
	KUNIT_CASE(never_serves_counts_of_another_scale),
	KUNIT_CASE(is_registered_anew_when_the_unit_changes),
	KUNIT_CASE(refuses_rates_that_it_cannot_keep),
	{}
};

static struct kunit_suite iio_suite = {
	.name = "gaslink-iio",
	.init = rig_init,
	.test_cases = iio_cases,
};

kunit_test_suite(iio_suite);
