// SPDX-License-Identifier: BSD-2-Clause
/* The library's functions as a script calls them, with their results as text. */

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "play.h"

struct gaslink_dev *dev;
static unsigned int flags;
static size_t count;

/* "name=value unit; ...", and " | " between records. A missing value shows its error. */
void say_fields(const struct gaslink_record *record, size_t most)
{
	const struct gaslink_field *field;

	for (size_t i = 0; i < most && (field = gaslink_record_at(record, i)); i++) {
		const char *unit = gaslink_field_unit(field);
		int error = gaslink_field_error(field);

		say("%s%s=", i ? "; " : "", gaslink_field_name(field));
		if (error)
			say("<%s>", strerrorname_np(-error));
		else
			say("%s%s%s", gaslink_field_text(field), *unit ? " " : "", unit);
		if (error && !isnan(gaslink_field_number(field)))
			fail("%s has a number, yet no value", gaslink_field_name(field));
	}
}

void say_record(const struct gaslink_record *record)
{
	for (; record; record = gaslink_record_next(record)) {
		say_fields(record, SIZE_MAX);
		say("%s", gaslink_record_next(record) ? " | " : "");
	}
}

static int show(int ret, struct gaslink_record **record)
{
	say_record(*record);
	gaslink_record_free(*record);
	return ret;
}

static void say_hex(const uint8_t *bytes, size_t len)
{
	while (len--)
		say("%02x", *bytes++);
}

static int number(const char *text)
{
	return (int)strtol(text ?: "", NULL, 0);
}

/* "-" stands for an argument that is left out. */
static const char *given(char **args, size_t index)
{
	return index < count && args[index] && strcmp(args[index], "-") != 0 ? args[index] : NULL;
}

/* open [MODEL [ADDRESS [OPTIONS [TARGET]]]] */
static int do_open(char **args)
{
	int address = given(args, 1) ? number(args[1]) : GASLINK_ANY_ADDRESS, ret;

	gaslink_close(dev);
	ret = gaslink_open(given(args, 3) ?: rig_target(), given(args, 0), address, given(args, 2),
			   &dev);
	if (!ret)
		say("%s at %s", gaslink_dev_model(dev), gaslink_dev_where(dev));

	return ret;
}

/* open-line [OPTIONS [TARGET]]: beside the one that is open */
static int do_open_line(char **args)
{
	struct gaslink_line *line;
	int ret = gaslink_line_open(given(args, 1) ?: rig_target(), given(args, 0), &line);

	gaslink_line_close(line);
	return ret;
}

static int do_where(char **args)
{
	say("%s", gaslink_dev_where(dev));
	return 0;
}

static int do_identify(char **args)
{
	struct gaslink_record *record;

	return show(gaslink_identify(dev, &record), &record);
}

int show_reading(int ret, struct gaslink_reading **result)
{
	struct gaslink_reading *reading = *result;
	const char *name;

	if (ret)
		return ret;

	say("%s, alarms %u,", gaslink_state_name(gaslink_reading_state(reading)),
	    gaslink_reading_alarms(reading));
	for (size_t i = 0; (name = gaslink_reading_condition(reading, i)); i++)
		say(" %s", name);
	say(": ");
	say_record(gaslink_reading_channels(reading));
	gaslink_reading_free(reading);

	return 0;
}

/* read [LABEL]... */
static int do_read(char **args)
{
	const char *const *labels = (const char *const *)args;
	struct gaslink_reading *reading;

	return show_reading(count ? gaslink_read_channels(dev, labels, count, &reading) :
				    gaslink_read(dev, &reading), &reading);
}

static int do_details(char **args)
{
	struct gaslink_reading *reading;
	int ret = gaslink_read(dev, &reading);

	if (!ret)
		say_record(gaslink_reading_details(reading));
	gaslink_reading_free(reading);

	return ret;
}

/* turns ROUNDS ADDRESS...: reads more of this model on the line in turn; gives the last round */
static int do_turns(char **args)
{
	struct gaslink_dev *devs[MAX_WORDS] = {};
	int ret = 0;

	for (size_t i = 1; i < count && !ret; i++)
		ret = gaslink_open_on(gaslink_dev_line(dev), gaslink_dev_model(dev),
				      number(args[i]), &devs[i]);
	for (int round = number(args[0]); round-- && !ret;) {
		rig_new_call();
		for (size_t i = 1; i < count && !ret; i++) {
			struct gaslink_reading *reading;

			ret = gaslink_read(devs[i], &reading);
			if (round)
				gaslink_reading_free(reading);
			else
				show_reading(ret, &reading);
			say("%s", round ? "" : " | ");
		}
	}
	for (size_t i = 1; i < count; i++)
		gaslink_close(devs[i]);

	return ret;
}

static int do_polled(char **args)
{
	int ret = gaslink_dev_is_polled(dev);

	say("%d", ret);
	return ret;
}

static int do_cancel(char **args)
{
	gaslink_line_cancel(gaslink_dev_line(dev));
	return 0;
}

/* unit ID [DISPLAY_UNIT] */
static int do_unit(char **args)
{
	double factor;
	const char *unit = gaslink_iio_unit(args[0], args[1], &factor);

	say("%g %s", factor, unit ?: "none");
	return 0;
}

/* get [NAME]... */
static int do_get(char **args)
{
	const char *const *names = count ? (const char *const *)args : NULL;
	struct gaslink_record *record;

	return show(gaslink_get(dev, names, count, &record), &record);
}

/* set NAME=VALUE...: gives how many differed */
static int do_set(char **args)
{
	const char *names[MAX_WORDS], *values[MAX_WORDS];
	int ret;

	for (size_t i = 0; i < count; i++) {
		names[i] = strsep(&args[i], "=");
		values[i] = args[i];
	}
	ret = gaslink_set(dev, names, values, count, flags);
	if (ret >= 0)
		say("%d", ret);

	return ret;
}

/* do ACTION [ARGUMENT]... */
static int do_action(char **args)
{
	const char *const *rest = (const char *const *)args + 1;
	struct gaslink_record *record;

	return show(gaslink_do(dev, args[0], rest, count - 1, flags, &record), &record);
}

static int do_password(char **args)
{
	return gaslink_use_password(dev, args[0]);
}

/* alarm NUMBER [LEVEL] */
static int do_alarm(char **args)
{
	double level;
	int ret;

	if (args[1] && flags)
		return gaslink_change_alarm(dev, number(args[0]), strtod(args[1], NULL), flags);
	if (args[1])
		return gaslink_set_alarm(dev, number(args[0]), strtod(args[1], NULL));

	ret = gaslink_get_alarm(dev, number(args[0]), &level);
	if (!ret)
		say("%g", level);

	return ret;
}

static int do_acknowledge(char **args)
{
	return gaslink_acknowledge(dev);
}

/* clock [SECONDS] */
static int do_clock(char **args)
{
	int64_t seconds;
	int ret;

	if (args[0])
		return gaslink_set_clock(dev, strtoll(args[0], NULL, 10));

	ret = gaslink_get_clock(dev, &seconds);
	if (!ret)
		say("%lld", (long long)seconds);

	return ret;
}

/* events [LOG] */
static int do_events(char **args)
{
	struct gaslink_record *chain;

	return show(gaslink_read_events(dev, args[0], &chain), &chain);
}

/* eeprom-read ADDRESS COUNT */
static int do_eeprom_read(char **args)
{
	uint8_t bytes[GASLINK_EEPROM_SIZE];
	int ret = gaslink_eeprom_read(dev, number(args[0]), bytes, number(args[1]));

	say_hex(bytes, ret ? 0 : number(args[1]));
	return ret;
}

/* eeprom-write ADDRESS HEX */
static int do_eeprom_write(char **args)
{
	uint8_t bytes[GASLINK_EEPROM_SIZE];
	size_t len = parse_hex(args[1], bytes, sizeof(bytes));

	return gaslink_eeprom_write(dev, number(args[0]), bytes, len);
}

/* raw COMMAND [HEX] */
static int do_raw(char **args)
{
	uint8_t data[LINE_SIZE], reply[GASLINK_REPLY_MAX];
	size_t len = parse_hex(args[1] ?: "", data, sizeof(data));
	int ret = gaslink_raw(dev, number(args[0]), data, len, flags, reply, NULL);

	say_hex(reply, ret < 0 ? 0 : ret);
	return ret;
}

static int do_code(char **args)
{
	say("%d", gaslink_error_code());
	return 0;
}

static void show_frame(void *context, const struct gaslink_frame *frame)
{
	say("%s {", frame->text);
	say_hex(frame->data, frame->len);
	say("} ");
}

/* From now on the line's frames come first in each result. */
static int do_monitor(char **args)
{
	return gaslink_monitor(gaslink_dev_line(dev), show_frame, NULL);
}

/* listen MILLISECONDS */
static int do_listen(char **args)
{
	return gaslink_listen(gaslink_dev_line(dev), number(args[0]));
}

static int do_sleep(char **args)
{
	sleep(number(args[0]));
	return 0;
}

/* A call may follow "confirmed", "dry-run", "repeatable" or "cautious". */
int call(char **words)
{
	static const struct { const char *name; unsigned int flag; } prefixes[] = {
		{ "confirmed", GASLINK_CONFIRMED }, { "dry-run", GASLINK_DRY_RUN },
		{ "repeatable", GASLINK_REPEATABLE }, { "cautious", GASLINK_CAUTIOUS },
	};
	static const struct { const char *name; int (*run)(char **args); } calls[] = {
		{ "open", do_open }, { "open-line", do_open_line }, { "where", do_where },
		{ "identify", do_identify }, { "read", do_read }, { "get", do_get },
		{ "set", do_set }, { "do", do_action }, { "password", do_password },
		{ "alarm", do_alarm }, { "acknowledge", do_acknowledge }, { "clock", do_clock },
		{ "events", do_events }, { "eeprom-read", do_eeprom_read },
		{ "eeprom-write", do_eeprom_write }, { "raw", do_raw }, { "code", do_code },
		{ "monitor", do_monitor }, { "listen", do_listen }, { "sleep", do_sleep },
		{ "when", add_cue }, { "job", run_job }, { "details", do_details },
		{ "turns", do_turns }, { "polled", do_polled }, { "cancel", do_cancel },
		{ "unit", do_unit }, { "watch", start_watch }, { "await", await_reading },
		{ "next", next_reading }, { "neighbour", watch_neighbour },
		{ "line-watch", watch_line }, { "line-next", next_on_line },
		{ "report", show_report }, { "points", show_points }, { "preview", show_preview },
		{ "trials", run_trials },
	};

	flags = 0;
	for (size_t i = 0; i < ARRAY_LEN(prefixes); i++) {
		if (!strcmp(*words, prefixes[i].name)) {
			flags |= prefixes[i].flag;
			words++;
		}
	}
	for (count = 0; words[count + 1];)
		count++;

	for (size_t i = 0; i < ARRAY_LEN(calls); i++)
		if (!strcmp(*words, calls[i].name))
			return calls[i].run(words + 1);

	errx(2, "unknown word '%s'", *words);
}
