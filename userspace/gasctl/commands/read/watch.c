// SPDX-License-Identifier: BSD-2-Clause

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "screen.h"
#include "sources/poller.h"

#define REDRAW_MS	250

static void record_poll(const struct poll *poll);

static struct poller poller = { .on_poll = record_poll, .quiet = true };
/* An instrument keeps its index in its source. Guarded by the poller's lock. */
static struct trend *trends[MAX_SOURCES][SOURCE_MAX_INSTRUMENTS];

static struct trend *trend_of(const struct poll *poll, size_t index)
{
	struct trend **trend = &trends[poll - poller.polls][index];

	*trend = *trend ?: must(calloc(1, sizeof(**trend)));

	return *trend;
}

static void record_sample(struct trend *trend, const struct sample *sample)
{
	if (trend->count == TREND_POINTS) {
		trend->count--;
		memmove(trend->times, trend->times + 1, trend->count * sizeof(*trend->times));
		for (size_t i = 0; i < SAMPLE_MAX_CHANNELS; i++)
			memmove(trend->points[i], trend->points[i] + 1,
				trend->count * sizeof(float));
	}

	for (size_t i = 0; i < SAMPLE_MAX_CHANNELS; i++) {
		const struct channel *now = &sample->channels[i];

		/* Values of another gas or unit do not belong in this trend. */
		if (!equal(now->label, trend->channels[i].label) ||
		    !equal(now->unit, trend->channels[i].unit))
			for (size_t n = 0; n < trend->count; n++)
				trend->points[i][n] = NAN;
		trend->channels[i] = *now;
		trend->points[i][trend->count] = i < sample->count ? now->value : NAN;
	}
	trend->times[trend->count++] = clock_ms(CLOCK_BOOTTIME);
}

static void record_poll(const struct poll *poll)
{
	for (size_t i = 0; i < poll->count; i++)
		record_sample(trend_of(poll, i), &poll->samples[i]);
}

/* While a poll hangs, its last values must not stay on the screen as if they were live. */
static void expire(struct poll *poll)
{
	if (poll->at && clock_ms(CLOCK_BOOTTIME) <= poller_deadline(&poller, poll->at, poll->took))
		return;

	if (!*poll->trouble)
		copy_text(poll->trouble, sizeof(poll->trouble), "waiting for an answer");
	for (size_t i = 0; i < poll->count; i++)
		sample_lose(&poll->samples[i]);
}

static const char *note_of(const struct poll *poll, const struct sample *sample)
{
	if (sample->state != GASLINK_STATE_OFFLINE)
		return "";

	return *poll->trouble ? poll->trouble : sample->trouble;
}

static size_t wrap(long index, size_t count)
{
	return count ? (index % (long)count + count) % count : 0;
}

static void redraw(long *instrument, long *channel)
{
	struct row *rows = NULL;
	size_t count = 0;

	poller_lock();
	for (struct poll *poll = poller.polls; poll < poller.polls + poller.count; poll++) {
		expire(poll);
		rows = must(reallocarray(rows, count + poll->count, sizeof(*rows)));
		for (size_t i = 0; i < poll->count; i++)
			rows[count++] = (struct row){
				poll->source, &poll->samples[i], trend_of(poll, i),
				note_of(poll, &poll->samples[i])
			};
	}
	if (count) {
		*instrument = wrap(*instrument, count);
		*channel = wrap(*channel, rows[*instrument].sample->count);
		screen_draw(rows, count, *instrument, *channel);
	}
	poller_unlock();
	free(rows);
	screen_show();
}

static void interact(void)
{
	long instrument = 0, channel = 0;

	while (!stop_requested()) {
		enum key key;

		redraw(&instrument, &channel);
		key = screen_key();
		if (key == KEY_IS_NONE && wait_for(STDIN_FILENO, REDRAW_MS))
			/* Readable input that gives no key is at its end of file. */
			key = screen_key() ?: KEY_IS_QUIT;

		if (key == KEY_IS_QUIT)
			return;
		if (key == KEY_IS_UP || key == KEY_IS_DOWN)
			channel = 0;
		instrument += (key == KEY_IS_DOWN) - (key == KEY_IS_UP);
		channel += (key == KEY_IS_RIGHT) - (key == KEY_IS_LEFT);
	}
}

static int run_watch(char **args)
{
	int ret;

	if (option(OPT_JSON) || !isatty(STDOUT_FILENO) || !isatty(STDIN_FILENO))
		return bad_input("watch needs a terminal; for a program or a file use gasctl log");

	ret = poller_open(&poller, args);
	if (ret)
		return ret;

	/* First, so that ncurses leaves these signals to us. */
	stop_catch(NULL);
	ret = screen_open();
	if (ret) {
		poller_stop(&poller);
		return ret;
	}

	poller_start(&poller);
	interact();
	screen_close();
	ret = poller_stop(&poller);
	for (size_t i = 0; ret && i < poller.count; i++)
		if (*poller.polls[i].trouble)
			say_of_source(poller.polls[i].source, poller.polls[i].trouble);

	return ret;
}

const struct command watch_commands[] = { {
	.name = "watch",
	.arguments = "[SOURCE]...",
	.summary = "Show values, states, alarms and a trend, live",
	.details = SOURCE_HELP
		   "The arrow keys choose the instrument and the channel; q quits.\n",
	.examples = "  gasctl watch\n"
		    "  gasctl watch ip:plant-a ip:plant-b\n"
		    "  gasctl watch /dev/ttyUSB0 xgardiq@1=pit xgardiq@2=roof\n"
		    "  gasctl -d /dev/ttyUSB0 -m 7911 watch --fuel-hc 2.525 --fuel-oc 0\n",
	.options = TAKES_LINE | TAKES_POLLING,
	.max_args = ANY_NUMBER,
	.run = run_watch,
}, {} };
