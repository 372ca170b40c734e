// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes each ioctl on its standard input as an i386 program, and prints the
 * structures: those of samples if the port has an instrument, else those of raw
 * access. It uses no C library, so that none for i386 is needed.
 */

#include <linux/gaslink.h>

enum { I386_EXIT = 1, I386_READ = 3, I386_WRITE = 4, I386_IOCTL = 54 };

static struct gaslink_ioc_info info;
static struct gaslink_ioc_frame frame;
static struct gaslink_ioc_hold hold = { .duration_ms = GASLINK_IOC_MAX_HOLD_MS, .address = 2 };
static struct gaslink_ioc_sample samples[2];
static struct gaslink_ioc_query query = {
	.after_ns = GASLINK_IOC_NOW, .timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS, .address = 1,
};

static struct gaslink_ioc_watch watch = { .address = 1 };
/* An IR700's model */
static struct gaslink_ioc_request request = {
	.protocol = GASLINK_IOC_PROTO_MODBUS, .address = 1, .command = 3, .flags = GASLINK_IOC_READ,
	.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS, .len = 4, .data = { 0, 4, 0, 1 },
};

/* A failure ends the program, with the errno as its status. */
static void call(long number, long first, long second, long third)
{
	long result;

	asm volatile("int $0x80"
		     : "=a"(result) : "a"(number), "b"(first), "c"(second), "d"(third) : "memory");
	if (result < 0)
		call(I386_EXIT, -result, 0, 0);
}

static void use_samples(void)
{
	query.sample = (unsigned long)&samples[0];
	call(I386_IOCTL, 0, GASLINK_IOC_SAMPLE, (long)&query);
	call(I386_IOCTL, 0, GASLINK_IOC_WATCH, (long)&watch);
	call(I386_READ, 0, (long)&samples[1], sizeof(samples[1]));

	call(I386_WRITE, 1, (long)samples, sizeof(samples));
	call(I386_EXIT, 0, 0, 0);
}

void _start(void)
{
	call(I386_IOCTL, 0, GASLINK_IOC_INFO, (long)&info);
	if (info.protocol != GASLINK_IOC_PROTO_NONE)
		use_samples();

	call(I386_IOCTL, 0, GASLINK_IOC_MONITOR, 0);
	call(I386_IOCTL, 0, GASLINK_IOC_HOLD, (long)&hold);
	call(I386_IOCTL, 0, GASLINK_IOC_REQUEST, (long)&request);
	call(I386_IOCTL, 0, GASLINK_IOC_RELEASE, 0);
	call(I386_READ, 0, (long)&frame, sizeof(frame));

	call(I386_WRITE, 1, (long)&info, sizeof(info));
	call(I386_WRITE, 1, (long)&request, sizeof(request));
	call(I386_WRITE, 1, (long)&frame, sizeof(frame));
	call(I386_EXIT, 0, 0, 0);
}
