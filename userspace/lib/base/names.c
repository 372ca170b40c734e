// SPDX-License-Identifier: BSD-2-Clause

#include "base.h"

#define MAX_NAME	48

static int fold(char c)
{
	if (c == '-')
		return '_';

	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool gl_same_name(const char *typed, const char *name)
{
	for (; fold(*typed) == fold(*name); typed++, name++)
		if (!*name)
			return true;

	return false;
}

static bool differ(char a, char b)
{
	return fold(a) != fold(b);
}

/* Two letters that have changed places count as one typing error. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, MAX_NAME), columns = strnlen(b, MAX_NAME);
	uint8_t cost[MAX_NAME + 1][MAX_NAME + 1];

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			size_t best = i + j;

			if (i && j)
				best = min_t(size_t, min_t(u8, cost[i - 1][j], cost[i][j - 1]) + 1,
					     cost[i - 1][j - 1] + differ(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && !differ(a[i - 1], b[j - 2]) &&
			    !differ(a[i - 2], b[j - 1]))
				best = min_t(size_t, best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}

	return cost[rows][columns];
}

/* Returns true if @name is the one that was typed. */
bool gl_nearest_try(struct gl_nearest *nearest, const char *name)
{
	size_t distance = edit_distance(nearest->typed, name);
	size_t len = strlen(nearest->typed);
	bool is_part = len >= 3 && strcasestr(name, nearest->typed);
	bool is_near = is_part || distance <= max_t(size_t, (len + 1) / 3, 1);

	/* A part of a name ranks like two typing errors. */
	if (is_part && distance > 2)
		distance = 2;
	if (is_near && (!nearest->name || distance < nearest->distance)) {
		nearest->name = name;
		nearest->distance = distance;
	}

	return gl_same_name(nearest->typed, name);
}

const char *gaslink_nearest(const char *typed, const char *const *words)
{
	struct gl_nearest nearest = { .typed = typed };

	for (; *words; words++)
		gl_nearest_try(&nearest, *words);

	return nearest.name;
}

int gl_fail_unknown(int error, const struct gl_nearest *nearest, const char *what)
{
	if (!nearest->name)
		return gl_fail(error, "unknown %s \"%.64s\"", what, nearest->typed);

	return gl_fail(error, "unknown %s \"%.64s\"; did you mean %s?", what, nearest->typed,
		       nearest->name);
}
