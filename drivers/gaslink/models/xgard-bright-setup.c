// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Crowcon Xgard Bright: its gas, unit, range and alarm levels. */

#include "../meter/model.h"
