/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Opening lines. A plain tty must be closed to get its UART's settings back, so while one is
 * open, a signal fails its requests instead of ending the program at once.
 */
#ifndef GASCTL_LINES_H
#define GASCTL_LINES_H

#include <gaslink.h>

/* Like gaslink_line_open(), with the same errors. It waits for a locked tty as --wait says. */
int lines_open(const char *target, const char *options, struct gaslink_line **line);

/* Like gaslink_open(). *@line, which may be NULL, is for lines_close(), also after a failure. */
int lines_open_instrument(const char *target, const char *model, int address, const char *options,
			  struct gaslink_line **line, struct gaslink_dev **dev);

void lines_close(struct gaslink_line *line);

/* Fails every further request on a plain tty, in any thread. */
void lines_cancel(void);

/* The seconds of --wait. */
int lines_wait(double *seconds);

#endif
