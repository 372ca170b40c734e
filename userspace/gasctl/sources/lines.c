// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/model.h"
#include "base/stop.h"
#include "bus.h"
#include "lines.h"
#include "options.h"
#include "source.h"

#define MAX_WAIT_SECONDS	86400
#define LOCK_POLL_MS		20

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct gaslink_line *volatile ttys[MAX_SOURCES];

/* As a signal handler it needs no lock: that is only before the poller's threads start. */
static void cancel_ttys(void)
{
	for (size_t i = 0; i < MAX_SOURCES; i++)
		if (ttys[i])
			gaslink_line_cancel(ttys[i]);
}

void lines_cancel(void)
{
	pthread_mutex_lock(&lock);
	cancel_ttys();
	pthread_mutex_unlock(&lock);
}

static void replace_tty(struct gaslink_line *old, struct gaslink_line *new)
{
	pthread_mutex_lock(&lock);
	for (size_t i = 0; i < MAX_SOURCES; i++) {
		if (ttys[i] == old) {
			ttys[i] = new;
			break;
		}
	}
	pthread_mutex_unlock(&lock);
}

int lines_wait(double *seconds)
{
	*seconds = 0;

	return option_real(OPT_WAIT, 0, MAX_WAIT_SECONDS, seconds);
}

/*
 * A signal could not end the library's own wait. The tty is opened only once, because each
 * open(2) raises RTS under the program that holds it. False if it was not locked.
 */
static bool await_lock(const char *path, int64_t end)
{
	int fd = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	bool waited = false;

	if (fd < 0)
		return false;

	while (flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK && !stop_requested() &&
	       clock_ms(CLOCK_MONOTONIC) < end) {
		wait_for(-1, LOCK_POLL_MS);
		waited = true;
	}
	close(fd);

	return waited;
}

static int open_tty(const char *path, const char *options, struct gaslink_line **line)
{
	bool again = true;
	double seconds;
	int64_t end;
	int ret;

	lines_wait(&seconds);
	end = clock_ms(CLOCK_MONOTONIC) + (int64_t)(seconds * 1000);
	stop_postpone(cancel_ttys);

	ret = gaslink_line_open(path, options, line);
	while (ret == -EBUSY && seconds && again) {
		again = await_lock(path, end);
		if (stop_requested())
			break;
		ret = gaslink_line_open(path, options, line);
	}
	if (ret)
		return ret;

	replace_tty(NULL, *line);
	if (stop_requested())
		gaslink_line_cancel(*line);

	return 0;
}

int lines_open(const char *target, const char *options, struct gaslink_line **line)
{
	return bus_is_plain_tty(target) ? open_tty(target, options, line) :
					  gaslink_line_open(target, options, line);
}

int lines_open_instrument(const char *target, const char *model, int address, const char *options,
			  struct gaslink_line **line, struct gaslink_dev **dev)
{
	struct model known;

	*line = NULL;
	*dev = NULL;
	/* The library refuses an unknown model before it opens anything. */
	if (!bus_is_plain_tty(target) || (model && !model_named(model, &known)))
		return gaslink_open(target, model, address, options, dev);

	return open_tty(target, options, line) ?: gaslink_open_on(*line, model, address, dev);
}

void lines_close(struct gaslink_line *line)
{
	replace_tty(line, NULL);
	gaslink_line_close(line);
}
