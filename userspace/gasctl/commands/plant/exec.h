/* SPDX-License-Identifier: BSD-2-Clause */
/* Running the user's program for a change. */
#ifndef GASCTL_EXEC_H
#define GASCTL_EXEC_H

#include "sources/sample.h"

/* Refuses a program that cannot be found or run. */
int exec_check(const char *program);

/* Runs the program, waits for it to end, and reports a failure. */
void exec_run(const char *program, const char *source, const struct sample *sample);

#endif
