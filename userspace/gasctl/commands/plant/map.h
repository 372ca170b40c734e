/* SPDX-License-Identifier: BSD-2-Clause */
/* The register map, for the PLC's programmer. */
#ifndef GASCTL_MAP_H
#define GASCTL_MAP_H

#include "sources/poller.h"

/* After one round of the poller. With no unit it prints what all have in common. */
int print_map(const struct poller *poller);

#endif
