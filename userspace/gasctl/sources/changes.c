// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>

#include "base/message.h"
#include "changes.h"

enum change changes_note(struct changes *changes, size_t index, const struct sample *sample)
{
	char now[sizeof(sample->name) + sizeof(sample->conditions) + 64], *last;
	enum change change;

	if (index >= changes->count) {
		changes->last = must(reallocarray(changes->last, index + 1, sizeof(char *)));
		while (changes->count <= index)
			changes->last[changes->count++] = NULL;
	}

	snprintf(now, sizeof(now), "%s\n%u %u %u %d %s", sample->name, sample->state,
		 sample->health, sample->alarms, sample->knows_alarms, sample->conditions);
	last = changes->last[index];
	if (equal(last, now) && !sample->missed)
		return CHANGE_NONE;

	change = last || sample->missed ? CHANGE_LATER : CHANGE_FIRST;
	free(last);
	changes->last[index] = must(strdup(now));

	return change;
}

void changes_free(struct changes *changes)
{
	while (changes->count)
		free(changes->last[--changes->count]);
	free(changes->last);
	changes->last = NULL;
}
