// SPDX-License-Identifier: GPL-2.0-only
/* The port is removed while in use. Every waiting call fails, and nothing is logged. */

#include "chardev.h"

FIXTURE(removal) {
	struct rig rig;
};

FIXTURE_VARIANT(removal) {
	bool hang_up;
};

FIXTURE_VARIANT_ADD(removal, detach) { false };
FIXTURE_VARIANT_ADD(removal, hang_up) { true };

FIXTURE_SETUP(removal)
{
}

FIXTURE_TEARDOWN(removal)
{
	rig_stop(&self->rig);
}

/* Another test's port may take the name at once, so this watches an open attribute. */
static void remove_port(HARNESS, struct rig *rig, bool hang_up)
{
	int tty = open(text("%s/tty", rig->dir), O_RDONLY);
	char name[RIG_PATH];

	ASSERT_LT(0, pread(tty, name, sizeof(name), 0));
	if (hang_up) {
		rig_hang_up(rig);
		/* The tty core keeps a discipline until the last close. */
		close(rig->tty);
		rig->tty = -1;
	} else {
		ASSERT_OK(rig_detach(rig));
	}
	ASSERT_SOON(ERRNO_OF(pread(tty, name, sizeof(name), 0)) == ENODEV);
	close(tty);
}

CASE(removal, in_the_middle_of_a_request)
{
	static const unsigned long commands[] = {
		GASLINK_IOC_INFO, GASLINK_IOC_REQUEST, GASLINK_IOC_HOLD, GASLINK_IOC_RELEASE,
		GASLINK_IOC_MONITOR, GASLINK_IOC_SAMPLE, GASLINK_IOC_WATCH,
	};
	static struct call on_wire, queued, reader, holder = { .hold = { 100, 1 } };
	struct gaslink_ioc_request request = model_request(1);
	struct rig *rig = &self->rig;
	int fd, monitor, klog;
	char line[256];
	int64_t since;

	ASSERT_OK(rig_start(rig, NULL));
	klog = klog_open();
	fd = open_port(_metadata, rig, O_RDWR);
	monitor = open_port(_metadata, rig, O_RDONLY);

	since = now_ms();
	ask_model(_metadata, rig, &on_wire, fd);
	queued.request = request;
	call_block(_metadata, &queued, fd, GASLINK_IOC_REQUEST);
	call_block(_metadata, &holder, fd, GASLINK_IOC_HOLD);
	ASSERT_OK(try_ioctl(monitor, GASLINK_IOC_MONITOR, NULL));
	call_block(_metadata, &reader, monitor, CALL_READ);

	remove_port(_metadata, rig, variant->hang_up);
	EXPECT_EQ(ENODEV, call_result(_metadata, &on_wire));
	EXPECT_EQ(1, on_wire.request.tries);
	EXPECT_EQ(ENODEV, call_result(_metadata, &queued));
	EXPECT_EQ(0, queued.request.tries);
	EXPECT_EQ(ENODEV, call_result(_metadata, &holder));
	EXPECT_EQ(ENODEV, call_result(_metadata, &reader));
	EXPECT_GT(GASLINK_IOC_MAX_TIMEOUT_MS, now_ms() - since)
		TH_LOG("removal waited for the time-out");

	for (unsigned int i = 0; i < ARRAY_SIZE(commands); i++)
		EXPECT_EQ(ENODEV, try_ioctl(fd, commands[i], &request));
	EXPECT_TRUE(wait_fd(monitor, POLLIN) & POLLHUP);
	EXPECT_EQ(0, klog_take(klog, rig->name, line, sizeof(line)))
		TH_LOG("%s", line);
}

CASE(removal, in_the_middle_of_a_poll)
{
	struct rig *rig = &self->rig;
	struct gas_scan scan;
	struct iio iio;
	char value[32];
	int raw;

	ASSERT_OK(rig_start(rig, "xgardiq gas=5"));
	ASSERT_OK(iio_add(&iio, rig, "xgardiq", 0));
	ASSERT_OK(iio_scan_gas(&iio, "gas"));
	raw = open(text("%s/%s", iio.dir, iio_name(&iio, "gas", "raw")), O_RDONLY);
	ASSERT_SOON(pread(raw, value, sizeof(value), 0) > 0);

	ASSERT_OK(rig_sim(rig, "inject drop always"));
	ASSERT_SOON(rig_get(rig, "line injected") > 0);
	remove_port(_metadata, rig, variant->hang_up);

	EXPECT_EQ(ENODEV, ERRNO_OF(pread(raw, value, sizeof(value), 0)));
	EXPECT_EQ(ENODEV, ERRNO_OF(read(iio.buffer, &scan, sizeof(scan))));
	EXPECT_EQ(ENODEV, ERRNO_OF(read(iio.events, value, sizeof(value))));
	if (variant->hang_up)
		return;

	ASSERT_OK(rig_sim(rig, "inject none"));
	ASSERT_OK(rig_attach(rig));
	ASSERT_OK(iio_add(&iio, rig, "xgardiq", 0));
	await_value(_metadata, &iio, "gas", 0.0005);
}
