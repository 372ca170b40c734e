// SPDX-License-Identifier: BSD-2-Clause
/* The library's calls block, so a thread of its own draws the line. */

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "clock.h"
#include "progress.h"

#define SHOW_AFTER_MS	750
#define REDRAW_MS	125
/* A pause shorter than this does not begin a new wait. */
#define PAUSE_MS	200
#define CLEAR_LINE	"\r\033[K"
#define USUAL_COLUMNS	80
#define TEXT_SIZE	256

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t begun = PTHREAD_COND_INITIALIZER;
static bool enabled, waiting, shown;
static int64_t started, ended;
static char doing[TEXT_SIZE];

/* The terminal of a job in the background belongs to another program. */
static bool is_in_foreground(void)
{
	pid_t group = tcgetpgrp(STDERR_FILENO);

	return group < 0 || group == getpgrp();
}

/* A line that wrapped could not be cleared. No character is wider than its bytes. */
static void draw(const char *text)
{
	struct winsize size = {};
	int len;

	if (!is_in_foreground())
		return;

	ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
	len = strnlen(text, (size.ws_col ?: USUAL_COLUMNS) - 1);
	while (len && is_continuation(text[len]))
		len--;
	fprintf(stderr, CLEAR_LINE "%.*s", len, text);
	shown = true;
}

static void clear(void)
{
	if (shown && is_in_foreground())
		fputs(CLEAR_LINE, stderr);
	shown = false;
}

static void *animate(void *context)
{
	static const char spinner[] = "|/-\\";

	for (unsigned int turn = 0;; turn++) {
		char text[2 * TEXT_SIZE];
		int64_t ms;

		pthread_mutex_lock(&lock);
		while (!waiting)
			pthread_cond_wait(&begun, &lock);
		ms = clock_ms(CLOCK_MONOTONIC) - started;
		snprintf(text, sizeof(text), "%c %s%s(%d s)", spinner[turn % strlen(spinner)],
			 doing, *doing ? " " : "", (int)((ms + 500) / 1000));
		if (ms >= SHOW_AFTER_MS)
			draw(text);
		pthread_mutex_unlock(&lock);
		usleep(REDRAW_MS * 1000);
	}

	return context;
}

/* The thread blocks all signals, or it would receive those that the main thread defers. */
static void start_thread(void)
{
	sigset_t all, old;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &old);
	if (!pthread_create(&thread, NULL, animate, NULL))
		pthread_detach(thread);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
}

void progress_enable(void)
{
	enabled = isatty(STDERR_FILENO) && !equal(getenv("TERM"), "dumb");
}

void progress_begin(const char *format, ...)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	int64_t now = clock_ms(CLOCK_MONOTONIC);
	va_list args;

	if (!enabled)
		return;

	pthread_once(&once, start_thread);
	pthread_mutex_lock(&lock);
	va_start(args, format);
	vsnprintf(doing, sizeof(doing), format, args);
	va_end(args);
	sanitize(doing);
	if (!waiting && now - ended > PAUSE_MS)
		started = now;
	waiting = true;
	pthread_cond_signal(&begun);
	pthread_mutex_unlock(&lock);
}

void progress_gauge(const char *text)
{
	pthread_mutex_lock(&lock);
	waiting = false;
	if (enabled)
		draw(text);
	pthread_mutex_unlock(&lock);
}

int progress_end(int result)
{
	int saved = errno;

	pthread_mutex_lock(&lock);
	if (waiting)
		ended = clock_ms(CLOCK_MONOTONIC);
	waiting = false;
	clear();
	pthread_mutex_unlock(&lock);
	errno = saved;

	return result;
}

void progress_print(const char *prefix, const char *text)
{
	pthread_mutex_lock(&lock);
	clear();
	fprintf(stderr, "%s%s\n", prefix, text);
	pthread_mutex_unlock(&lock);
}
