/* SPDX-License-Identifier: BSD-2-Clause */
/* Instruments that the driver does not poll, read through the library. */
#ifndef GASCTL_TTY_H
#define GASCTL_TTY_H

#include "files/line.h"
#include "source.h"

/*
 * If @named has no instrument, the options or a probe tell which it is, and tty_open() must
 * follow. Several are watched, and so is a lone one with @watch_one. Sends nothing.
 */
void tty_prepare(struct source *source, const struct line *named, int period_ms, bool watch_one);

/* Returns an enum status, but says nothing: the source's trouble tells why. */
int tty_open(struct source *source);

#endif
