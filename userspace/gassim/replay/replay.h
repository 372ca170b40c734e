/* SPDX-License-Identifier: BSD-2-Clause */
/* An instrument that answers from a recording of gasctl diagnose. */
#ifndef GASSIM_REPLAY_H
#define GASSIM_REPLAY_H

#include "../protocols/instrument.h"

/* It has no protocol. sim_replay_build() completes a copy from the recording. */
extern const struct model sim_replay;

/*
 * The instrument and its model are one block, for free(). This is the one place where the
 * engine reads a file. On failure, @error has the path, the line and the cause.
 */
struct instrument *sim_replay_build(const char *path, int64_t now, char *error, size_t size);

#endif
