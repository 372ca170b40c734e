// SPDX-License-Identifier: BSD-2-Clause
/* Described models: finding their tables, and keeping them until the program ends. */

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "described.h"
#include "instruments.h"

#define FIRMWARE	"/lib/firmware"
#define FIRMWARE_OPTION	"/sys/module/firmware_class/parameters/path"
#define DRIVER		"/sys/bus/gaslink/devices"

#ifndef GASLINK_BUILD_FIRMWARE
#define GASLINK_BUILD_FIRMWARE	FIRMWARE
#endif

/* Names of models are constant strings, so none of these is freed. */
struct entry {
	struct gaslink_described described;
	struct gl_instrument instrument;
	struct entry *next;
	char *path;			/* NULL if the program added it */
	size_t len;
	u8 bytes[];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct entry *entries;		/* the one that was last added or loaded comes first */

static int get_gas(struct gaslink_dev *dev, struct gl_gas *gas)
{
	struct gaslink_reading *reading = NULL;
	const struct gaslink_field *channel;
	int ret;

	gl_format(gas->name, sizeof(gas->name), "%s", dev->model->layout->gas_name);
	if (dev->model->protocol == GL_PROTO_HART)
		return gl_hart.gas(dev, gas);

	ret = gl_read_online(dev, &reading);
	channel = ret ? NULL : gaslink_record_at(gaslink_reading_channels(reading), 0);
	if (channel)
		gl_format(gas->unit, sizeof(gas->unit), "%s", channel->unit);
	gaslink_reading_free(reading);

	return ret;
}

static int make_entry(const void *bytes, size_t len, const char *path, struct entry **result)
{
	struct entry *new = calloc(1, sizeof(*new) + len + (path ? strlen(path) + 1 : 0));
	const struct gaslink_table *table;
	const char *cause;
	int ret;

	if (!new)
		return gl_fail(ENOMEM, "out of memory");

	new->len = len;
	memcpy(new->bytes, bytes, len);
	ret = gaslink_described_init(&new->described, new->bytes, len, &cause);
	if (ret) {
		free(new);
		gl_error_format(0, "%s%s%s", path ?: "", path ? ": " : "", cause);
		return ret;
	}

	table = &new->described.table;
	if (path)
		new->path = memcpy(new->bytes + len, path, strlen(path) + 1);
	if (table->head.protocol == GL_PROTO_HART)
		new->instrument = gl_hart;
	new->instrument.model = &new->described.model;
	new->instrument.description = table->text + table->head.title;
	new->instrument.gas = get_gas;
	new->described.trace = gl_trace_field;
	*result = new;

	return 0;
}

static bool is_same(const struct entry *entry, const void *bytes, size_t len, const char *path)
{
	return entry->len == len && !memcmp(entry->bytes, bytes, len) &&
	       !strcmp(entry->path ?: "", path ?: "");
}

static int keep(const void *bytes, size_t len, const char *path, const struct gl_instrument **found)
{
	struct entry **link = &entries, *entry;
	int ret = 0;

	/* One extra byte is enough for the validator to report that the table is too large. */
	len = min_t(size_t, len, GL_TABLE_MAX_SIZE + 1);

	pthread_mutex_lock(&lock);
	while (*link && !is_same(*link, bytes, len, path))
		link = &(*link)->next;
	entry = *link;
	if (entry)
		*link = entry->next;
	else
		ret = make_entry(bytes, len, path, &entry);
	if (!ret) {
		entry->next = entries;
		entries = entry;
		*found = &entry->instrument;
	}
	pthread_mutex_unlock(&lock);

	return ret;
}

int gaslink_add_description(const void *table, size_t len, const char **model)
{
	const struct gl_instrument *added;
	int ret = keep(table, len, NULL, &added);

	*model = ret ? NULL : added->model->name;
	return ret;
}

/* Returns the length, or a negative errno. sysfs gives a page at a time. */
static int read_file(const char *path, void *buf, size_t size)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	ssize_t len = 0, more = 1;

	if (fd < 0)
		return -errno;

	for (; more > 0 && (size_t)len < size; len += more) {
		more = pread(fd, (char *)buf + len, size - len, len);
		if (more < 0)
			len = 1 - errno;
	}
	close(fd);

	return len;
}

static int load(const char *path, const struct gl_instrument **found)
{
	u8 *bytes = malloc(GL_TABLE_MAX_SIZE + 1);
	int len = bytes ? read_file(path, bytes, GL_TABLE_MAX_SIZE + 1) : -ENOMEM;
	int ret = len < 0 ? len : keep(bytes, len, path, found);

	free(bytes);
	if (len < 0) {
		gl_error_format(0, "cannot read %s: %s", path, strerror(-len));
		return len;
	}

	/* A caller of gaslink_open() would mistake the validator's errors for a bad reply. */
	return ret && ret != -ENOMEM ? -EINVAL : ret;
}

static void add_folder(glob_t *paths, const char *root, const char *below)
{
	char pattern[PATH_MAX] = "";

	for (; *root; root++)
		gl_append(pattern, sizeof(pattern), "%s%c", strchr("*?[\\", *root) ? "\\" : "",
			  *root);
	if (!*pattern)
		return;

	gl_append(pattern, sizeof(pattern), "%s/" GL_TABLE_FOLDER "/*" GL_TABLE_SUFFIX, below);
	glob(pattern, paths->gl_pathc ? GLOB_APPEND : 0, NULL, paths);
}

/* In the order of the kernel's firmware loader, and then those that the driver has loaded. */
static void find_tables(glob_t *paths)
{
	const char *own = secure_getenv("GASLINK_FIRMWARE_DIR");
	char option[GL_PATH_SIZE] = "", release[GL_PATH_SIZE];
	struct utsname host = {};

	*paths = (glob_t){};
	if (own && *own) {
		add_folder(paths, own, "");
	} else {
		read_file(FIRMWARE_OPTION, option, sizeof(option) - 1);
		option[strcspn(option, "\n")] = '\0';
		uname(&host);
		gl_format(release, sizeof(release), "/%s", host.release);

		add_folder(paths, option, "");
		add_folder(paths, FIRMWARE "/updates", release);
		add_folder(paths, FIRMWARE "/updates", "");
		add_folder(paths, FIRMWARE, release);
		add_folder(paths, FIRMWARE, "");
		add_folder(paths, GASLINK_BUILD_FIRMWARE, "");
	}
	glob(DRIVER "/gaslink*-*/table", paths->gl_pathc ? GLOB_APPEND : 0, NULL, paths);
}

/* The model that a file of the firmware path must hold. False for a table of the driver's. */
static bool name_in_path(const char *path, char name[NAME_MAX + 1])
{
	const char *file = strrchr(path, '/') + 1, *suffix = strrchr(file, '.');

	gl_format(name, NAME_MAX + 1, "%.*s", suffix ? (int)(suffix - file) : 0, file);
	return suffix;
}

static int load_named(const char *path, const struct gl_instrument **found)
{
	char name[NAME_MAX + 1];
	int ret = load(path, found);

	if (!ret && name_in_path(path, name) && strcmp(name, (*found)->model->name) != 0)
		return gl_fail(EINVAL, "%s: the table is that of %s; install it under that name",
			       path, (*found)->model->name);

	return ret;
}

static const struct gl_instrument *find_added(const char *model)
{
	const struct entry *entry;

	pthread_mutex_lock(&lock);
	for (entry = entries; entry; entry = entry->next)
		if (!entry->path && gl_same_name(model, entry->described.model.name))
			break;
	pthread_mutex_unlock(&lock);

	return entry ? &entry->instrument : NULL;
}

static int find_among(const glob_t *paths, const char *model, const struct gl_instrument **found)
{
	char name[NAME_MAX + 1];

	for (size_t i = 0; i < paths->gl_pathc; i++) {
		if (name_in_path(paths->gl_pathv[i], name)) {
			if (gl_same_name(model, name))
				return load_named(paths->gl_pathv[i], found);
		} else if (!load(paths->gl_pathv[i], found) &&
			   gl_same_name(model, (*found)->model->name)) {
			return 0;
		}
	}

	return -ENOENT;
}

/* The table that the driver polls an instrument with takes priority over a newer installed one. */
int gl_find_described(const char *model, const struct gaslink_line *line, int address,
		      const struct gl_instrument **found)
{
	char port[PATH_MAX], path[PATH_MAX];
	glob_t paths;
	int ret;

	*found = find_added(model);
	if (*found)
		return 0;

	if (line && line->transport == &gl_port && realpath(line->path, port)) {
		gl_format(path, sizeof(path), DRIVER "%s-%d/table", strrchr(port, '/'), address);
		if (!load(path, found) && gl_same_name(model, (*found)->model->name))
			return 0;
	}

	find_tables(&paths);
	ret = find_among(&paths, model, found);
	globfree(&paths);

	return ret;
}

static void add_new(const struct gl_instrument **list, const struct gl_instrument *new)
{
	while (*list && !gl_same_name((*list)->model->name, new->model->name))
		list++;
	*list = *list ?: new;
}

/* A table that does not load is left out, and hides those of its name, as in the kernel. */
const struct gl_instrument **gl_list_described(size_t room)
{
	const struct gl_instrument **list, *found;
	struct gl_error before = gl_last_error;
	glob_t paths;

	find_tables(&paths);
	room += paths.gl_pathc;

	pthread_mutex_lock(&lock);
	for (const struct entry *entry = entries; entry; entry = entry->next)
		room++;
	list = calloc(room + 1, sizeof(const struct gl_instrument *));
	for (const struct entry *entry = entries; list && entry; entry = entry->next)
		if (!entry->path)
			add_new(list, &entry->instrument);
	pthread_mutex_unlock(&lock);

	for (size_t i = 0; list && i < paths.gl_pathc; i++) {
		char name[NAME_MAX + 1];

		if (!(name_in_path(paths.gl_pathv[i], name) ? find_among(&paths, name, &found) :
							      load(paths.gl_pathv[i], &found)))
			add_new(list, found);
	}
	globfree(&paths);
	gl_last_error = before;

	return list;
}

const char *gl_described_path(const struct gl_instrument *instrument)
{
	return ((const struct entry *)gaslink_described_of(instrument->model))->path ?: "";
}
