/* SPDX-License-Identifier: BSD-2-Clause */
/* The line files of a service: one file, or every *.conf of a directory. */
#ifndef GASCTL_LINE_FILES_H
#define GASCTL_LINE_FILES_H

#include "line.h"

#define MAX_LINE_FILES		256
#define SYSTEM_LINE_FILES	"/etc/gaslink"

struct line_file {
	struct line line;
	char path[];
};

/* No two have the same tty or label. It starts as zeros. */
struct line_files {
	struct line_file *at[MAX_LINE_FILES];
	size_t count;
};

/*
 * Replaces what @files holds. A file with an error keeps its earlier contents, and the other
 * files are still read, so that one mistake does not stop every line.
 */
int line_files_read(struct line_files *files, const char *path);

/* NULL if no file has that tty. */
const struct line *line_files_find(const struct line_files *files, const char *tty);

/* Fails if two instruments have one unit number, which is not a reason to stop their lines. */
int line_files_check_units(const struct line_files *files);

#endif
