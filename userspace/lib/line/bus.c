// SPDX-License-Identifier: BSD-2-Clause
/* Finding ports and instruments on the driver's bus. */

#include <dirent.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <unistd.h>

#include "line.h"

#define DEVICES		"/sys/bus/gaslink/devices"
#define NAME_SIZE	128

/* A device can go at any time, so a missing attribute is not an error. */
static bool read_attribute(const char *device, const char *name, char *buf)
{
	char path[PATH_MAX];
	ssize_t len;
	int fd;

	gl_format(path, sizeof(path), DEVICES "/%s/%s", device, name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;

	len = read(fd, buf, NAME_SIZE - 1);
	close(fd);
	buf[len > 0 ? len : 0] = '\0';
	buf[strcspn(buf, "\n")] = '\0';

	return *buf;
}

static void add_attribute(struct gaslink_record *record, const char *device, const char *name)
{
	char text[NAME_SIZE];

	if (read_attribute(device, name, text))
		gl_add_text(record, name, text);
}

static void add_iio(struct gaslink_record *record, const char *device)
{
	char path[PATH_MAX];
	glob_t found;

	gl_format(path, sizeof(path), DEVICES "/%s/iio:device*", device);
	if (!glob(path, 0, NULL, &found)) {
		gl_add_text(record, "iio", strrchr(found.gl_pathv[0], '/') + 1);
		add_attribute(record, found.gl_pathv[0] + sizeof(DEVICES), "state");
	}
	globfree(&found);
}

static void add_device(struct gaslink_record **chain, const char *device)
{
	struct gaslink_record *record = gl_record_new(chain);
	char port[NAME_SIZE], text[NAME_SIZE];

	gl_format(port, sizeof(port), "%.*s", (int)strcspn(device, "-"), device);
	gl_format(text, sizeof(text), "/dev/%s", port);
	gl_add_text(record, "port", port);
	gl_add_text(record, "path", text);
	add_attribute(record, port, "tty");
	if (!strcmp(port, device))
		return;

	gl_add_text(record, "instrument", device);
	add_attribute(record, device, "model");
	if (read_attribute(device, "address", text))
		gl_add_integer(record, "address", strtol(text, NULL, 10), "");
	add_attribute(record, device, "label");
	add_iio(record, device);
}

static int is_device(const struct dirent *entry)
{
	return !strncmp(entry->d_name, "gaslink", strlen("gaslink"));
}

int gaslink_list(struct gaslink_record **chain)
{
	struct gaslink_record *list = NULL;
	struct dirent **names;
	int count;

	*chain = NULL;
	count = scandir(DEVICES, &names, is_device, versionsort);
	if (count < 0)
		return errno == ENOENT ? 0 : gl_fail_errno(DEVICES, "cannot list");

	for (int i = 0; i < count; i++) {
		add_device(&list, names[i]->d_name);
		free(names[i]);
	}
	free(names);

	return count ? gl_record_finish(list, 0, chain) : 0;
}

static bool is_path(const char *target)
{
	return target && strchr(target, '/');
}

static bool is_named(const struct gaslink_record *record, const char *target)
{
	static const char *const keys[] = { "port", "tty", "instrument", "label", "iio" };
	char real[PATH_MAX];

	if (!target)
		return true;
	if (is_path(target) && realpath(target, real) && !strcmp(real, gl_text_of(record, "path")))
		return true;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (*target && gl_same_name(target, gl_text_of(record, keys[i])))
			return true;

	return false;
}

static int fail_unknown(const struct gaslink_record *chain, const char *target)
{
	struct gl_nearest nearest = { .typed = target };

	if (!chain)
		return gl_fail(ENOENT,
			       "%.64s%sthe driver has no port; for a plain tty give its path, such as /dev/ttyUSB0",
			       target ?: "", target ? ": " : "");
	if (!target)
		return gl_fail(ENOENT,
			       "the driver has no such instrument; name a port and a model");

	for (; chain; chain = chain->next) {
		const char *instrument = gl_text_of(chain, "instrument");

		gl_nearest_try(&nearest, *instrument ? instrument : gl_text_of(chain, "port"));
		if (*gl_text_of(chain, "label"))
			gl_nearest_try(&nearest, gl_text_of(chain, "label"));
	}

	return gl_fail_unknown(ENOENT, &nearest, "port, instrument or label");
}

/* The path of the line that @target names. */
int gl_bus_find_line(const char *target, char *path, size_t size)
{
	struct gaslink_record *chain;
	int ret;

	if (target && strlen(target) >= size)
		return gl_fail(EINVAL, "the target is longer than %zu bytes", size - 1);

	*path = '\0';
	ret = gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r && !ret; r = r->next) {
		if (!is_named(r, target))
			continue;
		if (*path && strcmp(path, gl_text_of(r, "path")) != 0)
			ret = gl_fail(EINVAL,
				      "more than one port matches, such as %s and %s; name one",
				      path, gl_text_of(r, "path"));
		gl_format(path, size, "%s", gl_text_of(r, "path"));
	}

	if (!ret && !*path && is_path(target))
		gl_format(path, size, "%s", target);
	else if (!ret && !*path)
		ret = fail_unknown(chain, target);
	gaslink_record_free(chain);

	return ret;
}

static bool matches(const struct gaslink_record *record, const char *model, int address)
{
	return (!model || gl_same_name(model, gl_text_of(record, "model"))) &&
	       (address == GASLINK_ANY_ADDRESS ||
		address == gaslink_field_number(gaslink_record_find(record, "address")));
}

/*
 * The one instrument that matches, as a record of gaslink_list() within *chain, which the
 * caller frees. *found is NULL if @target is a path or a port that has no such instrument.
 */
int gl_bus_find(const char *target, const char *model, int address,
		struct gaslink_record **chain, const struct gaslink_record **found)
{
	const struct gaslink_record *mismatch = NULL;
	bool is_port = false;
	int ret;

	*found = NULL;
	ret = gaslink_list(chain);
	if (ret)
		return ret;

	for (const struct gaslink_record *r = *chain; r; r = r->next) {
		if (!is_named(r, target))
			continue;

		if (!*gl_text_of(r, "instrument"))
			is_port = true;
		else if (!matches(r, model, address))
			mismatch = r;
		else if (*found)
			return gl_fail(EINVAL,
				       "more than one instrument matches, such as %s and %s; name one",
				       gl_text_of(*found, "instrument"),
				       gl_text_of(r, "instrument"));
		else
			*found = r;
	}

	if (!*found && mismatch && !is_port)
		return gl_fail(EMEDIUMTYPE, "%s is model %s at address %s", target,
			       gl_text_of(mismatch, "model"), gl_text_of(mismatch, "address"));
	if (!*found && !is_path(target) && (!is_port || (!target && !model)))
		return fail_unknown(*chain, target);

	return 0;
}

/* The alarms that the driver has for an instrument of the port at @path, if it polls it. */
unsigned int gl_bus_alarms(const char *path, unsigned int address)
{
	char real[PATH_MAX], pattern[PATH_MAX], text[NAME_SIZE] = "";
	unsigned int alarms = 0;
	glob_t found;

	if (!realpath(path, real))
		return 0;

	gl_format(pattern, sizeof(pattern), DEVICES "/%s-%u/iio:device*", strrchr(real, '/') + 1,
		  address);
	if (!glob(pattern, 0, NULL, &found))
		read_attribute(found.gl_pathv[0] + sizeof(DEVICES), "error_status", text);
	globfree(&found);

	/* The alarms come first, so it does no harm that a long list is cut short. */
	for (char *rest = text, *name; (name = strsep(&rest, " "));)
		alarms |= !strcmp(name, "alarm1") ? BIT(0) : !strcmp(name, "alarm2") ? BIT(1) : 0;

	return alarms;
}

/* Fails with EBUSY, and names the port, if the driver has this tty. */
int gl_bus_check_tty(const char *path)
{
	struct gaslink_record *chain;
	char real[PATH_MAX];
	const char *name;
	int ret;

	if (!realpath(path, real))
		return gl_fail_errno(path, "cannot open");

	/* The kernel calls /dev/pts/3 pts3. */
	name = strrchr(real, '/') + 1;
	if (!strncmp(real, "/dev/pts/", strlen("/dev/pts/"))) {
		memmove(real + strlen("/dev/pts"), name, strlen(name) + 1);
		name = real + strlen("/dev/");
	}

	ret = gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r && !ret; r = r->next)
		if (!strcmp(name, gl_text_of(r, "tty")))
			ret = gl_fail(EBUSY, "%s is attached to the driver; use %s instead", path,
				      gl_text_of(r, "path"));
	gaslink_record_free(chain);

	return ret;
}
