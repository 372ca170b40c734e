/* SPDX-License-Identifier: BSD-2-Clause */
/* The instruments of this machine's driver. Reading them sends nothing. */
#ifndef GASCTL_DRIVER_H
#define GASCTL_DRIVER_H

#include "source.h"

/* The source's name is LOCAL_URI for all of them, or else a target. */
void driver_open(struct source *source);

#endif
