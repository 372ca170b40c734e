// SPDX-License-Identifier: GPL-2.0-only
/* GASLINK_IOC_WATCH: every change reaches a reader, however slow, or is reported as lost. */

#include <sys/epoll.h>

#include "sample.h"

#define PAST	GASLINK_IOC_SAMPLE_PAST
#define GONE	GASLINK_IOC_SAMPLE_GONE

/* In ppm: below an IR700's alarms, past the first, and past both. */
enum { CLEAN = 400, WARNING = 2000, DANGER = 4000 };

/* IR700s at addresses 1 and 2, which are polled only when a test asks. */
FIXTURE(watch) {
	struct rig rig;
	struct iio iio[2];
	int writer;
	int fd;
};

static struct gaslink_ioc_sample record;

FIXTURE_SETUP(watch)
{
	ASSERT_OK(rig_start(&self->rig, text("ir700@1 gas=%d", CLEAN)));
	ASSERT_OK(rig_play(&self->rig, text("ir700@2 gas=%d", CLEAN)));
	self->writer = open_port(_metadata, &self->rig, O_RDWR);
	self->fd = open_port(_metadata, &self->rig, O_RDONLY | O_NONBLOCK);
	for (int i = 0; i < 2; i++) {
		ASSERT_OK(iio_add(&self->iio[i], &self->rig, "ir700", i + 1));
		stop_polling(_metadata, self->writer, &self->iio[i], i + 1);
	}
}

FIXTURE_TEARDOWN(watch)
{
	rig_stop(&self->rig);
}

/* Has the instrument take one sample of this gas. */
static void sample_gas(HARNESS, FIXTURE_DATA(watch) * self, uint8_t address, int ppm)
{
	static struct gaslink_ioc_sample sample;

	ASSERT_OK(rig_sim(&self->rig, "set @%u gas=%d", address, ppm));
	get_online(_metadata, self->writer, address, &sample);
}

static int take(int fd)
{
	ssize_t len = read(fd, soiled(&record), sizeof(record));

	return len == sizeof(record) ? 0 : len < 0 ? errno : EMSGSIZE;
}

/* Skips the outages that a stalled machine may cause. */
static int take_online(int fd)
{
	int error;

	do
		error = take(fd);
	while (!error && record.state == GASLINK_IOC_STATE_OFFLINE && !(record.flags & GONE));

	return error;
}

static void await(HARNESS, int fd)
{
	ASSERT_TRUE(wait_fd(fd, POLLIN) & POLLIN);
	ASSERT_OK(take(fd));
}

static bool is_quiet(int fd)
{
	struct pollfd watch = { .fd = fd, .events = POLLIN };

	return !poll(&watch, 1, 0) && take(fd) == EAGAIN;
}

/* The record's address, gas and alarms, and whether it is past or gone. */
static const char *summary(int fd)
{
	int error = take_online(fd);

	if (error)
		return strerror(error);

	return text("@%u %d alarms=%u%s%s", record.address,
		    record.channels[0].error ? -1 : record.channels[0].raw / PPM, record.alarms,
		    record.flags & PAST ? " past" : "", record.flags & GONE ? " gone" : "");
}

static void begin(HARNESS, int fd, uint8_t address, uint32_t flags)
{
	ASSERT_OK(start_watch(fd, address, flags));
	ASSERT_OK(take(fd));
	while (!take(fd))
		continue;
}

CASE(watch, starts_with_each_instrument)
{
	static struct gaslink_ioc_sample records[3];
	struct epoll_event event = { .events = EPOLLIN };
	int epoll = epoll_create1(0);

	/* An event loop may have the file before it is a watch. */
	ASSERT_OK(epoll_ctl(epoll, EPOLL_CTL_ADD, self->fd, &event));
	EXPECT_EQ(0, epoll_wait(epoll, &event, 1, 0));
	ASSERT_OK(start_watch(self->fd, 0, GASLINK_IOC_WATCH_ALL));
	EXPECT_EQ(1, epoll_wait(epoll, &event, 1, 0));

	ASSERT_EQ(2 * sizeof(record), read(self->fd, records, sizeof(records) - 1));
	for (int i = 0; i < 2; i++) {
		expect_clean(_metadata, &records[i]);
		EXPECT_EQ(i + 1, records[i].address);
		EXPECT_EQ(CLEAN * PPM, records[i].channels[0].raw);
		EXPECT_FALSE(records[i].flags & PAST);
	}
	EXPECT_NE(records[0].id, records[1].id);
	EXPECT_EQ(0, epoll_wait(epoll, &event, 1, 0));

	sample_gas(_metadata, self, 2, WARNING);
	EXPECT_EQ(1, epoll_wait(epoll, &event, 1, 0));
}

CASE(watch, gives_only_what_was_asked_for)
{
	begin(_metadata, self->fd, 1, 0);
	sample_gas(_metadata, self, 1, 500);
	sample_gas(_metadata, self, 2, WARNING);
	EXPECT_TRUE(is_quiet(self->fd));

	/* Calls add up, and an instrument gets one first record. */
	ASSERT_OK(start_watch(self->fd, 1, GASLINK_IOC_WATCH_SAMPLES));
	ASSERT_OK(start_watch(self->fd, 2, 0));
	EXPECT_STREQ("@2 2000 alarms=1", summary(self->fd));
	EXPECT_TRUE(is_quiet(self->fd));

	sample_gas(_metadata, self, 1, 600);
	sample_gas(_metadata, self, 1, 700);
	sample_gas(_metadata, self, 2, WARNING + 100);
	EXPECT_STREQ("@1 700 alarms=0", summary(self->fd));
	EXPECT_EQ(0, record.lost);
	EXPECT_TRUE(is_quiet(self->fd));
}

CASE(watch, keeps_an_alarm_of_one_sample)
{
	int64_t before;

	begin(_metadata, self->fd, 0, GASLINK_IOC_WATCH_ALL);
	sample_gas(_metadata, self, 1, DANGER);
	sample_gas(_metadata, self, 2, WARNING);
	sample_gas(_metadata, self, 1, CLEAN);
	sample_gas(_metadata, self, 1, 500);
	before = now_ns();

	EXPECT_STREQ("@1 4000 alarms=3 past", summary(self->fd));
	EXPECT_HAS(record.conditions, "alarm1 alarm2");
	EXPECT_GT(before, record.judged_ns);
	EXPECT_STREQ("@2 2000 alarms=1", summary(self->fd));
	EXPECT_LT(before, record.judged_ns);
	EXPECT_STREQ("@1 400 alarms=0 past", summary(self->fd));
	EXPECT_STREQ("@1 500 alarms=0", summary(self->fd));
	EXPECT_TRUE(is_quiet(self->fd));
}

CASE(watch, takes_a_new_level_for_a_change)
{
	/* Register 0x18 has the second alarm's level, in percent of the range of 5000 ppm. */
	struct gaslink_ioc_request request = modbus_request(1, MODBUS_WRITE, 0x18, 50);

	begin(_metadata, self->fd, 1, 0);
	ASSERT_OK(send_request(self->writer, &request));
	ASSERT_EQ(0, request.code);
	await(_metadata, self->fd);
	ASSERT_SOON(record.levels[1].on == 2500 * PPM || (take(self->fd), false));
}

CASE(watch, reports_dropped_changes)
{
	static struct gaslink_ioc_sample last[2];
	uint32_t seen[2] = {}, changes[2];
	uint8_t lost_alarms[2] = {};

	begin(_metadata, self->fd, 0, GASLINK_IOC_WATCH_ALL);
	for (int i = 0; i < 2; i++) {
		ASSERT_OK(get_newest(self->fd, i + 1, &record));
		changes[i] = record.changes;
	}

	for (int i = 0; i < GASLINK_IOC_WATCH_BACKLOG + 2; i++)
		sample_gas(_metadata, self, 1, i % 2 ? CLEAN : WARNING);
	sample_gas(_metadata, self, 2, DANGER);
	sample_gas(_metadata, self, 2, CLEAN);

	for (int count = 0; !take(self->fd); count++) {
		int i = record.address - 1;

		ASSERT_TRUE(i == 0 || i == 1);
		EXPECT_EQ(count < GASLINK_IOC_WATCH_BACKLOG, !record.lost);
		seen[i] += record.lost ?: 1;
		lost_alarms[i] |= record.lost_alarms;
		last[i] = record;
	}

	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(last[i].changes - changes[i], seen[i]);
		EXPECT_EQ(i ? 3 : 1, lost_alarms[i]);
		EXPECT_EQ(0, last[i].alarms);
		EXPECT_FALSE(last[i].flags & PAST);
	}

	sample_gas(_metadata, self, 2, WARNING);
	EXPECT_STREQ("@2 2000 alarms=1", summary(self->fd));
	EXPECT_EQ(0, record.lost);
}

CASE(watch, reports_a_record_that_could_not_be_copied)
{
	void *volatile nowhere = NULL;

	begin(_metadata, self->fd, 1, 0);
	sample_gas(_metadata, self, 1, WARNING);
	EXPECT_EQ(EFAULT, ERRNO_OF(read(self->fd, nowhere, sizeof(record))));
	ASSERT_OK(attr_write(self->rig.dir, "delete_device", "1"));

	do {
		ASSERT_OK(take(self->fd));
	} while (!record.lost);
	expect_clean(_metadata, &record);
	EXPECT_LE(2, record.lost);
	EXPECT_EQ(1, record.lost_alarms);
	EXPECT_EQ(1, record.alarms);
	EXPECT_EQ(1, record.address);
	EXPECT_EQ(GONE, record.flags);
	EXPECT_EQ(GASLINK_IOC_STATE_OFFLINE, record.state);
	EXPECT_TRUE(is_quiet(self->fd));
}

/* A request with no reply blocks the polls, so only the timer can report the expiry. */
CASE(watch, wakes_when_a_sample_grows_too_old)
{
	static struct call blocker;

	ASSERT_OK(attr_write(self->iio[0].dir, "sampling_frequency", "1"));
	sample_gas(_metadata, self, 1, WARNING);
	begin(_metadata, self->fd, 1, 0);
	blocker.request = model_request(9);
	call_start(_metadata, &blocker, self->writer, GASLINK_IOC_REQUEST);

	do
		await(_metadata, self->fd);
	while (record.state != GASLINK_IOC_STATE_OFFLINE);
	EXPECT_TRUE(!blocker.done);
	EXPECT_STREQ("alarm1 stale", record.conditions);
	EXPECT_EQ(ETIMEDOUT, record.channels[0].error);
}

CASE(watch, follows_instruments_that_come_and_go)
{
	uint32_t id;

	sample_gas(_metadata, self, 1, WARNING);
	begin(_metadata, self->fd, 1, 0);
	ASSERT_OK(attr_write(self->rig.dir, "delete_device", "1"));
	EXPECT_STREQ("@1 -1 alarms=1 gone", summary(self->fd));
	EXPECT_STREQ("ir700", record.model);
	EXPECT_TRUE(is_quiet(self->fd));
	id = record.id;

	ASSERT_OK(attr_write(self->rig.dir, "new_device", "ir700 1 label=again"));
	await(_metadata, self->fd);
	EXPECT_NE(id, record.id);
	EXPECT_STREQ("again", record.label);
	EXPECT_EQ(GASLINK_IOC_STATE_OFFLINE, record.state);
	EXPECT_EQ(0, record.num_channels);
	while (!(record.flags & GASLINK_IOC_SAMPLE_MEASURING))
		await(_metadata, self->fd);
	EXPECT_EQ(WARNING * PPM, record.channels[0].raw);
}

CASE(watch, gives_its_last_records_after_the_port_has_gone)
{
	static struct call call;
	int blocking = open_port(_metadata, &self->rig, O_RDONLY);

	ASSERT_OK(start_watch(blocking, 2, 0));
	ASSERT_OK(take(blocking));
	call_block(_metadata, &call, blocking, CALL_READ_SAMPLE);
	EXPECT_EQ(EINTR, call_interrupt(_metadata, &call, 0));
	call_block(_metadata, &call, blocking, CALL_READ_SAMPLE);

	begin(_metadata, self->fd, 1, 0);
	sample_gas(_metadata, self, 1, DANGER);
	sample_gas(_metadata, self, 1, CLEAN);
	rig_hang_up(&self->rig);
	EXPECT_OK(call_result(_metadata, &call));
	EXPECT_TRUE(call.sample.flags & GONE);
	EXPECT_EQ(ENODEV, take(blocking));

	rig_stop(&self->rig);
	EXPECT_EQ(POLLIN | POLLHUP | POLLERR, wait_fd(self->fd, POLLIN));
	EXPECT_STREQ("@1 4000 alarms=3 past", summary(self->fd));
	EXPECT_STREQ("@1 400 alarms=0 past", summary(self->fd));
	EXPECT_STREQ("@1 -1 alarms=0 gone", summary(self->fd));
	EXPECT_EQ(ENODEV, take(self->fd));
	EXPECT_EQ(POLLHUP | POLLERR, wait_fd(self->fd, POLLIN));
}

CASE(watch, serves_as_many_as_the_limit)
{
	int fds[GASLINK_IOC_MAX_WATCHES];

	for (unsigned int i = 0; i < ARRAY_SIZE(fds); i++) {
		fds[i] = open_port(_metadata, &self->rig, O_RDONLY | O_NONBLOCK);
		begin(_metadata, fds[i], 1, 0);
	}
	EXPECT_EQ(EAGAIN, start_watch(self->fd, 1, 0));
	EXPECT_OK(get_newest(self->fd, 1, &record));

	sample_gas(_metadata, self, 1, WARNING);
	for (unsigned int i = 1; i < ARRAY_SIZE(fds); i++)
		EXPECT_STREQ("@1 2000 alarms=1", summary(fds[i]));

	close(fds[0]);
	EXPECT_OK(start_watch(self->fd, 1, 0));
}

CASE(watch, refuses_bad_input)
{
	static const struct gaslink_ioc_watch bad[] = {
		{ .flags = GASLINK_IOC_WATCH_SAMPLES << 1, .address = 1 },
		{ .flags = GASLINK_IOC_WATCH_ALL, .address = 1 },
		{ .address = 1, .padding[2] = 1 },
		{ .address = 1, .reserved[3] = 1 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, try_ioctl(self->fd, GASLINK_IOC_WATCH, &bad[i]));
	EXPECT_EQ(EFAULT, try_ioctl(self->fd, GASLINK_IOC_WATCH, NULL));
	EXPECT_EQ(ENXIO, start_watch(self->writer, 3, 0));

	/* A refusal leaves the file free to be a monitor. */
	EXPECT_EQ(EINVAL, take(self->writer));
	ASSERT_OK(try_ioctl(self->writer, GASLINK_IOC_MONITOR, NULL));
	EXPECT_EQ(EBUSY, start_watch(self->writer, 1, 0));

	ASSERT_OK(start_watch(self->fd, 1, 0));
	EXPECT_EQ(EBUSY, try_ioctl(self->fd, GASLINK_IOC_MONITOR, NULL));
	EXPECT_EQ(EINVAL, ERRNO_OF(read(self->fd, &record, sizeof(record) - 1)));
	EXPECT_STREQ("@1 400 alarms=0", summary(self->fd));
}
