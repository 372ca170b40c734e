/* SPDX-License-Identifier: BSD-2-Clause */
/* Matching the names that users type. */
#ifndef LIBGASLINK_NAMES_H
#define LIBGASLINK_NAMES_H

#include <stdbool.h>
#include <stddef.h>

bool gl_same_name(const char *typed, const char *name);

/* The name that a misspelt one most likely stands for; starts as { typed }. */
struct gl_nearest {
	const char *typed;
	const char *name;
	size_t distance;
};

void gl_nearest_try(struct gl_nearest *nearest, const char *name);
int gl_fail_unknown(int error, const struct gl_nearest *nearest, const char *what);

#endif /* LIBGASLINK_NAMES_H */
