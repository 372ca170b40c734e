// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>

#include "base/message.h"
#include "source.h"

struct sample *source_sample(struct source *source, const char *name)
{
	struct sample *sample;

	for (size_t i = 0; i < source->count; i++)
		if (equal(source->samples[i].name, name))
			return &source->samples[i];

	if (source->count == SOURCE_MAX_INSTRUMENTS) {
		snprintf(source->trouble, sizeof(source->trouble),
			 "past the limit of %d instruments", SOURCE_MAX_INSTRUMENTS);
		return NULL;
	}

	/* The first instrument takes the place of the nameless sample. */
	if (!source->count || *source->samples[0].name)
		source->samples = must(reallocarray(source->samples, ++source->count,
						    sizeof(*sample)));

	sample = &source->samples[source->count - 1];
	memset(sample, 0, sizeof(*sample));
	copy_text(sample->name, sizeof(sample->name), name);
	sample_lose(sample);

	return sample;
}

void source_init(struct source *source, const char *name)
{
	*source = (struct source){ .name = name };
	source_sample(source, "");
}

void source_poll(struct source *source)
{
	for (size_t i = 0; i < source->count; i++) {
		sample_lose(&source->samples[i]);
		*source->samples[i].trouble = '\0';
	}

	if (!source->poll)
		return;

	*source->trouble = '\0';
	source->poll(source);
	tame(source->trouble);
	source->reached |= !*source->trouble;
}

void source_close(struct source *source)
{
	if (source->close)
		source->close(source);
	free(source->samples);
}
