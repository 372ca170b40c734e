// SPDX-License-Identifier: GPL-2.0-only
/* The gaslink bus, whose devices are ports and their instruments. */

#include <linux/fs.h>

#include "port.h"

dev_t gaslink_devt;

/* An instrument's channels are not known until it answers, so no driver matches before that. */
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
 * gaslink_device_get() - copy an instrument's layout and newest sample
 * @gdev: the instrument
 * @layout: receives the layout
 * @sample: receives the sample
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
 * gaslink_device_listen() - set the listener, which gets the newest sample and all later ones
 * @gdev: the instrument
 * @listener: the listener, or NULL. The previous listener is not called after this returns.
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

/* Returns the requested polling period. The actual period is in the sample. */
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

/* The bus stores the period, so that it survives when a change of gas rebinds the driver. */
void gaslink_device_set_period(struct gaslink_device *gdev, u64 period)
{
	struct gaslink_instrument *inst = to_gaslink_instrument(gdev);
	u64 now;

	spin_lock(&inst->port->lock);
	now = ktime_get_boottime_ns();
	gaslink_schedule_set_period(&inst->entry, period, now);
	/* A poll in progress gives a sample that expires by the old period, so request another. */
	inst->demand.writer_after = now;
	gaslink_port_kick(inst->port);
	spin_unlock(&inst->port->lock);
}
EXPORT_SYMBOL_GPL(gaslink_device_set_period);

/* Reads @channels in every poll, even those that are normally read less often. */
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
