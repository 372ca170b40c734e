// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Crowcon XgardIQ: its status bits, and how they are read. */

#include "../meter/model.h"
