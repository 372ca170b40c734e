// SPDX-License-Identifier: BSD-2-Clause

#include <limits.h>
#include <stdlib.h>

#include "bus.h"
#include "options.h"
#include "output/report.h"
#include "target.h"

#define PTS	"/dev/pts/"

static bool has_path(const struct gaslink_record *record, const char *path)
{
	char real[PATH_MAX], tty[NAME_MAX] = "";

	if (!realpath(path, real))
		return false;

	/* The kernel calls /dev/pts/3 pts3. */
	append(tty, sizeof(tty), "%s%s", strncmp(real, PTS, strlen(PTS)) == 0 ? "pts" : "",
	       basename(real));

	return equal(real, text_of(record, "path")) || equal(tty, text_of(record, "tty"));
}

bool bus_is_named(const struct gaslink_record *record, const char *target)
{
	static const char *const keys[] = { "port", "instrument", "label" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (text_of(record, keys[i]) && same_name(target, text_of(record, keys[i])))
			return true;

	return strchr(target, '/') && has_path(record, target);
}

bool bus_is_chosen(const struct gaslink_record *record, const char *target)
{
	int address;

	target_address(&address);

	return (!target || bus_is_named(record, target)) &&
	       (!option(OPT_MODEL) ||
		same_name(option(OPT_MODEL), text_of(record, "model") ?: "")) &&
	       (address == GASLINK_ANY_ADDRESS ||
		address == gaslink_field_number(gaslink_record_find(record, "address")));
}
