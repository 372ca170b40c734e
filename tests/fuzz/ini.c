// SPDX-License-Identifier: BSD-2-Clause
/* gasctl's three INI formats. A file is taken, perhaps with warnings, or refused in one line. */

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../userspace/gasctl/files/eeprom-file.h"
#include "../../userspace/gasctl/files/inifile.h"
#include "../../userspace/gasctl/files/line.h"
#include "../../userspace/gasctl/files/settings-file.h"
#include "fuzz.h"

#define MAX_TEXT	90

static char path[32], said[256 * 1024];
static int fd = -1;

static void set_file(const void *data, size_t size)
{
	if (fd < 0) {
		fd = memfd_create("ini", 0);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
		stderr = fmemopen(said, sizeof(said), "w");
	}
	if (ftruncate(fd, 0) || pwrite(fd, data, size, 0) != (ssize_t)size)
		abort();
}

static bool is_taken(int status)
{
	long len;

	fflush(stderr);
	len = ftell(stderr);
	rewind(stderr);
	said[len] = '\0';
	assert(len ? said[len - 1] == '\n' : !status);
	assert(!status || status == STATUS_BAD_INPUT);
	for (char *rest = said, *line; *rest;) {
		line = strsep(&rest, "\n");
		assert(is_sanitized(line) && strstr(line, path));
		assert((status && !*rest) || strstr(line, ": warning: "));
	}

	return !status;
}

static void check_line(void)
{
	static struct line line;

	if (!is_taken(line_read_file(path, &line)))
		return;

	assert(*line.tty == '/' && line.speed && line.format);
	for (size_t i = 0; i < line.count; i++) {
		const struct instrument *one = &line.instruments[i];

		assert(one->model.protocol == line.instruments[0].model.protocol);
		assert(one->address <= one->model.protocol->last_address);
		assert(!strchr(one->label, ' '));
	}
}

static void check_settings(void)
{
	static struct settings_file file;

	if (!is_taken(settings_file_read(path, &file)))
		return;

	for (size_t i = 0; i < file.changes.count; i++) {
		unsigned int flags = gaslink_param_flags(file.changes.list[i].param);

		assert((flags & (GASLINK_WRITABLE | GASLINK_SECRET)) == GASLINK_WRITABLE);
		assert(is_sanitized(file.changes.list[i].value));
	}
}

/* Any text that is saved is loaded as the same text. */
static void check_round_trip(const uint8_t *data, size_t size)
{
	static const char *const sections[] = { "settings", NULL };
	char text[MAX_TEXT + 1] = "", saved[512] = "";
	FILE *out = fmemopen(saved, sizeof(saved), "w");
	struct inifile file;
	bool taken;

	/* An instrument's text is Latin-1. */
	for (size_t i = 0; i < size && strlen(text) + 2 <= MAX_TEXT; i++)
		if (data[i] < 0x80)
			append(text, sizeof(text), "%c", data[i]);
		else
			append(text, sizeof(text), "%c%c", 0xc0 | data[i] >> 6, data[i] & 0xbf);
	sanitize(text);

	inifile_begin(out, "");
	fputs("[settings]\n", out);
	inifile_put_text(out, "key", text);
	fclose(out);

	set_file(saved, strlen(saved));
	taken = is_taken(inifile_read(path, sections, &file));
	assert(taken && file.count == 2 && equal(file.entries[1].value, text));
	inifile_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct eeprom_patch patch;

	set_file(data, size);
	check_line();
	check_settings();
	is_taken(eeprom_file_read(path, &patch));
	check_round_trip(data, size);

	return 0;
}
