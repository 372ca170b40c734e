// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "bus.h"
#include "driver-watch.h"
#include "driver.h"
#include "iio-source.h"
#include "options.h"

/* The instruments that are open. Those of a port share its line. */
struct handle {
	struct handle *next;
	char port[SAMPLE_NAME_SIZE];
	struct gaslink_dev *dev;
};

/* @needs_list says that the last poll left an instrument of the source unwatched. */
struct driver {
	struct handle *handles;
	struct watches watches;
	bool needs_list;
};

static void close_handles(struct source *source)
{
	struct driver *driver = source->own;

	while (driver->handles) {
		struct handle *handle = driver->handles;

		driver->handles = handle->next;
		gaslink_close(handle->dev);
		free(handle);
	}
}

static int find_handle(struct source *source, const struct gaslink_record *record,
		       struct gaslink_dev **dev)
{
	int address = (int)number_of(record, "address"), ret = 0;
	struct gaslink_line *line = NULL, *opened = NULL;
	const char *model = text_of(record, "model");
	struct driver *driver = source->own;
	struct handle *handle;

	for (handle = driver->handles; handle; handle = handle->next) {
		if (!equal(handle->port, text_of(record, "port")))
			continue;

		*dev = handle->dev;
		line = gaslink_dev_line(*dev);
		if (gaslink_dev_address(*dev) == address && equal(gaslink_dev_model(*dev), model))
			return 0;
	}

	if (!line)
		ret = gaslink_line_open(text_of(record, "path"), "readonly", &opened);
	ret = ret ?: gaslink_open_on(line ?: opened, model, address, dev);
	gaslink_line_close(opened);
	if (ret)
		return ret;

	handle = must(malloc(sizeof(*handle)));
	*handle = (struct handle){ driver->handles, "", *dev };
	copy_text(handle->port, sizeof(handle->port), text_of(record, "port"));
	driver->handles = handle;

	return 0;
}

/* gaslink_read() would wait for an instrument that is being identified, and hold up the rest. */
static int peek(const struct gaslink_dev *dev, struct sample *sample)
{
	struct gaslink_reading *reading = NULL;
	struct gaslink_dev *watched;
	int ret;

	ret = gaslink_open_on(gaslink_dev_line(dev), gaslink_dev_model(dev),
			      gaslink_dev_address(dev), &watched) ?: gaslink_watch(watched, 0);
	if (ret >= 0)
		ret = gaslink_read_next(watched, &reading);
	if (!ret)
		sample_update(sample, reading);
	if (ret == -EAGAIN)
		copy_text(sample->trouble, sizeof(sample->trouble),
			  "the instrument has not answered yet");
	gaslink_reading_free(reading);
	gaslink_close(watched);

	return ret == -EAGAIN ? 0 : ret;
}

/* -EOPNOTSUPP if the port gives no sample: the driver is too old, or this user has no access. */
static int read_port(struct source *source, const struct gaslink_record *record,
		     struct sample *sample)
{
	struct gaslink_dev *dev = NULL;
	int ret;

	if (faccessat(AT_FDCWD, text_of(record, "path"), R_OK, AT_EACCESS))
		return -EOPNOTSUPP;

	ret = find_handle(source, record, &dev) ?: gaslink_dev_is_polled(dev);
	if (ret <= 0)
		return ret ?: -EOPNOTSUPP;

	/* It gets its IIO device with its first sample. */
	return text_of(record, "iio") ? sample_take(dev, NULL, sample) : peek(dev, sample);
}

static void read_instrument(struct source *source, const struct gaslink_record *record,
			    struct sample *sample)
{
	int ret = read_port(source, record, sample);

	/* A port that was open may have gone, and another have taken its name. */
	if (ret == -ENODEV) {
		close_handles(source);
		ret = read_port(source, record, sample);
	}

	if (ret == -EOPNOTSUPP && text_of(record, "iio")) {
		iio_read_local(source, text_of(record, "iio"), sample);
	} else if (ret && ret != -EOPNOTSUPP) {
		copy_text(sample->trouble, sizeof(sample->trouble), gaslink_error());
		/* A wrong model at that address is an error of one instrument only. */
		if (ret != -EMEDIUMTYPE)
			copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
	}
}

static const char *name_of(const struct gaslink_record *chain, const struct gaslink_record *record)
{
	const char *label = text_of(record, "label");

	for (; chain; chain = gaslink_record_next(chain))
		if (chain != record && equal(label, text_of(chain, "label")))
			label = NULL;

	return label ?: text_of(record, "instrument");
}

/* The bus also lists instruments that have never answered. */
static void read_unwatched(struct source *source, const struct gaslink_record *chain)
{
	struct driver *driver = source->own;

	for (struct sample *s = source->samples; s < source->samples + source->count; s++)
		if (!s->watched && *s->location.instrument)
			source_locate(source, s, NULL);

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r)) {
		struct location location;
		struct sample *sample;

		bus_locate(r, &location);
		/* One that is being deleted may have lost its attributes. */
		if (!*location.model || location.address == GASLINK_ANY_ADDRESS ||
		    !location_is_chosen(&location, driver->watches.target) ||
		    watches_have(&driver->watches, location.port))
			continue;

		sample = source_sample(source, name_of(chain, r));
		if (!sample)
			break;
		source_locate(source, sample, &location);
		copy_text(sample->model, sizeof(sample->model), location.model);
		read_instrument(source, r, sample);
	}
}

static bool has_instrument(const struct source *source)
{
	for (size_t i = 0; i < source->count; i++)
		if (*source->samples[i].location.instrument)
			return true;

	return false;
}

/* Listing takes long enough to delay an alarm, so it is skipped if every port is watched. */
static void poll_driver(struct source *source)
{
	struct driver *driver = source->own;
	const char *target = driver->watches.target;
	struct gaslink_record *chain;

	source_collect(source);
	if (source->on_reading)
		watches_await_ports(&driver->watches, !target || !has_instrument(source));
	if (driver->needs_list || !watches_are_complete(&driver->watches) ||
	    (target && !has_instrument(source))) {
		if (gaslink_list(&chain)) {
			copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
			return;
		}
		if (source->on_reading)
			watches_open(&driver->watches, chain);
		driver->needs_list = !source->on_reading || !watches_are_complete(&driver->watches);
		read_unwatched(source, chain);
		gaslink_record_free(chain);
		source_collect(source);
	}

	if (!has_instrument(source))
		copy_text(source->trouble, sizeof(source->trouble),
			  target || option(OPT_MODEL) || option(OPT_ADDRESS) ?
			  "the driver has no such instrument; see gasctl list" :
			  "the driver has no instrument; run gasctl attach, or give the path of a tty");
}

static void collect_driver(struct source *source, void *item)
{
	struct driver *driver = source->own;

	watches_collect(&driver->watches, item);
}

static void close_driver(struct source *source)
{
	struct driver *driver = source->own;

	watches_close(&driver->watches);
	close_handles(source);
	iio_close(source);
	free(driver);
}

void driver_open(struct source *source)
{
	struct driver *driver = must(calloc(1, sizeof(*driver)));

	watches_init(&driver->watches, source);
	driver->needs_list = true;
	source->own = driver;
	source->poll = poll_driver;
	source->collect = collect_driver;
	source->close = close_driver;
}
