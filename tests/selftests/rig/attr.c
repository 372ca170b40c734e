// SPDX-License-Identifier: BSD-2-Clause
/* Waiting, and reading and writing sysfs. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "rig.h"

#define TEXTS		16
#define TEXT_SIZE	4096
#define NAP_US		25000

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);

	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int64_t now_ms(void)
{
	return now_ns() / 1000000;
}

bool nap_until(int64_t deadline)
{
	if (now_ms() >= deadline)
		return false;

	usleep(NAP_US);
	return true;
}

int wait_fd(int fd, short events)
{
	struct pollfd wanted = { .fd = fd, .events = events };

	return poll(&wanted, 1, RIG_PATIENCE_MS) > 0 ? wanted.revents : 0;
}

const char *text(const char *format, ...)
{
	static __thread char texts[TEXTS][TEXT_SIZE];
	static __thread unsigned int next;
	char *buffer = texts[next++ % TEXTS];
	va_list args;

	va_start(args, format);
	vsnprintf(buffer, TEXT_SIZE, format, args);
	va_end(args);

	return buffer;
}

static int attr_open(const char *dir, const char *name, int flags)
{
	char path[2 * RIG_PATH];

	snprintf(path, sizeof(path), "%s/%s", dir, name);

	return open(path, flags | O_CLOEXEC);
}

static int attr_read(const char *dir, const char *name, char value[TEXT_SIZE])
{
	int fd = attr_open(dir, name, O_RDONLY), error;
	ssize_t len;

	value[0] = '\0';
	if (fd < 0)
		return errno;

	len = read(fd, value, TEXT_SIZE - 1);
	error = len < 0 ? errno : 0;
	close(fd);
	if (len > 0)
		value[len - (value[len - 1] == '\n')] = '\0';

	return error;
}

const char *attr_text(const char *dir, const char *name)
{
	char value[TEXT_SIZE];
	int error = attr_read(dir, name, value);

	return error ? text("<%s>", strerror(error)) : text("%s", value);
}

double attr_number(const char *dir, const char *name)
{
	char value[TEXT_SIZE], *end;
	double number;

	if (attr_read(dir, name, value))
		return NAN;

	number = strtod(value, &end);
	return end == value || *end ? NAN : number;
}

int attr_error(const char *dir, const char *name)
{
	char value[TEXT_SIZE];

	return attr_read(dir, name, value);
}

int attr_write(const char *dir, const char *name, const char *value)
{
	int fd = attr_open(dir, name, O_WRONLY), error;

	if (fd < 0)
		return errno;

	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);

	return error;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

const char *find_path(const char *pattern)
{
	const char *path = NULL;
	glob_t found;

	if (!glob(pattern, 0, NULL, &found))
		path = text("%s", found.gl_pathv[0]);
	globfree(&found);

	return path;
}

bool has_word(const char *words, const char *word)
{
	size_t len = strlen(word);
	const char *at;

	for (at = words; (at = strstr(at, word)); at++)
		if ((at == words || at[-1] == ' ') && (!at[len] || at[len] == ' '))
			return true;

	return false;
}
