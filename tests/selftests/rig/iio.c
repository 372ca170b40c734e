// SPDX-License-Identifier: BSD-2-Clause
/* An instrument as any IIO program sees it. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <linux/iio/events.h>
#include <linux/iio/types.h>

#include "rig.h"

static int find_channels(struct iio *iio)
{
	glob_t found;
	int error = glob(text("%s/in_*_label", iio->dir), 0, NULL, &found) ? ENODEV : 0;

	for (size_t i = 0; !error && i < found.gl_pathc && i < IIO_MAX_CHANNELS; i++) {
		const char *name = strrchr(found.gl_pathv[i], '/') + 1;

		snprintf(iio->channels[i].stem, sizeof(iio->channels[i].stem), "%.*s",
			 (int)(strlen(name) - strlen("_label")), name);
		snprintf(iio->channels[i].label, sizeof(iio->channels[i].label), "%s",
			 attr_text(iio->dir, name));
		iio->count++;
	}
	globfree(&found);

	return error;
}

int iio_find(struct iio *iio, const struct rig *rig, unsigned int address)
{
	const char *dir = find_path(text(RIG_BUS "/%s-%u/iio:device*", rig->name, address));

	*iio = (struct iio) { .buffer = -1, .events = -1 };
	if (dir) {
		snprintf(iio->dir, sizeof(iio->dir), "%s", dir);
		snprintf(iio->id, sizeof(iio->id), "%s", strrchr(dir, '/') + 1);
		snprintf(iio->node, sizeof(iio->node), "/dev/%s", iio->id);
	}

	/* The node is made after the attributes. */
	return exists(iio->node) ? find_channels(iio) : ENODEV;
}

int iio_add(struct iio *iio, const struct rig *rig, const char *model, unsigned int address)
{
	int error = attr_write(rig->dir, "new_device", text("%s %u", model, address));

	if (error)
		return error;

	WAIT_FOR(!(error = iio_find(iio, rig, address)));

	return error ?: attr_write(iio->dir, "sampling_frequency", "10");
}

void iio_close(struct iio *iio)
{
	close(iio->events);
	close(iio->buffer);
	iio->events = -1;
	iio->buffer = -1;
}

const char *iio_stem(const struct iio *iio, const char *label)
{
	for (unsigned int i = 0; i < iio->count; i++)
		if (!strcmp(iio->channels[i].label, label))
			return iio->channels[i].stem;

	return "none";
}

const char *iio_name(const struct iio *iio, const char *label, const char *suffix)
{
	return text("%s_%s", iio_stem(iio, label), suffix);
}

double iio_value(const struct iio *iio, const char *label)
{
	const char *scale = iio_name(iio, label, "scale");
	double raw = attr_number(iio->dir, iio_name(iio, label, "raw"));

	return exists(text("%s/%s", iio->dir, scale)) ? raw * attr_number(iio->dir, scale) : raw;
}

bool iio_reads(const struct iio *iio, const char *label, double value)
{
	return fabs(iio_value(iio, label) - value) <= fabs(value) * 0.000001;
}

int iio_error(const struct iio *iio, const char *label)
{
	return attr_error(iio->dir, iio_name(iio, label, "raw"));
}

bool iio_in_state(const struct iio *iio, const char *state)
{
	return !strcmp(attr_text(iio->dir, "state"), state);
}

bool iio_has_condition(const struct iio *iio, const char *condition)
{
	return has_word(attr_text(iio->dir, "error_status"), condition);
}

int iio_open(struct iio *iio)
{
	int error;

	if (iio->buffer >= 0)
		return 0;

	/* The clock cannot be changed once the events are open. */
	error = attr_write(iio->dir, "current_timestamp_clock", "boottime");
	if (error)
		return error;

	iio->buffer = open(iio->node, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (iio->buffer < 0)
		return errno;

	/* An instrument without alarms has no events. */
	if (ioctl(iio->buffer, IIO_GET_EVENT_FD_IOCTL, &iio->events))
		return errno == ENODEV ? 0 : errno;

	return fcntl(iio->events, F_SETFL, O_NONBLOCK) ? errno : 0;
}

int iio_select(const struct iio *iio, const char *label)
{
	return attr_write(iio->dir, text("scan_elements/%s_en", iio_stem(iio, label)), "1");
}

int iio_start(struct iio *iio)
{
	return iio_open(iio) ?: attr_write(iio->dir, "buffer/length", "4096") ?:
	       attr_write(iio->dir, "buffer/enable", "1");
}

int iio_scan_gas(struct iio *iio, const char *label)
{
	return iio_select(iio, label) ?: iio_select(iio, "status") ?:
	       attr_write(iio->dir, "scan_elements/in_timestamp_en", "1") ?: iio_start(iio);
}

int iio_next_scan(const struct iio *iio, void *scan, size_t size)
{
	ssize_t len;

	wait_fd(iio->buffer, POLLIN);
	len = read(iio->buffer, scan, size);
	if (len < 0)
		return errno == EAGAIN ? ETIMEDOUT : errno;

	return (size_t)len == size ? 0 : EMSGSIZE;
}

/* The number in a stem such as in_concentration17_o2, or -1. */
static int channel_number(const char *stem)
{
	const char *digits = strpbrk(stem, "0123456789");

	return digits ? (int)strtol(digits, NULL, 10) : -1;
}

const char *iio_next_event(const struct iio *iio)
{
	struct iio_event_data event;
	int direction;

	if (read(iio->events, &event, sizeof(event)) != sizeof(event))
		return "none";

	direction = IIO_EVENT_CODE_EXTRACT_DIR(event.id);
	if (IIO_EVENT_CODE_EXTRACT_TYPE(event.id) == IIO_EV_TYPE_THRESH &&
	    (direction == IIO_EV_DIR_RISING || direction == IIO_EV_DIR_FALLING))
		for (unsigned int i = 0; i < iio->count; i++)
			if (channel_number(iio->channels[i].stem) ==
			    IIO_EVENT_CODE_EXTRACT_CHAN(event.id))
				return text("%s %s", iio->channels[i].label,
					    direction == IIO_EV_DIR_RISING ? "rising" : "falling");

	return text("unknown event %#llx", (unsigned long long)event.id);
}
