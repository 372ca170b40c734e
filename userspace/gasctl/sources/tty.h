/* SPDX-License-Identifier: BSD-2-Clause */
/* Instruments that the driver does not poll, read through the library. */
#ifndef GASCTL_TTY_H
#define GASCTL_TTY_H

#include "source.h"

/*
 * @words are @count of MODEL[@ADDRESS][=LABEL]; with none, the options name the instrument.
 * Returns an enum status for bad input, and sends nothing.
 */
int tty_prepare(struct source *source, char **words, size_t count, int interval_ms);

/* Returns an enum status too, but says nothing: the source's trouble tells why. */
int tty_open(struct source *source);

#endif
