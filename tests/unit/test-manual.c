// SPDX-License-Identifier: BSD-2-Clause
/* Each instrument's page of the manual lists what its model has, and nothing else. */

#include "check.h"
#include "meter/model.h"

#define PAGE_SIZE	16384
#define ROW		"\n   * - "

static const char *const rows[] = {
	[GL_NOTE] = "ok; good",
	[GL_NEEDS_SERVICE] = "ok; maintenance-required",
	[GL_OFF_SPEC] = "ok; out-of-specification",
	[GL_ALARM1] = "ok, with an alarm",
	[GL_ALARM2] = "ok, with an alarm",
	[GL_TESTING] = "maintenance, with the value",
	[GL_STEP] = "maintenance, no value",
	[GL_HELD] = "maintenance, no value",
	[GL_WARM] = "warming-up",
	[GL_BROKEN] = "fault",
};

/* For a condition that withholds single channels */
static const char *const channel_rows[] = {
	[GL_HELD] = "ok, without its channel",
	[GL_BROKEN] = "ok, without its channels; out-of-specification",
};

/* The first table after a heading; it ends at an empty line. */
static char *table_of(const char *page, const char *heading, const char *start)
{
	char *text = test_alloc(PAGE_SIZE, NULL);
	char path[64];
	FILE *file;

	snprintf(path, sizeof(path), "Documentation/instruments/%s.rst", page);
	file = fopen(path, "r");
	if (!file)
		FAIL("cannot open %s", path);
	CHECK(fread(text, 1, PAGE_SIZE - 1, file) && !fclose(file));

	text = strstr(text, heading);
	CHECK(text);
	text = strstr(text, start);
	CHECK(text && strstr(text, "\n\n"));
	*strstr(text, "\n\n") = '\0';

	return text;
}

static int occurrences(const char *text, const char *part)
{
	int count = 0;

	for (; (text = strstr(text, part)); text += strlen(part))
		count++;

	return count;
}

static const char *find(const char *text, const char *before, const char *name, const char *after)
{
	char wanted[80];

	snprintf(wanted, sizeof(wanted), "%s%s%s", before, name, after);
	text = strstr(text, wanted);
	if (!text)
		FAIL("\"%s\" is missing", name);

	return text;
}

TEST(manual_has_each_condition_under_its_state)
{
	const struct gaslink_model *model;
	unsigned int i, bit;

	for (i = 0; (model = gaslink_model_at(i)); i++) {
		const char *table = table_of(model->name, "\nConditions\n-", ROW);
		int names = 0;

		for (bit = 0; bit < model->num_conditions; bit++) {
			const struct gaslink_condition *c = &model->conditions[bit];
			const char *row, *next;

			if (!c->name)
				continue;

			test_case("%s %s", model->name, c->name);
			row = find(table, ROW, (c->channels ? channel_rows : rows)[c->class], "\n");
			next = strstr(row + 1, ROW) ?: strchr(row, '\0');
			CHECK(find(row, "``", c->name, "``") < next);
			names++;
		}
		EQUAL(occurrences(table, "``"), 2LL * names);
	}
}

TEST(manual_has_the_conditions_of_all_models)
{
	const struct gaslink_sample sample = { .alarms = 0xff, .common = 0xffff };
	const char *table = table_of("index", "\nConditions\n-", "\n=");
	unsigned int pos = 0;
	const char *name;
	int names = 0;

	for (; (name = gaslink_core_next_condition(gaslink_model_at(0), &sample, &pos)); names++)
		find(table, "\n``", name, "``");
	EQUAL(occurrences(table, "\n``"), names);
}

TEST(manual_has_each_channel)
{
	const struct gaslink_model *model;
	unsigned int i, chan;

	for (i = 0; (model = gaslink_model_at(i)); i++) {
		const char *table = table_of(model->name, "\nChannels\n-", "\n=");
		/* Its SV, TV and QV appear only once a device has sent them. */
		int labels = model == &gaslink_model_hart ? 3 : 0;

		test_case("%s", model->name);
		for (chan = 0; chan < GL_MAX_CHANNELS; chan++) {
			if (!model->layout->chan[chan].label)
				continue;
			find(table, "\n``", model->layout->chan[chan].label, "``");
			labels++;
		}
		EQUAL(occurrences(table, "\n``"), labels);
	}
}
