// SPDX-License-Identifier: GPL-2.0-only
/* A noisy line: noise never becomes a reading, and the counters show it. */

#include <termios.h>

#include "chardev.h"

FIXTURE(noisy) {
	struct rig rig;
	struct iio iio;
};

/* @raw is the channel's count for @keys. */
FIXTURE_VARIANT(noisy) {
	const char *model;
	unsigned int address;
	const char *keys;
	const char *label;
	int32_t raw;
};

FIXTURE_VARIANT_ADD(noisy, hart) { "xgardiq", 0, "gas=12.5", "gas", 12500 };
FIXTURE_VARIANT_ADD(noisy, crestline) { "7911", 0, "hexane=120", "hexane", 120000 };
FIXTURE_VARIANT_ADD(noisy, modbus) { "ir700", 1, "gas=800", "gas", 800000 };

FIXTURE_SETUP(noisy)
{
	ASSERT_OK(rig_start(&self->rig, text("%s %s", variant->model, variant->keys)));
	ASSERT_OK(iio_add(&self->iio, &self->rig, variant->model, variant->address));
	ASSERT_OK(iio_scan_gas(&self->iio, variant->label));
}

FIXTURE_TEARDOWN(noisy)
{
	rig_stop(&self->rig);
}

/* Checks every scan, up to a new one that has @wanted. */
static void scan_until(HARNESS, const struct iio *iio, int32_t raw, int32_t wanted)
{
	int64_t since = now_ns(), deadline = now_ms() + RIG_PATIENCE_MS;
	struct gas_scan scan;

	do {
		ASSERT_LT(now_ms(), deadline);
		scan = next_scan(_metadata, iio);
		if (scan.gas != IIO_NOT_MEASURED)
			ASSERT_EQ(raw, scan.gas);
	} while (scan.time < since || scan.gas != wanted);
}

CASE(noisy, damage_is_never_a_reading)
{
	static const char *const faults[] = {
		"flip=-3", "flip=-5", "flip=4", "lose=-4", "cut_tail=1", "lead=0201FF06",
		"trail=010302FFFF",
	};
	struct rig *rig = &self->rig;

	for (unsigned int i = 0; i < ARRAY_SIZE(faults); i++) {
		ASSERT_OK(rig_sim(rig, "inject %s", faults[i]));
		ASSERT_SOON(rig_get(rig, "line injected") > i);
		scan_until(_metadata, &self->iio, variant->raw, variant->raw);
	}
	EXPECT_LT(0, (int)rig_counter(rig, "bad_checks"));

	ASSERT_OK(rig_sim(rig, "inject flip=-3 always"));
	scan_until(_metadata, &self->iio, variant->raw, IIO_NOT_MEASURED);
	await_state(_metadata, &self->iio, "offline");

	ASSERT_OK(rig_sim(rig, "inject none"));
	scan_until(_metadata, &self->iio, variant->raw, variant->raw);
}

FIXTURE(line) {
	struct rig rig;
};

FIXTURE_SETUP(line)
{
}

FIXTURE_TEARDOWN(line)
{
	rig_stop(&self->rig);
}

static const char *counters(const struct rig *rig)
{
	return text("requests %g timeouts %g retries %g bad_checks %g parity_errors %g jams %g",
		    rig_counter(rig, "requests"), rig_counter(rig, "timeouts"),
		    rig_counter(rig, "retries"), rig_counter(rig, "bad_checks"),
		    rig_counter(rig, "parity_errors"), rig_counter(rig, "jams"));
}

CASE(line, counters)
{
	struct gaslink_ioc_request request = model_request(1);
	struct rig *rig = &self->rig;
	int fd;

	ASSERT_OK(rig_start(rig, "ir700"));
	fd = open_port(_metadata, rig, O_RDWR);
	EXPECT_STREQ("requests 0 timeouts 0 retries 0 bad_checks 0 parity_errors 0 jams 0",
		     counters(rig));

	ASSERT_OK(rig_sim(rig, "inject lead=F8F9FAFBFC"));
	ASSERT_OK(send_request(fd, &request));
	EXPECT_STREQ("requests 1 timeouts 0 retries 0 bad_checks 0 parity_errors 0 jams 0",
		     counters(rig));
	EXPECT_EQ(5, (int)rig_counter(rig, "noise_bytes"));

	/* The reply with a wrong CRC, and then the right one */
	ASSERT_OK(rig_sim(rig, "inject lead=01030202BCB894"));
	ASSERT_OK(send_request(fd, &request));
	EXPECT_STREQ("requests 2 timeouts 0 retries 0 bad_checks 1 parity_errors 0 jams 0",
		     counters(rig));

	request = model_request(2);
	request.timeout_ms = 20;
	ASSERT_EQ(ETIMEDOUT, send_request(fd, &request));
	EXPECT_STREQ(text("requests %d timeouts %d retries %d bad_checks 1 parity_errors 0 jams 0",
			  2 + request.tries, request.tries, request.tries - 1), counters(rig));
}

CASE(line, jam)
{
	struct gaslink_ioc_request request = model_request(1);
	struct rig *rig = &self->rig;
	struct termios settings;
	int fd;

	/* At this speed a busy machine seldom leaves a gap that counts as silence. */
	ASSERT_OK(rig_start(rig, "ir700"));
	ASSERT_OK(tcgetattr(rig->tty, &settings));
	cfsetspeed(&settings, B300);
	ASSERT_OK(tcsetattr(rig->tty, TCSANOW, &settings));
	ASSERT_OK(rig_sim(rig, "set ir700 baud=300; set line fast=0 host_baud=300 babble=1"));

	fd = open_port(_metadata, rig, O_RDWR);
	request.timeout_ms = 0;
	ASSERT_SOON(send_request(fd, &request) == EPROTO);
	EXPECT_LT(0, (int)rig_counter(rig, "jams"));
}

CASE(line, secondary_master)
{
	/* Five preambles, and command 0 to address 0 with the master bit clear */
	static const uint8_t wire[] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0x02, 0, 0, 0, 0x02 };
	static struct call call;

	ASSERT_OK(rig_start(&self->rig, NULL));
	ASSERT_OK(attr_write(self->rig.dir, "hart_master", "secondary"));
	call.request = hart_identify();
	call.request.preambles = 5;
	call_start(_metadata, &call, open_port(_metadata, &self->rig, O_RDWR), GASLINK_IOC_REQUEST);
	hear(_metadata, &self->rig, wire, sizeof(wire));
}

/* One value leaves four bytes before the timestamp. A wider scan has been there before. */
CASE(line, scan_padding_is_zero)
{
	struct gas_scan scan;
	struct iio iio;

	ASSERT_OK(rig_start(&self->rig, "ir700 gas=4000"));
	ASSERT_OK(iio_add(&iio, &self->rig, "ir700", 1));
	ASSERT_OK(iio_scan_gas(&iio, "gas"));
	do
		scan = next_scan(_metadata, &iio);
	while (scan.status != (STATUS_ALARM1 | STATUS_ALARM2));

	ASSERT_OK(attr_write(iio.dir, "buffer/enable", "0"));
	ASSERT_OK(attr_write(iio.dir, text("scan_elements/%s_en", iio_stem(&iio, "status")), "0"));
	ASSERT_OK(iio_start(&iio));
	for (unsigned int i = 0; i < 5; i++) {
		scan = next_scan(_metadata, &iio);
		EXPECT_EQ(0, scan.status);
	}
}
