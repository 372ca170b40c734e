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
static atomic_bool requested;
/* Nobody reads it, so it wakes every thread that waits, now or later. */
static int stop_fd = -1;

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

	(void)number;
	if (stop_hook)
		stop_hook();
	stop_request();
	errno = saved;
}

void stop_catch(void (*hook)(void))
{
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART }, old;

	if (stop_fd < 0)
		stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (stop_fd < 0)
		exit(fail(STATUS_FAILED, "cannot create an eventfd: %m"));

	stop_hook = hook;
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], NULL, &old);
		/* Respect nohup. */
		if (signals[i] != SIGHUP || old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	}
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

bool wait_for(int fd, int ms)
{
	struct pollfd fds[] = { { fd, POLLIN, 0 }, { stop_fd, POLLIN, 0 } };

	return poll(fds, ARRAY_SIZE(fds), ms) > 0 && fds[0].revents && !requested;
}
