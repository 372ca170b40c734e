/* SPDX-License-Identifier: GPL-2.0-only */
/* A port on a transport that records what it is asked, and can play two instruments. */
#ifndef GASLINK_KUNIT_FAKE_H
#define GASLINK_KUNIT_FAKE_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/gaslink/bus.h>
#include <linux/jiffies.h>
#include <linux/mutex.h>

#include "transport.h"

/* Only a failing test waits this long. */
#define FAKE_PATIENCE	(40 * HZ)

#define FAKE_WAIT(test, condition) do {						\
	unsigned long end__ = jiffies + FAKE_PATIENCE;				\
										\
	while (!(condition)) {							\
		if (time_after(jiffies, end__))					\
			KUNIT_FAIL_AND_ABORT(test, "never: %s", #condition);	\
		fsleep(5 * USEC_PER_MSEC);					\
	}									\
} while (0)

#define FAKE_ERROR(error)	"error " __stringify(error)

/* The Xgard Bright measures 10 %LEL of methane. Its alarms are at 20 and 40. */
#define FAKE_BRIGHT	"xgard-bright"

/**
 * struct fake - a line
 * @test: the running test
 * @config: for fake_start(); may be changed until then
 * @transport: the same
 * @port: the port
 * @dev: its device
 * @registered: the port is registered
 * @lock: guards the rest
 * @room: the most bytes that one write accepts, or the error that it returns
 * @mute: nothing answers
 * @mute_command: this command is obeyed but not answered
 * @bad_parity: each reply has a byte that is flagged
 * @unit: the Xgard Bright's unit code
 * @outputs: the 7911's lines
 * @calls: the first hooks called: RTS Raised or dropped (r), Write, Drain, discard (X)
 * @call_count: the number of all hook calls
 * @discards: calls of that hook
 * @first: the first request
 * @request: the one that is arriving
 * @len: bytes in @request
 * @by_address: requests to each Modbus address
 * @by_command: requests with each 7911 command
 */
struct fake {
	struct kunit *test;
	struct gaslink_port_config config;
	struct gaslink_transport transport;
	struct gaslink_port *port;
	struct device *dev;
	bool registered;

	struct mutex lock; /* the far end */
	int room;
	bool mute;
	u8 mute_command;
	bool bad_parity;
	const char *unit;
	u8 outputs;
	char calls[32];
	unsigned int call_count;
	unsigned int discards;
	u8 first[8];
	u8 request[64];
	size_t len;
	unsigned int by_address[256];
	unsigned int by_command[256];
};

/* fake.c; whatever these make is undone when the test ends */
int fake_init(struct kunit *test);
void fake_alloc(struct fake *fake);
void fake_start(struct fake *fake);
void fake_stop(struct fake *fake);
int fake_try_add(struct fake *fake, const char *model, s64 address);
struct gaslink_device *fake_add(struct fake *fake, const char *model, u8 address);
void fake_suspend(struct fake *fake);
void fake_resume(struct fake *fake);
u8 fake_state(struct gaslink_device *gdev);

const char *fake_show(struct kunit *test, struct device *dev, const char *name);
int fake_store(struct kunit *test, struct device *dev, const char *name, const char *text);
struct file *fake_open(struct kunit *test, struct device *dev, int flags);
void __user *fake_user_memory(struct kunit *test, size_t size);
void fake_close_later(struct kunit *test, struct file *file);

/* fake-instruments.c */
void fake_answer(struct fake *fake);

#endif /* GASLINK_KUNIT_FAKE_H */
