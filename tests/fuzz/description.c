// SPDX-License-Identifier: BSD-2-Clause
/* The compiler of descriptions. It refuses a file in one harmless line, or its table is valid. */

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../userspace/gasctl/base/message.h"
#include "../../userspace/gasctl/commands/description/compile.h"
#include "fuzz.h"
#include "models/described.h"

static char path[32], said[65536];
static int fd = -1;

/* The library would keep every table. */
int __wrap_gaslink_add_description(const void *table, size_t len, const char **model)
{
	static struct gaslink_described d;
	const char *cause;
	int ret;

	memset(&d, 0, sizeof(d));
	ret = gaslink_described_init(&d, table, len, &cause);
	assert(!ret || ret == -EEXIST);
	*model = "";

	return ret;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct compiled table;
	char *rest = said;
	int status;

	if (fd < 0) {
		fd = memfd_create("description", 0);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
		stderr = fmemopen(said, sizeof(said), "w");
	}
	if (ftruncate(fd, 0) || pwrite(fd, data, size, 0) != (ssize_t)size)
		abort();

	rewind(stderr);
	status = compile_description(path, &table);
	free(table.bytes);
	fflush(stderr);
	said[ftell(stderr)] = '\0';

	assert(!status || (status == STATUS_BAD_INPUT && *said));
	for (char *line; (line = strsep(&rest, "\n")) && rest;)
		assert(is_sanitized(line) && strstr(line, path));

	return 0;
}
