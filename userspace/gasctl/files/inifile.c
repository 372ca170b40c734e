// SPDX-License-Identifier: BSD-2-Clause
/*
 * Not parsed with inih, which limits a line to 200 bytes, ends a value at a semicolon even
 * within quotes, and cannot tell two sections of one name apart.
 */

#include <gaslink.h>
#include <stdarg.h>
#include <stdlib.h>

#include "file.h"
#include "inifile.h"

#define OWN_SECTION	"gaslink"
#define VERSION_KEY	"format_version"
#define NO_BREAK_SPACE	"\xc2\xa0"
#define OTHER_BLANKS	"\t\v\f"
#define TYPESET_QUOTE_LEN	3

struct parser {
	struct inifile *file;
	struct place place;
	/* The first problem. It is reported only if the format version is supported. */
	struct place problem_place;
	char problem[256];
	const char *const *sections;
	const char *section;
	size_t section_start;
	long version;
};

static PRINTF_LIKE(2, 3) void complain(struct parser *parser, const char *format, ...)
{
	va_list args;

	if (*parser->problem)
		return;

	parser->problem_place = parser->place;
	va_start(args, format);
	vsnprintf(parser->problem, sizeof(parser->problem), format, args);
	va_end(args);
}

/* Copies the strings of @entry. */
static void add_entry(struct parser *parser, struct entry entry)
{
	struct inifile *file = parser->file;

	if (file->count == INIFILE_MAX_ENTRIES) {
		complain(parser, "the file has more than the limit of %d keys and sections",
			 INIFILE_MAX_ENTRIES);
		return;
	}

	entry.place = parser->place;
	entry.section = parser->section;
	entry.key = entry.key ? must(strdup(entry.key)) : NULL;
	entry.value = entry.value ? must(strdup(entry.value)) : NULL;
	entry.comment = entry.comment ? must(strdup(entry.comment)) : NULL;
	file->entries[file->count++] = entry;
}

static bool is_comment_or_end(const char *text)
{
	return strchr("#;", text[strspn(text, " ")]);
}

static void take_heading(struct parser *parser, char *line)
{
	char *end = strchr(line, ']'), known[128] = "[" OWN_SECTION "]";
	const char *name;

	parser->section = NULL;
	if (!end || !is_comment_or_end(end + 1)) {
		complain(parser, "a heading is [NAME], alone on its line");
		return;
	}

	*end = '\0';
	name = trim(line + 1);
	if (same_name(name, OWN_SECTION)) {
		parser->section = OWN_SECTION;
		return;
	}

	for (const char *const *section = parser->sections; *section; section++) {
		append(known, sizeof(known), ", [%s]", *section);
		if (same_name(name, *section))
			parser->section = *section;
	}
	if (!parser->section) {
		const char *near = gaslink_nearest(name, parser->sections);

		complain(parser, "unknown section [%.40s]%s%s%s; this kind of file has %s", name,
			 near ? " (did you mean [" : "", near ?: "", near ? "]?)" : "", known);
		return;
	}

	add_entry(parser, (struct entry){});
	parser->section_start = parser->file->count;
}

/* Text pasted from a document has no-break spaces. Those after a double quote are kept. */
static void make_blanks_plain(char *line)
{
	char *out = line;

	for (; *line && *line != '"'; line++) {
		bool no_break = strncmp(line, NO_BREAK_SPACE, 2) == 0;

		*out++ = no_break || strchr(OTHER_BLANKS, *line) ? ' ' : *line;
		line += no_break;
	}
	memmove(out, line, strlen(line) + 1);

	for (out = strrchr(out, '"') ?: out; *out; out++)
		if (strchr(OTHER_BLANKS, *out))
			*out = ' ';
}

/* 1 for a single typographic quote (U+2018 to U+201B), 2 for a double (to U+201F), else 0. */
static int typeset_quote(const char *text)
{
	if (strncmp(text, "\xe2\x80", 2) != 0 || (text[2] & 0xf8) != 0x98)
		return 0;

	return text[2] & 0x04 ? 2 : 1;
}

/*
 * The next three find the end of a value, and remove its quotes and escapes in place. They
 * return the # or ; of the comment, or else an empty text.
 */
static char *end_quoted_value(struct parser *parser, char *value)
{
	char *in = value + 1, quote = *value;

	for (; *in && *in != quote; in++) {
		if (in[0] == '\\' && in[1] && strchr("\\\"';", in[1]))
			in++;
		*value++ = *in;
	}
	*value = '\0';
	if (!*in) {
		complain(parser, "the closing quote is missing (write a backslash as \\\\)");
		return in;
	}

	make_blanks_plain(++in);
	if (!is_comment_or_end(in))
		complain(parser,
			 "text follows the closing quote; quote the whole value, and write a quote within it as \\%c",
			 quote);

	return in + strspn(in, " ");
}

/* A word processor makes these quotes. NULL if they do not enclose the whole of @value. */
static char *end_typeset_value(struct parser *parser, char *value)
{
	char *text = value + TYPESET_QUOTE_LEN, *end = text, *after;

	while (*end && typeset_quote(end) != typeset_quote(value))
		end++;
	if (!*end) {
		complain(parser, "the closing quote is missing; use a plain \" at both ends");
		return end;
	}

	after = end + TYPESET_QUOTE_LEN;
	if (!is_comment_or_end(after))
		return NULL;

	*end = '\0';
	memmove(value, text, strlen(text) + 1);

	return after + strspn(after, " ");
}

/* "Tank#3" has no comment, because no blank comes before the mark. */
static char *end_plain_value(char *value)
{
	if (*value == '#')
		return value;
	while (*value && !(strchr("#;", *value) && strchr(" " OTHER_BLANKS, value[-1])))
		value++;

	return value;
}

/* Splits @text, which follows the = or : of a line, into the value and the comment. */
static void split_value(struct parser *parser, char *text, struct entry *entry)
{
	char *value = text + strspn(text, " "), *mark = NULL;
	bool quoted;

	if (*value == '"' || *value == '\'')
		mark = end_quoted_value(parser, value);
	else if (typeset_quote(value))
		mark = end_typeset_value(parser, value);
	quoted = mark;
	if (!quoted)
		mark = end_plain_value(value);

	if (*mark) {
		entry->comment = mark + 1 + strspn(mark + 1, " ");
		entry->joined = mark[1] && mark[1] != ' ';
		/* A tab that make_blanks_plain() has left cannot be part of a text. */
		entry->cut = !quoted && mark[-1] != '\t';
		*mark = '\0';
	}
	entry->value = quoted ? value : trim(value);
}

static void take_version(struct parser *parser, const char *key, const char *value)
{
	if (!same_name(key, VERSION_KEY))
		complain(parser, "unknown key \"%.40s\" in [" OWN_SECTION "], which has only %s",
			 key, VERSION_KEY);
	else if (parser->version)
		complain(parser, VERSION_KEY " is given twice");
	else if (!parse_integer(value, 1, INT32_MAX, &parser->version))
		complain(parser, VERSION_KEY " is a whole number from 1, not \"%.40s\"", value);
}

/* @recoded says that some of @line was not UTF-8. */
static void take_key(struct parser *parser, char *line, bool recoded)
{
	const struct entry *entries = parser->file->entries;
	char *separator = strpbrk(line, "=:");
	struct entry entry = {};

	if (!separator) {
		complain(parser,
			 "neither [SECTION], KEY = VALUE nor a # comment; a value must be on one line");
		return;
	}

	split_value(parser, separator + 1, &entry);
	*separator = '\0';
	entry.key = trim(line);
	if (!is_sanitized(entry.key) || !is_sanitized(entry.value))
		complain(parser,
			 "a control character, or text that is not UTF-8; save the file as UTF-8");
	if (strlen(entry.value) >= INIFILE_VALUE_SIZE)
		complain(parser, "the value of %.40s is longer than the limit of %d bytes",
			 entry.key, INIFILE_VALUE_SIZE - 1);
	/* The code page is a guess, so the user is shown the result. */
	if (recoded && !*parser->problem && count_characters(entry.value) < strlen(entry.value))
		say_at(&parser->place,
		       "warning: the file is not UTF-8, so %s is read as Windows-1252: \"%s\"",
		       entry.key, entry.value);

	if (!parser->section) {
		complain(parser, "\"%.40s\" comes before the first [section]", entry.key);
	} else if (equal(parser->section, OWN_SECTION)) {
		take_version(parser, entry.key, entry.value);
	} else if (!*parser->problem) {
		for (size_t i = parser->section_start; i < parser->file->count; i++)
			if (same_name(entry.key, entries[i].key))
				complain(parser, "the key \"%.40s\" is already on line %u",
					 entry.key, entries[i].place.line);
		add_entry(parser, entry);
	}
}

static void take_line(struct parser *parser, const char *bytes)
{
	char *text = recode_windows_1252(bytes), *line;
	bool recoded = !equal(text, bytes);

	parser->place.line++;
	make_blanks_plain(text);
	line = trim(text);

	if (*line == '[')
		take_heading(parser, line);
	else if (!is_comment_or_end(line))
		take_key(parser, line, recoded);
	free(text);
}

int inifile_read(const char *path, const char *const *sections, struct inifile *file)
{
	struct parser parser = { .file = file, .place.path = path, .sections = sections };
	struct place place = { path };
	char *text;
	int ret;

	*file = (struct inifile){ must(calloc(INIFILE_MAX_ENTRIES, sizeof(*file->entries))) };
	ret = read_text_file(path, &text);
	if (ret)
		return ret;

	for (char *rest = text; rest;)
		take_line(&parser, strsep(&rest, "\n"));
	free(text);

	if (parser.version > INIFILE_VERSION)
		return bad_input_at(&place,
				    "format version %ld needs a newer gasctl; this one reads %d",
				    parser.version, INIFILE_VERSION);

	if (*parser.problem)
		return bad_input_at(&parser.problem_place, "%s", parser.problem);
	if (!parser.version)
		return bad_input_at(&place, "no %s; begin the file with [%s] and then %s = %d",
				    VERSION_KEY, OWN_SECTION, VERSION_KEY, INIFILE_VERSION);

	return 0;
}

void inifile_free(struct inifile *file)
{
	for (size_t i = 0; i < file->count; i++) {
		free(file->entries[i].key);
		free(file->entries[i].value);
		free(file->entries[i].comment);
	}
	free(file->entries);
	*file = (struct inifile){};
}

static bool is_number(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

void inifile_warn_if_cut(const struct entry *entry)
{
	if (entry->cut && (entry->joined || is_number(entry->comment)))
		say_at(&entry->place,
		       "warning: %s is \"%s\", because # or ; begins a comment, which here is \"%s\"",
		       entry->key, entry->value, entry->comment);
}

void inifile_begin(FILE *out, const char *comment)
{
	fprintf(out, "# %s\n\n[" OWN_SECTION "]\n" VERSION_KEY " = %d\n", comment, INIFILE_VERSION);
}

/* The semicolon is escaped so that an older gasctl can read the file too. */
void inifile_put_text(FILE *out, const char *key, const char *text)
{
	fprintf(out, "%s = \"", key);
	for (; *text; text++)
		fprintf(out, "%s%c", strchr("\\\";", *text) ? "\\" : "", *text);
	fputs("\"\n", out);
}
