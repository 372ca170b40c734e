// SPDX-License-Identifier: BSD-2-Clause

#include <pthread.h>
#include <stdlib.h>

#include "base/stop.h"
#include "bus.h"
#include "driver.h"
#include "iio-source.h"
#include "lambda.h"
#include "lines.h"
#include "poller.h"
#include "target.h"
#include "tty.h"

#define MIN_INTERVAL	0.01
#define MAX_INTERVAL	86400

struct worker {
	struct poller *poller;
	struct poll *poll;
	struct source source;
	pthread_t thread;
	bool warned;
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
		say("%s has none of the channels %s", sample->name, option(OPT_CHANNELS));
		worker->warned = true;
	}
}

void say_of_source(const char *name, const char *news)
{
	if (equal(name, LOCAL_URI) || strncmp(news, name, strlen(name)) == 0)
		say("%s", news);
	else
		say("%s: %s", name, news);
}

/* Of one instrument among others that can be read. */
static void tell_outages(const struct source *source, const struct poll *poll)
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
			      *source->trouble ? source->trouble : "it can be read again");
	if (!worker->poller->quiet)
		tell_outages(source, poll);

	poll->source = source->name;
	poll->count = source->count;
	poll->samples = must(reallocarray(poll->samples, poll->count, sizeof(*poll->samples)));
	copy_text(poll->trouble, sizeof(poll->trouble), source->trouble);
	for (size_t i = 0; i < poll->count; i++) {
		poll->samples[i] = source->samples[i];
		choose_channels(worker, &poll->samples[i]);
	}
}

static void poll_once(struct worker *worker)
{
	int64_t start = clock_ms(CLOCK_BOOTTIME);

	source_poll(&worker->source);

	poller_lock();
	if (!stop_requested()) {
		publish(worker);
		worker->poll->at = clock_ms(CLOCK_BOOTTIME);
		worker->poll->took = worker->poll->at - start;
		if (worker->poller->on_poll) {
			progress_end(0);
			worker->poller->on_poll(worker->poll);
		}
	}
	poller_unlock();
}

static void *work(void *context)
{
	struct worker *worker = context;
	int64_t next = clock_ms(CLOCK_MONOTONIC);
	long left = worker->poller->rounds;

	while (!stop_requested()) {
		int64_t now;

		poll_once(worker);
		if (left && !--left)
			break;

		/* Keep the beat, but do not hurry to make up for a slow poll. */
		now = clock_ms(CLOCK_MONOTONIC);
		next += worker->poller->interval;
		next = next > now ? next : now;
		wait_for(-1, next - now);
	}

	poller_lock();
	if (!--running)
		stop_request();
	poller_unlock();

	return NULL;
}

static int open_source(struct poller *poller, struct source *source, char **words, size_t count)
{
	const char *name = source->name;
	int ret;

	if (equal(name, LOCAL_URI) || (!count && bus_has_instrument(name))) {
		driver_open(source);
		return 0;
	}
	if (is_uri(name)) {
		iio_open_remote(source);
		return 0;
	}

	ret = tty_prepare(source, words, count, poller->interval);
	if (ret)
		return ret;

	progress_begin("Opening %s", name);
	ret = progress_end(tty_open(source));

	return ret && !poller->tolerant ? fail(ret, "%s", source->trouble) : 0;
}

/* A label of the driver's goes first, since it can look the same. */
static bool names_instrument(const char *word)
{
	struct model model;

	return !strchr(word, '/') && !is_uri(word) &&
	       (strpbrk(word, "@=") || model_named(word, &model)) && !bus_has_instrument(word);
}

/* Moves *@words past those that name the source's instruments. */
static int add_source(struct poller *poller, const char *name, char ***words)
{
	struct worker *worker = &workers[poller->count];
	size_t count = 0;
	int ret;

	if (poller->count == MAX_SOURCES)
		return bad_input("past the limit of %d sources", MAX_SOURCES);
	for (size_t i = 0; i < poller->count; i++)
		if (equal(name, poller->polls[i].source))
			return bad_input("%s is named twice", name);
	if (is_uri(name) && !equal(name, LOCAL_URI) && option(OPT_ADDRESS))
		return bad_input("iiod does not tell addresses, so --address cannot apply to %s",
				 name);

	while (strchr(name, '/') && !is_uri(name) && (*words)[count] &&
	       names_instrument((*words)[count]))
		count++;
	if (count && (option(OPT_MODEL) || option(OPT_ADDRESS)))
		return bad_input("name the instruments after the tty, or with %s, but not both",
				 "--model and --address");

	worker->poller = poller;
	worker->poll = &poller->polls[poller->count++];
	source_init(&worker->source, name);
	ret = open_source(poller, &worker->source, *words, count);
	*words += count;
	if (!ret)
		publish(worker);

	return ret;
}

int poller_open(struct poller *poller, char **names)
{
	char options[LINE_OPTIONS_SIZE];
	double interval = 1;
	const char *model;
	int address, ret;

	ret = option_real(OPT_INTERVAL, MIN_INTERVAL, MAX_INTERVAL, &interval) ?:
	      fuel_from_options(&fuel) ?: target_options(options) ?: option_address(&address);
	poller->interval = (int)(interval * 1000);
	if (!ret && option(OPT_MODEL))
		ret = target_model(&model);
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
