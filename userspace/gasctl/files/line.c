// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <gaslink.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "inifile.h"
#include "line.h"
#include "meter/schedule.h"
#include "options.h"

#define MIN_SPEED	50
#define MAX_SPEED	4000000
#define MIN_FREQUENCY	0.001
#define MAX_FREQUENCY	1000
#define FREQUENCY_KEY	"sampling_frequency"
#define LABEL_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

static const char *const formats[] = { "8N1", "8N2", "8E1", "8E2", "8O1", "8O2", NULL };
static const char *const switches[] = { "off", "on", NULL };
static const char *const automatic[] = { "off", "on", "auto", NULL };
static const char *const masters[] = { "primary", "secondary", NULL };

static int choose(const struct place *place, const char *key, const char *value,
		  const char *const *choices, const char **choice)
{
	static const char *const aliases[] = { "no", "yes", "false", "true", "0", "1" };
	const char *word = value;
	char list[64] = "";

	for (size_t i = 0; i < ARRAY_SIZE(aliases); i++)
		if (same_name(value, aliases[i]))
			word = switches[i % 2];

	for (; *choices; choices++) {
		*choice = *choices;
		if (same_name(word, *choices))
			return 0;
		append(list, sizeof(list), "%s%s", *list ? ", " : "", *choices);
	}

	return bad_input_at(place, "%s is one of %s, not \"%s\"", key, list, value);
}

static int set_format(struct line *line, const struct place *place, const char *value)
{
	const char *old = line->format;
	int ret = choose(place, "format", value, formats, &line->format);

	if (!ret && old && old != line->format)
		return bad_input_at(place, "the format is given as both %s and %s", old,
				    line->format);

	return ret;
}

/* The format may follow, as in 9600 8N1. */
static int set_speed(struct line *line, const struct place *place, const char *value)
{
	const char *format = find_format(value);
	char *text = must(strndup(value, format ? (size_t)(format - value) : strlen(value)));
	long old = line->speed;
	double speed = 0;
	bool ok = parse_integer(text, MIN_SPEED, MAX_SPEED, &line->speed);

	if (!ok && gaslink_parse_number(text, "bit/s", &speed) >= 0) {
		ok = speed >= MIN_SPEED && speed <= MAX_SPEED && speed == floor(speed);
		line->speed = ok ? (long)speed : 0;
	}
	free(text);
	if (!ok)
		return bad_input_at(place, "speed is a whole number such as 9600, not \"%s\"",
				    value);
	if (old && old != line->speed)
		return bad_input_at(place, "the speed is given as both %ld and %ld", old,
				    line->speed);

	return format ? set_format(line, place, format + 1) : 0;
}

static int parse_frequency(const struct place *place, const char *text, double *frequency)
{
	if (!text || (gaslink_parse_number(text, "Hz", frequency) >= 0 &&
		      *frequency >= MIN_FREQUENCY && *frequency <= MAX_FREQUENCY))
		return 0;

	return bad_input_at(place, FREQUENCY_KEY " is from %g to %d Hz, not \"%s\"", MIN_FREQUENCY,
			    MAX_FREQUENCY, text);
}

int parse_unit(const struct place *place, const char *text, int *unit)
{
	long number = 0;

	if (text && !parse_integer(text, FIRST_UNIT, LAST_UNIT, &number))
		return bad_input_at(place, "a Modbus unit number is from %d to %d, not \"%s\"",
				    FIRST_UNIT, LAST_UNIT, text);
	*unit = (int)number;

	return 0;
}

/* A name with no slash is under /dev. In a file it must begin with tty, which COM3 does not. */
static int set_tty(struct line *line, const struct place *place, const char *value)
{
	bool is_name = !strchr(value, '/') && (!place || strncmp(value, "tty", strlen("tty")) == 0);

	if (!*value || !is_sanitized(value) || (place && !is_name && *value != '/'))
		return bad_input_at(place, "tty is a path such as /dev/ttyUSB0, not \"%s\"", value);
	if (snprintf(line->tty, TTY_PATH_SIZE, "%s%s", is_name ? "/dev/" : "", value) >=
	    TTY_PATH_SIZE)
		return bad_input_at(place, "the tty's path is longer than the limit of %d bytes",
				    TTY_PATH_SIZE - 1);

	return 0;
}

int line_set(struct line *line, const struct place *place, const char *key, const char *value)
{
	if (same_name(key, "format"))
		return set_format(line, place, value);
	if (same_name(key, "rs485"))
		return choose(place, key, value, switches, &line->rs485);
	if (same_name(key, "rts"))
		return choose(place, key, value, automatic, &line->rts);
	if (same_name(key, "carrier"))
		return choose(place, key, value, automatic, &line->carrier);
	if (same_name(key, "hart_master"))
		return choose(place, key, value, masters, &line->hart_master);
	if (same_name(key, "speed") || same_name(key, "baud"))
		return set_speed(line, place, value);
	if (same_name(key, FREQUENCY_KEY))
		return parse_frequency(place, value, &line->frequency);
	if (same_name(key, "tty"))
		return set_tty(line, place, value);

	return bad_input_at(place, "unknown key \"%s\"; [line] has %s", key,
			    "tty, speed, format, rs485, rts, carrier, hart_master and "
			    FREQUENCY_KEY);
}

int line_from_options(struct line *line)
{
	static const enum option_id ids[] = {
		OPT_SPEED, OPT_FORMAT, OPT_RS485, OPT_RTS, OPT_CARRIER, OPT_HART_MASTER
	};
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(ids); i++)
		if (option(ids[i]))
			ret = line_set(line, NULL, option_name(ids[i]), option(ids[i]));

	return ret;
}

static int set_address(struct instrument *new, const struct place *place, const char *text)
{
	const struct model *model = &new->model;
	long address = model->address;

	if (!text || parse_integer(text, model->first_address, model->last_address, &address)) {
		new->address = address;
		return 0;
	}
	if (!model->last_address)
		return bad_input_at(place, "model %s has no address; leave it out", model->name);

	return bad_input_at(place, "the address of model %s is from %d to %d, not \"%s\"",
			    model->name, model->first_address, model->last_address, text);
}

static int set_label(struct instrument *new, const struct place *place, const char *label)
{
	if (label && (!*label || strlen(label) >= LABEL_SIZE ||
		      label[strspn(label, LABEL_CHARACTERS)]))
		return bad_input_at(place,
				    "a label is 1 to %d letters (A-Z, a-z), digits, '_', '.' or '-', such as Tank-3, not \"%s\"",
				    LABEL_SIZE - 1, label);
	copy_text(new->label, sizeof(new->label), label);

	return 0;
}

/* Addresses are unique, so there is room for each instrument that gets this far. */
static int add_instrument(struct line *line, const struct place *place,
			  const struct instrument *new)
{
	for (size_t i = 0; i < line->count; i++) {
		const struct instrument *old = &line->instruments[i];

		if (old->model.protocol != new->model.protocol)
			return bad_input_at(place,
					    "%s and %s use different protocols, and cannot share a line",
					    old->model.name, new->model.name);
		if (old->address == new->address)
			return bad_input_at(place, "two instruments have address %d", new->address);
		if (*new->label && equal(old->label, new->label))
			return bad_input_at(place, "two instruments have the label %s", new->label);
	}
	line->instruments[line->count++] = *new;

	return 0;
}

int line_add(struct line *line, const struct place *place, const char *model, const char *address,
	     const char *label)
{
	struct instrument new = {};

	return find_model(place, model, &new.model) ?: set_address(&new, place, address) ?:
	       set_label(&new, place, label) ?: add_instrument(line, place, &new);
}

int line_add_word(struct line *line, char *word)
{
	char *label = word, *address = strsep(&label, "="), *model = strsep(&address, "@");

	return line_add(line, NULL, model, address, label);
}

int line_complete(struct line *line, const struct place *place)
{
	const struct model *first = &line->instruments[0].model;

	if (!*line->tty)
		return bad_input_at(place,
				    "no tty is named; add one under [line], as tty = /dev/ttyUSB0");
	if (!line->count && (!line->speed || !line->format))
		return bad_input_at(place,
				    "%s has no instrument; name one, or give both the speed and the format",
				    line->tty);

	for (size_t i = 1; i < line->count; i++) {
		const struct model *model = &line->instruments[i].model;

		if ((!line->speed && model->speed != first->speed) ||
		    (!line->format && !equal(model->format, first->format)))
			return bad_input_at(place,
					    "%s defaults to %ld %s, %s to %ld %s: give the speed and format",
					    first->name, first->speed, first->format, model->name,
					    model->speed, model->format);
	}
	line->speed = line->speed ?: first->speed;
	line->format = line->format ?: first->format;
	for (struct instrument *i = line->instruments; i < line->instruments + line->count; i++)
		i->frequency = i->frequency ?: line->frequency;

	return 0;
}

/* The address may follow the model, as on the command line. */
static int read_model(struct instrument *new, const struct entry *model,
		      const struct entry *address)
{
	char *after = model->value, *name = trim(strsep(&after, "@"));

	if (after && address->value)
		return bad_input_at(&address->place, "the address already follows the model");

	return find_model(&model->place, name, &new->model) ?:
	       set_address(new, after ? &model->place : &address->place,
			   after ? trim(after) : address->value);
}

/* @heading is followed by @count keys. */
static int read_instrument(struct line *line, const struct entry *heading, size_t count)
{
	enum { MODEL, ADDRESS, LABEL, UNIT, FREQUENCY, KEYS };
	static const char *const keys[] = { "model", "address", "label", "unit", FREQUENCY_KEY };
	struct entry found[KEYS] = {};
	struct instrument new = {};

	for (const struct entry *entry = heading + 1; entry <= heading + count; entry++) {
		size_t key = 0;

		while (key < KEYS && !same_name(entry->key, keys[key]))
			key++;
		if (key == KEYS)
			return bad_input_at(&entry->place,
					    "unknown key \"%s\"; [instrument] has %s", entry->key,
					    "model, address, label, unit and " FREQUENCY_KEY);
		found[key] = *entry;
	}
	if (!found[MODEL].value)
		return bad_input_at(&heading->place,
				    "this [instrument] has no model; gasctl models lists them");

	inifile_warn_if_cut(&found[LABEL]);

	return read_model(&new, &found[MODEL], &found[ADDRESS]) ?:
	       set_label(&new, &found[LABEL].place, found[LABEL].value) ?:
	       parse_unit(&found[UNIT].place, found[UNIT].value, &new.unit) ?:
	       parse_frequency(&found[FREQUENCY].place, found[FREQUENCY].value, &new.frequency) ?:
	       add_instrument(line, &heading->place, &new);
}

int line_read_file(const char *path, struct line *line)
{
	static const char *const sections[] = { "line", "instrument", NULL };
	struct inifile file;
	int lines = 0, ret;

	memset(line, 0, sizeof(*line));
	ret = inifile_read(path, sections, &file);
	for (size_t i = 0; !ret && i < file.count; i++) {
		const struct entry *entry = &file.entries[i];

		if (equal(entry->section, "instrument")) {
			while (i + 1 < file.count && file.entries[i + 1].key)
				i++;
			ret = read_instrument(line, entry, &file.entries[i] - entry);
		} else if (entry->key) {
			if (same_name(entry->key, "tty"))
				inifile_warn_if_cut(entry);
			ret = line_set(line, &entry->place, entry->key, entry->value);
		} else if (lines++) {
			ret = bad_input_at(&entry->place,
					   "a second [line] needs a file of its own");
		}
	}
	inifile_free(&file);

	return ret ?: line_complete(line, &(struct place){ path });
}

/* Any number of stop bits will do, since a receiver needs only one. */
static bool same_value(const char *setting, const char *a, const char *b)
{
	return equal(setting, "format") ? a[1] == b[1] : equal(a, b);
}

static void warn_of_setting(const struct place *place, const struct model *model,
			    const char *setting, const char *value, const char *model_default)
{
	const struct gaslink_param *param = gaslink_param_find(model->name, setting);
	bool fits = same_value(setting, value, model_default);
	char known[128] = "";

	for (size_t n = 0; param && gaslink_param_choice(param, n); n++) {
		fits |= same_value(setting, value, gaslink_param_choice(param, n));
		append(known, sizeof(known), "%s%s", n ? ", " : "", gaslink_param_choice(param, n));
	}
	if (!fits)
		say_at(place, "warning: the %s is %s, but model %s is known to have only %s",
		       setting, value, model->name, *known ? known : model_default);
}

/* The library checks the options first. No line has an empty name, so nothing is opened. */
static void warn_of_options(const struct line *line, const struct place *place)
{
	char options[LINE_OPTIONS_SIZE];
	struct gaslink_line *none;

	line_options(line, options);
	if (gaslink_line_open("", options, &none) == -EINVAL)
		say_at(place, "warning: attaching %s will fail: %s", line->tty, gaslink_error());
}

void line_warn(const struct line *line, const struct place *place)
{
	char speed[24], default_speed[24];

	warn_of_options(line, place);
	snprintf(speed, sizeof(speed), "%ld", line->speed);
	for (size_t i = 0; i < line->count; i++) {
		const struct instrument *one = &line->instruments[i];
		bool first_of_model = true;

		for (const struct instrument *old = line->instruments; old < one; old++) {
			first_of_model &= !equal(old->model.name, one->model.name);
			if (*one->label && same_name(old->label, one->label))
				say_at(place,
				       "warning: -d cannot tell the labels %s and %s apart; change one",
				       old->label, one->label);
		}
		if (!first_of_model)
			continue;

		snprintf(default_speed, sizeof(default_speed), "%ld", one->model.speed);
		warn_of_setting(place, &one->model, "speed", speed, default_speed);
		warn_of_setting(place, &one->model, "format", line->format, one->model.format);
	}
	if (line->count > GASLINK_MAX_INSTRUMENTS)
		say_at(place,
		       "warning: the driver polls only the first %d of these %zu instruments",
		       GASLINK_MAX_INSTRUMENTS, line->count);
}

static bool same_choice(const char *a, const char *b)
{
	return a == b || equal(a, b);
}

bool same_line_settings(const struct line *a, const struct line *b)
{
	return equal(a->tty, b->tty) && a->speed == b->speed && same_choice(a->format, b->format) &&
	       same_choice(a->rs485, b->rs485) && same_choice(a->rts, b->rts) &&
	       same_choice(a->carrier, b->carrier) && same_choice(a->hart_master, b->hart_master);
}

bool same_instrument(const struct instrument *a, const struct instrument *b)
{
	return equal(a->model.name, b->model.name) && a->address == b->address &&
	       equal(a->label, b->label);
}

void line_options(const struct line *line, char options[LINE_OPTIONS_SIZE])
{
	*options = '\0';
	if (line->speed)
		append(options, LINE_OPTIONS_SIZE, " speed=%ld", line->speed);
	if (line->format)
		append(options, LINE_OPTIONS_SIZE, " format=%s", line->format);
	if (line->rs485)
		append(options, LINE_OPTIONS_SIZE, " rs485=%s", line->rs485);
}

void line_options_for_tty(const struct line *line, char options[LINE_OPTIONS_SIZE])
{
	line_options(line, options);
	if (line->rts && !equal(line->rts, "auto"))
		append(options, LINE_OPTIONS_SIZE, " rts=%s", line->rts);
	if (line->carrier && !equal(line->carrier, "auto"))
		append(options, LINE_OPTIONS_SIZE, " carrier=%s", line->carrier);
	if (line->hart_master)
		append(options, LINE_OPTIONS_SIZE, " secondary=%s",
		       equal(line->hart_master, "secondary") ? "on" : "off");
}
