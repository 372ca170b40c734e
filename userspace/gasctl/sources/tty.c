// SPDX-License-Identifier: BSD-2-Clause
/*
 * A lone instrument can be read at each poll. Otherwise the instruments are watched: the
 * library then shares the line as the driver does, so that an offline one delays no other, and a
 * poll only collects their newest readings.
 */

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/stop.h"
#include "lines.h"
#include "options.h"
#include "tty.h"

/* An XgardIQ, the slowest, needs half of this for its first reading. */
#define FIRST_READING_MS	16000

/* Its sample has the same index in the source. @fd is -1 unless it is watched. */
struct member {
	struct gaslink_dev *dev;
	int fd;
};

struct tty {
	struct line named;
	char options[LINE_OPTIONS_SIZE];
	int period_ms;
	bool watching;
	struct gaslink_line *line;
	bool is_open;
	int64_t first_readings_due;
	size_t count;
	struct member members[];
};

static void close_line(struct source *source)
{
	struct tty *tty = source->own;

	for (struct member *m = tty->members; m < tty->members + tty->count; m++) {
		if (m->fd >= 0)
			source_unlisten(source, m->fd);
		gaslink_close(m->dev);
		*m = (struct member){ .fd = -1 };
	}
	lines_close(tty->line);
	tty->line = NULL;
	tty->is_open = false;
}

/* The model that a probe has found is used from then on, also after a replug. */
static int open_one(struct source *source)
{
	struct tty *tty = source->own;
	const char *model = source->samples->model;
	int address = tty->named.instruments->address;

	if (!tty->named.count)
		option_address(&address);

	return lines_open_instrument(source->name, *model ? model : option(OPT_MODEL), address,
				     tty->options, &tty->line, &tty->members->dev);
}

static int open_several(struct source *source)
{
	struct tty *tty = source->own;
	int ret = lines_open(source->name, tty->options, &tty->line);

	for (size_t i = 0; !ret && i < tty->count; i++)
		ret = gaslink_open_on(tty->line, tty->named.instruments[i].model.name,
				      tty->named.instruments[i].address, &tty->members[i].dev);

	return ret;
}

static int need_line(struct source *source)
{
	struct tty *tty = source->own;
	int ret = 0;

	if (!tty->is_open)
		ret = tty->count > 1 ? open_several(source) : open_one(source);
	tty->is_open = !ret;

	return ret;
}

static int need_watches(struct source *source)
{
	struct tty *tty = source->own;

	if (tty->first_readings_due)
		return 0;

	tty->first_readings_due = clock_ms(CLOCK_MONOTONIC) + tty->count * FIRST_READING_MS;
	for (size_t i = 0; i < tty->count; i++) {
		double frequency = tty->named.instruments[i].frequency;
		struct member *member = &tty->members[i];

		member->fd = gaslink_watch(member->dev,
					   frequency ? lround(1000 / frequency) : tty->period_ms);
		if (member->fd < 0)
			return member->fd;

		source_listen(source, member->fd, member);
		source->samples[i].watched = true;
		source->samples[i].pending = true;
	}

	return 0;
}

/* The adapter may have gone, and come back as another device node. */
static void close_after_error(struct source *source)
{
	struct tty *tty = source->own;

	copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
	close_line(source);
	tty->first_readings_due = 0;
	for (struct sample *s = source->samples; s < source->samples + source->count; s++) {
		sample_lose(s);
		s->pending = false;
		if (s->watched)
			source_tell(source, s);
		s->watched = false;
	}
}

static void collect_tty(struct source *source, void *item)
{
	struct tty *tty = source->own;
	struct member *member = item;
	struct sample *sample = &source->samples[member - tty->members];
	unsigned int alarms = sample->alarms;
	struct gaslink_reading *reading;
	int ret = gaslink_read_next(member->dev, &reading);

	if (ret == -EAGAIN)
		return;
	if (ret == -ENODEV || ret == -ECANCELED || (ret && ret != -EMEDIUMTYPE && tty->count == 1))
		return close_after_error(source);

	if (ret) {
		/* An error of one instrument, such as a wrong model, leaves the others running. */
		sample_lose(sample);
		copy_text(sample->trouble, sizeof(sample->trouble), gaslink_error());
		sample->pending = false;
		/* After any other error its file stays readable, with no more readings. */
		if (ret != -EMEDIUMTYPE)
			source_unlisten(source, member->fd);
	} else {
		sample_update(sample, reading);
		gaslink_reading_free(reading);
		/* An alarm is reported as soon as it is seen, ahead of the first sample. */
		if (sample->pending && alarms & ~sample->alarms) {
			sample->missed++;
			sample->missed_alarms |= alarms;
		}
		sample->pending &= sample->state == GASLINK_STATE_OFFLINE &&
				   sample->alarms != alarms;
	}
	source_tell(source, sample);
}

static void poll_tty(struct source *source)
{
	struct tty *tty = source->own;
	bool answered = false;

	if (need_line(source) || (tty->watching ? need_watches(source) :
				  sample_take(tty->members->dev, NULL, source->samples)))
		close_after_error(source);
	source_collect(source);

	for (struct sample *s = source->samples; s < source->samples + source->count; s++) {
		s->pending &= clock_ms(CLOCK_MONOTONIC) < tty->first_readings_due;
		answered |= s->state != GASLINK_STATE_OFFLINE;
	}
	if (!answered && !*source->trouble)
		copy_text(source->trouble, sizeof(source->trouble),
			  tty->count == 1 && *source->samples->trouble ? source->samples->trouble :
			  "none of its instruments answers; check the power, wiring and line settings");
}

static void close_tty(struct source *source)
{
	close_line(source);
	free(source->own);
}

static void add_member(struct source *source, const char *model, int address, const char *label)
{
	struct location location = { .address = address };
	struct sample *sample;

	copy_text(location.model, sizeof(location.model), model);
	append(location.instrument, sizeof(location.instrument), "%s@%d", model, address);
	sample = source_sample(source, *label ? label : location.instrument);
	copy_text(sample->model, sizeof(sample->model), model);
	source_locate(source, sample, &location);
	source->poll = poll_tty;
}

void tty_prepare(struct source *source, const struct line *named, int period_ms, bool watch_one)
{
	size_t count = named->count ?: 1;
	struct tty *tty = must(calloc(1, sizeof(*tty) + count * sizeof(*tty->members)));

	tty->named = *named;
	tty->count = count;
	tty->period_ms = period_ms;
	tty->watching = watch_one || count > 1;
	line_options_for_tty(named, tty->options);
	for (size_t i = 0; i < count; i++)
		tty->members[i].fd = -1;

	source->own = tty;
	source->collect = collect_tty;
	source->close = close_tty;
	for (size_t i = 0; i < named->count; i++)
		add_member(source, named->instruments[i].model.name, named->instruments[i].address,
			   named->instruments[i].label);
}

int tty_open(struct source *source)
{
	struct tty *tty = source->own;
	int ret = need_line(source);

	if (ret) {
		close_after_error(source);
		source->poll = NULL;
		return status_of(ret);
	}

	if (!tty->named.count)
		add_member(source, gaslink_dev_model(tty->members->dev),
			   gaslink_dev_address(tty->members->dev), "");

	return 0;
}
