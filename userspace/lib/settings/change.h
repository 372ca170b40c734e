/* SPDX-License-Identifier: BSD-2-Clause */
/* A change of settings, which check.c examines and set.c carries out. */
#ifndef LIBGASLINK_CHANGE_H
#define LIBGASLINK_CHANGE_H

#include "settings.h"

struct item {
	const struct gaslink_param *param;
	const char *text;
	char number[GL_NUMBER_SIZE];	/* @text, if that had to be converted */
	struct gl_image wanted;		/* holds this field alone */
	struct gl_image before;
	bool differs;
	bool written;
	size_t refused_at;		/* 1 more than the count of writes then */
};

struct gl_change {
	struct gaslink_dev *dev;
	size_t count;
	size_t writes;
	struct gl_gas gas;		/* has a range of 0 until it is needed */
	struct item items[];		/* an empty one ends them */
};

bool gl_holds_wanted(const struct item *item, const struct gl_image *image);
/* Fills in the items. Returns how many differ from what the instrument has. */
int gl_check_change(struct gl_change *change, const char *const *names, const char *const *values,
		    unsigned int flags);

#endif /* LIBGASLINK_CHANGE_H */
