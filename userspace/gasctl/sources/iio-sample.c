// SPDX-License-Identifier: BSD-2-Clause
/*
 * Attributes are served from the driver's newest sample, so reading them adds no
 * traffic, and unlike the buffer they can have any number of readers. Label and scale
 * are read each time: the device is registered anew when its gas changes, perhaps under
 * the same number.
 */

#include <errno.h>
#include <math.h>

#include "base/stop.h"
#include "iio-sample.h"

#define TRIES		3
#define ATTRIBUTE_SIZE	4096

/* After an error no more is read, and only the sample's alarms are valid. */
struct reader {
	const struct iio_device *device;
	int error;
	unsigned int alarms;	/* all that it has seen */
};

/* An attribute of @channel, or with NULL of the device. False if it is missing or withheld. */
static bool read_text(struct reader *reader, const struct iio_channel *channel, const char *name,
		      char *buf, size_t size)
{
	int64_t start = clock_ms(CLOCK_MONOTONIC);
	ssize_t ret;

	*buf = '\0';
	if (reader->error || !(channel ? LIBIIO(iio_channel_find_attr)(channel, name) :
					 LIBIIO(iio_device_find_attr)(reader->device, name)))
		return false;

	ret = channel ? LIBIIO(iio_channel_attr_read)(channel, name, buf, size) :
			LIBIIO(iio_device_attr_read)(reader->device, name, buf, size);
	buf[ret < 0 ? 0 : size - 1] = '\0';
	buf[strcspn(buf, "\n")] = '\0';
	sanitize(buf);

	/*
	 * The driver's ETIMEDOUT comes at once. After the network's, the late answer
	 * could be taken for the value of the next channel.
	 */
	if (ret < 0 && clock_ms(CLOCK_MONOTONIC) - start >= IIO_TIMEOUT_MS / 2)
		reader->error = -ENOLINK;
	else if (ret == -ENOENT || ret == -ENODEV || (ret < 0 && !equal(name, "raw")))
		reader->error = ret;

	return ret >= 0;
}

static double read_number(struct reader *reader, const struct iio_channel *channel,
			  const char *name)
{
	char text[SAMPLE_NAME_SIZE];
	double number;

	return read_text(reader, channel, name, text, sizeof(text)) && parse_real(text, &number) ?
	       number : NAN;
}

static void add_channel(struct reader *reader, const struct iio_channel *channel,
			const char *label, struct sample *sample)
{
	char unit[SAMPLE_NAME_SIZE], wanted[SAMPLE_NAME_SIZE];
	double value = read_number(reader, channel, "raw"), factor = 1;
	/* A channel's place in a scan is its number. */
	unsigned int number = LIBIIO(iio_channel_get_index)(channel);

	if (LIBIIO(iio_channel_find_attr)(channel, "scale"))
		value *= read_number(reader, channel, "scale");
	else
		return sample_add_numbered(sample, number, label, "", value);

	read_text(reader, channel, "unit", unit, sizeof(unit));
	read_text(reader, channel, "display_unit", wanted, sizeof(wanted));
	if (!*unit)
		copy_text(unit, sizeof(unit),
			  gaslink_iio_unit(LIBIIO(iio_channel_get_id)(channel), wanted, &factor));
	sample_add_numbered(sample, number, label, unit, value * factor);
}

/* An older driver has no attribute, and only its tables could grade a condition. */
static unsigned int derive_health(const struct sample *sample)
{
	static const char *const only_alarms[] = { "", "alarm1", "alarm2", "alarm1 alarm2" };

	if (sample->state != GASLINK_STATE_OK)
		return sample->state >= GASLINK_STATE_FAULT ? GASLINK_HEALTH_FAILURE :
							      GASLINK_HEALTH_FUNCTION_CHECK;

	return equal(sample->conditions, only_alarms[sample->alarms]) ? GASLINK_HEALTH_GOOD : 0;
}

static unsigned int read_health(struct reader *reader, const struct sample *sample)
{
	char name[SAMPLE_NAME_SIZE];

	if (!read_text(reader, NULL, "health", name, sizeof(name)))
		return derive_health(sample);

	for (unsigned int health = GASLINK_HEALTH_GOOD; health <= GASLINK_HEALTH_FAILURE; health++)
		if (equal(name, gaslink_health_name(health)))
			return health;

	return 0;
}

/* Not from the status channel, which like all the others cannot be read while offline. */
static void read_status(struct reader *reader, struct sample *sample)
{
	char name[SAMPLE_NAME_SIZE];

	read_text(reader, NULL, "state", name, sizeof(name));
	/* A state that a later driver adds is not known to be good. */
	sample->state = GASLINK_STATE_FAULT;
	for (unsigned int state = 0; state <= GASLINK_STATE_OFFLINE; state++)
		if (equal(name, gaslink_state_name(state)))
			sample->state = state;

	read_text(reader, NULL, "error_status", sample->conditions, sizeof(sample->conditions));
	sample->alarms = sample_has(sample, "alarm1") | sample_has(sample, "alarm2") << 1;
	reader->alarms |= sample->alarms;
}

static void read_all(struct reader *reader, struct sample *sample)
{
	double known = read_number(reader, NULL, "alarms_known");

	sample->health = read_health(reader, sample);
	sample->knows_alarms = known == 1;
	read_text(reader, NULL, "serial_number", sample->serial_number, SAMPLE_NAME_SIZE);
	read_text(reader, NULL, "gas_name", sample->gas_name, SAMPLE_NAME_SIZE);

	sample->count = 0;
	for (unsigned int i = 0; i < LIBIIO(iio_device_get_channels_count)(reader->device); i++) {
		const struct iio_channel *channel =
			LIBIIO(iio_device_get_channel)(reader->device, i);
		char label[SAMPLE_NAME_SIZE];

		if (!read_text(reader, channel, "label", label, sizeof(label)))
			continue;
		/* An older driver has no such attribute. */
		if (equal(label, "alarm1") && isnan(known))
			sample->knows_alarms = sample_is_ok(sample);
		else if (LIBIIO(iio_channel_find_attr)(channel, "raw") && !equal(label, "status"))
			add_channel(reader, channel, label, sample);
	}
}

bool is_gas_instrument(const struct iio_device *device)
{
	const char *name = LIBIIO(iio_device_get_name)(device);

	return name && LIBIIO(iio_device_find_attr)(device, "state") &&
	       LIBIIO(iio_device_find_attr)(device, "error_status");
}

static void read_label(struct reader *reader, char label[SAMPLE_NAME_SIZE])
{
	/* A device tree's label may be of any length, and libiio fails rather than cut it. */
	char text[ATTRIBUTE_SIZE];
	bool live = read_text(reader, NULL, "instrument_label", text, sizeof(text));

	/* An older driver has only the label that libiio keeps from its first look. */
	copy_text(label, SAMPLE_NAME_SIZE,
		  live ? text : LIBIIO(iio_device_get_label)(reader->device));
}

int label_from_iio(const struct iio_device *device, char label[SAMPLE_NAME_SIZE])
{
	struct reader reader = { device };

	read_label(&reader, label);

	return reader.error;
}

int sample_from_iio(const struct iio_device *device, const char *label, struct sample *sample)
{
	struct reader reader = { device };
	struct sample fresh = *sample;
	char last_label[SAMPLE_NAME_SIZE];

	/* The values must belong to the state that goes with them. */
	read_status(&reader, &fresh);
	for (int i = 0; i < TRIES; i++) {
		unsigned int state = fresh.state, alarms = fresh.alarms;

		read_all(&reader, &fresh);
		read_status(&reader, &fresh);
		if (state == fresh.state && alarms == fresh.alarms)
			break;
	}

	if (label) {
		read_label(&reader, last_label);
		if (!reader.error && !equal(label, last_label))
			reader.error = -ENODEV;
	}
	if (reader.error) {
		sample_hold_alarms(sample, reader.alarms);
		return reader.error;
	}

	/* The state may have changed once more after the last try. */
	fresh.knows_alarms &= sample_is_ok(&fresh);
	if (fresh.state != GASLINK_STATE_OK)
		fresh.health = derive_health(&fresh);
	copy_text(fresh.model, sizeof(fresh.model), LIBIIO(iio_device_get_name)(device));
	fresh.time = clock_ms(CLOCK_REALTIME);
	if (fresh.state == GASLINK_STATE_OFFLINE)
		sample_lose(&fresh);
	else
		fresh.taken = clock_ms(CLOCK_BOOTTIME);
	sample_hold_alarms(&fresh, sample->alarms | reader.alarms);
	*sample = fresh;

	return 0;
}
