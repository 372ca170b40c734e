/* SPDX-License-Identifier: BSD-2-Clause */
/* What the XgardIQ's table and its procedures share. */
#ifndef LIBGASLINK_INSTRUMENTS_XGARDIQ_H
#define LIBGASLINK_INSTRUMENTS_XGARDIQ_H

#include "hart.h"

/* Response codes that are warnings */
#define IQ_RUNNING		8
#define IQ_NEEDS_CALIBRATION	14

enum { BUMP_IDLE, BUMP_WAITING, BUMP_TESTING, BUMP_PASSED, BUMP_FAILED, BUMP_FAILED_CLEAN };

extern const struct gaslink_code gl_xgardiq_bumps[], gl_xgardiq_gases[];
extern const struct gl_procedure gl_xgardiq_zero, gl_xgardiq_calibrate, gl_xgardiq_bump,
				 gl_xgardiq_loop_test;

#endif /* LIBGASLINK_INSTRUMENTS_XGARDIQ_H */
