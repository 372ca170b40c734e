// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>

#include "disk.h"
#include "files/file.h"
#include "reader.h"

#define DELIMITERS	",;\t"
/* The header must be within this many lines of the top. */
#define HEADER_LINES	20
#define MAX_TITLE_CELLS	3
#define MAX_REPORTED	10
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

/* Concatenated files have a byte-order mark in the middle too. */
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

static bool is_utf8(const char *text, const char *end)
{
	char *row = must(strndup(text, end - text)), *recoded = recode_windows_1252(row);
	bool same = equal(row, recoded);

	free(recoded);
	free(row);

	return same;
}

static enum row_kind check_record(struct scanner *scanner, const char *end)
{
	if (!record_check(scanner->record, scanner->why))
		return ROW_DAMAGED;

	scanner->end = end;

	return ROW_RECORD;
}

/* The key cannot match inside a string, where its quotes would be escaped. */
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
		return check_record(scanner, scanner->end);

	return damaged(scanner, text[strspn(text, BLANKS)] == '{' ?
		       "the JSON is cut short or damaged; a record must be on one line" :
		       "neither a record in JSON, nor a row under a header that begins time,model");
}

/* A spreadsheet writes all the dates of a file in the order of its own country. */
static void resolve_dates(struct scanner *scanner)
{
	for (const struct record_field *field = record_fields; field->name; field++) {
		char iso[TIME_TEXT_SIZE];
		const char *text;
		long day;

		if (field->type != FIELD_DATE)
			continue;

		text = get_text(scanner->record, field->name);
		scanner->date_orders_seen |= date_order_of(text);
		day = parse_day_in_order(text, scanner->date_orders);
		if (day == parse_day(text))
			continue;

		format_day(iso, day);
		if (!scanner->warned_of_order)
			say_at(&scanner->place,
			       "warning: %s %s is read as %s, in the order of the file's other dates",
			       field->name, text, iso);
		scanner->warned_of_order = true;
		put_text(scanner->record, field->name, iso);
	}
}

static enum row_kind scan_cells(struct scanner *scanner, struct json_object *cells, const char *end)
{
	struct json_object *columns = csv_header(cells);

	if (columns) {
		/* Concatenated files may come from two countries. */
		if (scanner->columns)
			scanner->date_orders_seen = ALL_DATE_ORDERS;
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
	if (!scanner->record)
		return ROW_DAMAGED;

	resolve_dates(scanner);

	return check_record(scanner, end);
}

/* A damaged row ends with its first line, so that an unclosed quote hides no later record. */
static enum row_kind scan_csv(struct scanner *scanner, const char *text)
{
	const char *end = text, *limit = row_limit(text, scanner->limit);
	struct json_object *cells = csv_split(text, limit, scanner->delimiter, &end);
	bool wrapped = scanner->columns && scanner->delimiter == ',' && *text == '"' &&
		       (!cells || json_object_array_length(cells) == 1);
	enum row_kind kind;

	if (wrapped) {
		json_object_put(cells);
		cells = csv_split_wrapped(text, limit, &end);
	}
	if (!cells)
		return damaged(scanner,
			       "a quote is not closed on its row, or the row has over 256 cells");

	kind = end - text > RECORD_MAX ? damaged(scanner, "longer than the limit of 256 KiB") :
					 scan_cells(scanner, cells, end);
	scanner->cells = scanner->end == end && !wrapped ? json_object_array_length(cells) : 0;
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

static unsigned int find_date_orders(const char *path, const char *text, size_t len)
{
	struct scanner scanner;

	scan_begin(&scanner, path, text, len);
	while (scanner.delimiter && scan_next(&scanner))
		continue;
	scan_end(&scanner);

	return scanner.date_orders_seen;
}

/* A file that could not be replaced has both the begun and the finished record of a procedure. */
static size_t visit_records(struct scanner *scanner, size_t *bad, record_fn visit, void *context)
{
	struct json_object *begun = new_array(), *finished = new_object();
	bool warned = false;
	size_t count = 0;

	while (scan_next(scanner)) {
		struct json_object *record = scanner->record;

		if (scanner->kind == ROW_DAMAGED && ++*bad <= MAX_REPORTED)
			say_at(&scanner->place, "%s", scanner->why);
		if (scanner->kind != ROW_RECORD)
			continue;

		if (!warned && !is_utf8(scanner->start, scanner->end)) {
			say_at(&scanner->place,
			       "warning: the text is not UTF-8, and is read as Windows-1252");
			warned = true;
		}

		count++;
		put_number(record, "line", scanner->place.line);
		if (record_is_begun(record)) {
			push(begun, json_object_get(record));
			continue;
		}
		if (get_text(record, "id"))
			put(finished, get_text(record, "id"), NULL);
		visit(context, record);
	}

	for (size_t i = 0; i < json_object_array_length(begun); i++) {
		struct json_object *record = json_object_array_get_idx(begun, i);

		if (!json_object_object_get_ex(finished, get_text(record, "id") ?: "", NULL))
			visit(context, record);
	}
	json_object_put(begun);
	json_object_put(finished);

	return count;
}

int records_read(const char *path, bool lenient, record_fn visit, void *context)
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
	scanner.date_orders = find_date_orders(path, text, len);
	count = visit_records(&scanner, &bad, visit, context);
	scan_end(&scanner);
	free(text);

	if (bad && (count || lenient || scanner.delimiter))
		say("%s: %zu line%s cannot be read; correct each, or put \"# \" before it", path,
		    bad, bad == 1 ? "" : "s");
	if (lenient)
		return 0;
	if (!count && !(bad && scanner.delimiter))
		return bad_input("%s holds no record; name a file that --record wrote", path);

	return bad ? STATUS_BAD_INPUT : 0;
}
