/* SPDX-License-Identifier: BSD-2-Clause */
/* The air-fuel ratio of an engine, from the gases that a 7911 finds in its exhaust. */
#ifndef GASCTL_LAMBDA_H
#define GASCTL_LAMBDA_H

#include "sample.h"

/* Atoms of hydrogen and of oxygen to one of carbon. */
struct fuel {
	double hydrogen;
	double oxygen;
};

int fuel_from_options(struct fuel *fuel);

/* Adds the channel "lambda" to a sample that has those gases. */
void add_lambda(struct sample *sample, const struct fuel *fuel);

#endif
