// SPDX-License-Identifier: GPL-2.0-only
/* libiio's programs and the kernel's iio_event_monitor, unchanged, against the driver. */

#include <glob.h>
#include <poll.h>

#include "selftest.h"

FIXTURE(tool) {
	struct rig rig;
	struct iio iio;
	char output[32768];
	size_t len;
};

FIXTURE_SETUP(tool)
{
	if (!installed(_metadata->name))
		SKIP(return, "%s is not installed", _metadata->name);

	ASSERT_OK(rig_start(&self->rig, "ir700 gas=800"));
	ASSERT_OK(iio_add(&self->iio, &self->rig, "ir700", 1));
	await_value(_metadata, &self->iio, "gas", 0.08);
}

FIXTURE_TEARDOWN(tool)
{
	rig_stop(&self->rig);
}

/* Returns what the command printed, errors included. */
static const char *run(HARNESS, FIXTURE_DATA(tool) * self, const char *command)
{
	FILE *output = popen(text("exec 2>&1 %s", command), "r");

	ASSERT_NE(NULL, output);
	self->len = fread(self->output, 1, sizeof(self->output) - 1, output);
	self->output[self->len] = '\0';
	pclose(output);

	return self->output;
}

/* An instrument may be offline for a moment if the machine stalls. */
static void await_output(HARNESS, FIXTURE_DATA(tool) * self, const char *command,
			 const char *wanted)
{
	char kept[RIG_PATH];

	snprintf(kept, sizeof(kept), "%s", command);
	ASSERT_SOON(strstr(run(_metadata, self, kept), wanted))
		TH_LOG("no '%s' in: %s", wanted, self->output);
}

/* libiio's name for a channel */
static const char *channel(const struct iio *iio, const char *label)
{
	return iio_stem(iio, label) + strlen("in_");
}

CASE(tool, iio_info)
{
	await_output(_metadata, self, "iio_info -u local:", "raw value: 800000\n");
	EXPECT_HAS(self->output, text("%s: ir700 (buffer capable)", self->iio.id));
	EXPECT_HAS(self->output, text("%s:  (input, index: 0, format: le:S32/32>>0)",
				      channel(&self->iio, "gas")));
	EXPECT_HAS(self->output, "label value: gas\n");
	EXPECT_HAS(self->output, "scale value: 0.000000100\n");
	EXPECT_HAS(self->output, "display_unit value: ppm\n");
	EXPECT_HAS(self->output, "state value: ok\n");
}

CASE(tool, iio_attr)
{
	struct iio *iio = &self->iio;
	char gas[RIG_PATH];

	snprintf(gas, sizeof(gas), "iio_attr -u local: -c %s %s raw", iio->id, channel(iio, "gas"));
	await_output(_metadata, self, gas, "800000\n");
	await_output(_metadata, self, text("iio_attr -u local: -d %s gas_name", iio->id),
		     "CO2\n");

	run(_metadata, self, text("iio_attr -u local: -d %s sampling_frequency 5", iio->id));
	EXPECT_STREQ("5.000000", attr_text(iio->dir, "sampling_frequency"));

	ASSERT_OK(rig_sim(&self->rig, "set ir700 fault=1"));
	await_output(_metadata, self, gas, strerror(EIO));
}

static bool readdev_gives(HARNESS, FIXTURE_DATA(tool) * self, int32_t gas, int32_t status)
{
	const struct iio *iio = &self->iio;
	struct gas_scan scans[3];

	run(_metadata, self,
	    text("iio_readdev -u local: -b 1 -T 0 -s %zu %s %s %s timestamp 2>/dev/null",
		 ARRAY_SIZE(scans), iio->id, channel(iio, "gas"), channel(iio, "status")));
	ASSERT_EQ(sizeof(scans), self->len)
		TH_LOG("%s", self->output);
	memcpy(scans, self->output, sizeof(scans));

	for (unsigned int i = 0; i < ARRAY_SIZE(scans); i++)
		if (scans[i].gas != gas || scans[i].status != status ||
		    (i && scans[i].time <= scans[i - 1].time))
			return false;

	return true;
}

CASE(tool, iio_readdev)
{
	ASSERT_SOON(readdev_gives(_metadata, self, 800000, 0));

	/* 3 is the state "fault". */
	ASSERT_OK(rig_sim(&self->rig, "set ir700 fault=1"));
	await_state(_metadata, &self->iio, "fault");
	ASSERT_SOON(readdev_gives(_metadata, self, IIO_NOT_MEASURED, 3));
}

static bool waits_for_events(pid_t pid)
{
	char target[RIG_PATH];
	bool found = false;
	glob_t fds;

	if (!glob(text("/proc/%d/fd/*", pid), 0, NULL, &fds)) {
		for (size_t i = 0; i < fds.gl_pathc && !found; i++) {
			memset(target, 0, sizeof(target));
			found = readlink(fds.gl_pathv[i], target, sizeof(target) - 1) > 0 &&
				strstr(target, "iio:event");
		}
	}
	globfree(&fds);

	return found;
}

static void expect_event(HARNESS, FILE *output, const struct iio *iio, const char *direction)
{
	const char *number = strpbrk(iio_stem(iio, "alarm1"), "0123456789");
	char line[512] = "";

	while (strncmp(line, "Event:", strlen("Event:")) != 0) {
		ASSERT_TRUE(wait_fd(fileno(output), POLLIN));
		ASSERT_NE(NULL, fgets(line, sizeof(line), output));
	}
	ASSERT_NE(NULL, number);
	EXPECT_HAS(line,
		   text("type: concentration(co2), channel: %ld, evtype: thresh, direction: %s",
			strtol(number, NULL, 10), direction));
}

CASE(tool, iio_event_monitor)
{
	FILE *output = popen(text("echo $$; exec iio_event_monitor %s 2>&1", self->iio.node), "r");
	char line[32] = "";
	pid_t pid;

	ASSERT_NE(NULL, output);
	setbuf(output, NULL);
	ASSERT_NE(NULL, fgets(line, sizeof(line), output));
	pid = (pid_t)strtol(line, NULL, 10);
	ASSERT_SOON(waits_for_events(pid));

	ASSERT_OK(rig_sim(&self->rig, "set ir700 gas=2000"));
	expect_event(_metadata, output, &self->iio, "rising");
	ASSERT_OK(rig_sim(&self->rig, "set ir700 gas=800"));
	expect_event(_metadata, output, &self->iio, "falling");

	/* It ends when the device goes. */
	ASSERT_OK(rig_detach(&self->rig));
	pclose(output);
}
