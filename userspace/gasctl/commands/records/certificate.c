// SPDX-License-Identifier: BSD-2-Clause
/* gasctl certificate: chooses a record, and writes its page. */

#include <sys/stat.h>

#include "commands/command.h"
#include "files/file.h"
#include "output/report.h"
#include "page.h"
#include "reader.h"

/**
 * struct search - the search for the newest record that matches the arguments
 * @procedure: its procedure, or NULL for any
 * @id: its id, or NULL
 * @day: the day of its time, in UTC as on the page, or ""
 * @line: its line in the file, or 0
 * @found: the result
 * @newest: for each instrument and procedure, the newest of all records
 */
struct search {
	const char *procedure;
	const char *id;
	char day[TIME_TEXT_SIZE];
	long line;
	struct json_object *found;
	struct json_object *newest;
};

static int take_argument(struct search *search, char *argument)
{
	char *value = argument, *name = strsep(&value, "=");

	if (!value || same_name(name, "procedure")) {
		search->procedure = procedure_named(value ?: name);
		if (!search->procedure)
			return bad_input("\"%s\" is not " PROCEDURE_NAMES, value ?: name);
	} else if (same_name(name, "id")) {
		search->id = value;
	} else if (same_name(name, "date")) {
		if (parse_day(value) == NO_DAY)
			return bad_input("date takes a date like 2027-03-31, not \"%s\"", value);
		format_day(search->day, parse_day(value));
	} else if (same_name(name, "line")) {
		if (!parse_integer(value, 1, INT_MAX, &search->line))
			return bad_input("line takes a line number, not \"%s\"", value);
	} else {
		return bad_input("\"%s\" is not procedure, id, date or line", name);
	}

	return 0;
}

static bool matches(const struct search *search, struct json_object *record)
{
	return record_is_selected(record) &&
	       (!search->procedure || equal(search->procedure, get_text(record, "procedure"))) &&
	       (!search->id || equal(search->id, get_text(record, "id"))) &&
	       (!search->line || search->line == get_number(record, "line")) &&
	       strncmp(search->day, get_text(record, "time"), strlen(search->day)) == 0;
}

static const char *series_of(struct json_object *record, char key[INSTRUMENT_KEY_SIZE])
{
	record_instrument(record, key);
	append(key, INSTRUMENT_KEY_SIZE, "\t%s", get_text(record, "procedure"));

	return key;
}

static void consider(void *context, struct json_object *record)
{
	struct search *search = context;
	char key[INSTRUMENT_KEY_SIZE];

	if (matches(search, record))
		record_keep_newer(&search->found, record);
	if (search->found != record)
		json_object_object_del(record, "readings");
	if (record_is_newer(record, json_object_object_get(search->newest, series_of(record, key))))
		put(search->newest, key, json_object_get(record));
}

static int refuse_overwriting(const char *records, const char *output)
{
	struct stat in, out;

	if (output && !stat(records, &in) && !stat(output, &out) && in.st_dev == out.st_dev &&
	    in.st_ino == out.st_ino && S_ISREG(in.st_mode))
		return bad_input("--output %s is the file of records; name another file", output);

	return 0;
}

static int write_page(const struct search *search, const char *path)
{
	char key[INSTRUMENT_KEY_SIZE];
	struct json_object *newest;
	struct draft draft;

	newest = json_object_object_get(search->newest, series_of(search->found, key));
	if (newest == search->found)
		newest = NULL;

	draft_open(&draft);
	if (option(OPT_JSON))
		print_json(draft.file, search->found);
	else
		page_print(draft.file, search->found, newest, path);

	return draft_commit(&draft, option(OPT_OUTPUT));
}

static int run_certificate(char **args)
{
	struct search search = { .newest = new_object() };
	int ret = refuse_overwriting(args[0], option(OPT_OUTPUT));

	for (size_t i = 1; !ret && args[i]; i++)
		ret = take_argument(&search, args[i]);
	ret = ret ?: records_read(args[0], false, consider, &search);
	if (!ret && !search.found)
		ret = bad_input("%s has no such record%s; gasctl due lists the file's instruments",
				args[0], *search.day ? " (date= is the day in UTC)" : "");
	ret = ret ?: write_page(&search, args[0]);
	json_object_put(search.found);
	json_object_put(search.newest);

	return ret;
}

const struct command certificate_commands[] = { {
	.name = "certificate",
	.arguments = "RECORDS [PROCEDURE] [id=ID] [date=DATE] [line=N]",
	.summary = "Write a printable HTML certificate for a recorded procedure",
	.details = "RECORDS is a file that --record wrote. The page shows the newest record that\n"
		   "matches the arguments. DATE is a day in UTC. -d selects an instrument by its\n"
		   "label, tag, serial number or device. --json writes the record itself.\n",
	.examples = "  gasctl certificate service.csv --output newest.html\n"
		    "  gasctl -d boiler-room certificate service.csv bump date=2027-03-31 >bump.html\n",
	.options = TAKES(OUTPUT),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_certificate,
}, {} };
