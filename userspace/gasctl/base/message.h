/* SPDX-License-Identifier: BSD-2-Clause */
/* Messages on standard error, and the exit status that goes with each failure. */
#ifndef GASCTL_MESSAGE_H
#define GASCTL_MESSAGE_H

#include "progress.h"
#include "text.h"

/* A function that returns int gives one of these, and has printed a message if it is not 0. */
enum status {
	STATUS_OK,
	STATUS_FAILED,
	STATUS_BAD_INPUT,
	STATUS_UNREACHABLE,
	STATUS_NOT_MEASURING,
	STATUS_ALARM,
	STATUS_DIFFERS,
	STATUS_CANCELLED,
	STATUS_UNKNOWN,
	STATUS_NOT_UNDONE,
};

void say(const char *format, ...) PRINTF_LIKE(1, 2);

#define fail(status, ...)	(say(__VA_ARGS__), (status))
#define bad_input(...)		fail(STATUS_BAD_INPUT, __VA_ARGS__)

/* Where a value came from: a line of a file, or with no path the command line. */
struct place {
	const char *path;
	unsigned int line;
};

void say_at(const struct place *place, const char *format, ...) PRINTF_LIKE(2, 3);

#define bad_input_at(...)	(say_at(__VA_ARGS__), STATUS_BAD_INPUT)

/* Turn what libgaslink returned into a status. */
int status_of(int ret);
int checked(int ret);

/* The same for a call that uses the line. @doing is shown if it takes long. */
#define checked_while(doing, call)	checked(with_progress(doing, call))

void *must(void *allocated);

#endif
