// SPDX-License-Identifier: BSD-2-Clause
/* Unix sockets, and the names that gassim leaves in the file system while it runs. */

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "program.h"

#define BACKLOG		64

/* The port and the control socket */
static struct {
	const char *path;
	struct stat made;
} names[2];
static size_t name_count;

/* A path that another process has replaced is not removed. */
static void remove_names(void)
{
	struct stat now;
	size_t i;

	for (i = 0; i < name_count; i++)
		if (!lstat(names[i].path, &now) && now.st_ino == names[i].made.st_ino &&
		    now.st_ctim.tv_nsec == names[i].made.st_ctim.tv_nsec)
			unlink(names[i].path);
}

void remove_at_exit(const char *path)
{
	if (!name_count)
		atexit(remove_names);

	names[name_count].path = path;
	if (!lstat(path, &names[name_count].made))
		name_count++;
}

static struct sockaddr_un address_of(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int len = snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);

	if (len < 1 || len >= (int)sizeof(address.sun_path))
		errx(EXIT_USAGE, "'%s': a socket's path must have 1 to %zu bytes", path,
		     sizeof(address.sun_path) - 1);

	return address;
}

/* Returns -1 and sets errno if no process listens. */
int socket_connect(const char *path)
{
	struct sockaddr_un address = address_of(path);
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), error;

	if (fd < 0 || !connect(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;

	error = errno;
	close(fd);
	errno = error;

	return -1;
}

int socket_listen(const char *path)
{
	struct sockaddr_un address = address_of(path);
	struct stat old;
	int fd;

	if (!lstat(path, &old)) {
		if (!S_ISSOCK(old.st_mode))
			errx(EXIT_FAILURE, "%s exists, and is not a socket", path);
		if (socket_connect(path) >= 0 || errno != ECONNREFUSED)
			errx(EXIT_FAILURE,
			     "%s is in use; end the program that listens on it, or choose another path",
			     path);
		unlink(path);
	}

	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, BACKLOG))
		err(EXIT_FAILURE, "cannot listen on %s", path);
	remove_at_exit(path);

	return fd;
}
