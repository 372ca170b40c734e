/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The gaslink bus, as seen by a driver of its instruments. An instrument is matched
 * with a driver after its first sample, and probed again when its layout changes.
 * All times are ktime_get_boottime_ns(), so that a value ages during suspend.
 */
#ifndef _LINUX_GASLINK_BUS_H
#define _LINUX_GASLINK_BUS_H

#include <linux/device.h>
#include <linux/gaslink/sample.h>
#include <linux/module.h>

/* The longest polling period that can be set, which is 0.001 Hz. */
#define GASLINK_MAX_PERIOD	(1000ULL * NSEC_PER_SEC)

/**
 * struct gaslink_device - an instrument on a port
 * @dev: the device on the bus
 * @model: the instrument's model
 * @model_name: the model's name, as users write it
 * @label: from new_device or the device tree, or NULL
 */
struct gaslink_device {
	struct device dev;
	const struct gaslink_model *model;
	const char *model_name;
	const char *label;
};

#define to_gaslink_device(d)	container_of(d, struct gaslink_device, dev)

/**
 * struct gaslink_driver - a driver for instruments of any model
 * @driver: the generic driver
 * @probe: binds the driver. There is no remove(), so it may use only managed resources.
 */
struct gaslink_driver {
	struct device_driver driver;
	int (*probe)(struct gaslink_device *gdev);
};

/**
 * struct gaslink_listener - receives an instrument's samples
 * @update: called in atomic context after each poll of the instrument and each request to
 *	it, even if the sample is unchanged. If @layout differs from the layout at probe
 *	time, the driver is about to be probed again.
 */
struct gaslink_listener {
	void (*update)(struct gaslink_listener *listener, const struct gaslink_layout *layout,
		       const struct gaslink_sample *sample);
};

int __gaslink_driver_register(struct gaslink_driver *drv, struct module *owner);
#define gaslink_driver_register(drv)	__gaslink_driver_register(drv, THIS_MODULE)
void gaslink_driver_unregister(struct gaslink_driver *drv);

#define module_gaslink_driver(drv) \
	module_driver(drv, gaslink_driver_register, gaslink_driver_unregister)

void gaslink_device_get(struct gaslink_device *gdev, struct gaslink_layout *layout,
			struct gaslink_sample *sample);
void gaslink_device_listen(struct gaslink_device *gdev, struct gaslink_listener *listener);
u64 gaslink_device_period(struct gaslink_device *gdev);
void gaslink_device_set_period(struct gaslink_device *gdev, u64 period);
void gaslink_device_want(struct gaslink_device *gdev, u16 channels);

/* For a layout with GL_HAS_OUTPUTS. These send requests, and sleep until the reply. */
int gaslink_device_get_outputs(struct gaslink_device *gdev);
int gaslink_device_set_outputs(struct gaslink_device *gdev, u8 mask, u8 bits);

#endif /* _LINUX_GASLINK_BUS_H */
