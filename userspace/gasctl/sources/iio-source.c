// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <stdlib.h>

#include "iio-sample.h"
#include "iio-source.h"
#include "options.h"

#define LOCAL_TRIES	5

void iio_close(struct source *source)
{
	if (source->context)
		LIBIIO(iio_context_destroy)(source->context);
	source->context = NULL;
}

static void note_trouble(struct source *source, const char *what, int error)
{
	char cause[128];

	LIBIIO(iio_strerror)(error == ENOLINK ? ETIMEDOUT : error, cause, sizeof(cause));
	snprintf(source->trouble, sizeof(source->trouble), "%s: %s", what, cause);
}

static int create_context(struct source *source, const char *uri)
{
	/* libiio 0.24 cuts the port off the string that it is given. */
	char *copy = must(strdup(uri));
	int error;

	source->context = LIBIIO(iio_create_context_from_uri)(copy);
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
	if (libiio_load()) {
		copy_text(source->trouble, sizeof(source->trouble), libiio_load());
		return false;
	}

	while (!source->context && tries--)
		error = create_context(source, uri);
	if (!source->context) {
		note_trouble(source, "cannot connect", error);
		return false;
	}

	/* The local back end has nothing to wait for, and may refuse. */
	LIBIIO(iio_context_set_timeout)(source->context, IIO_TIMEOUT_MS);

	return true;
}

static const struct iio_device *local_device(struct source *source, const char *id,
					     const char *model)
{
	const struct iio_device *device;

	if (!need_context(source, LOCAL_URI))
		return NULL;

	device = LIBIIO(iio_context_find_device)(source->context, id);

	return device && equal(LIBIIO(iio_device_get_name)(device), model) ? device : NULL;
}

/* A context lists its devices once, so it is made anew when it no longer fits. */
void iio_read_local(struct source *source, const char *id, struct sample *sample)
{
	int ret = 0;

	for (bool old = source->context;; old = false) {
		const struct iio_device *device = local_device(source, id, sample->model);

		ret = device ? sample_from_iio(device, NULL, sample) : -ENODEV;
		if (!ret || !old)
			break;
		iio_close(source);
	}
	if (ret && !*source->trouble)
		note_trouble(source, id, -ret);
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

	for (unsigned int i = 0; i < LIBIIO(iio_context_get_devices_count)(context); i++) {
		struct remote *remote = &remotes[*count];
		int error;

		remote->device = LIBIIO(iio_context_get_device)(context, i);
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

	return unique ? remote->label : LIBIIO(iio_device_get_id)(remote->device);
}

/* iiod tells nothing of ports and addresses. */
static void locate_remote(struct source *source, struct sample *sample)
{
	struct location location = { .address = GASLINK_ANY_ADDRESS };

	copy_text(location.instrument, sizeof(location.instrument), sample->name);
	if (!*sample->location.instrument)
		source_locate(source, sample, &location);
}

/*
 * With an older driver the label dates from iiod's start, and only the serial number shows
 * that a replug has given the number to another instrument. That one is named iio:deviceN.
 */
static int read_remote(struct source *source, const struct remote *remote, const char *name)
{
	const char *id = LIBIIO(iio_device_get_id)(remote->device);
	struct sample *sample = source_sample(source, name), fresh;
	int ret;

	if (!sample)
		return 0;

	locate_remote(source, sample);
	fresh = *sample;
	ret = sample_from_iio(remote->device, remote->label, &fresh);
	if (equal(name, id) || !*sample->serial_number ||
	    equal(sample->serial_number, fresh.serial_number)) {
		*sample = fresh;
		return ret;
	}

	sample = source_sample(source, id);
	if (!sample)
		return 0;

	locate_remote(source, sample);

	return sample_from_iio(remote->device, remote->label, sample);
}

static void poll_remote(struct source *source)
{
	struct remote *remotes;
	size_t count = 0;
	int read = 0, ret;

	if (!need_context(source, source->name))
		return;

	remotes = must(calloc(LIBIIO(iio_context_get_devices_count)(source->context) + 1,
			      sizeof(*remotes)));
	ret = find_remotes(source->context, remotes, &count);
	for (size_t i = 0; i < count && ret != -ENOLINK; i++) {
		const char *model = LIBIIO(iio_device_get_name)(remotes[i].device);

		if (option(OPT_MODEL) && !same_name(option(OPT_MODEL), model))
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
			  "iiod lists no such instrument; restart iiod if the instrument was added later");
	iio_close(source);
}

void iio_open_remote(struct source *source)
{
	source->poll = poll_remote;
	source->close = iio_close;
}
