// SPDX-License-Identifier: GPL-2.0-only
/*
 * The instrument's two alarms, as threshold events. A channel holds only one
 * threshold in each direction, so each alarm has a channel of its own.
 *
 * An event's direction is the direction in which the gas crossed the level. Most
 * alarms are set by a rising event and cleared by a falling event; an alarm for
 * lack of oxygen is the opposite.
 */

#include <linux/bitops.h>
#include <linux/iio/events.h>

#include "gaslink-iio.h"

static unsigned int gaslink_iio_alarm_of(const struct iio_chan_spec *chan)
{
	return chan->address - GASLINK_IIO_ALARM1;
}

static unsigned int gaslink_iio_event_bit(unsigned int alarm, enum iio_event_direction dir)
{
	return 2 * alarm + (dir == IIO_EV_DIR_FALLING);
}

void gaslink_iio_push_alarms(struct gaslink_iio *st, unsigned long changed, u64 time)
{
	const struct iio_chan_spec *gas = &st->channels[0];
	unsigned int alarm;

	if (!(st->layout.has & GL_HAS_ALARMS))
		return;

	for_each_set_bit(alarm, &changed, GL_ALARMS) {
		bool set = st->sample.alarms & BIT(alarm);
		enum iio_event_direction dir = set == st->sample.level[alarm].falling ?
					       IIO_EV_DIR_FALLING : IIO_EV_DIR_RISING;

		if (!test_bit(gaslink_iio_event_bit(alarm, dir), &st->events_off))
			iio_push_event(st->indio_dev,
				       IIO_MOD_EVENT_CODE(gas->type, (GASLINK_IIO_ALARM1 + alarm),
							  gas->channel2, IIO_EV_TYPE_THRESH, dir),
				       gaslink_iio_timestamp(st, time));
	}
}

int gaslink_iio_read_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  enum iio_event_type type, enum iio_event_direction dir)
{
	struct gaslink_iio *st = iio_priv(indio_dev);

	return !test_bit(gaslink_iio_event_bit(gaslink_iio_alarm_of(chan), dir), &st->events_off);
}

int gaslink_iio_write_event_config(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   enum iio_event_type type, enum iio_event_direction dir,
				   GL_EVENT_STATE state)
{
	struct gaslink_iio *st = iio_priv(indio_dev);

	assign_bit(gaslink_iio_event_bit(gaslink_iio_alarm_of(chan), dir), &st->events_off, !state);

	return 0;
}

static int gaslink_iio_level(struct gaslink_iio *st, const struct iio_chan_spec *chan,
			     struct gaslink_level *level)
{
	spin_lock(&st->lock);
	*level = st->sample.level[gaslink_iio_alarm_of(chan)];
	spin_unlock(&st->lock);

	return level->known ? 0 : -ENODATA;
}

int gaslink_iio_read_event_value(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 enum iio_event_type type, enum iio_event_direction dir,
				 enum iio_event_info info, int *val, int *val2)
{
	struct gaslink_level level;
	int ret;

	ret = gaslink_iio_level(iio_priv(indio_dev), chan, &level);
	if (ret)
		return ret;

	*val = level.falling == (dir == IIO_EV_DIR_FALLING) ? level.on : level.off;
	return IIO_VAL_INT;
}

/* The direction matches that of the events even while the levels are unknown. */
static ssize_t gaslink_iio_read_direction(struct iio_dev *indio_dev, uintptr_t private,
					  const struct iio_chan_spec *chan, char *buf)
{
	struct gaslink_level level;

	gaslink_iio_level(iio_priv(indio_dev), chan, &level);

	return sysfs_emit(buf, "%s\n", level.falling ? "falling" : "rising");
}

static const struct iio_chan_spec_ext_info gaslink_iio_alarm_info[] = {
	{ .name = "alarm_direction", .shared = IIO_SEPARATE, .read = gaslink_iio_read_direction },
	{ }
};

static const struct iio_event_spec gaslink_iio_events[] = {
	{
		.type = IIO_EV_TYPE_THRESH,
		.dir = IIO_EV_DIR_RISING,
		.mask_separate = BIT(IIO_EV_INFO_ENABLE) | BIT(IIO_EV_INFO_VALUE),
	}, {
		.type = IIO_EV_TYPE_THRESH,
		.dir = IIO_EV_DIR_FALLING,
		.mask_separate = BIT(IIO_EV_INFO_ENABLE) | BIT(IIO_EV_INFO_VALUE),
	},
};

/* Turns a copy of the gas channel into one that has only its scale, and events. */
void gaslink_iio_make_alarm(struct iio_chan_spec *chan)
{
	chan->info_mask_separate &= ~BIT(IIO_CHAN_INFO_RAW);
	chan->scan_index = -1;
	chan->ext_info = gaslink_iio_alarm_info;
	chan->event_spec = gaslink_iio_events;
	chan->num_event_specs = ARRAY_SIZE(gaslink_iio_events);
}
