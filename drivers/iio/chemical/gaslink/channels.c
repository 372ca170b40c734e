// SPDX-License-Identifier: GPL-2.0-only
/* IIO channels, made from a model's layout and read from the newest sample. */

#include <linux/bitfield.h>
#include <linux/ktime.h>
#include <linux/math.h>
#include <linux/property.h>

#include "gaslink-iio.h"

/* IIO has no type for a unitless number; IIO_COUNT is the closest. */
static const enum iio_chan_type gaslink_iio_types[GL_KINDS] = {
	[GL_UNITLESS] = IIO_COUNT,
	[GL_CONCENTRATION] = IIO_CONCENTRATION,
	[GL_TEMPERATURE] = IIO_TEMP,
	[GL_VOLTAGE] = IIO_VOLTAGE,
	[GL_CURRENT] = IIO_CURRENT,
	[GL_PRESSURE] = IIO_PRESSURE,
	[GL_ROTATION] = IIO_ANGL_VEL,
	[GL_ANGLE] = IIO_ANGL,
	[GL_DISTANCE] = IIO_DISTANCE,
	[GL_VELOCITY] = IIO_VELOCITY,
	[GL_RESISTANCE] = IIO_RESISTANCE,
	[GL_CAPACITANCE] = IIO_CAPACITANCE,
	[GL_CONDUCTIVITY] = IIO_ELECTRICALCONDUCTIVITY,
	[GL_MASS_CONCENTRATION] = IIO_MASSCONCENTRATION,
	[GL_PH] = IIO_PH,
	[GL_ENERGY] = IIO_ENERGY,
	[GL_POWER] = IIO_POWER,
};

static const enum iio_modifier gaslink_iio_modifiers[] = {
	[GL_OTHER_GAS] = IIO_NO_MOD,
	[GL_CO2] = IIO_MOD_CO2,
	[GL_O2] = IIO_MOD_O2,
	[GL_H2] = IIO_MOD_H2,
};

static const char *const gaslink_iio_own_labels[GASLINK_IIO_CHANNELS] = {
	[GASLINK_IIO_STATUS] = "status",
	[GASLINK_IIO_ALARM1] = "alarm1",
	[GASLINK_IIO_ALARM2] = "alarm2",
	[GASLINK_IIO_TIMESTAMP] = "timestamp",
};

/* An alarm channel has the unit and scale of the gas channel. */
static const struct gaslink_chan *gaslink_iio_source(struct gaslink_iio *st,
						     const struct iio_chan_spec *chan)
{
	return &st->layout.chan[chan->address < GL_MAX_CHANNELS ? chan->address : 0];
}

static ssize_t gaslink_iio_read_unit(struct iio_dev *indio_dev, uintptr_t private,
				     const struct iio_chan_spec *chan, char *buf)
{
	struct gaslink_iio *st = iio_priv(indio_dev);
	ssize_t ret;

	spin_lock(&st->lock);
	ret = sysfs_emit(buf, "%s\n", gaslink_iio_source(st, chan)->unit);
	spin_unlock(&st->lock);

	return ret;
}

static const struct iio_chan_spec_ext_info gaslink_iio_unit[] = {
	{ .name = "unit", .shared = IIO_SEPARATE, .read = gaslink_iio_read_unit },
	{ }
};

static const struct iio_chan_spec_ext_info gaslink_iio_display_unit[] = {
	{ .name = "display_unit", .shared = IIO_SEPARATE, .read = gaslink_iio_read_unit },
	{ }
};

static struct iio_chan_spec gaslink_iio_channel(const struct gaslink_chan *source,
						unsigned int address)
{
	struct iio_chan_spec chan = {
		.type = gaslink_iio_types[source->kind],
		.indexed = 1,
		.channel = address,
		.address = address,
		.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),
		.info_mask_shared_by_all = BIT(IIO_CHAN_INFO_SAMP_FREQ),
		.scan_index = address,
		.scan_type = { .sign = 's', .realbits = 32, .storagebits = 32 },
	};

	if (!source->unscaled)
		chan.info_mask_separate |= BIT(IIO_CHAN_INFO_SCALE);

	if (source->kind == GL_CONCENTRATION) {
		chan.channel2 = gaslink_iio_modifiers[source->substance];
		chan.modified = chan.channel2 != IIO_NO_MOD;
		chan.ext_info = gaslink_iio_display_unit;
	} else if (source->kind == GL_UNITLESS && address != GASLINK_IIO_STATUS) {
		chan.ext_info = gaslink_iio_unit;
	}

	return chan;
}

void gaslink_iio_make_channels(struct gaslink_iio *st)
{
	static const struct gaslink_chan status = { .kind = GL_UNITLESS, .unscaled = true };
	struct iio_chan_spec *chan = st->channels;
	unsigned int i;

	for (i = 0; i < GL_MAX_CHANNELS; i++)
		if (st->layout.chan[i].label)
			*chan++ = gaslink_iio_channel(&st->layout.chan[i], i);

	*chan++ = gaslink_iio_channel(&status, GASLINK_IIO_STATUS);

	for (i = 0; st->layout.has & GL_HAS_ALARMS && i < GL_ALARMS; i++) {
		*chan = gaslink_iio_channel(&st->layout.chan[0], GASLINK_IIO_ALARM1 + i);
		gaslink_iio_make_alarm(chan++);
	}

	*chan = (struct iio_chan_spec)IIO_CHAN_SOFT_TIMESTAMP(GASLINK_IIO_STATUS + 1);
	chan++->address = GASLINK_IIO_TIMESTAMP;

	st->indio_dev->channels = st->channels;
	st->indio_dev->num_channels = chan - st->channels;
}

/* The status channel's value is set even if this returns an error, because the buffer needs it. */
int gaslink_iio_value(struct gaslink_iio *st, unsigned int address, u64 now, s32 *value)
{
	u8 state;

	if (address != GASLINK_IIO_STATUS)
		return gaslink_core_value(&st->layout, &st->sample, address, now, value);

	state = now < gaslink_core_deadline(&st->sample) ? st->sample.state : GL_OFFLINE;
	*value = FIELD_PREP(GASLINK_IIO_STATUS_STATE, state) |
		 FIELD_PREP(GASLINK_IIO_STATUS_ALARMS, st->sample.alarms);

	return state == GL_OFFLINE ? -ETIMEDOUT : 0;
}

static int gaslink_iio_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				int *val, int *val2, long mask)
{
	struct gaslink_iio *st = iio_priv(indio_dev);
	u64 period, microhertz;
	int exponent, ret;
	u32 rest;

	switch (mask) {
	case IIO_CHAN_INFO_RAW:
		/* An in-kernel consumer can ask for a channel that has no raw value. */
		if (chan->address > GASLINK_IIO_STATUS)
			return -EINVAL;

		spin_lock(&st->lock);
		ret = gaslink_iio_value(st, chan->address, ktime_get_boottime_ns(), val);
		spin_unlock(&st->lock);
		return ret ?: IIO_VAL_INT;
	case IIO_CHAN_INFO_SCALE:
		if (!(chan->info_mask_separate & BIT(IIO_CHAN_INFO_SCALE)))
			return -EINVAL;

		spin_lock(&st->lock);
		exponent = gaslink_iio_source(st, chan)->exponent;
		spin_unlock(&st->lock);
		*val = int_pow(10, max(exponent, 0));
		*val2 = int_pow(10, max(-exponent, 0));
		return exponent < 0 ? IIO_VAL_FRACTIONAL : IIO_VAL_INT;
	case IIO_CHAN_INFO_SAMP_FREQ:
		period = gaslink_device_period(st->gdev);
		microhertz = DIV64_U64_ROUND_CLOSEST((u64)NSEC_PER_SEC * USEC_PER_SEC, period);
		*val = div_u64_rem(microhertz, USEC_PER_SEC, &rest);
		*val2 = rest;
		return IIO_VAL_INT_PLUS_MICRO;
	default:
		return -EINVAL;
	}
}

static int gaslink_iio_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 int val, int val2, long mask)
{
	struct gaslink_iio *st = iio_priv(indio_dev);
	u64 microhertz = (u64)val * USEC_PER_SEC + val2, period;

	if (mask != IIO_CHAN_INFO_SAMP_FREQ || val < 0 || val2 < 0 || !microhertz)
		return -EINVAL;

	period = DIV64_U64_ROUND_CLOSEST((u64)NSEC_PER_SEC * USEC_PER_SEC, microhertz);
	if (period > GASLINK_MAX_PERIOD)
		return -EINVAL;

	gaslink_device_set_period(st->gdev, period);
	return 0;
}

static int gaslink_iio_read_label(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  char *buf)
{
	struct gaslink_iio *st = iio_priv(indio_dev);
	const char *label;

	spin_lock(&st->lock);
	label = gaslink_iio_own_labels[chan->address] ?: gaslink_iio_source(st, chan)->label;
	spin_unlock(&st->lock);

	return sysfs_emit(buf, "%s\n", label);
}

/* The cell is the channel's number, which is fixed for the model, unlike its array index. */
static int gaslink_iio_fwnode_xlate(struct iio_dev *indio_dev,
				    const struct fwnode_reference_args *spec)
{
	u64 address = spec->nargs ? spec->args[0] : 0;
	int i;

	for (i = 0; i < indio_dev->num_channels && address <= GASLINK_IIO_STATUS; i++)
		if (indio_dev->channels[i].address == address)
			return i;

	return -EINVAL;
}

const struct iio_info gaslink_iio_info = {
	.attrs = &gaslink_iio_attributes,
	.read_raw = gaslink_iio_read_raw,
	.write_raw = gaslink_iio_write_raw,
	.read_label = gaslink_iio_read_label,
	.read_event_config = gaslink_iio_read_event_config,
	.write_event_config = gaslink_iio_write_event_config,
	.read_event_value = gaslink_iio_read_event_value,
	.fwnode_xlate = gaslink_iio_fwnode_xlate,
};
