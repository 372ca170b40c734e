// SPDX-License-Identifier: BSD-2-Clause

#include <pthread.h>

#include "base/message.h"
#include "registers.h"
#include "units.h"

#define NO_SAMPLE	(-1)

/* @checked is the source's count of moves when @index was last chosen. */
struct unit {
	struct wanted wanted;
	long index;
	unsigned int checked;
	bool warned;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct unit units[LAST_UNIT + 1];

static bool same_wanted(const struct wanted *a, const struct wanted *b)
{
	return equal(a->source, b->source) && equal(a->target, b->target) &&
	       equal(a->model ?: "", b->model ?: "") && a->address == b->address;
}

void unit_set(int number, const struct wanted *wanted)
{
	pthread_mutex_lock(&lock);
	if (!same_wanted(&units[number].wanted, wanted)) {
		units[number] = (struct unit){ *wanted, NO_SAMPLE };
		(wanted->source ? registers_add : registers_remove)(number);
	}
	pthread_mutex_unlock(&lock);
}

const struct wanted *unit_get(int number, long *index)
{
	pthread_mutex_lock(&lock);
	*index = units[number].index;
	pthread_mutex_unlock(&lock);

	return units[number].wanted.source ? &units[number].wanted : NULL;
}

size_t units_count(void)
{
	size_t count = 0;

	for (int number = FIRST_UNIT; number <= LAST_UNIT; number++)
		count += !!units[number].wanted.source;

	return count;
}

static bool is_present(const struct sample *sample)
{
	return *sample->location.instrument;
}

static bool fits(const struct wanted *wanted, const struct sample *sample)
{
	const struct location *location = &sample->location;

	return is_present(sample) &&
	       (wanted->address == GASLINK_ANY_ADDRESS || wanted->address == location->address) &&
	       (!wanted->model || equal(wanted->model, location->model)) &&
	       (!*wanted->target || location_is_named(location, wanted->target));
}

/* A unit keeps its instrument while that exists, even if another one gets the same name. */
static void choose_sample(struct unit *unit, const struct source *source)
{
	const struct sample *old = &source->samples[unit->index < 0 ? 0 : unit->index];

	if (unit->index >= 0 && old->moved > unit->checked && !fits(&unit->wanted, old)) {
		registers_lose(unit - units);
		/* The last sample of a deleted instrument may still have an alarm to show. */
		if (is_present(old))
			unit->index = NO_SAMPLE;
	}

	for (size_t i = 0; i < source->count; i++) {
		if (unit->index >= 0 && is_present(&source->samples[unit->index]))
			break;
		if (source->samples[i].moved > unit->checked &&
		    fits(&unit->wanted, &source->samples[i]))
			unit->index = (long)i;
	}
	unit->checked = source->moves;
}

/* No guess is made at which of several instruments the user meant. */
static bool is_ambiguous(const struct unit *unit, const struct source *source)
{
	return unit->index < 0 && !*unit->wanted.target &&
	       unit->wanted.address == GASLINK_ANY_ADDRESS && source->count > 1;
}

void units_take_sample(const struct source *source, const struct sample *sample, int64_t deadline)
{
	int ambiguous = 0;

	pthread_mutex_lock(&lock);
	for (struct unit *unit = &units[FIRST_UNIT]; unit <= &units[LAST_UNIT]; unit++) {
		if (!equal(unit->wanted.source, source->name))
			continue;

		if (is_ambiguous(unit, source)) {
			ambiguous = unit->warned ? ambiguous : unit - units;
			unit->warned = true;
		} else if (unit->checked != source->moves) {
			choose_sample(unit, source);
		}
		if (unit->index == sample - source->samples)
			registers_update(unit - units, sample, deadline);
	}
	pthread_mutex_unlock(&lock);

	if (ambiguous)
		say("unit %d stays offline: %s has several instruments; name one, as in %d=%s/%s",
		    ambiguous, source->name, ambiguous, source->name, sample->name);
}
