/* SPDX-License-Identifier: BSD-2-Clause */
/* One look at one instrument, the same whether it came from the library or from IIO. */
#ifndef GASCTL_SAMPLE_H
#define GASCTL_SAMPLE_H

#include "base/text.h"
#include "output/report.h"

#define SAMPLE_MAX_CHANNELS	24
#define SAMPLE_NAME_SIZE	64
#define SAMPLE_TROUBLE_SIZE	256
#define SAMPLE_ALARMS		2

/* In the unit that people use; NaN if it was not measured. */
struct channel {
	char label[SAMPLE_NAME_SIZE];
	char unit[SAMPLE_NAME_SIZE];
	double value;
};

/**
 * struct sample - all of its text is tame
 * @time: milliseconds since 1970
 * @name: the instrument's label or another name, unique in its source; empty if
 *	the sample stands for a source that has shown no instrument
 * @model: may be empty, like the next two
 * @serial_number: the instrument's
 * @gas_name: the gas that it measures
 * @state: its state
 * @health: an enum gaslink_health, or 0 if the driver is too old to tell
 * @knows_alarms: an alarm that is not in @alarms is known to be off
 * @alarms: bit 0 for alarm 1, bit 1 for alarm 2
 * @conditions: names with spaces between them
 * @trouble: why the instrument is offline, if that is known
 * @count: how many channels; the first is the main one
 * @channels: the channels
 */
struct sample {
	int64_t time;
	char name[SAMPLE_NAME_SIZE];
	char model[SAMPLE_NAME_SIZE];
	char serial_number[SAMPLE_NAME_SIZE];
	char gas_name[SAMPLE_NAME_SIZE];
	enum gaslink_state state;
	unsigned int health;
	bool knows_alarms;
	unsigned int alarms;
	char conditions[2048];
	char trouble[SAMPLE_TROUBLE_SIZE];
	size_t count;
	struct channel channels[SAMPLE_MAX_CHANNELS];
};

/* Renews all but the name from a reading that was just taken, holding the old alarms. */
void sample_renew(struct sample *sample, const struct gaslink_dev *dev,
		  const struct gaslink_reading *reading);

/*
 * The same from a new reading, of all channels or at least of the @labels, which end with NULL.
 * Fails with the library's negative errno.
 */
int sample_take(struct gaslink_dev *dev, char **labels, struct sample *sample);

bool sample_has(const struct sample *sample, const char *condition);

/* Is an alarm that is not shown known to be off? */
bool sample_knows_alarms(const struct sample *sample);

/* Is it measuring, and able to raise the alarms that its model has, if any? */
bool sample_is_ok(const struct sample *sample);

/* NULL if the health is not known. */
const char *sample_health_name(const struct sample *sample);

/* Adds @alarms unless gas was measured. A new handle or IIO device knows nothing of old ones. */
void sample_hold_alarms(struct sample *sample, unsigned int alarms);

/* Offline as of now. An alarm stays, since nothing shows that it has cleared. */
void sample_lose(struct sample *sample);

void sample_add(struct sample *sample, const char *label, const char *unit, double value);
const struct channel *sample_find(const struct sample *sample, const char *label);

/* Drop the channels that are not in @labels, which have commas between them. */
void sample_keep(struct sample *sample, const char *labels);

/* The numbers of the active alarms. */
struct json_object *new_alarms(const struct sample *sample);

/* Adds "alarms", and for --json "alarms_known". */
void put_alarms(struct json_object *object, const struct sample *sample);

/* Adds "model", "state", "health", "conditions" and "channels". */
void put_reading(struct json_object *object, const struct sample *sample);

#endif
