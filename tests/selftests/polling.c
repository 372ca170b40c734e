// SPDX-License-Identifier: GPL-2.0-only
/* When IIO devices are registered and removed, and how often their instruments are polled. */

#include "selftest.h"

#define PPM	0.0001
#define MS	1000000LL

FIXTURE(polling) {
	struct rig rig;
	struct iio iio;
};

FIXTURE_SETUP(polling)
{
}

FIXTURE_TEARDOWN(polling)
{
	rig_stop(&self->rig);
}

static void start_ir700(HARNESS, FIXTURE_DATA(polling) * self)
{
	ASSERT_OK(rig_start(&self->rig, "ir700@1 gas=800"));
	ASSERT_OK(iio_add(&self->iio, &self->rig, "ir700", 1));
	await_value(_metadata, &self->iio, "gas", 800 * PPM);
}

CASE(polling, late_instrument_appears)
{
	struct rig *rig = &self->rig;
	char line[256];
	int klog;

	ASSERT_OK(rig_start(rig, "ir700@7 gas=800 mute=1"));
	klog = klog_open();
	ASSERT_OK(attr_write(rig->dir, "new_device", "ir700 7 label=cellar"));
	ASSERT_SOON(klog_take(klog, rig->name, line, sizeof(line)));
	EXPECT_HAS(line, "offline");
	EXPECT_EQ(ENODEV, iio_find(&self->iio, rig, 7));

	ASSERT_OK(rig_sim(rig, "set ir700 mute=0"));
	ASSERT_SOON(!iio_find(&self->iio, rig, 7));
	await_value(_metadata, &self->iio, "gas", 800 * PPM);
	EXPECT_STREQ("cellar", attr_text(self->iio.dir, "label"));
	EXPECT_STREQ("cellar", attr_text(self->iio.dir, "instrument_label"));
}

CASE(polling, another_model_is_not_read)
{
	char line[256];
	int klog;

	ASSERT_OK(rig_start(&self->rig, "ts4000h gas=10"));
	klog = klog_open();
	ASSERT_OK(attr_write(self->rig.dir, "new_device", "xgardiq"));
	ASSERT_SOON(klog_take(klog, self->rig.name, line, sizeof(line)) && strstr(line, "ts4000h"));
	EXPECT_EQ(ENODEV, iio_find(&self->iio, &self->rig, 0));
}

/* Takes scans until the device goes. None may be in the new unit. */
static void scan_to_the_end(HARNESS, const struct iio *iio, int32_t raw)
{
	int64_t deadline = now_ms() + RIG_PATIENCE_MS;
	struct gas_scan scan;
	ssize_t len;

	/* IIO does not tell poll() that a device has gone. */
	while ((len = read(iio->buffer, &scan, sizeof(scan))) > 0 || errno == EAGAIN) {
		if (len < 0)
			ASSERT_TRUE(nap_until(deadline));
		if (len > 0 && scan.gas != IIO_NOT_MEASURED)
			ASSERT_EQ(raw, scan.gas);
	}
	EXPECT_EQ(ENODEV, errno);
}

CASE(polling, change_of_gas_registers_anew)
{
	static const struct {
		const char *keys, *gas_name, *label, *modifier;
		double value;
	} sensors[] = {
		{ "gas_name=CO2 gas=7", "CO2", "gas", "_co2", 7 * PPM },
		{ "gas_name=CH4 unit=%LEL gas=9", "CH4", "gas_lel", "in_count", 9 },
	};
	struct rig *rig = &self->rig;
	struct iio *iio = &self->iio;

	ASSERT_OK(rig_start(rig, "xgardiq gas=5"));
	ASSERT_OK(iio_add(iio, rig, "xgardiq", 0));
	await_value(_metadata, iio, "gas", 5 * PPM);

	for (unsigned int i = 0; i < ARRAY_SIZE(sensors); i++) {
		double raw;

		ASSERT_SOON(!isnan(raw = attr_number(iio->dir, iio_name(iio, "gas", "raw"))));
		ASSERT_OK(iio_scan_gas(iio, "gas"));
		ASSERT_OK(rig_sim(rig, "set xgardiq %s config_changed=1 config_counter=%u",
				  sensors[i].keys, 100 + i));
		scan_to_the_end(_metadata, iio, (int32_t)raw);
		iio_close(iio);

		ASSERT_SOON(!iio_find(iio, rig, 0) &&
			    iio_reads(iio, sensors[i].label, sensors[i].value));
		EXPECT_STREQ(sensors[i].gas_name, attr_text(iio->dir, "gas_name"));
		EXPECT_HAS(iio_stem(iio, sensors[i].label), sensors[i].modifier);
		EXPECT_STREQ("10.000000", attr_text(iio->dir, "sampling_frequency"));
	}
	EXPECT_STREQ("none", iio_stem(iio, "gas"));
}

CASE(polling, outage_keeps_the_device)
{
	struct gas_scan scan;

	start_ir700(_metadata, self);
	ASSERT_OK(iio_scan_gas(&self->iio, "gas"));
	ASSERT_OK(rig_sim(&self->rig, "set ir700 mute=1 gas=900"));
	await_state(_metadata, &self->iio, "offline");

	ASSERT_OK(rig_sim(&self->rig, "set ir700 mute=0"));
	await_value(_metadata, &self->iio, "gas", 900 * PPM);
	do
		scan = next_scan(_metadata, &self->iio);
	while (scan.gas != 900000);
}

/* How many of the next scans come within @span of the first. */
static unsigned int scans_within(HARNESS, const struct iio *iio, int64_t span)
{
	int64_t since = now_ns(), first;
	struct gas_scan scan;
	unsigned int count = 0;

	do
		scan = next_scan(_metadata, iio);
	while (scan.time < since);

	for (first = scan.time; scan.time - first < span; count++)
		scan = next_scan(_metadata, iio);

	return count;
}

/* A busy machine can only be slower than asked, so the fast rate may be tried again. */
CASE(polling, sampling_frequency)
{
	static const char *const bad[] = { "0", "-1", "0.0001", "fast", "\n" };
	struct iio *iio = &self->iio;

	start_ir700(_metadata, self);
	ASSERT_OK(iio_scan_gas(iio, "gas"));

	ASSERT_OK(attr_write(iio->dir, "sampling_frequency", "2.5\n"));
	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(EINVAL, attr_write(iio->dir, "sampling_frequency", bad[i]))
			TH_LOG("'%s'", bad[i]);
	}
	EXPECT_STREQ("2.500000", attr_text(iio->dir, "sampling_frequency"));
	ASSERT_SOON(scans_within(_metadata, iio, 1800 * MS) == 5);

	/* A rate above what the line can carry polls as fast as possible. */
	ASSERT_OK(attr_write(iio->dir, "sampling_frequency", "100000"));
	ASSERT_SOON(scans_within(_metadata, iio, 400 * MS) > 3);
	await_value(_metadata, iio, "gas", 800 * PPM);
}

CASE(polling, sysfs_does_not_use_the_wire)
{
	double before;

	start_ir700(_metadata, self);
	ASSERT_OK(attr_write(self->iio.dir, "sampling_frequency", "0.01"));

	before = rig_counter(&self->rig, "requests");
	for (unsigned int i = 0; i < 100; i++)
		iio_error(&self->iio, "gas");
	/* The poller may be in the middle of a round. */
	EXPECT_GT(50, (int)(rig_counter(&self->rig, "requests") - before));
}

FIXTURE(shared) {
	struct rig rig;
};

#define SHARERS	3

FIXTURE_VARIANT(shared) {
	struct {
		const char *model;
		unsigned int address;
		const char *label;
		const char *key;
		double factor;
	} live[SHARERS];
	const char *dead;
};

FIXTURE_VARIANT_ADD(shared, hart) {
	{
		{ "xgardiq", 1, "gas", "gas", PPM },
		{ "ts4000h", 2, "gas", "gas", PPM },
		{ "hart", 63, "pv", "pv", 1000 },
	},
	"xgardiq 5",
};

FIXTURE_VARIANT_ADD(shared, modbus) {
	{
		{ "ir700", 1, "gas", "gas", PPM },
		{ "xgard-bright", 2, "gas_lel", "gas", 1 },
		{ "ir700", 247, "gas", "gas", PPM },
	},
	"ir700 5",
};

FIXTURE_SETUP(shared)
{
	for (unsigned int i = 0; i < SHARERS; i++) {
		const char *name = text("%s@%u", variant->live[i].model, variant->live[i].address);

		ASSERT_OK(i ? rig_play(&self->rig, name) : rig_start(&self->rig, name));
	}
}

FIXTURE_TEARDOWN(shared)
{
	rig_stop(&self->rig);
}

/* Gives each of the first @count its own value, and sees it arrive. */
static void follow(HARNESS, struct rig *rig, const FIXTURE_VARIANT(shared) * variant,
		   const struct iio *iio, unsigned int count, unsigned int base)
{
	for (unsigned int i = 0; i < count; i++)
		ASSERT_OK(rig_sim(rig, "set @%u %s=%u", variant->live[i].address,
				  variant->live[i].key, base + i));
	for (unsigned int i = 0; i < count; i++)
		await_value(_metadata, &iio[i], variant->live[i].label,
			    (base + i) * variant->live[i].factor);
}

CASE(shared, offline_instruments_stop_no_other)
{
	const unsigned int last = SHARERS - 1;
	struct rig *rig = &self->rig;
	struct iio iio[SHARERS];

	for (unsigned int i = 0; i < SHARERS; i++)
		ASSERT_OK(iio_add(&iio[i], rig, variant->live[i].model, variant->live[i].address));
	ASSERT_OK(attr_write(rig->dir, "new_device", variant->dead));
	follow(_metadata, rig, variant, iio, SHARERS, 3);

	ASSERT_OK(rig_sim(rig, "set @%u mute=1", variant->live[last].address));
	await_state(_metadata, &iio[last], "offline");
	follow(_metadata, rig, variant, iio, last, 7);

	ASSERT_OK(rig_sim(rig, "set @%u mute=0", variant->live[last].address));
	follow(_metadata, rig, variant, iio, SHARERS, 11);
	EXPECT_EQ(ENODEV, iio_find(&iio[0], rig, 5));
}
