/* SPDX-License-Identifier: BSD-2-Clause */
/* The units that the command line and the line files name, and the sources that they need. */
#ifndef GASCTL_UNIT_SOURCES_H
#define GASCTL_UNIT_SOURCES_H

#include "sources/poller.h"

/* Takes the units from --device and from the arguments @words, which it modifies. */
int units_from_words(struct poller *poller, char **words);

/* A bad file is reported, and its units are left out. */
int units_from_files(struct poller *poller, const char *path);

/* Reads those files again. If a unit number is given twice, no unit changes. */
void units_reload(const char *path);

/* Makes the driver's instrument unit 1, if it has exactly one. */
int units_from_only_instrument(struct poller *poller);

#endif
