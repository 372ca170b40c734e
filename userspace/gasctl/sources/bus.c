// SPDX-License-Identifier: BSD-2-Clause

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "bus.h"
#include "options.h"
#include "output/report.h"

#define DEV	"/dev/"
#define PTS	DEV "pts/"
#define IIO	"iio:device"

void bus_locate(const struct gaslink_record *record, struct location *location)
{
	copy_text(location->port, sizeof(location->port), text_of(record, "port"));
	copy_text(location->tty, sizeof(location->tty), text_of(record, "tty"));
	copy_text(location->instrument, sizeof(location->instrument),
		  text_of(record, "instrument"));
	copy_text(location->label, sizeof(location->label), text_of(record, "label"));
	copy_text(location->model, sizeof(location->model), text_of(record, "model"));
	location->address = text_of(record, "address") ? (int)number_of(record, "address") :
							 GASLINK_ANY_ADDRESS;
}

static bool is_port(const char *port, const char *target)
{
	char real[PATH_MAX];

	if (!strchr(target, '/'))
		return same_name(target, port);

	return realpath(target, real) && strncmp(real, DEV, strlen(DEV)) == 0 &&
	       equal(real + strlen(DEV), port);
}

static bool is_tty(const char *name, const char *target)
{
	char real[PATH_MAX], tty[NAME_MAX] = "";

	if (!strchr(target, '/'))
		return equal(target, name);
	if (!realpath(target, real))
		return false;

	/* The kernel calls /dev/pts/3 pts3. */
	append(tty, sizeof(tty), "%s%s", strncmp(real, PTS, strlen(PTS)) == 0 ? "pts" : "",
	       basename(real));

	return *name && equal(tty, name);
}

/* Readings do not carry this name, so it is looked up in sysfs. */
static bool is_iio_device(const char *instrument, const char *target)
{
	char path[PATH_MAX] = "";

	if (!*instrument || strncmp(target, IIO, strlen(IIO)) != 0 || strchr(target, '/'))
		return false;

	append(path, sizeof(path), BUS_DEVICES "/%s/%s", instrument, target);

	return !access(path, F_OK);
}

bool location_is_named(const struct location *location, const char *target)
{
	return *target && (same_name(target, location->instrument) ||
			   same_name(target, location->label) || is_port(location->port, target) ||
			   is_tty(location->tty, target) ||
			   is_iio_device(location->instrument, target));
}

bool location_is_chosen(const struct location *location, const char *target)
{
	int address;

	option_address(&address);

	return (!target || location_is_named(location, target)) &&
	       (!option(OPT_MODEL) || same_name(option(OPT_MODEL), location->model)) &&
	       (address == GASLINK_ANY_ADDRESS || address == location->address);
}

bool bus_is_named(const struct gaslink_record *record, const char *target)
{
	struct location location;

	bus_locate(record, &location);

	return location_is_named(&location, target);
}

bool bus_is_chosen(const struct gaslink_record *record, const char *target)
{
	struct location location;

	bus_locate(record, &location);

	return location_is_chosen(&location, target);
}

static size_t count_records(bool (*fits)(const struct gaslink_record *record, const char *target),
			    const char *target)
{
	struct gaslink_record *chain = NULL;
	size_t count = 0;

	gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		count += fits(r, target);
	gaslink_record_free(chain);

	return count;
}

static bool is_instrument(const struct gaslink_record *record, const char *target)
{
	return text_of(record, "instrument") && bus_is_chosen(record, target);
}

/* Not by the tty's path: the library refuses that, and names the port to use. */
static bool is_on_port(const struct gaslink_record *record, const char *target)
{
	return is_instrument(record, NULL) &&
	       (!target || is_port(text_of(record, "port"), target) ||
		equal(target, text_of(record, "tty")));
}

bool bus_has_instrument(const char *target)
{
	return count_records(is_instrument, target);
}

bool bus_has_several(const char *port)
{
	return count_records(is_on_port, port) > 1;
}

bool bus_is_plain_tty(const char *target)
{
	return target && strchr(target, '/') && !count_records(bus_is_named, target);
}
