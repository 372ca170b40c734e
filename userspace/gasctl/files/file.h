/* SPDX-License-Identifier: BSD-2-Clause */
/* Files as people save them, and files that must never be seen half written. */
#ifndef GASCTL_FILE_H
#define GASCTL_FILE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define TEXT_FILE_MAX	(256 * 1024)
#define UTF8_BOM	"\xef\xbb\xbf"

/* Turns UTF-16 into UTF-8, and copies anything else. @out has room for 2 * @len bytes. */
size_t decode_text(char *out, const uint8_t *in, size_t len);

/*
 * Read UTF-8 or UTF-16 with any line ends, from standard input if @path is "-".
 * *@text gets UTF-8 with "\n", for free(). Bytes of other encodings are left in it.
 */
int read_text_file(const char *path, char **text);

/* A copy for free(), with each byte that is not UTF-8 read as Windows-1252 (Notepad's "ANSI"). */
char *recode_windows_1252(const char *text);

/* Collects what is written to @file; draft_commit() then replaces a file with it. */
struct draft {
	FILE *file;
	char *text;
	size_t len;
};

FILE *draft_open(struct draft *draft);

/* To standard output if @path is NULL or "-". */
int draft_commit(struct draft *draft, const char *path);

/* Open a file of lines to add more. *@empty tells whether it needs a header. */
int open_to_append(const char *path, FILE **file, bool *empty);

#endif
