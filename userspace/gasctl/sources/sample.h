/* SPDX-License-Identifier: BSD-2-Clause */
/* One sample of one instrument, the same whether it came from the library or from IIO. */
#ifndef GASCTL_SAMPLE_H
#define GASCTL_SAMPLE_H

#include "base/text.h"
#include "bus.h"
#include "output/report.h"

#define SAMPLE_MAX_CHANNELS	24
#define SAMPLE_NAME_SIZE	64
#define SAMPLE_TROUBLE_SIZE	256
#define SAMPLE_ALARMS		2

/* In the unit that people use; NaN if it was not measured. The number is the device tree's. */
struct channel {
	unsigned int number;
	char label[SAMPLE_NAME_SIZE];
	char unit[SAMPLE_NAME_SIZE];
	double value;
};

/**
 * struct sample - all of its text is sanitized
 * @time: milliseconds since 1970
 * @taken: CLOCK_BOOTTIME, in milliseconds, of the last sample that the instrument gave; or 0
 * @location: where the instrument is; its @instrument is empty once it has been deleted
 * @moved: the source's count of moves when @location was last set
 * @watched: each of its readings is collected, so a poll need not renew it
 * @pending: its first reading is still to come
 * @missed: changes that were lost before this one
 * @missed_alarms: the alarms that were set in any of them
 * @name: the instrument's label or another name, unique in its source; empty if
 *	the sample stands for a source that has shown no instrument
 * @model: may be empty, like the next two
 * @serial_number: the instrument's
 * @gas_name: the gas that it measures
 * @state: its state
 * @health: an enum gaslink_health, or 0 if the driver is too old to tell
 * @knows_alarms: an alarm that is not in @alarms is known to be off
 * @alarms: bit 0 for alarm 1, bit 1 for alarm 2
 * @inherited: those of @alarms that date from before an outage, and were not reported since
 * @conditions: names with spaces between them
 * @trouble: why the instrument is offline, if that is known
 * @count: how many channels; the first is the main one
 * @channels: the channels
 */
struct sample {
	int64_t time;
	int64_t taken;
	struct location location;
	unsigned int moved;
	bool watched;
	bool pending;
	unsigned int missed;
	unsigned int missed_alarms;
	char name[SAMPLE_NAME_SIZE];
	char model[SAMPLE_NAME_SIZE];
	char serial_number[SAMPLE_NAME_SIZE];
	char gas_name[SAMPLE_NAME_SIZE];
	enum gaslink_state state;
	unsigned int health;
	bool knows_alarms;
	unsigned int alarms;
	unsigned int inherited;
	char conditions[2048];
	char trouble[SAMPLE_TROUBLE_SIZE];
	size_t count;
	struct channel channels[SAMPLE_MAX_CHANNELS];
};

/* Renews all but the name from a reading that was just returned, holding the old alarms. */
void sample_update(struct sample *sample, const struct gaslink_reading *reading);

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

/*
 * Returns the sample's alarms, and those of the @earlier ones that it cannot clear. Updates
 * @inherited, which the caller keeps as a sample does.
 */
unsigned int sample_merge_alarms(const struct sample *sample, unsigned int earlier,
				 unsigned int *inherited);

/* Adds those of the earlier @alarms that the sample cannot clear. */
void sample_hold_alarms(struct sample *sample, unsigned int alarms);

/* Offline as of now. An alarm stays, since nothing shows that it has cleared. */
void sample_lose(struct sample *sample);

/* The first leaves the channel's number at 0. */
void sample_add(struct sample *sample, const char *label, const char *unit, double value);
void sample_add_numbered(struct sample *sample, unsigned int number, const char *label,
			 const char *unit, double value);
const struct channel *sample_find(const struct sample *sample, const char *label);

/* Drop the channels that are not in @labels, which have commas between them. */
void sample_keep(struct sample *sample, const char *labels);

/* The numbers of the active alarms, or of those whose bits are set. */
struct json_object *new_alarms(const struct sample *sample);
struct json_object *new_alarm_numbers(unsigned int alarms);

/* Adds "alarms", and for --json "alarms_known". */
void put_alarms(struct json_object *object, const struct sample *sample);

/* Adds "model", "state", "health", "conditions" and "channels". */
void put_reading(struct json_object *object, const struct sample *sample);

/* What each line of a log begins with: "time", "source" and "instrument". */
struct json_object *new_log_entry(const char *source, const struct sample *sample);

/* A whole line of a log in JSON. */
struct json_object *new_log_line(const char *source, const struct sample *sample);

#endif
