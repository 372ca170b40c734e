// SPDX-License-Identifier: GPL-2.0-only
/* The attributes that belong to no channel: state, conditions and identity. */

#include <linux/ktime.h>

#include "gaslink-iio.h"

static struct gaslink_iio *gaslink_iio_of(struct device *dev)
{
	return iio_priv(dev_to_iio_dev(dev));
}

/* The watchdog may be late, so check for expiry here: a stale sample must not look valid. */
static void gaslink_iio_snapshot(struct gaslink_iio *st, struct gaslink_sample *sample)
{
	spin_lock(&st->lock);
	*sample = st->sample;
	spin_unlock(&st->lock);

	gaslink_core_expire(sample, ktime_get_boottime_ns());
}

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_sample sample;

	gaslink_iio_snapshot(gaslink_iio_of(dev), &sample);

	return sysfs_emit(buf, "%s\n", gaslink_core_state_name(sample.state));
}
static DEVICE_ATTR_RO(state);

static ssize_t health_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_iio *st = gaslink_iio_of(dev);
	struct gaslink_sample sample;

	gaslink_iio_snapshot(st, &sample);

	return sysfs_emit(buf, "%s\n",
			  gaslink_core_health_name(gaslink_core_health(st->gdev->model, &sample)));
}
static DEVICE_ATTR_RO(health);

static ssize_t alarms_known_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_iio *st = gaslink_iio_of(dev);
	bool known;

	spin_lock(&st->lock);
	known = gaslink_core_knows_alarms(&st->layout, &st->sample, ktime_get_boottime_ns());
	spin_unlock(&st->lock);

	return sysfs_emit(buf, "%d\n", known);
}
static DEVICE_ATTR_RO(alarms_known);

static ssize_t error_status_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_iio *st = gaslink_iio_of(dev);
	struct gaslink_sample sample;
	unsigned int pos = 0;
	const char *name;
	int len = 0;

	gaslink_iio_snapshot(st, &sample);
	while ((name = gaslink_core_next_condition(st->gdev->model, &sample, &pos)))
		len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "", name);

	return len + sysfs_emit_at(buf, len, "\n");
}
static DEVICE_ATTR_RO(error_status);

/* iiod caches "label", although after a replug the device number may be another instrument's. */
static ssize_t instrument_label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", dev_to_iio_dev(dev)->label ?: "");
}
static DEVICE_ATTR_RO(instrument_label);

/**
 * struct gaslink_iio_text - an attribute that shows a text from the instrument
 * @attr: the attribute
 * @offset: of the text in struct gaslink_iio; the model has removed control characters
 * @has: the GL_HAS_* flag that makes the attribute visible
 */
struct gaslink_iio_text {
	struct device_attribute attr;
	size_t offset;
	u8 has;
};

static ssize_t gaslink_iio_text_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct gaslink_iio_text *text = container_of(attr, struct gaslink_iio_text, attr);
	struct gaslink_iio *st = gaslink_iio_of(dev);
	ssize_t ret;

	spin_lock(&st->lock);
	ret = sysfs_emit(buf, "%s\n", (char *)st + text->offset);
	spin_unlock(&st->lock);

	return ret;
}

#define GASLINK_IIO_TEXT(name, member, flag) (&(&(struct gaslink_iio_text) {	\
	.attr = __ATTR(name, 0444, gaslink_iio_text_show, NULL),		\
	.offset = offsetof(struct gaslink_iio, member),				\
	.has = (flag),								\
})->attr.attr)

static struct attribute *gaslink_iio_attrs[] = {
	&dev_attr_state.attr,
	&dev_attr_health.attr,
	&dev_attr_alarms_known.attr,
	&dev_attr_error_status.attr,
	&dev_attr_instrument_label.attr,
	GASLINK_IIO_TEXT(gas_name, layout.gas_name, GL_HAS_GAS_NAME),
	GASLINK_IIO_TEXT(serial_number, sample.serial, GL_HAS_SERIAL),
	GASLINK_IIO_TEXT(serialnumber, sample.serial, GL_HAS_SERIAL),
	GASLINK_IIO_TEXT(firmware_version, sample.firmware, GL_HAS_FIRMWARE),
	NULL
};

/* The IIO core merges its own attributes into this group, so they are passed here too. */
static umode_t gaslink_iio_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct device_attribute *dev_attr = container_of(attr, struct device_attribute, attr);
	struct gaslink_iio *st = gaslink_iio_of(kobj_to_dev(kobj));

	if (dev_attr->show == gaslink_iio_text_show &&
	    !(st->layout.has & container_of(dev_attr, struct gaslink_iio_text, attr)->has))
		return 0;

	return attr->mode;
}

const struct attribute_group gaslink_iio_attributes = {
	.attrs = gaslink_iio_attrs,
	.is_visible = gaslink_iio_is_visible,
};
