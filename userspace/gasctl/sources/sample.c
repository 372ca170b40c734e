// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdlib.h>

#include "base/message.h"
#include "base/stop.h"
#include "options.h"
#include "sample.h"

/* The serial number and the gas are kept while the instrument is offline. */
static void renew_identity(struct sample *sample, const struct gaslink_record *details)
{
	const char *serial = text_of(details, "serial_number"), *gas = text_of(details, "gas_name");
	bool online = sample->state != GASLINK_STATE_OFFLINE;

	if (serial || online)
		copy_text(sample->serial_number, SAMPLE_NAME_SIZE, serial);
	if (gas || online)
		copy_text(sample->gas_name, SAMPLE_NAME_SIZE, gas);
}

static void renew_channels(struct sample *sample, const struct gaslink_reading *reading)
{
	const struct gaslink_record *channels = gaslink_reading_channels(reading);
	unsigned int mask = number_of(gaslink_reading_details(reading), "channel_mask");

	if (sample->state != GASLINK_STATE_OFFLINE || gaslink_record_at(channels, 0))
		sample->count = 0;
	for (size_t i = 0; gaslink_record_at(channels, i); i++, mask &= mask - 1) {
		const struct gaslink_field *field = gaslink_record_at(channels, i);

		sample_add_numbered(sample, ffs(mask) - 1, gaslink_field_name(field),
				    gaslink_field_unit(field), gaslink_field_number(field));
	}
}

void sample_update(struct sample *sample, const struct gaslink_reading *reading)
{
	const struct gaslink_record *details = gaslink_reading_details(reading);
	enum gaslink_state state = gaslink_reading_state(reading);
	bool offline = state == GASLINK_STATE_OFFLINE;
	unsigned int held = sample->alarms;

	sample_lose(sample);
	sample->time -= clock_ms(CLOCK_BOOTTIME) - (int64_t)number_of(details, "judged_ms");
	if (!offline)
		sample->taken = (int64_t)number_of(details, "sampled_ms");
	sample->missed = number_of(details, "missed");
	sample->missed_alarms = number_of(details, "missed_alarms");
	sample->state = state;
	sample->health = gaslink_reading_health(reading);
	sample->knows_alarms = gaslink_reading_knows_alarms(reading);
	sample->alarms = gaslink_reading_alarms(reading);
	copy_text(sample->trouble, sizeof(sample->trouble), offline ? gaslink_error() : NULL);
	if (*text_of(details, "model"))
		copy_text(sample->model, sizeof(sample->model), text_of(details, "model"));
	renew_identity(sample, details);

	*sample->conditions = '\0';
	for (size_t i = 0; gaslink_reading_condition(reading, i); i++)
		append(sample->conditions, sizeof(sample->conditions), "%s%s", i ? " " : "",
		       gaslink_reading_condition(reading, i));

	renew_channels(sample, reading);
	sample_hold_alarms(sample, held);
}

int sample_take(struct gaslink_dev *dev, char **labels, struct sample *sample)
{
	struct gaslink_reading *reading;
	size_t count = 0;
	int ret;

	while (labels && labels[count])
		count++;
	ret = labels ? gaslink_read_channels(dev, (const char *const *)labels, count, &reading) :
		       gaslink_read(dev, &reading);
	if (ret < 0)
		return ret;

	sample_update(sample, reading);
	gaslink_reading_free(reading);

	return 0;
}

bool sample_has(const struct sample *sample, const char *condition)
{
	const char *all = sample->conditions;
	size_t len = strlen(condition);

	for (const char *at = strstr(all, condition); at; at = strstr(at + len, condition))
		if ((at == all || at[-1] == ' ') && (!at[len] || at[len] == ' '))
			return true;

	return false;
}

bool sample_knows_alarms(const struct sample *sample)
{
	return sample->knows_alarms;
}

bool sample_is_ok(const struct sample *sample)
{
	return sample->state == GASLINK_STATE_OK && !sample_has(sample, "alarm_levels_unknown");
}

const char *sample_health_name(const struct sample *sample)
{
	return sample->health ? gaslink_health_name(sample->health) : NULL;
}

/*
 * Only a measurement clears an alarm. After an outage, the handle or IIO device may be a new one
 * that knows of no earlier alarm, and an inhibit may hide the instrument's own alarm bits.
 */
unsigned int sample_merge_alarms(const struct sample *sample, unsigned int earlier,
				 unsigned int *inherited)
{
	if (sample->state == GASLINK_STATE_OFFLINE) {
		*inherited = sample->alarms | earlier;
		return *inherited;
	}
	if (sample->state == GASLINK_STATE_OK) {
		*inherited = 0;
		return sample->alarms;
	}

	*inherited &= ~sample->alarms;
	if (sample->state == GASLINK_STATE_MAINTENANCE && sample->count &&
	    !isnan(sample->channels[0].value))
		return sample->alarms | *inherited;

	return sample->alarms | earlier;
}

void sample_hold_alarms(struct sample *sample, unsigned int alarms)
{
	static const char *const names[SAMPLE_ALARMS] = { "alarm1", "alarm2" };

	sample->alarms = sample_merge_alarms(sample, alarms, &sample->inherited);
	for (int i = 0; i < SAMPLE_ALARMS; i++)
		if (sample->alarms >> i & 1 && !sample_has(sample, names[i]))
			append(sample->conditions, sizeof(sample->conditions), "%s%s",
			       *sample->conditions ? " " : "", names[i]);
}

void sample_lose(struct sample *sample)
{
	sample->time = clock_ms(CLOCK_REALTIME);
	sample->state = GASLINK_STATE_OFFLINE;
	sample->health = GASLINK_HEALTH_FAILURE;
	sample->knows_alarms = false;
	for (size_t i = 0; i < sample->count; i++)
		sample->channels[i].value = NAN;
}

void sample_add(struct sample *sample, const char *label, const char *unit, double value)
{
	sample_add_numbered(sample, 0, label, unit, value);
}

void sample_add_numbered(struct sample *sample, unsigned int number, const char *label,
			 const char *unit, double value)
{
	struct channel *channel = &sample->channels[sample->count];

	if (sample->count == SAMPLE_MAX_CHANNELS)
		return;

	channel->number = number;
	copy_text(channel->label, sizeof(channel->label), label);
	copy_text(channel->unit, sizeof(channel->unit), unit);
	channel->value = isfinite(value) ? value : NAN;
	sample->count++;
}

const struct channel *sample_find(const struct sample *sample, const char *label)
{
	for (size_t i = 0; i < sample->count; i++)
		if (same_name(label, sample->channels[i].label))
			return &sample->channels[i];

	return NULL;
}

static bool is_listed(const char *label, const char *labels)
{
	char *copy = must(strdup(labels)), *rest = copy;
	bool listed = false;

	while (rest && !listed)
		listed = same_name(trim(strsep(&rest, ",")), label);
	free(copy);

	return listed;
}

void sample_keep(struct sample *sample, const char *labels)
{
	size_t kept = 0;

	for (size_t i = 0; i < sample->count; i++)
		if (is_listed(sample->channels[i].label, labels))
			sample->channels[kept++] = sample->channels[i];
	sample->count = kept;
}

struct json_object *new_alarm_numbers(unsigned int alarms)
{
	struct json_object *numbers = new_array();

	for (int i = 0; i < SAMPLE_ALARMS; i++)
		if (alarms >> i & 1)
			push(numbers, new_number(i + 1));

	return numbers;
}

struct json_object *new_alarms(const struct sample *sample)
{
	return new_alarm_numbers(sample->alarms);
}

void put_alarms(struct json_object *object, const struct sample *sample)
{
	put(object, "alarms", new_alarms(sample));
	if (option(OPT_JSON))
		put(object, "alarms_known", new_bool(sample_knows_alarms(sample)));
}

void put_reading(struct json_object *object, const struct sample *sample)
{
	struct json_object *channels = new_object();

	for (const struct channel *c = sample->channels; c < sample->channels + sample->count; c++)
		put(channels, c->label, new_quantity(new_number(c->value), c->unit));

	put_text(object, "model", *sample->model ? sample->model : NULL);
	put_text(object, "state", gaslink_state_name(sample->state));
	put_text(object, "health", sample_health_name(sample));
	put(object, "conditions", new_words(sample->conditions));
	put(object, "channels", channels);
}

struct json_object *new_log_entry(const char *source, const struct sample *sample)
{
	char time[TIME_TEXT_SIZE];
	struct json_object *entry = new_object();

	format_time(time, sample->time);
	put_text(entry, "time", time);
	put_text(entry, "source", source);
	put_text(entry, "instrument", *sample->name ? sample->name : NULL);

	return entry;
}

struct json_object *new_log_line(const char *source, const struct sample *sample)
{
	struct json_object *line = new_log_entry(source, sample);

	put_text(line, "serial_number", *sample->serial_number ? sample->serial_number : NULL);
	put_text(line, "gas_name", *sample->gas_name ? sample->gas_name : NULL);
	put(line, "alarms", new_alarms(sample));
	put(line, "alarms_known", new_bool(sample->knows_alarms));
	put_reading(line, sample);
	if (sample->missed) {
		put_number(line, "missed", sample->missed);
		put(line, "missed_alarms", new_alarm_numbers(sample->missed_alarms));
	}

	return line;
}
