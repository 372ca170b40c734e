// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "output/report.h"
#include "reader.h"
#include "recorder.h"
#include "sources/target.h"
#include "undo.h"

#define BEGUN_MESSAGE	"begun and not finished: gasctl was killed, lost power or is still running"

static int take_texts(struct json_object *facts)
{
	static const struct {
		enum option_id id;
		size_t limit;
	} texts[] = { { OPT_TECHNICIAN, 64 }, { OPT_LOT, 64 }, { OPT_NOTE, 500 } };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const char *text = option(texts[i].id), *name = option_name(texts[i].id);

		if (text && !is_sanitized(text))
			return bad_input("--%s takes one line of UTF-8, with no control character",
					 name);
		if (text && count_characters(text) > texts[i].limit)
			return bad_input("--%s takes at most %zu characters, not %zu", name,
					 texts[i].limit, count_characters(text));
		put_text(facts, name, text);
	}

	return 0;
}

static int take_expiry(struct json_object *facts)
{
	char last[TIME_TEXT_SIZE], now[TIME_TEXT_SIZE];
	const char *text = option(OPT_EXPIRY);
	long day = parse_day(text);

	if (!text)
		return 0;

	day = day == NO_DAY ? parse_month_end(text) : day;
	if (day == NO_DAY)
		return bad_input("--expiry takes a date like 2027-03-31 or 2027-03, not \"%s\"",
				 text);
	if (day < today())
		return bad_input("the cylinder expired on %s, and today is %s; use a new cylinder",
				 format_day(last, day), format_day(now, today()));

	put_text(facts, "expiry", format_day(last, day));

	return 0;
}

static int take_next_due(long *day)
{
	const char *text = option(OPT_NEXT_DUE);
	char now[TIME_TEXT_SIZE];
	struct interval interval;

	*day = text && parse_interval(text, &interval) ? add_interval(today(), &interval) :
							 parse_day(text);
	if (text && *day == NO_DAY)
		return fail(STATUS_BAD_INPUT,
			    "--next-due takes a date like 2027-03-31, or an interval of up to ten years like 30d, 2w, 6m or 1y, not \"%s\"",
			    text);
	if (text && *day <= today())
		return bad_input("--next-due %s is not after today (%s)", text,
				 format_day(now, today()));

	return 0;
}

int recorder_init(struct recorder *recorder)
{
	*recorder = (struct recorder){ .facts = new_object() };

	return take_texts(recorder->facts) ?: take_expiry(recorder->facts) ?:
	       take_next_due(&recorder->next_due);
}

void recorder_free(struct recorder *recorder)
{
	store_close(&recorder->store);
	json_object_put(recorder->facts);
}

/* A HART device older than revision 6 has no long tag, and a tag may be blank. */
static int add_tag(struct json_object *facts, struct gaslink_dev *dev)
{
	static const char *const names[] = { "long_tag", "tag" };

	for (size_t i = 0; i < ARRAY_SIZE(names) && !get_text(facts, "tag"); i++) {
		struct gaslink_record *values = NULL;
		char tag[GASLINK_TEXT_MAX];
		int ret;

		if (!gaslink_param_find(gaslink_dev_model(dev), names[i]))
			continue;

		ret = with_progress("Reading the tag", gaslink_get(dev, &names[i], 1, &values));
		if (ret == -ECANCELED)
			return checked(ret);
		if (ret < 0 && ret != -EREMOTEIO && ret != -EOPNOTSUPP)
			say("the record will lack the instrument's %s: %s", names[i],
			    gaslink_error());
		if (ret < 0)
			continue;

		copy_text(tag, sizeof(tag), text_of(values, names[i]));
		put_text(facts, "tag", *trim(tag) ? trim(tag) : NULL);
		gaslink_record_free(values);
	}

	return 0;
}

static void add_label(struct json_object *facts)
{
	struct gaslink_record *list;

	if (gaslink_list(&list))
		return;

	for (const struct gaslink_record *row = list; row; row = gaslink_record_next(row))
		if (equal(text_of(row, "path"), get_text(facts, "device")) &&
		    number_of(row, "address") == get_number(facts, "address"))
			put_text(facts, "label", text_of(row, "label"));
	gaslink_record_free(list);
}

static int add_identity(struct json_object *facts, struct gaslink_dev *dev)
{
	static const char *const keys[] = {
		"model", "serial_number", "firmware_version", "address"
	};
	struct gaslink_record *identity = NULL;
	int ret = target_identify(&identity);

	if (ret)
		return ret;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		put(facts, keys[i], new_value(gaslink_record_find(identity, keys[i])));
	put_text(facts, "device", text_of(identity, "line"));
	gaslink_record_free(identity);
	add_label(facts);

	return add_tag(facts, dev);
}

/**
 * struct history - an instrument's earlier records
 * @instrument: as from record_instrument()
 * @newest: the latest time among them
 * @passed: the newest that passed and left nothing set
 * @open: the newest that may have left something set, such as an inhibit
 */
struct history {
	char instrument[INSTRUMENT_KEY_SIZE];
	int64_t newest;
	struct json_object *passed;
	struct json_object *open;
};

static void note_record(void *context, struct json_object *record)
{
	struct history *history = context;
	char instrument[INSTRUMENT_KEY_SIZE];

	if (!equal(record_instrument(record, instrument), history->instrument))
		return;

	if (record_order(record) > history->newest)
		history->newest = record_order(record);
	if (record_is_begun(record) || record_is_not_undone(record))
		record_keep_newer(&history->open, record);
	else if (equal(record_outcome(record), "passed"))
		record_keep_newer(&history->passed, record);
}

static int read_history(struct recorder *recorder)
{
	const char *path = recorder->store.path;
	struct history history = {};
	struct json_object *open;
	int ret;

	if (!record_instrument_name(recorder->facts))
		say("warning: the instrument has no serial number, label or tag, so %s %s", path,
		    "cannot tell it from another of its model at the same device and address");

	record_instrument(recorder->facts, history.instrument);
	ret = records_read(path, true, note_record, &history);
	recorder->newest = history.newest;

	open = history.open;
	if (open && record_is_newer(open, history.passed)) {
		say_at(&(struct place){ path, get_number(open, "line") },
		       record_is_begun(open) ?
		       "this instrument's %s of %s was interrupted, unless it is still running" :
		       "this instrument's %s of %s could not undo all of its changes to the instrument",
		       get_text(open, "procedure"), get_text(open, "time"));
		undo_print(open);
	}
	json_object_put(history.open);
	json_object_put(history.passed);

	return ret;
}

int recorder_open(struct recorder *recorder, struct gaslink_dev *dev)
{
	int ret;

	/* A dry run creates no file. */
	if (!option(OPT_RECORD) || (option(OPT_DRY_RUN) && access(option(OPT_RECORD), W_OK)))
		return 0;

	ret = store_open(&recorder->store, option(OPT_RECORD)) ?:
	      add_identity(recorder->facts, dev);
	recorder->store.all_columns = option_beyond(~TAKES_RECORD | TAKES(RECORD));

	return ret ?: recorder->store.stream < 0 ? read_history(recorder) : 0;
}

static struct json_object *new_rounded(double number, const char *format)
{
	char text[32];

	snprintf(text, sizeof(text), format, number);

	return isfinite(number) ? new_number(strtod(text, NULL)) : NULL;
}

/* Rounded, so that all the readings fit into one cell of a spreadsheet. */
static struct json_object *new_point(const struct gaslink_record *point, struct json_object *record)
{
	struct json_object *array = new_array();

	push(array, new_rounded(number_of(point, "elapsed"), "%.1f"));
	push(array, new_text(text_of(point, "step")));
	for (size_t i = 0; i < count_of(record, "gases"); i++) {
		const char *channel = get_text(item_of(record, "gases", i), "channel");

		push(array, new_rounded(number_of(point, channel ?: ""), "%.5g"));
	}

	return array;
}

static struct json_object *new_with_unit(const struct gaslink_record *fields)
{
	const char *unit = gaslink_field_unit(gaslink_record_find(fields, "after"));
	const char *level_unit = gaslink_field_unit(gaslink_record_find(fields, "level"));
	struct json_object *object = new_record(fields);

	put_text(object, "unit", unit);
	/* A cross-calibration gas may have a unit of its own. */
	put_text(object, "level_unit", equal(unit, level_unit) ? NULL : level_unit);
	json_object_object_del(object, "kind");

	return object;
}

static void add_gases(struct json_object *record, const struct gaslink_record *report)
{
	struct json_object *gases = new_array(), *readings = new_array();
	const struct gaslink_record *part;

	put(record, "gases", gases);
	put(record, "readings", readings);
	for (part = report; part; part = gaslink_record_next(part))
		if (equal(text_of(part, "kind"), "gas"))
			push(gases, new_with_unit(part));
	for (part = report; part; part = gaslink_record_next(part))
		if (equal(text_of(part, "kind"), "point"))
			push(readings, new_point(part, record));

	put_number(record, "pass_low", get_number(record_gas(record, 0), "pass_low"));
	put_number(record, "pass_high", get_number(record_gas(record, 0), "pass_high"));
}

/* The keys of version 1 come first, in their order. Every field is there, if only as null. */
static struct json_object *new_from_report(const struct recorder *recorder,
					   const struct gaslink_record *report)
{
	struct json_object *record = new_object(), *given = new_with_unit(report);
	char text[TIME_TEXT_SIZE];

	/* In JSON, version 1 has its unit last. */
	for (size_t i = 0; i < VERSION_1_FIELDS; i++)
		if (!equal(record_fields[i].name, "unit"))
			put(record, record_fields[i].name, NULL);
	for (const struct record_field *field = record_fields; field->name; field++)
		put(record, field->name, NULL);

	json_object_object_foreach(recorder->facts, key, fact)
		put(record, key, json_object_get(fact));
	json_object_object_foreach(given, name, value)
		put(record, name, json_object_get(value));
	json_object_put(given);

	add_gases(record, report);
	put_number(record, "format_version", RECORD_VERSION);
	/* Otherwise a failure on a board whose clock is not set would sort before older passes. */
	if (recorder->newest > time(NULL))
		put_text(record, "clock_behind", format_moment(text, recorder->newest));

	return record;
}

/* The id has a form that no spreadsheet converts to a number. */
static void add_id(struct json_object *facts, const char *started)
{
	uint32_t number;
	char id[TIME_TEXT_SIZE] = "";

	for (const char *c = started; *c != 'Z'; c++)
		if (*c != '-' && *c != ':')
			append(id, sizeof(id), "%c", *c);
	/* Early in a boot there may be no random numbers yet. */
	if (getrandom(&number, sizeof(number), GRND_NONBLOCK) < 0)
		number = getpid() << 16 ^ clock();
	append(id, sizeof(id), "-%08x", number);
	put_text(facts, "id", id);
}

int recorder_begin(struct recorder *recorder, const struct gaslink_job *job)
{
	char started[TIME_TEXT_SIZE];
	struct json_object *record;
	int ret;

	put_text(recorder->facts, "started", format_moment(started, time(NULL)));
	add_id(recorder->facts, started);
	if (!recorder->store.path)
		return 0;

	record = new_from_report(recorder, gaslink_job_preview(job));
	put_text(record, "time", started);
	put_text(record, "stage", "begun");
	put_text(record, "result", "unknown");
	put_text(record, "message", BEGUN_MESSAGE);
	put(record, "left", NULL);
	put(record, "duration", NULL);
	put(record, "undo", new_undo(job, NULL));
	if (get_text(record, "clock_behind"))
		say("%s has a later record of this instrument (%s); check this machine's clock",
		    recorder->store.path, get_text(record, "clock_behind"));

	ret = with_progress("Writing the record", store_put(&recorder->store, record));
	json_object_put(record);

	return ret ? fail(ret, "the record could not be written, so nothing was changed") : 0;
}

/* Prints the fields of version 1, the main later ones that have a value, and a table of gases. */
static void report_as_text(struct json_object *record)
{
	static const char *const more[] = {
		"pass_low", "pass_high", "widened", "response_time", "left", "left_on", "next_due"
	};
	struct json_object *shown = new_object();

	json_object_object_foreach(record, key, value)
		if (json_object_object_length(shown) < VERSION_1_FIELDS)
			put(shown, key, json_object_get(value));
	for (size_t i = 0; i < ARRAY_SIZE(more); i++)
		if (get_text(record, more[i]))
			put(shown, more[i],
			    json_object_get(json_object_object_get(record, more[i])));
	report(shown);

	if (count_of(record, "gases") > 1) {
		putchar('\n');
		report_table(json_object_get(json_object_object_get(record, "gases")),
			     "gas_name unit level before after pass_low pass_high response_time");
	}
}

int recorder_finish(struct recorder *recorder, const struct gaslink_job *job)
{
	struct json_object *record = new_from_report(recorder, gaslink_job_report(job));
	char day[TIME_TEXT_SIZE];
	int ret = 0;

	put_text(record, "stage", "finished");
	put(record, "undo", new_undo(job, get_text(record, "left_on") ?: ""));
	/* A procedure that has not passed is due at once. */
	if (recorder->next_due != NO_DAY && equal(get_text(record, "result"), "passed"))
		put_text(record, "next_due", format_day(day, recorder->next_due));

	if (recorder->store.path)
		ret = with_progress("Writing the record", store_put(&recorder->store, record));
	if (ret) {
		ret = fail(STATUS_FAILED, "the record was not stored; save the next line by hand");
		print_json(stderr, record);
	}
	undo_print(record);

	if (option(OPT_JSON))
		print_json(stdout, record);
	else
		report_as_text(record);
	json_object_put(record);

	return ret;
}
