/* SPDX-License-Identifier: BSD-2-Clause */
/* Finds the changes of state, health, alarms and conditions among one source's samples. */
#ifndef GASCTL_CHANGES_H
#define GASCTL_CHANGES_H

#include "sample.h"

enum change {
	CHANGE_NONE,
	CHANGE_FIRST,
	CHANGE_LATER,
};

/* The last of each instrument as text, or NULL. It starts as zeros. */
struct changes {
	char **last;
	size_t count;
};

/* @index is the sample's place in its source. Lost changes count as a change. */
enum change changes_note(struct changes *changes, size_t index, const struct sample *sample);
void changes_free(struct changes *changes);

#endif
