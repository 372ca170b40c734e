/* SPDX-License-Identifier: BSD-2-Clause */
/* The register map, for the PLC's programmer. */
#ifndef GASCTL_MAP_H
#define GASCTL_MAP_H

#include "sources/poller.h"

/* Call after one round of the poller. With no unit, prints the registers that all units have. */
int print_map(const struct poller *poller);

#endif
