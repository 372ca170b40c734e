// SPDX-License-Identifier: BSD-2-Clause
/* The kernel's log, one device at a time, since other tests may be running. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "rig.h"

int klog_open(void)
{
	int klog = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (klog >= 0)
		lseek(klog, 0, SEEK_END);

	return klog;
}

unsigned int klog_take(int klog, const char *device, char *last, size_t size)
{
	unsigned int count = 0;
	char record[8192];
	const char *name;
	ssize_t len;

	last[0] = '\0';
	/* EPIPE tells of overwritten records; reading goes on after them. */
	while ((len = read(klog, record, sizeof(record) - 1)) > 0 || errno == EPIPE) {
		if (len <= 0)
			continue;

		record[len] = '\0';
		record[strcspn(record, "\n")] = '\0';
		name = strstr(record, device);
		if (!name || isdigit(name[strlen(device)]))
			continue;

		snprintf(last, size, "%s", name);
		count++;
	}

	return count;
}
