/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A line on standard error that shows what gasctl is waiting for. It appears only on a
 * terminal, and only if the wait is long. End it before printing anything but a message.
 */
#ifndef GASCTL_PROGRESS_H
#define GASCTL_PROGRESS_H

#include "text.h"

/* Without this call, nothing is ever shown. */
void progress_enable(void);

/* Call it again to change the text. Waits that follow each other closely count as one. */
void progress_begin(const char *format, ...) PRINTF_LIKE(1, 2);

/* Shows @text at once, with no spinner: gasctl is waiting for the user. */
void progress_gauge(const char *text);

/* Clears the line. Returns @result, so that it can enclose the call that was waited for. */
int progress_end(int result);

#define with_progress(doing, call)	(progress_begin("%s", doing), progress_end(call))

/* Prints a line on standard error, above the progress. */
void progress_print(const char *prefix, const char *text);

#endif
