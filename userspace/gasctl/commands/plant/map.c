// SPDX-License-Identifier: BSD-2-Clause

#include "map.h"
#include "registers.h"
#include "units.h"

#define HEALTH_NUMBERS \
	"1 good, 2 maintenance-required, 3 out-of-specification, 4 function-check, 5 failure"

static const struct {
	const char *name;
	const char *meaning;
} summary[] = {
	[REGISTER_VALID] = { "valid", "1 if the main value is a measurement, else 0" },
	[REGISTER_STATE] = { "state", "1 ok, 2 warming-up, 3 maintenance, 4 fault, 5 offline" },
	[REGISTER_ALARMS] = { "alarms",
			      "bit 0: alarm 1; bit 1: alarm 2; bit 15: alarm status known" },
	[REGISTER_HEALTH] = { "health", HEALTH_NUMBERS },
	[REGISTER_COUNTER] = { "counter", "number of samples, modulo 65536" },
	[REGISTER_AGE] = { "age", "age of the sample in tenths of a second, up to 65535" },
	[REGISTER_VALUE] = { "value", "the main value, high word first; NaN if not measured" },
};

/* @unit may be 0, and @sample and @channel NULL. */
static void add_row(struct json_object *rows, int unit, const struct sample *sample,
		    unsigned int address, const struct channel *channel)
{
	struct json_object *row = new_object();
	char meaning[128] = "";

	if (address < REGISTER_CHANNELS)
		copy_text(meaning, sizeof(meaning), summary[address].meaning);
	else if (channel)
		append(meaning, sizeof(meaning), "channel %u, in the format of register 6",
		       channel->number);
	else
		append(meaning, sizeof(meaning), "channel n is at %d + 2n, like register 6",
		       REGISTER_CHANNELS);

	put(row, "unit", unit ? new_number(unit) : NULL);
	put_text(row, "instrument", sample ? sample->name : NULL);
	put_text(row, "model", sample ? sample->model : NULL);
	put_number(row, "register", address);
	put_text(row, "type", address < REGISTER_VALUE ? "uint16" : "float32");
	put_text(row, "name", address < REGISTER_CHANNELS ? summary[address].name :
			      channel ? channel->label : NULL);
	put_text(row, "measured_in", channel && *channel->unit ? channel->unit : NULL);
	put_text(row, "meaning", meaning);
	push(rows, row);
}

static void add_unit(struct json_object *rows, int unit, const struct sample *sample)
{
	size_t count = sample ? sample->count : 0;

	for (unsigned int address = 0; address <= REGISTER_VALUE; address++)
		add_row(rows, unit, sample, address,
			address == REGISTER_VALUE && count ? sample->channels : NULL);
	for (size_t i = 0; i < count; i++)
		add_row(rows, unit, sample, REGISTER_CHANNELS + 2 * sample->channels[i].number,
			&sample->channels[i]);
	if (!count)
		add_row(rows, unit, sample, REGISTER_CHANNELS, NULL);
}

static const struct sample *find_sample(const struct poller *poller, const char *source, long index)
{
	for (const struct poll *poll = poller->polls; poll < poller->polls + poller->count; poll++)
		if (equal(poll->source, source) && index >= 0 && (size_t)index < poll->count)
			return &poll->samples[index];

	return NULL;
}

int print_map(const struct poller *poller)
{
	struct json_object *rows = new_array();
	int ret = 0;

	for (int unit = FIRST_UNIT; unit <= LAST_UNIT; unit++) {
		long index;
		const struct wanted *wanted = unit_get(unit, &index);
		const struct sample *sample;

		if (!wanted)
			continue;

		sample = find_sample(poller, wanted->source, index);
		add_unit(rows, unit, sample);
		if (!sample || !sample->count)
			ret = fail(STATUS_UNREACHABLE,
				   "unit %d has not answered, so its channels are not listed",
				   unit);
	}
	if (!units_count())
		add_unit(rows, 0, NULL);
	report_table(rows, !units_count() ? "register type name meaning" :
		     "unit instrument register type name measured_in meaning");

	return ret;
}
