// SPDX-License-Identifier: BSD-2-Clause

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "line-files.h"

static const char *find_clash(const struct line *a, const struct line *b)
{
	if (equal(a->tty, b->tty))
		return a->tty;

	for (const struct instrument *i = a->instruments; i < a->instruments + a->count; i++)
		for (size_t n = 0; *i->label && n < b->count; n++)
			if (same_name(i->label, b->instruments[n].label))
				return i->label;

	return NULL;
}

static struct line_file *new_file(const char *path, const struct line *line)
{
	struct line_file *file = must(malloc(sizeof(*file) + strlen(path) + 1));

	file->line = *line;
	memcpy(file->path, path, strlen(path) + 1);

	return file;
}

static const struct line *line_of(const struct line_files *files, const char *path)
{
	for (size_t i = 0; i < files->count; i++)
		if (equal(files->at[i]->path, path))
			return &files->at[i]->line;

	return NULL;
}

/* Takes the place of @path's line, if @files has one and the other lines allow that. */
static int replace(struct line_files *files, const char *path, const struct line *line, bool tell)
{
	size_t place = files->count;

	for (size_t i = 0; i < files->count; i++) {
		const char *clash = find_clash(line, &files->at[i]->line);

		if (equal(files->at[i]->path, path))
			place = i;
		else if (clash)
			return tell ? bad_input("%s: an earlier file has %s too: %s", path, clash,
						files->at[i]->path) : STATUS_BAD_INPUT;
	}
	if (place == MAX_LINE_FILES)
		return tell ? bad_input("%s: past the limit of %d lines", path, MAX_LINE_FILES) :
			      STATUS_BAD_INPUT;

	if (place == files->count)
		files->count++;
	else
		free(files->at[place]);
	files->at[place] = new_file(path, line);

	return 0;
}

static void free_files(struct line_files *files)
{
	while (files->count)
		free(files->at[--files->count]);
}

/*
 * @wanted has each file as it is now, or as it was if it is bad. If they agree they all hold,
 * even where two lines exchange their labels. If not, the lines that were running go first.
 */
static int merge(struct line_files *files, struct line_file **wanted, size_t count)
{
	struct line_files new = {};
	int ret = 0;

	for (size_t i = 0; i < count; i++)
		replace(&new, wanted[i]->path, &wanted[i]->line, false);

	if (new.count < count) {
		free_files(&new);
		for (size_t i = 0; i < count; i++) {
			const struct line *running = line_of(files, wanted[i]->path);

			if (running)
				replace(&new, wanted[i]->path, running, false);
		}
		for (size_t i = 0; i < count; i++)
			ret = replace(&new, wanted[i]->path, &wanted[i]->line, true) ?: ret;
	}
	free_files(files);
	*files = new;

	return ret;
}

static int read_files(struct line_files *files, const char *const *paths, size_t count)
{
	struct line_file **wanted = must(calloc(count + 1, sizeof(struct line_file *)));
	size_t usable = 0;
	int ret = 0;

	for (size_t i = 0; i < count; i++) {
		struct line line;
		int status = line_read_file(paths[i], &line);
		const struct line *taken = status ? line_of(files, paths[i]) : &line;

		if (taken)
			wanted[usable++] = new_file(paths[i], taken);
		ret = status ?: ret;
	}
	ret = merge(files, wanted, usable) ?: ret;
	while (usable)
		free(wanted[--usable]);
	free(wanted);

	return ret;
}

int line_files_read(struct line_files *files, const char *path)
{
	char pattern[PATH_MAX];
	struct stat about = {};
	glob_t found;
	int ret;

	if (!equal(path, "-") && stat(path, &about))
		return bad_input("%s: %m", path);
	if (!S_ISDIR(about.st_mode))
		return read_files(files, &path, 1);

	snprintf(pattern, sizeof(pattern), "%s/*.conf", path);
	ret = glob(pattern, GLOB_ERR, NULL, &found);
	if (ret == GLOB_NOMATCH) {
		free_files(files);
		ret = bad_input("%s has no file named *.conf", path);
	} else if (ret) {
		ret = bad_input("%s: %m", path);
	} else {
		ret = read_files(files, (const char *const *)found.gl_pathv, found.gl_pathc);
	}
	globfree(&found);

	return ret;
}

const struct line *line_files_find(const struct line_files *files, const char *tty)
{
	for (size_t i = 0; i < files->count; i++)
		if (equal(files->at[i]->line.tty, tty))
			return &files->at[i]->line;

	return NULL;
}

int line_files_check_units(const struct line_files *files)
{
	const char *owners[LAST_UNIT + 1] = {};
	int ret = 0;

	for (size_t i = 0; i < files->count; i++) {
		const struct line_file *file = files->at[i];

		for (size_t n = 0; n < file->line.count; n++) {
			int unit = file->line.instruments[n].unit;

			if (unit && owners[unit])
				ret = bad_input("%s: unit %d is already given in %s", file->path,
						unit, owners[unit]);
			owners[unit] = file->path;
		}
	}

	return ret;
}
