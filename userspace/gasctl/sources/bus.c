// SPDX-License-Identifier: BSD-2-Clause

#include <limits.h>
#include <stdlib.h>

#include "bus.h"
#include "options.h"
#include "output/report.h"

#define PTS	"/dev/pts/"

static bool is_port(const struct gaslink_record *record, const char *target)
{
	char real[PATH_MAX];

	if (!strchr(target, '/'))
		return same_name(target, text_of(record, "port"));

	return realpath(target, real) && equal(real, text_of(record, "path"));
}

static bool is_tty(const struct gaslink_record *record, const char *target)
{
	char real[PATH_MAX], tty[NAME_MAX] = "";

	if (!strchr(target, '/') || !realpath(target, real))
		return false;

	/* The kernel calls /dev/pts/3 pts3. */
	append(tty, sizeof(tty), "%s%s", strncmp(real, PTS, strlen(PTS)) == 0 ? "pts" : "",
	       basename(real));

	return equal(tty, text_of(record, "tty"));
}

bool bus_is_named(const struct gaslink_record *record, const char *target)
{
	static const char *const keys[] = { "instrument", "label" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (text_of(record, keys[i]) && same_name(target, text_of(record, keys[i])))
			return true;

	return is_port(record, target) || is_tty(record, target);
}

bool bus_is_chosen(const struct gaslink_record *record, const char *target)
{
	int address;

	option_address(&address);

	return (!target || bus_is_named(record, target)) &&
	       (!option(OPT_MODEL) ||
		same_name(option(OPT_MODEL), text_of(record, "model") ?: "")) &&
	       (address == GASLINK_ANY_ADDRESS || address == number_of(record, "address"));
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

static bool is_on_port(const struct gaslink_record *record, const char *target)
{
	return is_instrument(record, NULL) && (!target || is_port(record, target));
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
