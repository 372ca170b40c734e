// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <pthread.h>
#include <sys/param.h>

#include "base/clock.h"
#include "registers.h"

#define ALARMS_KNOWN	0x8000
#define QUIET_NAN	0x7fc00000
#define MS_PER_AGE	100

/**
 * struct image - what a unit's registers are made from
 * @state: an enum gaslink_state
 * @health: as in a sample
 * @alarms: as in a sample
 * @inherited: as in a sample
 * @channels: one more than the highest channel's number
 * @knows_alarms: as in a sample
 * @exists: the user has given this number
 * @counter: of samples
 * @taken: when the last was taken, or 0
 * @deadline: the time after which the unit reads as offline
 * @values: by channel number
 */
struct image {
	unsigned int state;
	unsigned int health;
	unsigned int alarms;
	unsigned int inherited;
	unsigned int channels;
	bool knows_alarms;
	bool exists;
	uint16_t counter;
	int64_t taken;
	int64_t deadline;
	double values[SAMPLE_MAX_CHANNELS];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct image images[UINT8_MAX + 1];

static void clear_values(struct image *image)
{
	for (size_t i = 0; i < ARRAY_SIZE(image->values); i++)
		image->values[i] = NAN;
}

/* Until its instrument has answered, a unit could have any channel. */
void registers_add(int unit)
{
	pthread_mutex_lock(&lock);
	images[unit] = (struct image){ .exists = true, .channels = SAMPLE_MAX_CHANNELS };
	pthread_mutex_unlock(&lock);
}

void registers_remove(int unit)
{
	pthread_mutex_lock(&lock);
	images[unit].exists = false;
	pthread_mutex_unlock(&lock);
}

void registers_update(int unit, const struct sample *sample, int64_t deadline)
{
	struct image *image = &images[unit];

	pthread_mutex_lock(&lock);
	/* After a replug the sample may be a new one, which lacks the earlier alarms. */
	image->alarms = sample_merge_alarms(sample, image->alarms, &image->inherited);
	image->state = sample->state;
	image->health = sample->health;
	image->knows_alarms = sample->knows_alarms;
	image->deadline = deadline;
	if (sample->taken > image->taken) {
		image->taken = sample->taken;
		image->counter++;
	}

	clear_values(image);
	for (size_t i = 0; i < sample->count; i++) {
		const struct channel *c = &sample->channels[i];

		if (c->number >= SAMPLE_MAX_CHANNELS)
			continue;
		image->values[c->number] = c->value;
		image->channels = MAX(i ? image->channels : 0, c->number + 1);
	}
	pthread_mutex_unlock(&lock);
}

void registers_lose(int unit)
{
	pthread_mutex_lock(&lock);
	images[unit].deadline = 0;
	images[unit].inherited = images[unit].alarms;
	pthread_mutex_unlock(&lock);
}

bool registers_have(int unit)
{
	bool exists;

	pthread_mutex_lock(&lock);
	exists = images[unit].exists;
	pthread_mutex_unlock(&lock);

	return exists;
}

/* Word 0 is the high one. libmodbus's own functions differ in their order between versions. */
static uint16_t word_of(double value, unsigned int word)
{
	float single = (float)(value + 0.0);
	uint32_t bits = QUIET_NAN;

	if (isfinite(single))
		memcpy(&bits, &single, sizeof(bits));

	return word ? bits : bits >> 16;
}

static uint16_t register_of(const struct image *image, unsigned int address, int64_t now)
{
	switch (address) {
	case REGISTER_VALID:
		return !isnan(image->values[0]);
	case REGISTER_STATE:
		return image->state + 1;
	case REGISTER_ALARMS:
		return image->alarms | (image->knows_alarms ? ALARMS_KNOWN : 0);
	case REGISTER_HEALTH:
		return image->health;
	case REGISTER_COUNTER:
		return image->counter;
	case REGISTER_AGE:
		return image->taken ? MIN((now - image->taken) / MS_PER_AGE, UINT16_MAX) :
				      UINT16_MAX;
	case REGISTER_VALUE:
	case REGISTER_VALUE + 1:
		return word_of(image->values[0], address - REGISTER_VALUE);
	default:
		return word_of(image->values[(address - REGISTER_CHANNELS) / 2],
			       (address - REGISTER_CHANNELS) % 2);
	}
}

bool registers_read(int unit, unsigned int address, unsigned int count, uint16_t *values)
{
	struct image image;
	int64_t now;

	pthread_mutex_lock(&lock);
	image = images[unit];
	pthread_mutex_unlock(&lock);

	if (address + count > (address < REGISTER_CHANNELS ? SUMMARY_REGISTERS :
			       REGISTER_CHANNELS + 2 * image.channels))
		return false;

	now = clock_ms(CLOCK_BOOTTIME);
	if (now > image.deadline) {
		image.state = GASLINK_STATE_OFFLINE;
		image.health = GASLINK_HEALTH_FAILURE;
		image.knows_alarms = false;
		clear_values(&image);
	}
	for (unsigned int i = 0; i < count; i++)
		values[i] = register_of(&image, address + i, now);

	return true;
}
