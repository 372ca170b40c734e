// SPDX-License-Identifier: BSD-2-Clause

#include <pthread.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/stop.h"
#include "bus.h"
#include "changes.h"
#include "driver.h"
#include "iio-source.h"
#include "lambda.h"
#include "lines.h"
#include "poller.h"
#include "target.h"
#include "tty.h"

#define MIN_INTERVAL	0.01
#define MAX_INTERVAL	86400
/* The longest time between two polls of a watched instrument, whatever --interval is. */
#define MAX_WATCH_MS	1000
/* As in the driver: three polling periods, and three seconds at the least. */
#define STALE_PERIODS	3
#define STALE_LEAST_MS	3000

struct worker {
	struct poller *poller;
	struct poll *poll;
	struct source source;
	pthread_t thread;
	bool warned;
	int64_t took;
	struct changes changes;
};

static struct worker workers[MAX_SOURCES];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct fuel fuel;
static size_t running;
static bool started;

void poller_lock(void)
{
	pthread_mutex_lock(&lock);
}

void poller_unlock(void)
{
	pthread_mutex_unlock(&lock);
}

static void choose_channels(struct worker *worker, struct sample *sample)
{
	bool had_some = sample->count;

	add_lambda(sample, &fuel);
	if (option(OPT_CHANNELS))
		sample_keep(sample, option(OPT_CHANNELS));

	if (had_some && !sample->count && !worker->warned && !worker->poller->quiet) {
		say("%s has none of the channels %s; gasctl read shows its channels", sample->name,
		    option(OPT_CHANNELS));
		worker->warned = true;
	}
}

void say_of_source(const char *name, const char *message)
{
	if (equal(name, LOCAL_URI) || strncmp(message, name, strlen(name)) == 0)
		say("%s", message);
	else
		say("%s: %s", name, message);
}

/* Reports each instrument that has gone offline while its source can still be read. */
static void report_outages(const struct source *source, const struct poll *poll)
{
	for (size_t i = 0; !*source->trouble && i < source->count; i++)
		if (*source->samples[i].trouble &&
		    (i >= poll->count || !*poll->samples[i].trouble))
			say("%s is offline: %s", source->samples[i].name,
			    source->samples[i].trouble);
}

static void publish(struct worker *worker)
{
	const struct source *source = &worker->source;
	struct poll *poll = worker->poll;

	if (!worker->poller->quiet && !*source->trouble != !*poll->trouble)
		say_of_source(source->name,
			      *source->trouble ? source->trouble : "readings have resumed");
	if (!worker->poller->quiet)
		report_outages(source, poll);

	poll->source = source->name;
	poll->count = source->count;
	poll->samples = must(reallocarray(poll->samples, poll->count, sizeof(*poll->samples)));
	copy_text(poll->trouble, sizeof(poll->trouble), source->trouble);
	for (size_t i = 0; i < poll->count; i++) {
		poll->samples[i] = source->samples[i];
		if (!worker->poller->on_sample)
			choose_channels(worker, &poll->samples[i]);
	}
}

static bool is_watching(const struct poller *poller)
{
	return poller->on_change || poller->on_sample;
}

int64_t poller_deadline(const struct poller *poller, int64_t at, int64_t took)
{
	int64_t period = poller->interval;

	if (is_watching(poller))
		period = MIN(period, MAX_WATCH_MS);

	return at + MAX(STALE_PERIODS * MAX(took, period), STALE_LEAST_MS);
}

/* @shown says that on_poll() is about to get this sample. */
static void pass_on(struct worker *worker, const struct sample *sample, bool shown)
{
	const struct source *source = &worker->source;
	struct poller *poller = worker->poller;
	enum change change;
	struct sample copy;

	if (stop_requested())
		return;
	if (poller->on_sample)
		poller->on_sample(source, sample,
				  poller_deadline(poller, clock_ms(CLOCK_BOOTTIME), worker->took));
	if (!poller->on_change || sample->pending)
		return;

	change = changes_note(&worker->changes, sample - source->samples, sample);
	/* The first poll shows a first sample, but an alarm could end while that is held up. */
	if (change == CHANGE_FIRST && poller->on_poll && !worker->poll->at)
		shown |= !sample->alarms || !source_is_pending(source);
	if (change == CHANGE_NONE || shown)
		return;

	copy = *sample;
	poller_lock();
	choose_channels(worker, &copy);
	progress_end(0);
	poller->on_change(source->name, &copy);
	poller_unlock();
}

static void take_reading(struct source *source, const struct sample *sample)
{
	pass_on((struct worker *)((char *)source - offsetof(struct worker, source)), sample, false);
}

/* Returns whether it counts as a round, which it does if one is @due and all have answered. */
static bool poll_once(struct worker *worker, bool due)
{
	int64_t start = clock_ms(CLOCK_BOOTTIME);
	struct source *source = &worker->source;
	struct poller *poller = worker->poller;

	source_poll(source);
	worker->took = clock_ms(CLOCK_BOOTTIME) - start;
	due &= !source_is_pending(source);
	for (size_t i = 0; i < source->count; i++)
		pass_on(worker, &source->samples[i], due && poller->on_poll);
	if (source_is_pending(source))
		return false;

	poller_lock();
	if (!stop_requested()) {
		publish(worker);
		worker->poll->at = start + worker->took;
		worker->poll->took = worker->took;
		if (due && poller->on_poll) {
			progress_end(0);
			poller->on_poll(worker->poll);
		}
	}
	poller_unlock();

	return due;
}

/* Ends early when the last of the first readings has come. */
static void collect_until(struct source *source, int64_t end)
{
	bool was_pending = source_is_pending(source);
	int64_t left;

	while (!stop_requested() && (left = end - clock_ms(CLOCK_MONOTONIC)) > 0 &&
	       was_pending == source_is_pending(source))
		if (wait_for(source->epoll, left))
			source_collect(source);
}

static void *work(void *context)
{
	struct worker *worker = context;
	const struct poller *poller = worker->poller;
	int64_t due = clock_ms(CLOCK_MONOTONIC);
	long left = poller->rounds;

	while (!stop_requested()) {
		int64_t start = clock_ms(CLOCK_MONOTONIC), next = start + MAX_WATCH_MS;

		if (poll_once(worker, start >= due)) {
			if (left && !--left)
				break;
			/* Keep the interval, but do not catch up after a slow poll. */
			due = MAX(due + poller->interval, clock_ms(CLOCK_MONOTONIC));
		}
		if (!source_is_pending(&worker->source))
			next = is_watching(poller) ? MIN(next, due) : due;
		collect_until(&worker->source, next);
	}

	poller_lock();
	if (!--running)
		stop_request();
	poller_unlock();

	return NULL;
}

static int add_worker(struct poller *poller, const char *name, struct worker **worker)
{
	if (poller->count == MAX_SOURCES)
		return bad_input("more sources are named than the limit of %d", MAX_SOURCES);
	for (size_t i = 0; i < poller->count; i++)
		if (equal(name, poller->polls[i].source))
			return bad_input("%s is named twice", name);

	*worker = &workers[poller->count];
	(*worker)->poller = poller;
	(*worker)->poll = &poller->polls[poller->count++];
	source_init(&(*worker)->source, name);
	if (is_watching(poller))
		(*worker)->source.on_reading = take_reading;
	publish(*worker);

	return 0;
}

int poller_add_line(struct poller *poller, const char *name, const struct line *line)
{
	/* A log that reads the instrument once a second or more sees all that a watch would. */
	bool watch_one = is_watching(poller) &&
			 (!poller->on_poll || poller->interval > MAX_WATCH_MS);
	struct worker *worker;
	int ret = add_worker(poller, name, &worker);

	if (ret)
		return ret;

	tty_prepare(&worker->source, line, MIN(poller->interval, MAX_WATCH_MS), watch_one);
	if (!poller->tolerant || !line->count) {
		progress_begin("Opening %s", name);
		ret = progress_end(tty_open(&worker->source));
	}
	if (ret && !poller->tolerant)
		return fail(ret, "%s", worker->source.trouble);

	publish(worker);

	return 0;
}

int line_from_words(struct line *line, const char *tty, char **words, size_t count)
{
	int ret;

	if (count && (option(OPT_MODEL) || option(OPT_ADDRESS)))
		return bad_input("name the instruments after the tty, or with %s, but not both",
				 "--model and --address");

	memset(line, 0, sizeof(*line));
	copy_text(line->tty, sizeof(line->tty), tty);
	ret = line_from_options(line);
	for (size_t i = 0; !ret && i < count; i++)
		ret = line_add_word(line, words[i]);

	return !ret && count && bus_is_plain_tty(tty) ? line_complete(line, NULL) : ret;
}

int poller_add(struct poller *poller, const char *name)
{
	bool is_driver = equal(name, LOCAL_URI) || bus_has_instrument(name);
	struct worker *worker;
	struct line line;
	int ret;

	if (!is_driver && !is_uri(name))
		return line_from_words(&line, name, NULL, 0) ?:
		       poller_add_line(poller, name, &line);
	if (!is_driver && option(OPT_ADDRESS))
		return bad_input("iiod does not report addresses, so --address cannot apply to %s",
				 name);

	ret = add_worker(poller, name, &worker);
	if (!ret)
		(is_driver ? driver_open : iio_open_remote)(&worker->source);

	return ret;
}

/* A label in the driver can look like a model, and takes precedence. */
bool names_instrument(const char *word)
{
	struct model model;

	return !strchr(word, '/') && !is_uri(word) &&
	       (strpbrk(word, "@=") || model_named(word, &model)) && !bus_has_instrument(word);
}

/* Moves *@words past those that name the source's instruments. */
static int add_source(struct poller *poller, const char *name, char ***words)
{
	char **first = *words;
	struct line line;

	while (strchr(name, '/') && !is_uri(name) && **words && names_instrument(**words))
		++*words;
	if (*words == first)
		return poller_add(poller, name);

	return line_from_words(&line, name, first, *words - first) ?:
	       poller_add_line(poller, name, &line);
}

int poller_init(struct poller *poller)
{
	char options[LINE_OPTIONS_SIZE];
	double interval = 1;
	const char *model;
	int address, ret;

	ret = option_real(OPT_INTERVAL, MIN_INTERVAL, MAX_INTERVAL, &interval) ?:
	      fuel_from_options(&fuel) ?: target_options(options) ?: option_address(&address);
	poller->interval = (int)(interval * 1000);

	return !ret && option(OPT_MODEL) ? target_model(&model) : ret;
}

int poller_open(struct poller *poller, char **names)
{
	int ret = poller_init(poller);

	if (!ret && (option(OPT_TARGET) || !*names))
		ret = add_source(poller, option(OPT_TARGET) ?: LOCAL_URI, &names);
	while (!ret && !stop_requested() && *names) {
		const char *name = *names++;

		ret = add_source(poller, name, &names);
	}
	if (ret)
		poller_stop(poller);

	return ret;
}

void poller_start(struct poller *poller)
{
	stop_catch(NULL);
	running = poller->count;
	started = true;

	/* The threads inherit the mask, so no signal cuts their exchanges short. */
	stop_defer(true);
	for (size_t i = 0; i < poller->count; i++)
		if (pthread_create(&workers[i].thread, NULL, work, &workers[i]))
			must(NULL);
	stop_defer(false);
}

int poller_stop(struct poller *poller)
{
	int ret = 0;

	stop_request();
	lines_cancel();
	progress_begin("Stopping");
	for (size_t i = 0; i < poller->count; i++) {
		if (started)
			pthread_join(workers[i].thread, NULL);
		if (!workers[i].source.reached && poller->polls[i].at)
			ret = STATUS_UNREACHABLE;
		source_close(&workers[i].source);
		changes_free(&workers[i].changes);
	}

	return progress_end(ret);
}

int poller_run(struct poller *poller)
{
	progress_begin("Reading");
	poller_start(poller);
	while (!stop_requested())
		wait_for(-1, FOR_EVER);

	return poller_stop(poller);
}
