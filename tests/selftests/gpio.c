// SPDX-License-Identifier: GPL-2.0-only
/* The 7911's output lines as a GPIO chip. */

#include <sys/utsname.h>

#include <linux/gpio.h>

#include "chardev.h"

#define LINES	8

FIXTURE(gpio) {
	struct rig rig;
	struct iio iio;
	char node[RIG_PATH];
	int chip;
};

FIXTURE_SETUP(gpio)
{
	const char *chip;

	if (!exists("/sys/bus/gpio"))
		SKIP(return, "this kernel has no GPIO support");

	ASSERT_OK(rig_start(&self->rig, "7911 lines=0x81 hexane=120"));
	ASSERT_OK(iio_add(&self->iio, &self->rig, "7911", 0));
	chip = find_path(text(RIG_BUS "/%s-0/gpiochip*", self->rig.name));
	ASSERT_NE(NULL, chip);
	snprintf(self->node, sizeof(self->node), "/dev%s", strrchr(chip, '/'));
	self->chip = open(self->node, O_RDWR);
	ASSERT_LE(0, self->chip);
}

FIXTURE_TEARDOWN(gpio)
{
	rig_stop(&self->rig);
}

static int bench_lines(struct rig *rig)
{
	return (int)rig_get(rig, "7911 lines");
}

/* All eight, left as they are. */
static int request_lines(HARNESS, int chip)
{
	struct gpio_v2_line_request request = {
		.offsets = { 0, 1, 2, 3, 4, 5, 6, 7 }, .num_lines = LINES,
	};

	ASSERT_OK(try_ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request));
	return request.fd;
}

/* Returns the lines, or minus the errno. */
static int get_lines(int fd)
{
	struct gpio_v2_line_values values = { .mask = (1 << LINES) - 1 };

	return -try_ioctl(fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) ?: (int)values.bits;
}

CASE(gpio, reads_the_bench_and_changes_nothing)
{
	struct gpiochip_info info = {};
	int fd;

	ASSERT_OK(try_ioctl(self->chip, GPIO_GET_CHIPINFO_IOCTL, &info));
	EXPECT_EQ(LINES, info.lines);
	fd = request_lines(_metadata, self->chip);
	EXPECT_EQ(0x81, get_lines(fd));

	/* The bench's interlock switches lines too, so nothing may be cached. */
	ASSERT_OK(rig_sim(&self->rig, "set 7911 interlock_mask=0x18 vacuum=95"));
	ASSERT_SOON(bench_lines(&self->rig) == 0x99);
	EXPECT_EQ(0x99, get_lines(fd));
	EXPECT_EQ(0, (int)rig_get(&self->rig, "7911 writes"));
	close(fd);
}

CASE(gpio, lines_outlive_the_bench)
{
	struct utsname kernel;
	int fd;

	ASSERT_OK(uname(&kernel));
	if (strverscmp(kernel.release, "6.12") < 0)
		SKIP(return, "on 6.1 this leaves a module reference behind for each line");

	fd = request_lines(_metadata, self->chip);
	ASSERT_OK(rig_detach(&self->rig));
	EXPECT_EQ(-ENODEV, get_lines(fd));
}

CASE(gpio, sets_only_the_lines_asked_for)
{
	struct gpio_v2_line_request request = {
		.offsets = { 0, 2, 5 }, .num_lines = 3, .config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	struct gpio_v2_line_values values = { .bits = 0x6, .mask = 0x7 };

	ASSERT_OK(try_ioctl(self->chip, GPIO_V2_GET_LINE_IOCTL, &request));
	EXPECT_EQ(0x80, bench_lines(&self->rig));

	ASSERT_OK(rig_sim(&self->rig, "set 7911 lines=0x42 writes=0"));
	ASSERT_OK(try_ioctl(request.fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values));
	EXPECT_EQ(0x66, bench_lines(&self->rig));
	EXPECT_EQ(1, (int)rig_get(&self->rig, "7911 writes"));
	await_value(_metadata, &self->iio, "hexane", 0.012);
	close(request.fd);
}

CASE(gpio, refusal_is_reported)
{
	struct gpio_v2_line_request request = {
		.num_lines = 1, .config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	int klog = klog_open();
	char line[256];

	ASSERT_OK(rig_sim(&self->rig, "inject code=1 command=0x41 always"));
	EXPECT_NE(0, try_ioctl(self->chip, GPIO_V2_GET_LINE_IOCTL, &request));
	EXPECT_EQ(0x81, bench_lines(&self->rig));
	klog_take(klog, self->rig.name, line, sizeof(line));
	EXPECT_HAS(line, "output lines");
}

CASE(gpio, gpioset)
{
	char version[256] = "";
	FILE *output;

	if (!installed("gpioset"))
		SKIP(return, "gpioset is not installed");

	/* The second major version has other arguments. */
	output = popen("gpioset --version", "r");
	ASSERT_NE(NULL, output);
	EXPECT_LT(0, fread(version, 1, sizeof(version) - 1, output));
	pclose(output);

	ASSERT_OK(system(text("gpioset %s %s 0=0 3=1 4=1", strstr(version, " v1.") ? "" : "-t0 -c",
			      self->node)));
	EXPECT_EQ(0x98, bench_lines(&self->rig));
}
