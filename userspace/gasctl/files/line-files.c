// SPDX-License-Identifier: BSD-2-Clause

#include <dirent.h>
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

/* Adds or replaces @path's line, unless another file has its tty or one of its labels. */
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
 * @wanted has each file as it is now, or as it was if it has an error. If no two clash, all are
 * taken, even where two lines exchange their labels. Otherwise the running lines have priority.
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

static bool has_suffix(const char *name, const char *suffix)
{
	return strlen(name) > strlen(suffix) &&
	       strcasecmp(name + strlen(name) - strlen(suffix), suffix) == 0;
}

/* Notepad adds .txt to a name. Such a file is listed too, for a warning. */
static int looks_like_line_file(const struct dirent *entry)
{
	return *entry->d_name != '.' &&
	       (has_suffix(entry->d_name, ".conf") || has_suffix(entry->d_name, ".conf.txt"));
}

static int read_directory(struct line_files *files, const char *path)
{
	struct dirent **names;
	int found = scandir(path, &names, looks_like_line_file, alphasort), ret;
	size_t count = 0;
	char **paths;

	if (found < 0)
		return bad_input("%s: %m", path);

	paths = must(calloc(found + 1, sizeof(char *)));
	for (int i = 0; i < found; i++) {
		const char *name = names[i]->d_name;

		if (!equal(strrchr(name, '.'), ".conf"))
			say("warning: %s/%s is ignored, because its name does not end in .conf",
			    path, name);
		else if (asprintf(&paths[count++], "%s/%s", path, name) < 0)
			must(NULL);
		free(names[i]);
	}
	free(names);

	ret = read_files(files, (const char *const *)paths, count);
	if (!count)
		ret = bad_input("%s has no file named *.conf", path);
	while (count)
		free(paths[--count]);
	free(paths);

	return ret;
}

int line_files_read(struct line_files *files, const char *path)
{
	struct stat about = {};

	if (!equal(path, "-") && stat(path, &about))
		return bad_input("%s: %m", path);

	return S_ISDIR(about.st_mode) ? read_directory(files, path) : read_files(files, &path, 1);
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
