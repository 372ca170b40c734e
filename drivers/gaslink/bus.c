// SPDX-License-Identifier: GPL-2.0-only
/* The gaslink bus: its ports, their instruments, and the drivers of those. */

#include <linux/fs.h>

#include "port.h"

dev_t gaslink_devt;

/* What channels an instrument has is not known until it answers. */
static int gaslink_match(struct device *dev, GL_MATCH_DRIVER drv)
{
	return dev->type == &gaslink_instrument_type &&
	       READ_ONCE(to_gaslink_instrument(to_gaslink_device(dev))->identified);
}

static int gaslink_probe(struct device *dev)
{
	struct gaslink_driver *drv = container_of(dev->driver, struct gaslink_driver, driver);
	struct gaslink_device *gdev = to_gaslink_device(dev);
	int ret = drv->probe(gdev);

	gaslink_instrument_probed(to_gaslink_instrument(gdev), ret);

	return ret;
}

GL_BUS_TYPE gaslink_bus = {
	.name = "gaslink",
	.match = gaslink_match,
	.probe = gaslink_probe,
};

int __gaslink_driver_register(struct gaslink_driver *drv, struct module *owner)
{
	drv->driver.bus = &gaslink_bus;
	drv->driver.owner = owner;

	return driver_register(&drv->driver);
}
EXPORT_SYMBOL_GPL(__gaslink_driver_register);

void gaslink_driver_unregister(struct gaslink_driver *drv)
{
	driver_unregister(&drv->driver);
}
EXPORT_SYMBOL_GPL(gaslink_driver_unregister);

/**
 * gaslink_device_get() - copy what is known of an instrument
 * @gdev: the instrument
 * @layout: its channels
 * @sample: the newest sample of them
 */
void gaslink_device_get(struct gaslink_device *gdev, struct gaslink_layout *layout,
			struct gaslink_sample *sample)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);

	spin_lock(&inst->lock);
	*layout = inst->layout;
	*sample = inst->sample;
	spin_unlock(&inst->lock);
}
EXPORT_SYMBOL_GPL(gaslink_device_get);

/**
 * gaslink_device_listen() - be told of the newest sample, and of all that follow
 * @gdev: the instrument
 * @listener: or NULL, after which the old one is no longer being called
 */
void gaslink_device_listen(struct gaslink_device *gdev, struct gaslink_listener *listener)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);

	spin_lock(&inst->lock);
	inst->listener = listener;
	if (listener)
		listener->update(listener, &inst->layout, &inst->sample);
	spin_unlock(&inst->lock);
}
EXPORT_SYMBOL_GPL(gaslink_device_listen);

/* The period that was asked for. A sample tells the real one. */
u64 gaslink_device_period(struct gaslink_device *gdev)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);
	u64 period;

	spin_lock(&inst->port->lock);
	period = inst->entry.asked;
	spin_unlock(&inst->port->lock);

	return period;
}
EXPORT_SYMBOL_GPL(gaslink_device_period);

/* It outlasts the driver, so a change of gas does not slow the polling down. */
void gaslink_device_set_period(struct gaslink_device *gdev, u64 period)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);
	u64 now;

	spin_lock(&inst->port->lock);
	now = ktime_get_boottime_ns();
	gaslink_schedule_set_period(&inst->entry, period, now);
	/* A poll that is under way gives a sample that lives by the old period. */
	inst->demand.writer_after = now;
	gaslink_port_kick(inst->port);
	spin_unlock(&inst->port->lock);
}
EXPORT_SYMBOL_GPL(gaslink_device_set_period);

/* Has every sample refresh @channels, even those that are usually read seldom. */
void gaslink_device_want(struct gaslink_device *gdev, u16 channels)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);

	spin_lock(&inst->port->lock);
	inst->wanted = channels;
	spin_unlock(&inst->port->lock);
}
EXPORT_SYMBOL_GPL(gaslink_device_want);

static int __init gaslink_init(void)
{
	int ret;

	ret = alloc_chrdev_region(&gaslink_devt, 0, GASLINK_MAX_PORTS, "gaslink");
	if (ret)
		return ret;

	ret = bus_register(&gaslink_bus);
	if (ret)
		unregister_chrdev_region(gaslink_devt, GASLINK_MAX_PORTS);

	return ret;
}
subsys_initcall(gaslink_init);

static void __exit gaslink_exit(void)
{
	bus_unregister(&gaslink_bus);
	unregister_chrdev_region(gaslink_devt, GASLINK_MAX_PORTS);
}
module_exit(gaslink_exit);

MODULE_DESCRIPTION("Bus for serial gas instruments");
MODULE_LICENSE("GPL");
