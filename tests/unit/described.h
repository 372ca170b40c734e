/* SPDX-License-Identifier: BSD-2-Clause */
/* Described models on the unit tests' line. gasctl compiles them. */
#ifndef UNIT_DESCRIBED_H
#define UNIT_DESCRIBED_H

#include "plant.h"

/* A line with gassim's @instrument, and a meter of the description in tests/descriptions/data. */
struct plant *plant_from_file(const char *name, const char *instrument);

/* The same for a Modbus model with these @sections, and gassim's "modbus" with these @keys. */
struct plant *plant_from_text(const char *sections, const char *keys);

#endif
