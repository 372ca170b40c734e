// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Any HART device: the kind and the resolution of each channel. */

#include "../meter/model.h"
