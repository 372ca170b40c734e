// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>

#include "disk.h"
#include "files/file.h"
#include "reader.h"

#define DELIMITERS	",;\t"
/* The header is among so many lines at the top. */
#define HEADER_LINES	20
#define MAX_TITLE_CELLS	3
#define MAX_COMPLAINTS	10
#define BLANKS		" \t\x1a"

static const char *line_end(const char *pos, const char *limit)
{
	while (pos < limit && *pos != '\n' && *pos != '\r')
		pos++;

	return pos;
}

static const char *next_line(const char *end, const char *limit)
{
	return end == limit ? end : end + 1 + (end[0] == '\r' && end[1] == '\n');
}

/* Files that were joined have a mark in the middle too. */
static const char *skip_bom(const char *pos)
{
	return strncmp(pos, UTF8_BOM, strlen(UTF8_BOM)) == 0 ? pos + strlen(UTF8_BOM) : pos;
}

static const char *row_limit(const char *pos, const char *limit)
{
	return limit - pos > RECORD_MAX ? pos + RECORD_MAX + 1 : limit;
}

static char find_delimiter(const char *pos, const char *limit)
{
	for (int line = 0; line < HEADER_LINES && pos < limit; line++) {
		const char *end = line_end(pos, limit), *unused;

		for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
			struct json_object *cells, *columns;

			cells = csv_split(skip_bom(pos), row_limit(pos, end), *delimiter, &unused);
			columns = cells ? csv_header(cells) : NULL;
			json_object_put(cells);
			if (columns) {
				json_object_put(columns);
				return *delimiter;
			}
		}
		pos = next_line(end, limit);
	}

	return 0;
}

void scan_begin(struct scanner *scanner, const char *path, const char *bytes, size_t len)
{
	*scanner = (struct scanner){
		.delimiter = *skip_bom(bytes) == '{' ? 0 : find_delimiter(bytes, bytes + len),
		.place = { path, 1 },
		.start = bytes,
		.next = bytes,
		.limit = bytes + len,
	};
}

static enum row_kind damaged(struct scanner *scanner, const char *why)
{
	copy_text(scanner->why, sizeof(scanner->why), why);

	return ROW_DAMAGED;
}

/* Control characters are left to record_check(). */
static bool is_utf8(const char *text, const char *end)
{
	char *copy;
	bool valid;

	while (text < end && (unsigned char)*text < 0x80)
		text++;

	copy = must(strndup(text, end - text));
	for (char *c = copy; *c; c++)
		if ((unsigned char)*c < ' ' || *c == '\x7f')
			*c = ' ';
	valid = is_sanitized(copy);
	free(copy);

	return valid;
}

static enum row_kind check_record(struct scanner *scanner, const char *text, const char *end)
{
	if (!is_utf8(text, end))
		return damaged(scanner, "not UTF-8; in a spreadsheet, save as \"CSV UTF-8\"");
	if (!record_check(scanner->record, scanner->why))
		return ROW_DAMAGED;

	scanner->end = end;

	return ROW_RECORD;
}

/* Within a text the key's quotes would be escaped. */
static void drop_readings(char *json)
{
	static const char key[] = "\"readings\":[[";
	char *list = strstr(json, key), *end = list ? strstr(list, "]]") : NULL;

	if (end)
		memmove(list + strlen(key) - 1, end + 1, strlen(end + 1) + 1);
}

static enum row_kind scan_json(struct scanner *scanner, const char *text)
{
	char *json = must(strndup(text, scanner->end - text));

	if (!scanner->with_readings)
		drop_readings(json);
	scanner->record = parse_json(json);
	free(json);
	if (json_object_is_type(scanner->record, json_type_object))
		return check_record(scanner, text, scanner->end);

	return damaged(scanner, text[strspn(text, BLANKS)] == '{' ?
		       "the JSON is cut short or damaged; a record must be on one line" :
		       "neither a record in JSON, nor a row under a header that begins time,model");
}

static enum row_kind scan_cells(struct scanner *scanner, struct json_object *cells,
				const char *text, const char *end)
{
	struct json_object *columns = csv_header(cells);

	if (columns) {
		json_object_put(scanner->columns);
		scanner->columns = NULL;
		if (csv_check_header(columns, scanner->why)) {
			scanner->columns = columns;
			scanner->end = end;
			return ROW_HEADER;
		}
		json_object_put(columns);
		return ROW_DAMAGED;
	}
	if (csv_count_filled(cells) <= (scanner->columns ? 0 : MAX_TITLE_CELLS))
		return ROW_OTHER;
	if (!scanner->columns)
		return damaged(scanner, "the row has no valid header above it");

	scanner->record = csv_record(scanner->columns, cells, scanner->delimiter,
				     scanner->with_readings, scanner->why);

	return scanner->record ? check_record(scanner, text, end) : ROW_DAMAGED;
}

/* A damaged row ends with its first line, so that an open quote takes no record with it. */
static enum row_kind scan_csv(struct scanner *scanner, const char *text)
{
	const char *end = text;
	struct json_object *cells = csv_split(text, row_limit(text, scanner->limit),
					      scanner->delimiter, &end);
	enum row_kind kind;

	if (!cells)
		return damaged(scanner, "a quote is not closed, or the row has over 256 cells");

	kind = end - text > RECORD_MAX ? damaged(scanner, "longer than the limit of 256 KiB") :
					 scan_cells(scanner, cells, text, end);
	scanner->cells = scanner->end == end ? json_object_array_length(cells) : 0;
	json_object_put(cells);

	return kind;
}

static enum row_kind scan_row(struct scanner *scanner)
{
	const char *text = skip_bom(scanner->start);

	if (text + strspn(text, BLANKS) == scanner->end || strncmp(text, "# ", 2) == 0)
		return ROW_OTHER;
	if (scanner->end - text > RECORD_MAX)
		return damaged(scanner, "longer than the limit of 256 KiB");
	if (memchr(text, '\0', scanner->end - text))
		return damaged(scanner, "not text: the line has zero bytes");

	return scanner->delimiter ? scan_csv(scanner, text) : scan_json(scanner, text);
}

bool scan_next(struct scanner *scanner)
{
	while (scanner->start < scanner->next) {
		scanner->start = next_line(line_end(scanner->start, scanner->limit),
					   scanner->limit);
		scanner->place.line++;
	}
	json_object_put(scanner->record);
	scanner->record = NULL;
	scanner->cells = 0;
	if (scanner->start == scanner->limit)
		return false;

	scanner->end = line_end(scanner->start, scanner->limit);
	scanner->kind = scan_row(scanner);
	scanner->next = next_line(scanner->end, scanner->limit);

	return true;
}

void scan_end(struct scanner *scanner)
{
	json_object_put(scanner->record);
	json_object_put(scanner->columns);
}

bool is_named_csv(const char *path)
{
	return same_name(strrchr(path, '.') ?: "", ".csv");
}

/* A file that could not be replaced has the begun record of a procedure, and its finished one. */
static size_t show_records(struct scanner *scanner, size_t *bad, record_fn show, void *context)
{
	struct json_object *begun = new_array(), *finished = new_object();
	size_t count = 0;

	while (scan_next(scanner)) {
		struct json_object *record = scanner->record;

		if (scanner->kind == ROW_DAMAGED && ++*bad <= MAX_COMPLAINTS)
			say_at(&scanner->place, "%s", scanner->why);
		if (scanner->kind != ROW_RECORD)
			continue;

		count++;
		put_number(record, "line", scanner->place.line);
		if (record_is_begun(record)) {
			push(begun, json_object_get(record));
			continue;
		}
		if (get_text(record, "id"))
			put(finished, get_text(record, "id"), NULL);
		show(context, record);
	}

	for (size_t i = 0; i < json_object_array_length(begun); i++) {
		struct json_object *record = json_object_array_get_idx(begun, i);

		if (!json_object_object_get_ex(finished, get_text(record, "id") ?: "", NULL))
			show(context, record);
	}
	json_object_put(begun);
	json_object_put(finished);

	return count;
}

int records_read(const char *path, bool lenient, record_fn show, void *context)
{
	size_t count, len = 0, bad = 0;
	struct scanner scanner;
	struct disk_file file;
	char *text = NULL;
	int ret;

	ret = disk_open(&file, path, false);
	if (!ret) {
		text = must(calloc(file.len + 1, 2));
		len = decode_text(text, (uint8_t *)file.bytes, file.len);
		text[len] = '\0';
	}
	disk_close(&file);
	if (ret)
		return ret;

	scan_begin(&scanner, path, text, len);
	scanner.with_readings = !lenient;
	count = show_records(&scanner, &bad, show, context);
	scan_end(&scanner);
	free(text);

	if (bad)
		say("%s: %zu line%s cannot be read; correct each, or put \"# \" before it", path,
		    bad, bad == 1 ? "" : "s");
	if (lenient)
		return 0;
	if (bad)
		return STATUS_BAD_INPUT;

	return count ? 0 : bad_input("%s holds no record", path);
}
