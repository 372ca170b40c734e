/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef GASLINK_IIO_H
#define GASLINK_IIO_H

#include <linux/gaslink/bus.h>
#include <linux/iio/iio.h>
#include <linux/iio/sysfs.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

/*
 * A channel's number and address are its index in the model's layout, so they do
 * not depend on which other channels an instrument has. The driver's own channels
 * follow those of the layout.
 */
enum {
	GASLINK_IIO_STATUS = GL_MAX_CHANNELS,
	GASLINK_IIO_ALARM1,
	GASLINK_IIO_ALARM2,
	GASLINK_IIO_TIMESTAMP,
	GASLINK_IIO_CHANNELS
};

#define GASLINK_IIO_STATUS_STATE	GENMASK(7, 0)
#define GASLINK_IIO_STATUS_ALARMS	GENMASK(9, 8)

/**
 * struct gaslink_iio - an instrument's IIO device
 * @indio_dev: the device
 * @gdev: the instrument
 * @listener: receives samples from the bus
 * @channels: the device's channels
 * @watchdog: expires the sample, and pushes gap scans, if no new sample arrives
 * @lock: protects the remaining fields, and orders pushes to the buffer and the event queue
 * @layout: the layout from which @channels was built; only its texts change
 * @sample: the newest sample
 * @state_node: the state attribute, to wake its pollers; NULL until registered
 * @events_off: a bit for each event that is disabled
 * @scanning: the buffer is enabled
 * @has_scanned: the buffer has been enabled at least once
 * @closed: the buffer must not be enabled again
 * @last_scan: the time of the last scan pushed
 */
struct gaslink_iio {
	struct iio_dev *indio_dev;
	struct gaslink_device *gdev;
	struct gaslink_listener listener;
	struct iio_chan_spec channels[GASLINK_IIO_CHANNELS];
	struct delayed_work watchdog;

	spinlock_t lock; /* the sample and its consumers */
	struct gaslink_layout layout;
	struct gaslink_sample sample;
	struct kernfs_node *state_node;
	unsigned long events_off;
	bool scanning;
	bool has_scanned;
	bool closed;
	u64 last_scan;
};

/* core.c; the first under the lock */
void gaslink_iio_rearm(struct gaslink_iio *st, u64 now);
s64 gaslink_iio_timestamp(struct gaslink_iio *st, u64 time);

/* channels.c; gaslink_iio_value() under the lock */
void gaslink_iio_make_channels(struct gaslink_iio *st);
int gaslink_iio_value(struct gaslink_iio *st, unsigned int address, u64 now, s32 *value);
extern const struct iio_info gaslink_iio_info;

/* attributes.c */
extern const struct attribute_group gaslink_iio_attributes;

/* buffer.c; the last two under the lock */
int gaslink_iio_setup_buffer(struct gaslink_iio *st);
void gaslink_iio_close_buffer(struct gaslink_iio *st);
void gaslink_iio_push_scan(struct gaslink_iio *st, u64 time, u64 now);
u64 gaslink_iio_gap_due(struct gaslink_iio *st, u64 now);

/* events.c; gaslink_iio_push_alarms() under the lock */
void gaslink_iio_make_alarm(struct iio_chan_spec *chan);
void gaslink_iio_push_alarms(struct gaslink_iio *st, unsigned long changed, u64 time);
int gaslink_iio_read_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  enum iio_event_type type, enum iio_event_direction dir);
int gaslink_iio_write_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   enum iio_event_type type, enum iio_event_direction dir,
				   GL_EVENT_STATE state);
int gaslink_iio_read_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 enum iio_event_type type, enum iio_event_direction dir,
				 enum iio_event_info info, int *val, int *val2);

/* gpio.c */
#ifdef CONFIG_GASLINK_IIO_GPIO
int gaslink_iio_add_gpio(struct gaslink_device *gdev);
#else
static inline int gaslink_iio_add_gpio(struct gaslink_device *gdev)
{
	return 0;
}
#endif

#endif /* GASLINK_IIO_H */
