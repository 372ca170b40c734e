// SPDX-License-Identifier: BSD-2-Clause
/*
 * A lone instrument is read at each poll. Several are watched: the library then shares the
 * line as the driver does, so that a dead one holds up no other, and a poll only collects
 * their newest readings.
 */

#include <errno.h>
#include <stdlib.h>

#include "base/stop.h"
#include "bus.h"
#include "files/line.h"
#include "lines.h"
#include "options.h"
#include "tty.h"

/* A long --interval must not make the readings that it collects old. */
#define LONGEST_PERIOD_MS	1000
/* An XgardIQ, the slowest, needs half of this for its first reading. */
#define FIRST_READING_MS	16000

struct member {
	struct gaslink_dev *dev;
	int fd;
	bool has_reading;
	struct sample newest;
};

struct tty {
	struct line named;
	char options[LINE_OPTIONS_SIZE];
	int period_ms;
	struct gaslink_line *line;
	bool is_open;
	size_t count;
	struct member members[];
};

static void close_line(struct tty *tty)
{
	for (struct member *m = tty->members; m < tty->members + tty->count; m++) {
		gaslink_close(m->dev);
		m->dev = NULL;
		m->has_reading = false;
		sample_lose(&m->newest);
	}
	lines_close(tty->line);
	tty->line = NULL;
	tty->is_open = false;
}

/* Once a probe has found the model, it is held to, also over a replug. */
static int open_one(struct tty *tty, const char *target)
{
	const char *model = tty->members->newest.model;
	int address = tty->named.instruments->address;

	if (!tty->named.count)
		option_address(&address);

	return lines_open_instrument(target, *model ? model : option(OPT_MODEL), address,
				     tty->options, &tty->line, &tty->members->dev);
}

static int open_several(struct tty *tty, const char *target)
{
	int ret = lines_open(target, tty->options, &tty->line);

	for (size_t i = 0; !ret && i < tty->count; i++)
		ret = gaslink_open_on(tty->line, tty->named.instruments[i].model.name,
				      tty->named.instruments[i].address, &tty->members[i].dev);
	for (struct member *m = tty->members; !ret && m < tty->members + tty->count; m++) {
		m->fd = gaslink_watch(m->dev, tty->period_ms);
		ret = m->fd < 0 ? m->fd : 0;
	}

	return ret;
}

static int need_line(struct tty *tty, const char *target)
{
	int ret = 0;

	if (!tty->is_open)
		ret = tty->count > 1 ? open_several(tty, target) : open_one(tty, target);
	tty->is_open = !ret;

	return ret;
}

static int collect(struct member *member)
{
	struct gaslink_reading *reading;
	int ret;

	while (!(ret = gaslink_read_next(member->dev, &reading))) {
		unsigned int alarms = member->newest.alarms;

		sample_renew(&member->newest, member->dev, reading);
		gaslink_reading_free(reading);
		/* An alarm is told as soon as it is seen, ahead of the first sample. */
		member->has_reading |= member->newest.state != GASLINK_STATE_OFFLINE ||
				       member->newest.alarms == alarms;
	}
	if (ret == -ENODEV || ret == -ECANCELED)
		return ret;

	/* What concerns one instrument, such as another model at its address, spares the others. */
	if (ret != -EAGAIN) {
		sample_lose(&member->newest);
		copy_text(member->newest.trouble, sizeof(member->newest.trouble), gaslink_error());
		member->has_reading = true;
	}

	return 0;
}

/* Those that are still being identified are waited for, since they are not offline. */
static int collect_all(struct tty *tty)
{
	int64_t end = clock_ms(CLOCK_MONOTONIC) + tty->count * FIRST_READING_MS;
	struct member *last = tty->members + tty->count - 1;
	int ret = 0;

	for (struct member *m = tty->members; !ret && m <= last; m++) {
		int64_t left;

		while (!ret && !m->has_reading && (left = end - clock_ms(CLOCK_MONOTONIC)) > 0 &&
		       wait_for(m->fd, left))
			ret = collect(m);
		m->has_reading = true;
	}
	for (struct member *m = tty->members; !ret && m <= last; m++)
		ret = collect(m);

	return ret;
}

/* The adapter may have gone, and come back as another device node. */
static void give_up(struct source *source)
{
	copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
	close_line(source->own);
}

static void poll_tty(struct source *source)
{
	struct tty *tty = source->own;
	struct member *first = tty->members;
	bool answered = false;

	if (need_line(tty, source->name) ||
	    (tty->count > 1 ? collect_all(tty) : sample_take(first->dev, NULL, &first->newest)))
		give_up(source);

	for (size_t i = 0; i < tty->count; i++) {
		source->samples[i] = tty->members[i].newest;
		source->samples[i].time = clock_ms(CLOCK_REALTIME);
		answered |= source->samples[i].state != GASLINK_STATE_OFFLINE;
	}
	if (!answered && !*source->trouble)
		copy_text(source->trouble, sizeof(source->trouble),
			  tty->count > 1 ? "none of its instruments answers" :
					   first->newest.trouble);
}

static void close_tty(struct source *source)
{
	close_line(source->own);
	free(source->own);
}

static void add_member(struct source *source, size_t index, const char *model, int address,
		       const char *label)
{
	struct tty *tty = source->own;
	char name[SAMPLE_NAME_SIZE];
	struct sample *sample;

	snprintf(name, sizeof(name), "%s@%d", model, address);
	sample = source_sample(source, *label ? label : name);
	copy_text(sample->model, sizeof(sample->model), model);
	tty->members[index].newest = *sample;
}

int tty_prepare(struct source *source, char **words, size_t count, int interval_ms)
{
	struct tty *tty = must(calloc(1, sizeof(*tty) + (count ?: 1) * sizeof(*tty->members)));
	struct line *named = &tty->named;
	int ret;

	tty->count = count ?: 1;
	tty->period_ms = interval_ms < LONGEST_PERIOD_MS ? interval_ms : LONGEST_PERIOD_MS;
	source->own = tty;
	source->close = close_tty;

	copy_text(named->tty, sizeof(named->tty), source->name);
	ret = line_from_options(named);
	for (size_t i = 0; !ret && i < count; i++)
		ret = line_add_word(named, words[i]);
	if (!ret && count && bus_is_plain_tty(source->name))
		ret = line_complete(named, NULL);
	line_options_for_tty(named, tty->options);

	for (size_t i = 0; !ret && i < count; i++)
		add_member(source, i, named->instruments[i].model.name,
			   named->instruments[i].address, named->instruments[i].label);

	return ret;
}

int tty_open(struct source *source)
{
	struct tty *tty = source->own;
	int ret = need_line(tty, source->name);

	if (ret) {
		give_up(source);
		return status_of(ret);
	}

	source->poll = poll_tty;
	if (!tty->named.count)
		add_member(source, 0, gaslink_dev_model(tty->members->dev),
			   gaslink_dev_address(tty->members->dev), "");

	return 0;
}
