/* SPDX-License-Identifier: BSD-2-Clause */
/* The readings of a record against time, as SVG within HTML. */
#ifndef GASCTL_PLOT_H
#define GASCTL_PLOT_H

#include <stdio.h>

#include "record.h"

/* Whether any of the record's readings has a value. */
bool can_plot(struct json_object *record);

/* Draws a panel for each gas, with the level of the test gas and the limits. */
void plot_print(FILE *out, struct json_object *record);

#endif
