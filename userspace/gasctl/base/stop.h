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
 * Unless stop_catch() is in force, those signals run @interrupt in their handler and request a
 * stop. They end the program only in stop_if_postponed().
 */
void stop_postpone(void (*interrupt)(void));
void stop_if_postponed(void);

/* Blocks or unblocks those signals, so that a change is finished and its unlock undone. */
void stop_defer(bool defer);

/*
 * From now on SIGHUP asks to reload, and not to stop, even under nohup. Returns a file that is
 * readable while such a request waits.
 */
int reload_catch(void);

/* True once for each request, or for several that came together. */
bool reload_requested(void);

void stop_request(void);
bool stop_requested(void);

/* For poll(2): it is readable once a stop was requested. */
int stop_file(void);

/* True if @fd, unless it is -1, has input; false after @ms, a signal or a request to stop. */
bool wait_for(int fd, int ms);

#endif
