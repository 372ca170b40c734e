/* SPDX-License-Identifier: GPL-2.0-only */
/* Helpers for tests of /dev/gaslinkN: requests, blocking calls, and scripted replies. */
#ifndef CHARDEV_H
#define CHARDEV_H

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/ioctl.h>

#include <linux/gaslink.h>

#include "selftest.h"

#define MODBUS_READ		3
#define MODBUS_WRITE		6
#define IR700_MODEL		0x04

/* An IR700 at address 1 is asked for its model, which is 700. */
static const uint8_t model_query[] = { 0x01, 0x03, 0x00, 0x04, 0x00, 0x01, 0xc5, 0xcb };
static const uint8_t model_answer[] = { 0x01, 0x03, 0x02, 0x02, 0xbc, 0xb8, 0x95 };

/* No machine is so busy that these time out. */
static inline struct gaslink_ioc_request modbus_request(uint8_t address, uint8_t function,
							uint16_t reg, uint16_t word)
{
	return (struct gaslink_ioc_request) {
		.protocol = GASLINK_IOC_PROTO_MODBUS,
		.address = address,
		.command = function,
		.flags = function == MODBUS_READ ? GASLINK_IOC_READ : 0,
		.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
		.len = 4,
		.data = { reg >> 8, reg & 0xff, word >> 8, word & 0xff },
	};
}

static inline struct gaslink_ioc_request model_request(uint8_t address)
{
	return modbus_request(address, MODBUS_READ, IR700_MODEL, 1);
}

/* The 7911's $46 reads its output lines. */
static inline struct gaslink_ioc_request lines_request(void)
{
	return (struct gaslink_ioc_request) {
		.protocol = GASLINK_IOC_PROTO_7911,
		.command = 0x46,
		.flags = GASLINK_IOC_READ,
		.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
	};
}

static inline struct gaslink_ioc_request hart_identify(void)
{
	return (struct gaslink_ioc_request) {
		.protocol = GASLINK_IOC_PROTO_HART,
		.flags = GASLINK_IOC_READ,
		.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
	};
}

/* A long frame for the device that gave @identity in reply to command 0. */
static inline struct gaslink_ioc_request hart_request(const struct gaslink_ioc_request *identity,
						      uint8_t command)
{
	const uint8_t *id = identity->reply;

	return (struct gaslink_ioc_request) {
		.protocol = GASLINK_IOC_PROTO_HART,
		.command = command,
		.unique = { id[1], id[2], id[9], id[10], id[11] },
		.flags = GASLINK_IOC_LONG,
		.timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
	};
}

static inline int try_ioctl(int fd, unsigned long command, const void *argument)
{
	return ERRNO_OF(ioctl(fd, command, argument));
}

static inline int send_request(int fd, struct gaslink_ioc_request *request)
{
	return try_ioctl(fd, GASLINK_IOC_REQUEST, request);
}

static inline int open_port(HARNESS, const struct rig *rig, int flags)
{
	int fd = open(rig->node, flags);

	ASSERT_LE(0, fd);
	return fd;
}

static inline bool all_zero(const void *bytes, size_t count)
{
	const uint8_t *byte = bytes;

	while (count && !byte[count - 1])
		count--;

	return !count;
}

/* Not ioctls: read() a frame, or a sample. */
#define CALL_READ		0
#define CALL_READ_SAMPLE	1

/* A call on a thread of its own. */
struct call {
	unsigned long command;
	union {
		struct gaslink_ioc_request request;
		struct gaslink_ioc_hold hold;
		struct gaslink_ioc_frame frame;
		struct gaslink_ioc_query query;
	};
	struct gaslink_ioc_sample sample;
	pthread_t thread;
	int fd;
	int error;
	atomic_int id;
	atomic_bool done;
};

static inline void *call_run(void *context)
{
	struct call *call = context;

	call->id = gettid();
	if (call->command == CALL_READ)
		call->error = ERRNO_OF(read(call->fd, &call->frame, sizeof(call->frame)));
	else if (call->command == CALL_READ_SAMPLE)
		call->error = ERRNO_OF(read(call->fd, &call->sample, sizeof(call->sample)));
	else
		call->error = try_ioctl(call->fd, call->command, &call->request);
	call->done = true;

	return NULL;
}

static inline bool call_sleeps(const struct call *call)
{
	return call->id && strstr(attr_text("/proc/self/task", text("%d/stat", call->id)), ") S ");
}

static inline void call_start(HARNESS, struct call *call, int fd, unsigned long command)
{
	call->fd = fd;
	call->command = command;
	call->id = 0;
	call->done = false;
	ASSERT_OK(pthread_create(&call->thread, NULL, call_run, call));
}

/* Returns once the call is waiting in the kernel. */
static inline void call_block(HARNESS, struct call *call, int fd, unsigned long command)
{
	call_start(_metadata, call, fd, command);
	ASSERT_SOON(call->done || call_sleeps(call));
	ASSERT_TRUE(!call->done)
		TH_LOG("it did not wait: %s", strerror(call->error));
}

static inline int call_result(HARNESS, struct call *call)
{
	ASSERT_SOON(call->done);
	pthread_join(call->thread, NULL);

	return call->error;
}

static inline void call_ignore(int signal)
{
}

static inline int call_interrupt(HARNESS, struct call *call, int flags)
{
	const struct sigaction action = { .sa_handler = call_ignore, .sa_flags = flags };

	ASSERT_OK(sigaction(SIGUSR1, &action, NULL));
	ASSERT_OK(pthread_kill(call->thread, SIGUSR1));

	return call_result(_metadata, call);
}

/* These three are for a rig without gassim. */
static inline void hear(HARNESS, const struct rig *rig, const uint8_t *bytes, size_t count)
{
	uint8_t byte = 0;

	for (size_t i = 0; i < count; i++) {
		ASSERT_TRUE(wait_fd(rig->far, POLLIN));
		ASSERT_EQ(1, read(rig->far, &byte, 1));
		ASSERT_EQ(bytes[i], byte)
			TH_LOG("byte %zu on the wire", i);
	}
}

static inline void say(HARNESS, const struct rig *rig, const uint8_t *bytes, size_t count)
{
	ASSERT_EQ(count, write(rig->far, bytes, count));
}

static inline bool nothing_was_sent(const struct rig *rig)
{
	struct pollfd far = { .fd = rig->far, .events = POLLIN };

	return !poll(&far, 1, 0);
}

/* Leaves @call's request for the model on the wire, unanswered. */
static inline void ask_model(HARNESS, const struct rig *rig, struct call *call, int fd)
{
	call->request = model_request(1);
	call_start(_metadata, call, fd, GASLINK_IOC_REQUEST);
	hear(_metadata, rig, model_query, sizeof(model_query));
}

#endif
