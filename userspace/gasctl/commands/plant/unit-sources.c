// SPDX-License-Identifier: BSD-2-Clause
/* All of the driver's instruments share one source, so each port is watched only once. */

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "files/line-files.h"
#include "sources/target.h"
#include "unit-sources.h"
#include "units.h"

#define NETWORK_SCHEME	"ip:"

/* What the command line says of a unit. @instrument is MODEL[@ADDRESS][=LABEL], or NULL. */
struct named {
	const char *source;
	char *instrument;
};

static struct named named[LAST_UNIT + 1];
static struct line_files files;
static bool files_use_driver;

static bool has_source(const struct poller *poller, const char *name)
{
	for (size_t i = 0; i < poller->count; i++)
		if (equal(poller->polls[i].source, name))
			return true;

	return false;
}

static int need_source(struct poller *poller, const char *name)
{
	return has_source(poller, name) ? 0 : poller_add(poller, name);
}

static bool is_path(const char *source)
{
	return strchr(source, '/') && !is_uri(source);
}

static int name_unit(int unit, const char *source, char *instrument)
{
	if (named[unit].source)
		return bad_input("unit %d is given twice", unit);
	if (!*source)
		return bad_input("unit %d has no source after the =", unit);

	named[unit] = (struct named){ source, instrument };

	return 0;
}

/* Takes UNIT= off *@word; *@unit is 0 if there is none. 7911=LABEL is an instrument. */
static int take_unit(char **word, int *unit)
{
	char *text = must(strndup(*word, strcspn(*word, "=")));
	struct model model;
	int ret = 0;

	*unit = 0;
	if (strchr(*word, '=') && (isdigit((unsigned char)*text) || *text == '-') &&
	    !strchr(text, '@') && !model_named(text, &model)) {
		ret = parse_unit(NULL, text, unit);
		*word += strlen(text) + 1;
	}
	free(text);

	return ret;
}

/* Moves *@words past the instruments after a tty. The first may have the tty's own @unit. */
static int name_source(int unit, const char *source, char ***words)
{
	size_t count = 0;
	int ret = 0;

	for (; !ret && is_path(source) && **words; ++*words, count++) {
		char *word = **words;
		int own;

		ret = take_unit(&word, &own);
		if (ret || !names_instrument(word))
			break;
		if (own && !count && unit && source != option(OPT_TARGET))
			return bad_input("name the instrument of unit %d after %s", unit, source);
		if (!own && (count || !unit))
			return bad_input("%s has no unit number; write it as UNIT=%s", word, word);

		ret = name_unit(own ?: unit, source, word);
	}
	if (ret || count)
		return ret;

	return unit ? name_unit(unit, source, NULL) :
		      bad_input("%s has no unit number; write it as UNIT=%s", source, source);
}

static size_t find_on_bus(const char *target, const struct instrument *instrument,
			  struct location *found)
{
	struct gaslink_record *chain = NULL;
	size_t count = 0;

	gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r)) {
		struct location location;

		bus_locate(r, &location);
		if (*location.instrument && location_is_chosen(&location, target) &&
		    (!instrument || (instrument->address == location.address &&
				     equal(instrument->model.name, location.model)))) {
			*found = location;
			count++;
		}
	}
	gaslink_record_free(chain);

	return count;
}

/* A port or a tty stands for the address that it has now, so that the unit never moves. */
static int add_from_driver(struct poller *poller, int unit)
{
	const char *target = equal(named[unit].source, LOCAL_URI) ? NULL : named[unit].source;
	struct wanted wanted = { LOCAL_URI, .address = GASLINK_ANY_ADDRESS };
	struct location found;
	struct line line = {};
	size_t count;
	int ret = 0;

	if (named[unit].instrument)
		ret = line_from_words(&line, target, &named[unit].instrument, 1);
	if (ret)
		return ret;

	count = find_on_bus(target, line.count ? line.instruments : NULL, &found);
	if (count != 1)
		return bad_input("unit %d: the driver has %s at %s; name one from gasctl list",
				 unit, count ? "several instruments" : "no such instrument",
				 named[unit].source);

	target = target ?: *found.label ? found.label : found.instrument;
	copy_text(wanted.target, sizeof(wanted.target), target);
	if (!same_name(target, found.label))
		wanted.address = found.address;
	unit_set(unit, &wanted);

	return need_source(poller, LOCAL_URI);
}

/* The instrument's name may follow the host, as in ip:plant-a/boiler-room. */
static int add_from_uri(struct poller *poller, int unit)
{
	char *uri = must(strdup(named[unit].source)), *name = NULL;
	struct wanted wanted = { uri, .address = GASLINK_ANY_ADDRESS };

	if (strncmp(uri, NETWORK_SCHEME, strlen(NETWORK_SCHEME)) == 0)
		name = strchr(uri, '/');
	if (name)
		*name++ = '\0';
	copy_text(wanted.target, sizeof(wanted.target), name);
	unit_set(unit, &wanted);

	return need_source(poller, uri);
}

/* Adds @first and the later units on its tty. */
static int add_from_tty(struct poller *poller, int first)
{
	const char *tty = named[first].source;
	char *words[LAST_UNIT];
	size_t count = 0, all = 0;
	struct line line;
	int ret;

	for (int unit = first; unit <= LAST_UNIT; unit++) {
		all += equal(named[unit].source, tty);
		if (equal(named[unit].source, tty) && named[unit].instrument)
			words[count++] = named[unit].instrument;
	}
	if (all > 1 && count < all)
		return bad_input("%s has several units; name each one's instrument, as in %d=%s %s",
				 tty, first, tty, "MODEL@ADDRESS");

	ret = line_from_words(&line, tty, words, count);
	for (int unit = first, i = 0; !ret && unit <= LAST_UNIT; unit++) {
		struct wanted wanted = { tty, .address = GASLINK_ANY_ADDRESS };

		if (!equal(named[unit].source, tty))
			continue;
		if (count)
			wanted.address = line.instruments[i++].address;
		unit_set(unit, &wanted);
	}

	return ret ?: poller_add_line(poller, tty, &line);
}

static int add_named(struct poller *poller, int unit)
{
	const char *source = named[unit].source;

	if (equal(source, LOCAL_URI) || bus_has_instrument(source))
		return add_from_driver(poller, unit);
	if (is_uri(source))
		return add_from_uri(poller, unit);

	return has_source(poller, source) ? 0 : add_from_tty(poller, unit);
}

int units_from_words(struct poller *poller, char **words)
{
	int ret = option(OPT_TARGET) ? name_source(FIRST_UNIT, option(OPT_TARGET), &words) : 0;

	while (!ret && *words) {
		char *source = *words++;
		int unit;

		ret = take_unit(&source, &unit);
		ret = ret ?: name_source(unit, source, &words);
	}
	for (int unit = FIRST_UNIT; !ret && unit <= LAST_UNIT; unit++)
		if (named[unit].source)
			ret = add_named(poller, unit);

	return ret;
}

int units_from_only_instrument(struct poller *poller)
{
	struct location found;

	if (find_on_bus(NULL, NULL, &found) != 1)
		return 0;

	named[FIRST_UNIT].source = LOCAL_URI;

	return add_from_driver(poller, FIRST_UNIT);
}

static int check_file_units(void)
{
	for (size_t i = 0; i < files.count; i++)
		for (size_t n = 0; n < files.at[i]->line.count; n++)
			if (named[files.at[i]->line.instruments[n].unit].source)
				return bad_input("%s: unit %d is given on the command line too",
						 files.at[i]->path,
						 files.at[i]->line.instruments[n].unit);

	return line_files_check_units(&files);
}

/* Identifies instruments by tty and address, because a replug may change the port's number. */
static void set_driver_units(void)
{
	struct wanted *all = must(calloc(LAST_UNIT + 1, sizeof(*all)));

	for (size_t i = 0; i < files.count; i++) {
		const struct line *line = &files.at[i]->line;

		for (const struct instrument *one = line->instruments;
		     one < line->instruments + line->count; one++) {
			all[one->unit] = (struct wanted){ LOCAL_URI, "", one->model.name,
							  one->address };
			memcpy(all[one->unit].target, line->tty, sizeof(line->tty));
		}
	}
	for (int unit = FIRST_UNIT; unit <= LAST_UNIT; unit++)
		if (!named[unit].source)
			unit_set(unit, &all[unit]);
	free(all);
}

/* Only the instruments that have a unit are polled. */
static int add_plain_line(struct poller *poller, const struct line *whole)
{
	struct line line = *whole;

	line.count = 0;
	for (size_t i = 0; i < whole->count; i++) {
		const struct instrument *one = &whole->instruments[i];
		struct wanted wanted = { whole->tty, .address = one->address };

		if (one->unit) {
			line.instruments[line.count++] = *one;
			unit_set(one->unit, &wanted);
		}
	}

	return line.count ? poller_add_line(poller, whole->tty, &line) : 0;
}

/* Where the driver is loaded the ttys are left to gasctl attach, which may be waiting for one. */
int units_from_files(struct poller *poller, const char *path)
{
	int bad_file = line_files_read(&files, path), ret = check_file_units();

	if (ret)
		return ret;

	poller->tolerant = true;
	files_use_driver = !access(BUS_DEVICES, F_OK);
	if (files_use_driver) {
		set_driver_units();
		ret = need_source(poller, LOCAL_URI);
	}
	for (size_t i = 0; !ret && !files_use_driver && i < files.count; i++)
		ret = add_plain_line(poller, &files.at[i]->line);

	return ret ?: units_count() ? 0 : bad_file;
}

void units_reload(const char *path)
{
	if (!files_use_driver) {
		say("without the driver, %s is read only at the start; restart gasctl serve", path);
		return;
	}

	line_files_read(&files, path);
	if (check_file_units()) {
		say("the units are unchanged; correct the unit numbers, and reload again");
		return;
	}

	set_driver_units();
	say("%s was read again; units: %zu", path, units_count());
}
