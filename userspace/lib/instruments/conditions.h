/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef LIBGASLINK_INSTRUMENTS_CONDITIONS_H
#define LIBGASLINK_INSTRUMENTS_CONDITIONS_H

#include "base/base.h"

/* A @symptom comes along with other conditions, which name the cause. */
struct gl_condition_help {
	const char *pattern;
	bool symptom;
	const char *text;
};

const struct gl_condition_help *gl_condition_help(const char *name);

#endif /* LIBGASLINK_INSTRUMENTS_CONDITIONS_H */
