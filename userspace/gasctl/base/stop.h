/* SPDX-License-Identifier: BSD-2-Clause */
/* Ctrl-C, SIGTERM and SIGHUP, and waiting in a way that they cut short. */
#ifndef GASCTL_STOP_H
#define GASCTL_STOP_H

#include <stdbool.h>

#include "clock.h"

#define FOR_EVER	(-1)

/* From now on those signals ask to stop. @hook, unless NULL, runs in their handler. */
void stop_catch(void (*hook)(void));
void stop_uncatch(void);

/*
 * Unless they are caught, they run @interrupt in their handler, ask to stop, and end the
 * program only in stop_if_postponed().
 */
void stop_postpone(void (*interrupt)(void));
void stop_if_postponed(void);

/* Hold them back, so that a change is finished and its unlock undone; or let them in. */
void stop_defer(bool defer);

void stop_request(void);
bool stop_requested(void);

/* True if @fd, unless it is -1, has input; false after @ms, a signal or a request to stop. */
bool wait_for(int fd, int ms);

#endif
