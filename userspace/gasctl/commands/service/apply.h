/* SPDX-License-Identifier: BSD-2-Clause */
/* Bringing an instrument's settings into line with a set of changes. */
#ifndef GASCTL_APPLY_H
#define GASCTL_APPLY_H

#include "files/change.h"

/*
 * Report the settings that differ, and unless @dry_run write them. *@differing
 * gets how many there are.
 */
int changes_apply(const struct changes *changes, bool dry_run, size_t *differing);

#endif
