// SPDX-License-Identifier: GPL-2.0-only
/*
 * IIO driver for the instruments on the gaslink bus. The bus polls the instruments
 * and evaluates their state. This driver stores the newest sample, and reports
 * changes through sysfs, the buffer and events.
 */

#include <linux/jiffies.h>
#include <linux/kernfs.h>
#include <linux/ktime.h>

#include "gaslink-iio.h"

/*
 * Converts a CLOCK_BOOTTIME value to the clock that the user selected. The offset
 * must be the same in each call, or two scans could appear out of order.
 */
s64 gaslink_iio_timestamp(struct gaslink_iio *st, u64 time)
{
	ktime_t monotonic = time - ktime_mono_to_any(0, TK_OFFS_BOOT);

	switch (iio_device_get_clock(st->indio_dev)) {
	case CLOCK_BOOTTIME:
		return time;
	case CLOCK_REALTIME:
	case CLOCK_REALTIME_COARSE:
		return ktime_mono_to_real(monotonic);
	case CLOCK_TAI:
		return ktime_mono_to_any(monotonic, TK_OFFS_TAI);
	case CLOCK_MONOTONIC_RAW:
		/* This clock runs at a different rate, so it has no fixed offset. */
		return ktime_get_raw() - (ktime_get() - monotonic);
	default:
		return monotonic;
	}
}

void gaslink_iio_rearm(struct gaslink_iio *st, u64 now)
{
	u64 due = min(gaslink_core_deadline(&st->sample), gaslink_iio_gap_due(st, now));

	if (due != GL_NEVER)
		mod_delayed_work(system_power_efficient_wq, &st->watchdog,
				 nsecs_to_jiffies(due - min(due, now)) + 1);
}

/* Stores @sample and notifies readers. The watchdog passes the current sample, to expire it. */
static void gaslink_iio_advance(struct gaslink_iio *st, const struct gaslink_sample *sample)
{
	u8 state = st->sample.state, alarms = st->sample.alarms;
	u64 now = ktime_get_boottime_ns();
	bool fresh = sample->time != st->sample.time;

	if (sample != &st->sample)
		st->sample = *sample;
	gaslink_core_expire(&st->sample, now);
	alarms ^= st->sample.alarms;
	/* While offline, scans are periodic, and do not depend on when the probes happen. */
	fresh &= st->sample.state != GL_OFFLINE;

	gaslink_iio_push_alarms(st, alarms, fresh ? st->sample.time : now);
	if (fresh)
		gaslink_iio_push_scan(st, st->sample.time, now);
	else if (alarms || state != st->sample.state || now >= gaslink_iio_gap_due(st, now))
		gaslink_iio_push_scan(st, now, now);

	if (state != st->sample.state && st->state_node)
		sysfs_notify_dirent(st->state_node);
	gaslink_iio_rearm(st, now);
}

static void gaslink_iio_update(struct gaslink_listener *listener,
			       const struct gaslink_layout *layout,
			       const struct gaslink_sample *sample)
{
	struct gaslink_iio *st = container_of(listener, struct gaslink_iio, listener);

	/* Ignore a sample of another gas or unit, for which this device's scale would be wrong. */
	spin_lock(&st->lock);
	if (gaslink_core_same_layout(&st->layout, layout)) {
		st->layout = *layout;
		gaslink_iio_advance(st, sample);
	}
	spin_unlock(&st->lock);
}

static void gaslink_iio_watchdog(struct work_struct *work)
{
	struct gaslink_iio *st = container_of(work, struct gaslink_iio, watchdog.work);

	spin_lock(&st->lock);
	gaslink_iio_advance(st, &st->sample);
	spin_unlock(&st->lock);
}

static void gaslink_iio_stop_watchdog(void *data)
{
	struct gaslink_iio *st = data;

	cancel_delayed_work_sync(&st->watchdog);
	if (!st->state_node)
		return;

	/* Removing an attribute does not wake its pollers. */
	sysfs_notify_dirent(st->state_node);
	sysfs_put(st->state_node);
}

/* Reports the state offline to all readers before the device is unregistered. */
static void gaslink_iio_shutdown(void *data)
{
	struct gaslink_iio *st = data;
	struct gaslink_sample last;

	gaslink_device_listen(st->gdev, NULL);

	spin_lock(&st->lock);
	last = st->sample;
	gaslink_core_expire(&last, GL_NEVER);
	gaslink_iio_advance(st, &last);
	spin_unlock(&st->lock);

	gaslink_iio_close_buffer(st);
}

static int gaslink_iio_probe(struct gaslink_device *gdev)
{
	struct device *dev = &gdev->dev;
	struct kernfs_node *state_node;
	struct iio_dev *indio_dev;
	struct gaslink_iio *st;
	int ret;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*st));
	if (!indio_dev)
		return -ENOMEM;

	st = iio_priv(indio_dev);
	st->indio_dev = indio_dev;
	st->gdev = gdev;
	st->listener.update = gaslink_iio_update;
	spin_lock_init(&st->lock);
	INIT_DELAYED_WORK(&st->watchdog, gaslink_iio_watchdog);
	gaslink_device_get(gdev, &st->layout, &st->sample);

	indio_dev->name = gdev->model_name;
	indio_dev->label = gdev->label;
	indio_dev->modes = INDIO_DIRECT_MODE;
	indio_dev->info = &gaslink_iio_info;
	gaslink_iio_make_channels(st);

	ret = gaslink_iio_setup_buffer(st);
	if (ret)
		return ret;

	if (st->layout.has & GL_HAS_OUTPUTS) {
		ret = gaslink_iio_add_gpio(gdev);
		if (ret == -ENOMEM)
			return ret;
		if (ret)
			dev_err(dev, "cannot add the GPIO chip: %pe\n", ERR_PTR(ret));
	}

	/*
	 * Runs after the device is unregistered, because until then the buffer can
	 * arm the watchdog.
	 */
	ret = devm_add_action_or_reset(dev, gaslink_iio_stop_watchdog, st);
	if (ret)
		return ret;

	ret = devm_iio_device_register(dev, indio_dev);
	if (ret)
		return ret;

	state_node = sysfs_get_dirent(indio_dev->dev.kobj.sd, "state");
	spin_lock(&st->lock);
	st->state_node = state_node;
	spin_unlock(&st->lock);

	gaslink_device_listen(gdev, &st->listener);
	return devm_add_action_or_reset(dev, gaslink_iio_shutdown, st);
}

static struct gaslink_driver gaslink_iio_driver = {
	.driver.name = "gaslink-iio",
	.probe = gaslink_iio_probe,
};
module_gaslink_driver(gaslink_iio_driver);

MODULE_ALIAS("gaslink:*");
MODULE_DESCRIPTION("IIO driver for serial gas instruments");
MODULE_LICENSE("GPL");
