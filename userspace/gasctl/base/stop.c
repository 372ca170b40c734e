// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "message.h"
#include "stop.h"

static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
static void (*volatile stop_hook)(void);
static void (*volatile interrupt_hook)(void);
static atomic_bool caught, requested;
static volatile sig_atomic_t postponed;
static struct sigaction uncaught[ARRAY_SIZE(signals)];
/* Nobody reads it, so it wakes every thread that waits, now or later. */
static int stop_fd = -1;
static int reload_fd = -1;

void stop_request(void)
{
	requested = true;
	eventfd_write(stop_fd, 1);
}

bool stop_requested(void)
{
	return requested;
}

static void on_signal(int number)
{
	int saved = errno;

	if (number == SIGHUP && reload_fd >= 0) {
		eventfd_write(reload_fd, 1);
		errno = saved;
		return;
	}

	if (!caught) {
		postponed = number;
		interrupt_hook();
	} else if (stop_hook) {
		stop_hook();
	}
	stop_request();
	errno = saved;
}

static void need_eventfd(int *fd)
{
	if (*fd < 0)
		*fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (*fd < 0)
		exit(fail(STATUS_FAILED, "cannot create an eventfd: %m"));
}

int reload_catch(void)
{
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	need_eventfd(&reload_fd);
	sigaction(SIGHUP, &action, NULL);

	return reload_fd;
}

bool reload_requested(void)
{
	eventfd_t count;

	return !eventfd_read(reload_fd, &count);
}

void stop_catch(void (*hook)(void))
{
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	need_eventfd(&stop_fd);
	stop_hook = hook;
	if (atomic_exchange(&caught, true))
		return;

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], NULL, &uncaught[i]);
		/* Respect nohup. */
		if (signals[i] != SIGHUP || uncaught[i].sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	}
}

void stop_uncatch(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaction(signals[i], &uncaught[i], NULL);
	caught = false;
}

/* Without SA_RESTART, so that a read of standard input ends too. */
void stop_postpone(void (*interrupt)(void))
{
	struct sigaction action = { .sa_handler = on_signal }, old;

	if (caught)
		return;

	need_eventfd(&stop_fd);
	interrupt_hook = interrupt;
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], NULL, &old);
		if (old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	}
}

void stop_if_postponed(void)
{
	if (!postponed)
		return;

	signal(postponed, SIG_DFL);
	stop_defer(false);
	raise(postponed);
}

void stop_defer(bool defer)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGTSTP);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&set, signals[i]);
	pthread_sigmask(defer ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

int stop_file(void)
{
	need_eventfd(&stop_fd);

	return stop_fd;
}

bool wait_for(int fd, int ms)
{
	struct pollfd fds[] = { { fd, POLLIN, 0 }, { stop_fd, POLLIN, 0 } };

	return poll(fds, ARRAY_SIZE(fds), ms) > 0 && fds[0].revents && !requested;
}
