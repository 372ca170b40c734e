// SPDX-License-Identifier: GPL-2.0-only
/* The buffer: one scan for each sample, and periodic scans that mark a gap in the samples. */

#include <linux/bitops.h>
#include <linux/iio/buffer.h>
#include <linux/iio/buffer_impl.h>
#include <linux/iio/kfifo_buf.h>
#include <linux/ktime.h>
#include <linux/rcupdate.h>

#include "gaslink-iio.h"

/* The shortest interval between scans during a gap, regardless of the polling rate. */
#define MIN_GAP_PERIOD_MS	100

/* Room for every channel. With fewer channels, the timestamp follows the last of them. */
struct gaslink_iio_scan {
	s32 value[GASLINK_IIO_STATUS + 1];
	s64 timestamp;
} __aligned(8);

void gaslink_iio_push_scan(struct gaslink_iio *st, u64 time, u64 now)
{
	struct gaslink_iio_scan scan;
	s32 *value = scan.value;
	unsigned int address;

	if (!st->scanning)
		return;

	memset(&scan, 0, sizeof(scan));
	for_each_set_bit(address, st->indio_dev->active_scan_mask, ARRAY_SIZE(scan.value)) {
		*value = S32_MIN;
		gaslink_iio_value(st, address, now, value++);
	}

	/*
	 * Keep timestamps monotonic: a reply can end before a gap scan, and be
	 * published after it.
	 */
	st->last_scan = max(time, st->last_scan);
	iio_push_to_buffers_with_timestamp(st->indio_dev, &scan,
					   gaslink_iio_timestamp(st, st->last_scan));
}

/* When the next scan is due if no sample comes first, or GL_NEVER. */
u64 gaslink_iio_gap_due(struct gaslink_iio *st, u64 now)
{
	if (!st->scanning || (st->sample.state != GL_OFFLINE && now >= st->sample.busy_until))
		return GL_NEVER;

	return st->last_scan + max(st->sample.period, GL_MS(MIN_GAP_PERIOD_MS));
}

static int gaslink_iio_postenable(struct iio_dev *indio_dev)
{
	struct gaslink_iio *st = iio_priv(indio_dev);
	u64 now = ktime_get_boottime_ns();
	bool closed;

	spin_lock(&st->lock);
	closed = st->closed;
	st->scanning = !closed;
	st->has_scanned = true;
	gaslink_iio_rearm(st, now);
	spin_unlock(&st->lock);
	if (closed)
		return -ENODEV;

	gaslink_device_want(st->gdev,
			    indio_dev->active_scan_mask[0] & GENMASK(GL_MAX_CHANNELS - 1, 0));

	return 0;
}

static int gaslink_iio_predisable(struct iio_dev *indio_dev)
{
	struct gaslink_iio *st = iio_priv(indio_dev);

	spin_lock(&st->lock);
	st->scanning = false;
	spin_unlock(&st->lock);

	gaslink_device_want(st->gdev, 0);

	return 0;
}

static const struct iio_buffer_setup_ops gaslink_iio_buffer_ops = {
	.postenable = gaslink_iio_postenable,
	.predisable = gaslink_iio_predisable,
};

int gaslink_iio_setup_buffer(struct gaslink_iio *st)
{
	return devm_iio_kfifo_buffer_setup(&st->gdev->dev, st->indio_dev, &gaslink_iio_buffer_ops);
}

/*
 * A reader that finds the buffer enabled then uses indio_dev->info without a lock,
 * and iio_device_unregister() clears that pointer. Unlike most drivers, this one
 * unregisters during normal use, when a sensor is replaced or an adapter is
 * unplugged. So disable the buffer first, and then wait until any reader that saw
 * it enabled has gone to sleep.
 */
void gaslink_iio_close_buffer(struct gaslink_iio *st)
{
	bool has_scanned;

	spin_lock(&st->lock);
	st->closed = true;
	spin_unlock(&st->lock);

	iio_update_buffers(st->indio_dev, NULL, st->indio_dev->buffer);

	spin_lock(&st->lock);
	has_scanned = st->has_scanned;
	spin_unlock(&st->lock);
	if (has_scanned)
		synchronize_rcu_tasks();
}
