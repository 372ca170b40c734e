// SPDX-License-Identifier: BSD-2-Clause
/* The instruments of this machine's driver, or of another's iiod. */

#include <errno.h>
#include <stdlib.h>

#include "bus.h"
#include "iio-sample.h"
#include "options.h"
#include "source.h"
#include "target.h"

#define LOCAL_TRIES	5

static void drop_context(struct source *source)
{
	if (source->context)
		iio_context_destroy(source->context);
	source->context = NULL;
}

static void note_trouble(struct source *source, const char *what, int error)
{
	char cause[128];

	iio_strerror(error == ENOLINK ? ETIMEDOUT : error, cause, sizeof(cause));
	snprintf(source->trouble, sizeof(source->trouble), "%s: %s", what, cause);
}

static int create_context(struct source *source, const char *uri)
{
	/* libiio 0.24 cuts the port off the string that it is given. */
	char *copy = must(strdup(uri));
	int error;

	source->context = iio_create_context_from_uri(copy);
	error = errno;
	free(copy);

	return error;
}

static bool need_context(struct source *source, const char *uri)
{
	/* libiio gives up if any IIO device goes while it lists them. */
	int tries = equal(uri, LOCAL_URI) ? LOCAL_TRIES : 1, error = 0;

	if (source->context)
		return true;

	while (!source->context && tries--)
		error = create_context(source, uri);
	if (!source->context) {
		note_trouble(source, "cannot connect", error);
		return false;
	}

	/* The local back end has nothing to wait for, and may refuse. */
	iio_context_set_timeout(source->context, IIO_TIMEOUT_MS);

	return true;
}

static const struct iio_device *local_device(struct source *source, const char *id,
					     const char *model)
{
	const struct iio_device *device;

	if (!need_context(source, LOCAL_URI))
		return NULL;

	device = iio_context_find_device(source->context, id);

	return device && equal(iio_device_get_name(device), model) ? device : NULL;
}

/* A context lists its devices once, so it is made anew when it no longer fits. */
static void read_local(struct source *source, const char *id, struct sample *sample)
{
	int ret = 0;

	for (bool old = source->context;; old = false) {
		const struct iio_device *device = local_device(source, id, sample->model);

		ret = device ? sample_from_iio(device, NULL, sample) : -ENODEV;
		if (!ret || !old)
			break;
		drop_context(source);
	}
	if (ret && !*source->trouble)
		note_trouble(source, id, -ret);
}

static const char *local_name(const struct gaslink_record *chain,
			      const struct gaslink_record *record)
{
	const char *label = text_of(record, "label");

	for (; chain; chain = gaslink_record_next(chain))
		if (chain != record && equal(label, text_of(chain, "label")))
			label = NULL;

	return label ?: text_of(record, "instrument");
}

/* The bus also lists instruments that have never answered, and so have no IIO device. */
static void poll_local(struct source *source)
{
	const char *target = equal(source->name, LOCAL_URI) ? NULL : source->name;
	struct gaslink_record *chain;
	bool found = false;

	if (gaslink_list(&chain)) {
		copy_text(source->trouble, sizeof(source->trouble), gaslink_error());
		return;
	}

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r)) {
		struct sample *sample;

		if (!text_of(r, "instrument") || !bus_is_chosen(r, target))
			continue;

		found = true;
		sample = source_sample(source, local_name(chain, r));
		if (!sample)
			break;
		copy_text(sample->model, sizeof(sample->model), text_of(r, "model"));
		if (text_of(r, "iio"))
			read_local(source, text_of(r, "iio"), sample);
	}
	gaslink_record_free(chain);

	if (!found)
		copy_text(source->trouble, sizeof(source->trouble),
			  target || option(OPT_MODEL) || option(OPT_ADDRESS) ?
			  "the driver has no such instrument; see gasctl list" :
			  "the driver has no instrument; attach one, or name a tty");
}

/* An instrument that iiod lists, and the label that it has just now. */
struct remote {
	const struct iio_device *device;
	char label[SAMPLE_NAME_SIZE];
};

/* Puts those that are there in @remotes, and returns the last error. */
static int find_remotes(const struct iio_context *context, struct remote *remotes, size_t *count)
{
	int ret = 0;

	for (unsigned int i = 0; i < iio_context_get_devices_count(context); i++) {
		struct remote *remote = &remotes[*count];
		int error;

		remote->device = iio_context_get_device(context, i);
		if (!is_gas_instrument(remote->device))
			continue;

		error = label_from_iio(remote->device, remote->label);
		if (error == -ENOLINK)
			return error;
		*count += !error;
		ret = error ?: ret;
	}

	return ret;
}

static const char *remote_name(const struct remote *remote, const struct remote *all, size_t count)
{
	bool unique = *remote->label;

	for (size_t i = 0; i < count; i++)
		unique &= &all[i] == remote || !equal(all[i].label, remote->label);

	return unique ? remote->label : iio_device_get_id(remote->device);
}

/*
 * With an older driver the label dates from iiod's start, and only the serial number shows
 * that a replug has given the number to another instrument. That one goes by its number.
 */
static int read_remote(struct source *source, const struct remote *remote, const char *name)
{
	const char *id = iio_device_get_id(remote->device);
	struct sample *sample = source_sample(source, name), fresh;
	int ret;

	if (!sample)
		return 0;

	fresh = *sample;
	ret = sample_from_iio(remote->device, remote->label, &fresh);
	if (equal(name, id) || !*sample->serial_number ||
	    equal(sample->serial_number, fresh.serial_number)) {
		*sample = fresh;
		return ret;
	}

	sample = source_sample(source, id);

	return sample ? sample_from_iio(remote->device, remote->label, sample) : 0;
}

static void poll_remote(struct source *source)
{
	struct remote *remotes;
	size_t count = 0;
	int read = 0, ret;

	if (!need_context(source, source->name))
		return;

	remotes = must(calloc(iio_context_get_devices_count(source->context) + 1,
			      sizeof(*remotes)));
	ret = find_remotes(source->context, remotes, &count);
	for (size_t i = 0; i < count && ret != -ENOLINK; i++) {
		if (option(OPT_MODEL) &&
		    !same_name(option(OPT_MODEL), iio_device_get_name(remotes[i].device)))
			continue;

		ret = read_remote(source, &remotes[i], remote_name(&remotes[i], remotes, count));
		read += !ret;
	}
	free(remotes);
	if (read && ret != -ENOLINK)
		return;

	if (ret)
		note_trouble(source, "cannot read", -ret);
	else
		copy_text(source->trouble, sizeof(source->trouble),
			  "iiod lists no such instrument; it looks only when it starts");
	drop_context(source);
}

static bool driver_knows(const char *target)
{
	struct gaslink_record *chain;
	bool known = false;

	if (gaslink_list(&chain))
		return false;

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		known |= text_of(r, "instrument") && bus_is_chosen(r, target);
	gaslink_record_free(chain);

	return known;
}

bool source_open_iio(struct source *source)
{
	if (equal(source->name, LOCAL_URI) || driver_knows(source->name))
		source->poll = poll_local;
	else if (is_uri(source->name))
		source->poll = poll_remote;
	else
		return false;

	source->close = drop_context;

	return true;
}
