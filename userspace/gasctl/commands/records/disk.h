/* SPDX-License-Identifier: BSD-2-Clause */
/* Locks, reads and atomically changes a file of records. */
#ifndef GASCTL_DISK_H
#define GASCTL_DISK_H

#include <stdbool.h>
#include <stddef.h>

#define RECORDS_FILE_MAX	(32 << 20)

/* A file that is locked, and all its bytes with a NUL after them. */
struct disk_file {
	const char *path;
	int fd;
	char *bytes;
	size_t len;
};

/*
 * With @to_write, creates the file and takes an exclusive lock. Otherwise "-" is standard
 * input. Call disk_close() after a failure too.
 */
int disk_open(struct disk_file *file, const char *path, bool to_write);
void disk_close(struct disk_file *file);

/*
 * On failure, these two return false with errno set, and leave the file unchanged. On success, the
 * bytes are on the disk, and @reserve more can be appended even after the disk has filled up.
 * A file is not replaced while another name or program refers to it: see may_replace().
 */
bool disk_replace(const struct disk_file *file, const char *bytes, size_t len, size_t reserve);
bool disk_append(const struct disk_file *file, const char *bytes, size_t len, size_t reserve);

bool write_all(int fd, const char *bytes, size_t len);

#endif
