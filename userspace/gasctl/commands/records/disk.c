// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/message.h"
#include "disk.h"

#define LOCK_WAIT_S	30
/* Another gasctl that tries for the lock has the file open for a moment. */
#define LEASE_WAIT_MS	2000
#define RETRY_US	20000
#define GROUP_WRITES	0020
#define READ_STEP	65536

static bool is_still_at(int fd, const char *path)
{
	struct stat held, named;

	return !fstat(fd, &held) && !stat(path, &named) && held.st_dev == named.st_dev &&
	       held.st_ino == named.st_ino;
}

/* The holder of the lock may replace the file, so each try opens the path again. */
static int open_locked(struct disk_file *file, bool to_write)
{
	int flags = to_write ? O_RDWR | O_CREAT | O_APPEND : O_RDONLY;
	int64_t end = clock_ms(CLOCK_MONOTONIC) + LOCK_WAIT_S * 1000;

	do {
		struct stat about;

		file->fd = open(file->path, flags | O_NOCTTY | O_CLOEXEC, 0666);
		if (file->fd < 0 || fstat(file->fd, &about))
			return bad_input(to_write ? "cannot append to %s: %m" : "%s: %m",
					 file->path);
		if (!S_ISREG(about.st_mode))
			return 0;
		/* Some network file systems have no locks. */
		if ((!flock(file->fd, (to_write ? LOCK_EX : LOCK_SH) | LOCK_NB) ||
		     errno != EWOULDBLOCK) && is_still_at(file->fd, file->path))
			return 0;

		close(file->fd);
		file->fd = -1;
		usleep(RETRY_US);
	} while (clock_ms(CLOCK_MONOTONIC) < end);

	return fail(STATUS_FAILED, "%s: another program has kept the file locked for %d s",
		    file->path, LOCK_WAIT_S);
}

static int read_all(struct disk_file *file)
{
	size_t room = 0;
	ssize_t got;

	do {
		if (file->len == room) {
			room = room * 2 + READ_STEP;
			room = room > RECORDS_FILE_MAX ? RECORDS_FILE_MAX + 1 : room;
			file->bytes = must(realloc(file->bytes, room + 1));
		}
		got = read(file->fd, file->bytes + file->len, room - file->len);
		if (got < 0 && errno != EINTR)
			return bad_input("%s: %m", file->path);
		file->len += got > 0 ? got : 0;
		if (file->len > RECORDS_FILE_MAX)
			return bad_input("%s: larger than the limit of %d MiB; start a new file",
					 file->path, RECORDS_FILE_MAX >> 20);
	} while (got);
	file->bytes[file->len] = '\0';

	return 0;
}

int disk_open(struct disk_file *file, const char *path, bool to_write)
{
	int ret = 0;

	*file = (struct disk_file){ .path = path, .fd = -1 };
	if (!to_write && equal(path, "-"))
		file->fd = dup(STDIN_FILENO);
	else
		ret = open_locked(file, to_write);

	return ret ?: read_all(file);
}

void disk_close(struct disk_file *file)
{
	if (file->fd >= 0)
		close(file->fd);
	free(file->bytes);
}

bool write_all(int fd, const char *bytes, size_t len)
{
	while (len) {
		ssize_t written = write(fd, bytes, len);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0)
			return false;
		bytes += written;
		len -= written;
	}

	return true;
}

/* Not every file system can set room aside. */
static bool write_to_disk(int fd, size_t at, const char *bytes, size_t len, size_t reserve)
{
	if (reserve && fallocate(fd, FALLOC_FL_KEEP_SIZE, at, len + reserve) &&
	    (errno == ENOSPC || errno == EDQUOT))
		return false;

	return write_all(fd, bytes, len) && !fsync(fd);
}

/* A new or renamed file survives a power cut only after its directory is synchronized. */
static void sync_directory(const char *path)
{
	char real[PATH_MAX];
	int fd;

	if (!realpath(path, real))
		return;

	strrchr(real, '/')[1] = '\0';
	fd = open(real, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* Extended attributes include the access control list. The system sets security labels itself. */
static bool copy_attributes(int from, int to)
{
	char names[1024], value[4096];
	ssize_t len = flistxattr(from, names, sizeof(names));

	for (ssize_t at = 0; at < len; at += strlen(names + at) + 1) {
		ssize_t size = fgetxattr(from, names + at, value, sizeof(value));

		if ((size < 0 || fsetxattr(to, names + at, value, size, 0)) &&
		    strncmp(names + at, "security.", strlen("security.")) != 0)
			return false;
	}

	return len >= 0 || errno == ENOTSUP;
}

/* Only root can set the owner. If the group may write, the old owner keeps access through it. */
static bool copy_access(int from, int to)
{
	struct stat old;

	if (fstat(from, &old))
		return false;
	if (fchown(to, old.st_uid, old.st_gid) &&
	    (!(old.st_mode & GROUP_WRITES) || fchown(to, -1, old.st_gid)))
		return false;

	return !fchmod(to, old.st_mode & 0777) && copy_attributes(from, to);
}

/* The kernel grants a write lease only while nobody else has the file open. */
static bool is_open_elsewhere(int fd)
{
	int64_t end = clock_ms(CLOCK_MONOTONIC) + LEASE_WAIT_MS;

	/* An open(2) during the lease sends a signal. SIGURG is ignored by default. */
	fcntl(fd, F_SETSIG, SIGURG);
	while (fcntl(fd, F_SETLEASE, F_WRLCK)) {
		/* Only the file's owner gets a lease, and not on every file system. */
		if (errno != EAGAIN)
			return false;
		if (clock_ms(CLOCK_MONOTONIC) >= end)
			return true;
		usleep(RETRY_US);
	}
	fcntl(fd, F_SETLEASE, F_UNLCK);

	return false;
}

/*
 * A second name, and a program that has the file open, would be left with the old file: what
 * an older gasctl appended to that would be lost, and tail -f would show nothing more.
 */
static bool may_replace(const struct disk_file *file)
{
	bool open_elsewhere = is_open_elsewhere(file->fd);
	struct stat now;

	if (fstat(file->fd, &now))
		return false;

	errno = now.st_nlink > 1 ? EMLINK : EBUSY;

	return !open_elsewhere && now.st_nlink == 1 && (size_t)now.st_size == file->len;
}

bool disk_replace(const struct disk_file *file, const char *bytes, size_t len, size_t reserve)
{
	char real[PATH_MAX], temporary[PATH_MAX + 16];
	const char *name;
	int fd, error;
	bool done;

	if (!realpath(file->path, real))
		return false;

	/* The lock allows a fixed name, so copies left by killed runs do not accumulate. */
	name = strrchr(real, '/') + 1;
	snprintf(temporary, sizeof(temporary), "%.*s.%s.gasctl-new", (int)(name - real), real,
		 name);
	unlink(temporary);
	fd = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return false;

	done = copy_access(file->fd, fd) && write_to_disk(fd, 0, bytes, len, reserve) &&
	       may_replace(file) && !rename(temporary, real);
	error = errno;
	close(fd);
	if (done)
		sync_directory(real);
	else
		unlink(temporary);
	errno = error;

	return done;
}

bool disk_append(const struct disk_file *file, const char *bytes, size_t len, size_t reserve)
{
	off_t size = lseek(file->fd, 0, SEEK_END);
	int error;

	if (size < 0)
		return false;
	if (write_to_disk(file->fd, size, bytes, len, reserve)) {
		sync_directory(file->path);
		return true;
	}

	error = errno;
	if (lseek(file->fd, 0, SEEK_END) > size && ftruncate(file->fd, size))
		say("%s: cannot remove the incomplete record at its end: %m", file->path);
	errno = error;

	return false;
}
