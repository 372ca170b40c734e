/* SPDX-License-Identifier: BSD-2-Clause */
/* What gasctl's INI formats share: encodings, quoting, line numbers and the format version. */
#ifndef GASCTL_INIFILE_H
#define GASCTL_INIFILE_H

#include <stdio.h>

#include "base/message.h"

#define INIFILE_VERSION		1
#define INIFILE_MAX_ENTRIES	2048
/* Holds any value, with its NUL. A comment may be of any length. */
#define INIFILE_VALUE_SIZE	4096

/**
 * struct entry - a section's heading, or a key in a section
 * @place: its file and line
 * @section: as the list given to inifile_read() spells it
 * @key: NULL for a heading
 * @value: without quotes and escapes
 * @cut: a comment follows a value with no quotes, so it could be part of a text
 * @joined: no space follows the mark of the comment
 * @comment: what follows the # or ; after the value, or NULL
 */
struct entry {
	struct place place;
	const char *section;
	char *key;
	char *value;
	bool cut;
	bool joined;
	char *comment;
};

/* The entries in order, without the section [gaslink]. Keys are unique within a section. */
struct inifile {
	struct entry *entries;
	size_t count;
};

/* @sections ends with NULL. Call inifile_free() whatever this returns. */
int inifile_read(const char *path, const char *const *sections, struct inifile *file);
void inifile_free(struct inifile *file);

/* For a text: warns if its comment looks like a part of it, as in "Tank #3" or "Tank # 3". */
void inifile_warn_if_cut(const struct entry *entry);

/* Writes the section [gaslink]. */
void inifile_begin(FILE *out, const char *comment);
void inifile_put_text(FILE *out, const char *key, const char *text);

#endif
