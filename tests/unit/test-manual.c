// SPDX-License-Identifier: BSD-2-Clause
/* Each instrument's page of the manual lists what its model has, and nothing else. */

#include "check.h"
#include "meter/model.h"

#define PAGE_SIZE	16384

static char *read_page(const char *name, const char *suffix)
{
	char *text = test_alloc(PAGE_SIZE, NULL);
	char path[80];
	FILE *file;

	snprintf(path, sizeof(path), "Documentation/instruments/%s.%s", name, suffix);
	file = fopen(path, "r");
	if (!file)
		FAIL("cannot open %s", path);
	CHECK(fread(text, 1, PAGE_SIZE - 1, file) && feof(file) && !fclose(file));

	return text;
}

/* The first block after a heading that begins with @start; it ends at an empty line. */
static char *block_of(const char *page, const char *heading, const char *start)
{
	char *text = strstr(read_page(page, "rst"), heading);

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

static void find(const char *text, const char *before, const char *name, const char *after)
{
	char wanted[80];

	snprintf(wanted, sizeof(wanted), "%s%s%s", before, name, after);
	if (!strstr(text, wanted))
		FAIL("\"%s\" is missing", name);
}

static void check_include(const char *page, const char *table)
{
	test_case("%s", page);
	find(block_of(page, "\nConditions\n-", "\n.. include::"), " conditions/", table, ".inc");
}

/* tests/gasctl/cases/conditions.sh compares the included files with the library's table. */
TEST(manual_includes_each_table_of_conditions)
{
	const struct gaslink_model *model;
	unsigned int i;

	check_include("index", "common");
	for (i = 0; (model = gaslink_model_at(i)); i++)
		check_include(model->name, model->name);
}

/* This fails if the library's table lacks a condition of the core. */
TEST(manual_has_the_conditions_of_all_models)
{
	const struct gaslink_sample sample = { .alarms = 0xff, .common = 0xffff };
	const char *table = read_page("conditions/common", "inc");
	unsigned int pos = 0;
	const char *name;
	int names = 0;

	for (; (name = gaslink_core_next_condition(gaslink_model_at(0), &sample, &pos)); names++)
		find(table, "* - ``", name, "``");
	EQUAL(occurrences(table, "* - ``"), names);
}

TEST(manual_has_each_channel)
{
	const struct gaslink_model *model;
	unsigned int i, chan;

	for (i = 0; (model = gaslink_model_at(i)); i++) {
		const char *table = block_of(model->name, "\nChannels\n-", "\n=");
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
