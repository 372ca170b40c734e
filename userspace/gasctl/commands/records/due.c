// SPDX-License-Identifier: BSD-2-Clause
/* gasctl due: the status and the due date of each procedure of each instrument. */

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands/command.h"
#include "output/report.h"
#include "reader.h"

#define KEY_SIZE	(2 * INSTRUMENT_KEY_SIZE)
/* Machines in two time zones may write one file. */
#define FUTURE_DAYS	1

/* The most urgent first. All but the last two need attention. */
static const char *const statuses[] = {
	"interrupted", "not-undone", "failed", "inconsistent", "unknown", "cancelled",
	"future-dated", "overdue", "due", "no-date", "ok"
};

#define NEED_ATTENTION	(ARRAY_SIZE(statuses) - 2)

/**
 * struct survey - what the files hold
 * @tasks: for each instrument, procedure and gas: the "last" record, the last that "passed", and
 *	the last of those that is "dated" with a next due date
 * @intervals: the text of each procedure's interval from the command line
 * @path: the file that is being read
 * @within: the days of --within
 */
struct survey {
	struct json_object *tasks;
	struct json_object *intervals;
	const char *path;
	long within;
};

static void keep_newer(struct json_object *task, const char *key, struct json_object *record)
{
	if (record_is_newer(record, json_object_object_get(task, key)))
		put(task, key, json_object_get(record));
}

static void add_to_task(struct survey *survey, struct json_object *record, const char *gas)
{
	struct json_object *task;
	char key[KEY_SIZE];

	record_instrument(record, key);
	append(key, sizeof(key), "\t%s\t%s", get_text(record, "procedure"), gas ?: "");
	task = json_object_object_get(survey->tasks, key);
	if (!task) {
		task = new_object();
		put_text(task, "gas", gas);
		put(survey->tasks, key, task);
	}

	keep_newer(task, "last", record);
	if (!equal(record_outcome(record), "passed"))
		return;
	keep_newer(task, "passed", record);
	if (get_text(record, "next_due"))
		keep_newer(task, "dated", record);
}

/* A span or a bump test of a 7911 covers only the gases that the user named. */
static bool is_by_gas(struct json_object *record)
{
	return equal(get_text(record, "model"), "7911") &&
	       !equal(get_text(record, "procedure"), "zero") &&
	       record_gas_name(record, 0);
}

static void add_record(void *context, struct json_object *record)
{
	struct survey *survey = context;

	if (!record_is_selected(record))
		return;

	json_object_object_del(record, "readings");
	put_text(record, "file", survey->path);
	add_to_task(survey, record, NULL);
	for (size_t i = 0; is_by_gas(record) && i < record_gases(record); i++)
		add_to_task(survey, record, record_gas_name(record, i));
}

static long day_done(struct json_object *record)
{
	return day_of(get_time(record, "time"));
}

/* A pass with no next due date must not stop the reminders, so an earlier interval applies. */
static long find_due_day(const struct survey *survey, struct json_object *task, const char **basis)
{
	struct json_object *passed = json_object_object_get(task, "passed");
	struct json_object *dated = json_object_object_get(task, "dated");
	const char *typed = passed ? get_text(survey->intervals, get_text(passed, "procedure")) :
				     NULL;
	struct interval interval;

	if (passed && passed == dated) {
		*basis = "record";
		return get_day(passed, "next_due");
	}
	if (typed && parse_interval(typed, &interval)) {
		*basis = "argument";
		return add_interval(day_done(passed), &interval);
	}
	if (dated) {
		*basis = "earlier-interval";
		return day_done(passed) + get_day(dated, "next_due") - day_done(dated);
	}
	*basis = NULL;

	return NO_DAY;
}

static const char *find_status(const struct survey *survey, struct json_object *last, long due)
{
	if (record_is_not_undone(last))
		return "not-undone";
	if (!equal(record_outcome(last), "passed"))
		return record_outcome(last);
	if (day_done(last) > today() + FUTURE_DAYS)
		return "future-dated";
	if (due == NO_DAY)
		return "no-date";
	if (due < today())
		return "overdue";

	return due <= today() + survey->within ? "due" : "ok";
}

static size_t urgency(struct json_object *row)
{
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(statuses) && !equal(statuses[i], get_text(row, "status")))
		i++;

	return i;
}

static struct json_object *new_row(const struct survey *survey, struct json_object *task)
{
	static const char *const copied[] = {
		"model", "serial_number", "tag", "label", "procedure", "id", "file"
	};
	struct json_object *row = new_object(), *last = json_object_object_get(task, "last");
	char day[TIME_TEXT_SIZE];
	const char *basis;
	long due = find_due_day(survey, task, &basis);

	put_text(row, "status", find_status(survey, last, due));
	put(row, "attention", new_bool(urgency(row) < NEED_ATTENTION));
	put_text(row, "instrument", record_instrument_name(last) ?: get_text(last, "device"));
	for (size_t i = 0; i < ARRAY_SIZE(copied); i++)
		put_text(row, copied[i], get_text(last, copied[i]));
	put_number(row, "address", get_number(last, "address"));
	put_number(row, "line", get_number(last, "line"));
	put(row, "gases", new_array());
	put_text(row, "time", get_text(last, "time"));
	put_text(row, "last", format_day(day, day_done(last)));
	put_text(row, "next_due", due == NO_DAY ? NULL : format_day(day, due));
	put_number(row, "days", due == NO_DAY ? NAN : due - today());
	put_text(row, "basis", basis);

	return row;
}

/* Gases that have the same last record and date share a row. */
static void add_row(const struct survey *survey, struct json_object *rows, struct json_object *task)
{
	struct json_object *last = json_object_object_get(task, "last"), *row, *gases;
	const char *gas = get_text(task, "gas");
	char key[KEY_SIZE];

	if (!gas && is_by_gas(last))
		return;

	row = new_row(survey, task);
	snprintf(key, sizeof(key), "%p %s", (void *)last, get_text(row, "next_due") ?: "");
	if (json_object_object_get(rows, key))
		json_object_put(row);
	else
		put(rows, key, row);

	gases = json_object_object_get(json_object_object_get(rows, key), "gases");
	if (gas)
		push(gases, new_text(gas));
	for (size_t i = 0; !gas && i < record_gases(last); i++)
		if (record_gas_name(last, i) && !record_is_loop_test(last))
			push(gases, new_text(record_gas_name(last, i)));
}

static int compare_rows(const void *a, const void *b)
{
	static const char *const keys[] = { "next_due", "instrument", "procedure", "time" };
	struct json_object *first = *(struct json_object *const *)a;
	struct json_object *second = *(struct json_object *const *)b;
	int order = (int)urgency(first) - (int)urgency(second);

	for (size_t i = 0; !order && i < ARRAY_SIZE(keys); i++)
		order = strcmp(get_text(first, keys[i]) ?: "", get_text(second, keys[i]) ?: "");

	return order;
}

static int report_tasks(const struct survey *survey)
{
	struct json_object *rows = new_object(), *list = new_array();
	bool needs_address = false;
	size_t count = 0;

	json_object_object_foreach(survey->tasks, name, task) {
		(void)name;
		add_row(survey, rows, task);
	}
	json_object_object_foreach(rows, key, row) {
		(void)key;
		count += urgency(row) < NEED_ATTENTION;
		needs_address |= !record_instrument_name(row) && get_text(row, "address");
		push(list, json_object_get(row));
	}
	json_object_put(rows);

	json_object_array_sort(list, compare_rows);
	report_table(list, needs_address ?
		     "status instrument address model procedure gases last next_due days" :
		     "status instrument model procedure gases last next_due days");

	return count ? STATUS_FAILED : STATUS_OK;
}

/* Takes each PROCEDURE=INTERVAL out of @args. */
static int take_intervals(struct survey *survey, char **args)
{
	char **paths = args, **next = args;

	for (; *args; args++) {
		const char *value = strchr(*args, '=');
		struct interval interval;
		bool is_interval = value && parse_interval(value + 1, &interval);
		char name[32];

		snprintf(name, sizeof(name), "%.*s", (int)strcspn(*args, "="), *args);
		if (is_interval && !procedure_named(name) && access(*args, F_OK))
			return bad_input("\"%s\" is not " PROCEDURE_NAMES, name);

		if (!value || !procedure_named(name))
			*next++ = *args;
		else if (is_interval)
			put_text(survey->intervals, procedure_named(name), value + 1);
		else
			return bad_input("%s takes an interval like 30d or 6m, not \"%s\"",
					 name, value + 1);
	}
	*next = NULL;

	return *paths ? 0 : bad_input("due needs a file of records");
}

/* --within takes the same intervals as --next-due, and also 0. */
static int take_within(long *days)
{
	struct interval interval;

	if (!option(OPT_WITHIN) || !parse_interval(option(OPT_WITHIN), &interval))
		return option_integer(OPT_WITHIN, 0, MAX_INTERVAL_DAYS, days);

	*days = add_interval(today(), &interval) - today();

	return 0;
}

static int run_due(char **args)
{
	struct survey survey = { new_object(), new_object() };
	int ret;

	ret = take_within(&survey.within) ?: take_intervals(&survey, args);
	for (; !ret && *args; args++) {
		survey.path = *args;
		ret = records_read(*args, false, add_record, &survey);
	}
	if (!ret && !json_object_object_length(survey.tasks))
		ret = bad_input("no record matches -d, -m or -a; omit them to list everything");
	ret = ret ?: report_tasks(&survey);
	json_object_put(survey.tasks);
	json_object_put(survey.intervals);

	return ret;
}

const struct command due_commands[] = { {
	.name = "due",
	.arguments = "RECORDS... [PROCEDURE=INTERVAL]...",
	.summary = "List which procedures are due, overdue or did not pass",
	.details = "RECORDS is a file that --record wrote. An INTERVAL, such as 30d or 6m\n"
		   "(months), applies to records that have no next due date. -d selects an\n"
		   "instrument by its label, tag, serial number or device.\n"
		   "The exit status is 1 if anything needs attention, and 2 for a damaged file.\n",
	.examples = "  gasctl due service.csv --within 14\n"
		    "  gasctl due service.csv bump=30d calibrate=6m\n",
	.options = TAKES(WITHIN),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_due,
}, {} };
