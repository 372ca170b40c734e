// SPDX-License-Identifier: BSD-2-Clause
/*
 * A record is never changed in place, because a power cut could leave it half written. A copy of
 * the file is written and renamed over the file. If that is not possible, the record is appended.
 */

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "disk.h"
#include "files/file.h"
#include "reader.h"
#include "store.h"

/* Room on the disk for the largest finished record */
#define RESERVE		(64 << 10)
/* Room below the file's limit for the procedures that are under way */
#define HEADROOM	(1 << 20)

/**
 * struct layout - how a file is written
 * @delimiter: of CSV; 0 for JSON
 * @newline: its line end
 * @columns: the names in its last header, or NULL if it has none yet
 * @finished: has a key for the "id" of each finished record
 */
struct layout {
	char delimiter;
	const char *newline;
	struct json_object *columns;
	struct json_object *finished;
};

static void free_layout(struct layout *layout)
{
	json_object_put(layout->columns);
	json_object_put(layout->finished);
}

static bool is_utf16(const struct disk_file *file)
{
	const uint8_t *bytes = (uint8_t *)file->bytes;

	return file->len >= 2 && (bytes[0] >= 0xfe || !bytes[0] != !bytes[1]);
}

/* Call free_layout() after a failure too. */
static int find_layout(const struct disk_file *file, struct layout *layout)
{
	const char *first_end = file->bytes + strcspn(file->bytes, "\r\n");
	size_t records = 0, damaged = 0;
	struct scanner scanner;

	*layout = (struct layout){
		.newline = strncmp(first_end, "\r\n", 2) == 0 ? "\r\n" : "\n",
		.finished = new_object(),
	};
	if (is_utf16(file))
		return bad_input("cannot append to %s: the file is not UTF-8; save it as UTF-8",
				 file->path);

	scan_begin(&scanner, file->path, file->bytes, file->len);
	while (scan_next(&scanner)) {
		damaged += scanner.kind == ROW_DAMAGED;
		records += scanner.kind == ROW_RECORD;
		if (scanner.kind == ROW_RECORD && !record_is_begun(scanner.record) &&
		    get_text(scanner.record, "id"))
			put(layout->finished, get_text(scanner.record, "id"), NULL);
	}
	layout->delimiter = scanner.delimiter;
	layout->columns = json_object_get(scanner.columns);
	scan_end(&scanner);

	if (layout->columns || (!layout->delimiter && (records || !is_named_csv(file->path))))
		return 0;
	if (damaged)
		return fail(STATUS_BAD_INPUT,
			    "cannot append to %s: its header is not that of a records file; give --record another file",
			    file->path);

	layout->delimiter = ',';

	return 0;
}

/* Prints the names of the columns that @columns lacks, and returns all of them. */
static struct json_object *widen_header(FILE *out, struct json_object *columns, char delimiter)
{
	struct json_object *all = new_array();

	for (size_t i = 0; columns && i < json_object_array_length(columns); i++)
		push(all, json_object_get(json_object_array_get_idx(columns, i)));

	for (const struct record_field *field = record_fields; field->name; field++) {
		if (csv_has_column(all, field->name))
			continue;
		if (json_object_array_length(all))
			fputc(delimiter, out);
		fputs(field->name, out);
		push(all, new_text(field->name));
	}

	return all;
}

static bool ends_in_mid_line(const char *bytes, size_t len)
{
	return len && bytes[len - 1] != '\n' && bytes[len - 1] != '\r' && !equal(bytes, UTF8_BOM);
}

/* With a header first, if @columns is NULL. */
static void print_record(FILE *out, const struct layout *layout, struct json_object *columns,
			 struct json_object *record)
{
	if (!layout->delimiter) {
		fputs(json_object_to_json_string_ext(record, JSON_C_TO_STRING_NOSLASHESCAPE), out);
	} else if (columns) {
		csv_print_record(out, columns, record, layout->delimiter);
	} else {
		columns = widen_header(out, NULL, layout->delimiter);
		fputs(layout->newline, out);
		csv_print_record(out, columns, record, layout->delimiter);
		json_object_put(columns);
	}
	fputs(layout->newline, out);
}

/* A truncated row gets no extra cells, which would make it look complete. */
static bool is_whole(const struct scanner *row)
{
	return row->columns && row->cells &&
	       (row->kind == ROW_RECORD || row->cells == json_object_array_length(row->columns));
}

static bool is_superseded(const struct scanner *row, const struct layout *layout)
{
	return row->kind == ROW_RECORD && record_is_begun(row->record) &&
	       json_object_object_get_ex(layout->finished, get_text(row->record, "id") ?: "", NULL);
}

/* Each row keeps its bytes, and gains an empty cell for each column that its header gains. */
static void print_file(FILE *out, const struct disk_file *file, const struct layout *layout,
		       struct json_object *record)
{
	struct json_object *columns = NULL;
	struct scanner row;

	scan_begin(&row, file->path, file->bytes, file->len);
	while (scan_next(&row)) {
		if (is_superseded(&row, layout))
			continue;

		fwrite(row.start, 1, row.end - row.start, out);
		if (row.kind == ROW_HEADER) {
			json_object_put(columns);
			columns = widen_header(out, row.columns, layout->delimiter);
		} else if (columns && is_whole(&row)) {
			for (size_t i = row.cells; i < json_object_array_length(columns); i++)
				fputc(layout->delimiter, out);
		}
		fwrite(row.end, 1, row.next - row.end, out);
		if (row.end == row.limit && ends_in_mid_line(file->bytes, file->len))
			fputs(layout->newline, out);
	}
	scan_end(&row);

	print_record(out, layout, columns, record);
	json_object_put(columns);
}

static void draft_close(struct draft *draft)
{
	if (fclose(draft->file))
		must(NULL);
}

static bool lacks_columns(const struct layout *layout)
{
	for (const struct record_field *field = record_fields; field->name; field++)
		if (layout->columns && !csv_has_column(layout->columns, field->name))
			return true;

	return false;
}

static int append_record(const struct store *store, const struct disk_file *file,
			 const struct layout *layout, struct json_object *record)
{
	bool begun = record_is_begun(record), done;
	struct draft draft;
	int ret;

	if (begun && lacks_columns(layout)) {
		say("%s lacks the newer columns, and cannot be rewritten to add them: %m",
		    file->path);
		if (store->all_columns)
			return bad_input("the record would lose data; give --record a new file");
	}

	draft_open(&draft);
	/* A power cut may have left half a line. */
	if (ends_in_mid_line(file->bytes, file->len))
		fputs(layout->newline, draft.file);
	print_record(draft.file, layout, layout->columns, record);
	draft_close(&draft);

	done = disk_append(file, draft.text, draft.len, begun ? RESERVE : 0);
	ret = done ? 0 : fail(STATUS_FAILED, "cannot append to %s: %m", file->path);
	free(draft.text);

	return ret;
}

static int put_in_file(const struct store *store, const struct disk_file *file,
		       struct json_object *record)
{
	bool begun = record_is_begun(record);
	struct layout layout;
	struct draft draft;
	int ret;

	ret = find_layout(file, &layout);
	if (!ret) {
		if (!begun)
			put(layout.finished, get_text(record, "id"), NULL);
		print_file(draft_open(&draft), file, &layout, record);
		draft_close(&draft);
		if (begun && draft.len > RECORDS_FILE_MAX - HEADROOM)
			ret = bad_input("%s is near the limit of %d MiB; start a new file",
					file->path, RECORDS_FILE_MAX >> 20);
		else if (!disk_replace(file, draft.text, draft.len, begun ? RESERVE : 0))
			ret = append_record(store, file, &layout, record);
		free(draft.text);
	}
	free_layout(&layout);

	return ret;
}

static int put_in_stream(const struct store *store, struct json_object *record)
{
	struct layout layout = { is_named_csv(store->path) ? ',' : 0, "\n" };
	struct draft draft;
	int ret = 0;

	print_record(draft_open(&draft), &layout, NULL, record);
	draft_close(&draft);
	if (!write_all(store->stream, draft.text, draft.len))
		ret = fail(STATUS_FAILED, "cannot append to %s: %m", store->path);
	free(draft.text);

	return ret;
}

int store_put(const struct store *store, struct json_object *record)
{
	struct disk_file file;
	int ret;

	if (store->stream >= 0)
		return record_is_begun(record) ? 0 : put_in_stream(store, record);

	ret = disk_open(&file, store->path, true) ?: put_in_file(store, &file, record);
	disk_close(&file);

	return ret;
}

/* If the file is gasctl's own output, a second open would have its own offset and overwrite it. */
static int open_stream(struct store *store)
{
	struct stat about, own;

	if (stat(store->path, &about))
		return 0;

	for (int fd = STDOUT_FILENO; store->stream < 0 && fd <= STDERR_FILENO; fd++)
		if (!fstat(fd, &own) && own.st_dev == about.st_dev && own.st_ino == about.st_ino &&
		    S_ISREG(about.st_mode))
			store->stream = dup(fd);
	if (S_ISREG(about.st_mode))
		return 0;

	store->stream = open(store->path, O_RDWR | O_APPEND | O_NOCTTY | O_CLOEXEC);

	return store->stream < 0 ? bad_input("cannot append to %s: %m", store->path) : 0;
}

int store_open(struct store *store, const char *path)
{
	struct layout layout = {};
	struct disk_file file;
	int ret;

	/* To the reader, "-" is standard input. */
	*store = (struct store){ .path = equal(path, "-") ? "./-" : path, .stream = -1 };
	ret = open_stream(store);
	if (ret || store->stream >= 0)
		return ret;

	ret = disk_open(&file, store->path, true) ?: find_layout(&file, &layout);
	free_layout(&layout);
	disk_close(&file);

	return ret;
}

void store_close(struct store *store)
{
	if (store->path && store->stream >= 0)
		close(store->stream);
}
