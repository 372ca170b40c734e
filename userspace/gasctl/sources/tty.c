// SPDX-License-Identifier: BSD-2-Clause
/* One instrument that the driver does not poll, read through the library. */

#include "options.h"
#include "source.h"
#include "target.h"

/* Once a probe has found the model, it is held to, also over a replug. */
static int open_instrument(struct source *source)
{
	const char *model = source->samples->model;
	char options[LINE_OPTIONS_SIZE];
	int address;

	target_options(options);
	target_address(&address);

	return gaslink_open(source->name, *model ? model : option(OPT_MODEL), address, options,
			    &source->dev);
}

static void close_tty(struct source *source)
{
	gaslink_close(source->dev);
	source->dev = NULL;
}

static void identify(struct source *source, struct sample *sample)
{
	struct gaslink_record *identity;

	if (gaslink_identify(source->dev, &identity))
		return;

	copy_text(sample->serial_number, SAMPLE_NAME_SIZE, text_of(identity, "serial_number"));
	copy_text(sample->gas_name, SAMPLE_NAME_SIZE, text_of(identity, "gas_name"));
	gaslink_record_free(identity);
	source->identified = true;
}

static void poll_tty(struct source *source)
{
	struct sample *sample = source->samples, fresh = *sample;
	int ret = source->dev ? 0 : open_instrument(source);

	ret = ret ?: sample_take(source->dev, &fresh);
	if (ret || fresh.state == GASLINK_STATE_OFFLINE) {
		copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
		source->identified = false;
		sample_lose(sample);
		/* An alarm may have come in the part of the sample that was read. */
		sample->alarms |= fresh.alarms;
		copy_text(sample->conditions, sizeof(sample->conditions), fresh.conditions);
		/* The adapter has gone, and may come back as another device node. */
		if (ret)
			close_tty(source);
		return;
	}

	/* A sensor can be swapped while the instrument runs; its state then changes. */
	if (!source->identified || fresh.state != source->last_state)
		identify(source, &fresh);
	source->last_state = fresh.state;
	*sample = fresh;
}

int source_open_tty(struct source *source)
{
	char name[SAMPLE_NAME_SIZE];
	const char *model;
	int ret;

	ret = open_instrument(source);
	if (ret) {
		copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
		return status_of(ret);
	}

	source->poll = poll_tty;
	source->close = close_tty;
	model = gaslink_dev_model(source->dev);
	snprintf(name, sizeof(name), "%s@%d", model, gaslink_dev_address(source->dev));
	copy_text(source_sample(source, name)->model, SAMPLE_NAME_SIZE, model);

	return 0;
}
