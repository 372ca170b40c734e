/* SPDX-License-Identifier: GPL-2.0-only */
/* For tests of the samples that /dev/gaslinkN gives out. */
#ifndef SAMPLE_H
#define SAMPLE_H

#include "chardev.h"

#define PATIENCE_MS	GASLINK_IOC_MAX_TIMEOUT_MS
/* A ppm, in counts of a gas channel */
#define PPM		1000
#define SLOWEST_NS	1000000000000ULL

/* Not zeros, so that it shows if the kernel leaves a byte out. */
static inline struct gaslink_ioc_sample *soiled(struct gaslink_ioc_sample *sample)
{
	return memset(sample, 0xff, sizeof(*sample));
}

static inline struct gaslink_ioc_query make_query(struct gaslink_ioc_sample *sample,
						  uint8_t address, uint64_t after_ns,
						  uint32_t timeout_ms)
{
	return (struct gaslink_ioc_query) {
		.sample = (uintptr_t)soiled(sample),
		.after_ns = after_ns,
		.timeout_ms = timeout_ms,
		.address = address,
	};
}

static inline int get_after(int fd, uint8_t address, struct gaslink_ioc_sample *sample,
			    uint64_t after_ns, uint32_t timeout_ms)
{
	const struct gaslink_ioc_query query = make_query(sample, address, after_ns, timeout_ms);

	return try_ioctl(fd, GASLINK_IOC_SAMPLE, &query);
}

static inline int get_newest(int fd, uint8_t address, struct gaslink_ioc_sample *sample)
{
	return get_after(fd, address, sample, 0, 0);
}

static inline int get_fresh(int fd, uint8_t address, struct gaslink_ioc_sample *sample)
{
	return get_after(fd, address, sample, GASLINK_IOC_NOW, PATIENCE_MS);
}

/* The first fresh sample that is not offline, as one may be on a stalled machine. */
static inline void get_online(HARNESS, int fd, uint8_t address, struct gaslink_ioc_sample *sample)
{
	int error;

	ASSERT_SOON((error = get_fresh(fd, address, sample)) ||
		    sample->state != GASLINK_IOC_STATE_OFFLINE);
	ASSERT_OK(error);
}

/* From now on the instrument is polled only when a test asks, and its sample does not age. */
static inline void stop_polling(HARNESS, int fd, const struct iio *iio, uint8_t address)
{
	static struct gaslink_ioc_sample sample;

	ASSERT_OK(attr_write(iio->dir, "sampling_frequency", "0.001"));
	ASSERT_SOON(!get_newest(fd, address, &sample) && sample.period_ns == SLOWEST_NS &&
		    sample.state != GASLINK_IOC_STATE_OFFLINE);
	get_online(_metadata, fd, address, &sample);
}

static inline int start_watch(int fd, uint8_t address, uint32_t flags)
{
	const struct gaslink_ioc_watch watch = { .flags = flags, .address = address };

	return try_ioctl(fd, GASLINK_IOC_WATCH, &watch);
}

static inline bool text_is_clean(const char *field, size_t size)
{
	size_t len = strnlen(field, size);

	return len < size && all_zero(field + len, size - len);
}

#define IS_CLEAN(field)		text_is_clean(field, sizeof(field))
#define IS_ZERO(field)		all_zero(&(field), sizeof(field))

/* Every unused byte is zero, so no kernel memory is leaked. */
static inline void expect_clean(HARNESS, const struct gaslink_ioc_sample *sample)
{
	EXPECT_TRUE(IS_ZERO(sample->reserved) && IS_ZERO(sample->levels[0].reserved) &&
		    IS_ZERO(sample->levels[1].reserved));
	EXPECT_TRUE(IS_CLEAN(sample->model) && IS_CLEAN(sample->label) &&
		    IS_CLEAN(sample->gas_name) && IS_CLEAN(sample->serial_number) &&
		    IS_CLEAN(sample->firmware_version) && IS_CLEAN(sample->conditions));

	for (unsigned int i = 0; i < GASLINK_IOC_MAX_CHANNELS; i++) {
		const struct gaslink_ioc_channel *channel = &sample->channels[i];

		EXPECT_TRUE(i < sample->num_channels || IS_ZERO(*channel));
		EXPECT_TRUE(IS_ZERO(channel->reserved) && IS_CLEAN(channel->label) &&
			    IS_CLEAN(channel->unit) && IS_CLEAN(channel->display_unit));
	}
}

#endif
