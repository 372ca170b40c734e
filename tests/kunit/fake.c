// SPDX-License-Identifier: GPL-2.0-only
/* The fake transport, and ways to reach a port's files from a test. */

#include <kunit/device.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "fake.h"

#define TEXT_SIZE	128

static void fake_record(struct fake *fake, char call)
{
	if (fake->call_count < sizeof(fake->calls) - 1)
		fake->calls[fake->call_count] = call;
	fake->call_count++;
}

static int fake_write(void *context, const u8 *bytes, size_t count)
{
	struct fake *fake = context;
	int i, taken;

	guard(mutex)(&fake->lock);
	fake_record(fake, 'W');
	taken = min_t(int, count, fake->room);
	for (i = 0; i < taken && fake->len < sizeof(fake->request); i++) {
		fake->request[fake->len++] = bytes[i];
		fake_answer(fake);
	}

	return taken;
}

static void fake_drain(void *context, long timeout)
{
	struct fake *fake = context;

	guard(mutex)(&fake->lock);
	fake_record(fake, 'D');
}

static void fake_discard(void *context)
{
	struct fake *fake = context;

	guard(mutex)(&fake->lock);
	fake_record(fake, 'X');
	fake->discards++;
	fake->len = 0;
}

static void fake_set_rts(void *context, bool raised)
{
	struct fake *fake = context;

	guard(mutex)(&fake->lock);
	fake_record(fake, raised ? 'R' : 'r');
}

/* Makes the test's private data a line with an RTS that is found raised. */
int fake_init(struct kunit *test)
{
	struct fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);

	if (!fake)
		return -ENOMEM;

	test->priv = fake;
	fake->test = test;
	fake->room = INT_MAX;
	fake->unit = "%LEL";
	mutex_init(&fake->lock);
	fake->transport = (struct gaslink_transport) {
		.write = fake_write,
		.drain = fake_drain,
		.discard = fake_discard,
		.set_rts = fake_set_rts,
	};
	fake->config = (struct gaslink_port_config) {
		.parent = kunit_device_register(test, "fake-uart"),
		.name = "ttyFAKE0",
		.transport = &fake->transport,
		.context = fake,
		.has_rts = true,
		.rts_raised = true,
	};

	return PTR_ERR_OR_ZERO(fake->config.parent);
}

void fake_stop(struct fake *fake)
{
	if (fake->registered)
		gaslink_port_unregister(fake->port);
	fake->registered = false;
}

static void fake_free(void *data)
{
	struct fake *fake = data;

	fake_stop(fake);
	gaslink_port_put(fake->port);
}

KUNIT_DEFINE_ACTION_WRAPPER(fake_put_device, put_device, struct device *);

static void fake_put_later(struct kunit *test, struct device *dev)
{
	KUNIT_ASSERT_NOT_NULL(test, dev);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, fake_put_device, dev), 0);
}

void fake_alloc(struct fake *fake)
{
	const struct gaslink_wire wire = {
		.speed = 115200, .data_bits = 8, .parity = 'N', .stop_bits = 1,
	};

	fake->port = gaslink_port_alloc(&fake->config);
	KUNIT_ASSERT_NOT_NULL(fake->test, fake->port);
	KUNIT_ASSERT_EQ(fake->test, kunit_add_action_or_reset(fake->test, fake_free, fake), 0);
	gaslink_port_set_wire(fake->port, &wire);
}

void fake_start(struct fake *fake)
{
	if (!fake->port)
		fake_alloc(fake);

	KUNIT_ASSERT_EQ(fake->test, gaslink_port_register(fake->port), 0);
	fake->registered = true;
	fake->dev = device_find_any_child(fake->config.parent);
	fake_put_later(fake->test, fake->dev);
}

int fake_try_add(struct fake *fake, const char *model, s64 address)
{
	const struct gaslink_board_info info = { .model = model, .address = address };

	return gaslink_port_add(fake->port, &info);
}

/* Starts the port if need be. The instrument's memory lasts until the test ends. */
struct gaslink_device *fake_add(struct fake *fake, const char *model, u8 address)
{
	struct device *dev;
	char name[32];

	if (!fake->registered)
		fake_start(fake);

	KUNIT_ASSERT_EQ(fake->test, fake_try_add(fake, model, address), 0);
	snprintf(name, sizeof(name), "%s-%u", dev_name(fake->dev), address);
	dev = device_find_child_by_name(fake->dev, name);
	fake_put_later(fake->test, dev);

	return to_gaslink_device(dev);
}

void fake_suspend(struct fake *fake)
{
	KUNIT_EXPECT_EQ(fake->test, fake->dev->type->pm->suspend(fake->dev), 0);
}

void fake_resume(struct fake *fake)
{
	KUNIT_EXPECT_EQ(fake->test, fake->dev->type->pm->resume(fake->dev), 0);
}

/* The last published state. An instrument that has not answered yet counts as offline. */
u8 fake_state(struct gaslink_device *gdev)
{
	struct {
		struct gaslink_layout layout;
		struct gaslink_sample sample;
	} *known __free(kfree) = kmalloc(sizeof(*known), GFP_KERNEL | __GFP_NOFAIL);

	gaslink_device_get(gdev, &known->layout, &known->sample);

	return known->sample.time ? known->sample.state : GL_OFFLINE;
}

static struct file *fake_open_attribute(struct device *dev, const char *name, int flags)
{
	char *path __free(kfree) = kasprintf(GFP_KERNEL, "/sys/bus/%s/devices/%s/%s",
					     dev->bus->name, dev_name(dev), name);

	return path ? filp_open(path, flags, 0) : ERR_PTR(-ENOMEM);
}

/* The attribute without its newline, or FAKE_ERROR() of the error. */
const char *fake_show(struct kunit *test, struct device *dev, const char *name)
{
	char *text = kunit_kzalloc(test, TEXT_SIZE, GFP_KERNEL);
	struct file *file;
	loff_t pos = 0;
	ssize_t ret;

	KUNIT_ASSERT_NOT_NULL(test, text);
	file = fake_open_attribute(dev, name, O_RDONLY);
	ret = PTR_ERR_OR_ZERO(file);
	if (!ret) {
		ret = kernel_read(file, text, TEXT_SIZE - 1, &pos);
		__fput_sync(file);
	}
	if (ret < 0)
		snprintf(text, TEXT_SIZE, "error %zd", -ret);

	return strim(text);
}

int fake_store(struct kunit *test, struct device *dev, const char *name, const char *text)
{
	struct file *file = fake_open_attribute(dev, name, O_WRONLY);
	loff_t pos = 0;
	ssize_t ret;

	if (IS_ERR(file))
		return PTR_ERR(file);

	ret = kernel_write(file, text, strlen(text), &pos);
	__fput_sync(file);

	return min_t(ssize_t, ret, 0);
}

/* A kernel thread's fput() is deferred, and would keep the device alive into the next test. */
KUNIT_DEFINE_ACTION_WRAPPER(fake_close, __fput_sync, struct file *);

void fake_close_later(struct kunit *test, struct file *file)
{
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, fake_close, file), 0);
}

/* Opens the device's node. */
struct file *fake_open(struct kunit *test, struct device *dev, int flags)
{
	struct file *file;
	char path[32];

	snprintf(path, sizeof(path), "/dev/%s", dev_name(dev));
	FAKE_WAIT(test, !IS_ERR(file = filp_open(path, flags, 0)));
	fake_close_later(test, file);

	return file;
}

void __user *fake_user_memory(struct kunit *test, size_t size)
{
	unsigned long start = kunit_vm_mmap(test, NULL, 0, size, PROT_READ | PROT_WRITE,
					    MAP_ANONYMOUS | MAP_PRIVATE, 0);

	KUNIT_ASSERT_TRUE(test, start && start < TASK_SIZE);

	return (void __user *)start;
}

MODULE_DESCRIPTION("KUnit tests for the gaslink port and its IIO driver");
MODULE_LICENSE("GPL");
