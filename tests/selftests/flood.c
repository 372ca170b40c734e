// SPDX-License-Identifier: GPL-2.0-only
/* A flood on the line costs bounded memory and log lines, and is never taken for an instrument. */

#include <glob.h>

#include "chardev.h"

#define CHUNK		2048
#define FLOOD_KB	512
/* Keeping even half of the flood would show. */
#define MAX_GROWTH_KB	(FLOOD_KB / 2)
#define MAX_LOG_LINES	5

FIXTURE(flood) {
	struct rig rig;
};

/* @frame is valid but answers no request, so that the monitor also has frames to queue. */
FIXTURE_VARIANT(flood) {
	const char *model;
	unsigned int address;
	const char *frame;
	size_t len;
};

FIXTURE_VARIANT_ADD(flood, hart) { "xgardiq", 0, "\xff\xff\xff\xff\xff\x02\x05\0\0\x07", 10 };
FIXTURE_VARIANT_ADD(flood, crestline) { "7911", 0, "\x02\x44\xc0\xb0\xeb\xd4", 6 };
FIXTURE_VARIANT_ADD(flood, modbus) { "ir700", 2, "\x01\x03\x02\x02\xbc\xb8\x95", 7 };

FIXTURE_SETUP(flood)
{
	ASSERT_OK(rig_start(&self->rig, NULL));
	ASSERT_OK(fcntl(self->rig.far, F_SETFL, O_NONBLOCK));
}

FIXTURE_TEARDOWN(flood)
{
	rig_stop(&self->rig);
}

static long meminfo(const char *name)
{
	const char *line = strstr(attr_text("/proc", "meminfo"), name);

	return line ? strtol(line + strlen(name), NULL, 10) : 0;
}

/* KASAN holds on to freed objects, such as the tty's buffers, until their cache is shrunk. */
static long kernel_kb(void)
{
	glob_t caches;

	if (!glob("/sys/kernel/slab/kmalloc-[1248]k", 0, NULL, &caches))
		for (size_t i = 0; i < caches.gl_pathc; i++)
			attr_write(caches.gl_pathv[i], "shrink", "1");
	globfree(&caches);

	return meminfo("SUnreclaim:") + meminfo("VmallocUsed:");
}

/* A full pty wakes its writer only for N_TTY, so this must not block. */
static void pour(HARNESS, int fd, const uint8_t *bytes, size_t count)
{
	ssize_t len = 0;

	for (; count; bytes += len, count -= len) {
		ASSERT_SOON((len = write(fd, bytes, count)) > 0)
			TH_LOG("the line takes no more: %s", strerror(errno));
	}
}

static void flood(HARNESS, const struct rig *rig, const FIXTURE_VARIANT(flood) * variant,
		  unsigned int kb)
{
	static unsigned int seed = 1;
	uint8_t chunk[CHUNK];

	for (unsigned int sent = 0; sent < kb * 1024; sent += CHUNK) {
		for (size_t i = 0; i < CHUNK; i++)
			chunk[i] = rand_r(&seed) >> 8;
		for (size_t i = 0; i < CHUNK / 2; i += variant->len)
			memcpy(chunk + i, variant->frame, variant->len);
		pour(_metadata, rig->far, chunk, CHUNK);
	}
}

CASE(flood, is_bounded)
{
	struct rig *rig = &self->rig;
	int monitor = open_port(_metadata, rig, O_RDONLY), klog = klog_open();
	char line[256];
	struct iio iio;
	long before;

	ASSERT_OK(try_ioctl(monitor, GASLINK_IOC_MONITOR, NULL));
	ASSERT_OK(attr_write(rig->dir, "new_device",
			     text("%s %u", variant->model, variant->address)));
	flood(_metadata, rig, variant, 16);
	before = kernel_kb();
	ASSERT_LT(0, before);

	flood(_metadata, rig, variant, FLOOD_KB);
	ASSERT_SOON(rig_counter(rig, "noise_bytes") > FLOOD_KB * 1024 / 4.0)
		TH_LOG("only %g bytes of noise", rig_counter(rig, "noise_bytes"));
	ASSERT_SOON(kernel_kb() - before < MAX_GROWTH_KB)
		TH_LOG("the kernel grew by %ld kB", kernel_kb() - before);

	EXPECT_GE(MAX_LOG_LINES, klog_take(klog, rig->name, line, sizeof(line)));
	EXPECT_EQ(ENODEV, iio_find(&iio, rig, variant->address));
}
