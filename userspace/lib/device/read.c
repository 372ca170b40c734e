// SPDX-License-Identifier: BSD-2-Clause
/* A reading is the driver's sample if there is one. Otherwise the library polls. */

#include "device.h"

/* An instrument may repeat its last value as "not updated", but a check needs a recent one. */
#define RECENT_MS	3000

/* Returns -ENXIO if the driver has no sample, or polls the address as another model. */
static int ask_driver(struct gaslink_dev *dev, u64 after, u16 fresh,
		      struct gaslink_ioc_sample *sample)
{
	int ret = dev->line->transport == &gl_port ?
		  gl_port_sample(dev->line, dev->address, after, fresh, sample) : -ENXIO;

	return !ret && strcmp(sample->model, dev->model->name) != 0 ? -ENXIO : ret;
}

int gaslink_dev_is_polled(struct gaslink_dev *dev)
{
	struct gaslink_ioc_sample sample;
	int ret = ask_driver(dev, 0, 0, &sample);

	return ret == -ENXIO ? 0 : ret ?: 1;
}

/* Sets the error message for an offline sample from the driver or the polling thread. */
int gl_explain_sample(struct gaslink_dev *dev, const struct gaslink_ioc_sample *sample)
{
	if (sample->state != GASLINK_IOC_STATE_OFFLINE)
		return 0;
	if (strstr(sample->conditions, "wrong_instrument"))
		return gl_fail_model(dev) * !sample->num_channels;

	gl_error_format(0, "%s: %s", gaslink_dev_where(dev),
			sample->flags & GASLINK_IOC_SAMPLE_GONE ?
			"the driver no longer polls this instrument" :
			!sample->time_ns ? "the instrument has not been identified yet" :
			strstr(sample->conditions, "no_response") ? "no reply to the last poll" :
								    sample->conditions);
	return 0;
}

/* With any @fresh channels, the whole sample is from a poll that began after the call. */
static int read_sample(struct gaslink_dev *dev, u16 wanted, u16 fresh,
		       struct gaslink_reading **reading)
{
	u64 after = fresh ? gl_now() : dev->changed ?: 1;
	struct gaslink_ioc_sample sample;
	int ret = ask_driver(dev, 0, 0, &sample);

	*reading = NULL;
	if (!ret && sample.taken_ns < after)
		ret = ask_driver(dev, after, fresh, &sample);

	if (ret == -ENXIO) {
		ret = gl_meter_read(dev, wanted, fresh, &sample);
	} else if (!ret || (ret == -ETIMEDOUT && !fresh)) {
		if (sample.state == GASLINK_IOC_STATE_WARMING_UP && dev->instrument->restarted)
			dev->instrument->restarted(dev);
		/* What answers after an outage may be another instrument. */
		dev->connected &= sample.state != GASLINK_IOC_STATE_OFFLINE;
		ret = gl_explain_sample(dev, &sample);
	}

	for (u32 i = 0; !ret && i < sample.num_channels; i++) {
		struct gaslink_ioc_channel *channel = &sample.channels[i];

		if (fresh & BIT(channel->index) && channel->time_ns + GL_MS(RECENT_MS) < after)
			channel->error = channel->error ?: ETIMEDOUT;
	}

	return ret ?: gl_reading_new(&sample, reading);
}

int gaslink_read(struct gaslink_dev *dev, struct gaslink_reading **reading)
{
	return read_sample(dev, UINT16_MAX, 0, reading);
}

/* The main channel's bit, and that of @label, which may end in "_lel". */
static u16 channel_bits(const struct gaslink_dev *dev, const char *label)
{
	const struct gaslink_chan *chan = dev->model->layout->chan;
	u16 bits = BIT(0);

	for (unsigned int i = 0; label && i < GL_MAX_CHANNELS; i++) {
		char lel[GL_TEXT_SIZE];

		gl_format(lel, sizeof(lel), "%s_lel", chan[i].label ?: "");
		if (chan[i].label &&
		    (gl_same_name(label, chan[i].label) || gl_same_name(label, lel)))
			bits |= BIT(i);
	}

	return bits;
}

int gaslink_read_channels(struct gaslink_dev *dev, const char *const *labels, size_t count,
			  struct gaslink_reading **reading)
{
	u16 wanted = BIT(0);

	while (count--)
		wanted |= channel_bits(dev, labels[count]);

	return read_sample(dev, wanted, 0, reading);
}

/* For checks: read the main channel, and any called @label, in a poll that starts after now. */
int gl_read_fresh(struct gaslink_dev *dev, const char *label, struct gaslink_reading **reading)
{
	u16 bits = channel_bits(dev, label);

	return read_sample(dev, bits, bits, reading);
}

/* A fresh reading, or -ETIMEDOUT if offline. The caller frees it, also after a failure. */
int gl_read_online(struct gaslink_dev *dev, struct gaslink_reading **reading)
{
	int ret = gl_read_fresh(dev, NULL, reading);

	if (ret)
		return ret;

	return gaslink_reading_state(*reading) == GASLINK_STATE_OFFLINE ? -ETIMEDOUT : 0;
}

/* Returns the error of the main channel, or else that of the channel called @name, or 0. */
int gl_withheld(const struct gaslink_reading *reading, const char *name)
{
	const struct gaslink_record *channels = gaslink_reading_channels(reading);
	const struct gaslink_field *own = gaslink_record_find(channels, name);

	return gaslink_field_error(gaslink_record_at(channels, 0)) ?: own ? own->error : 0;
}
