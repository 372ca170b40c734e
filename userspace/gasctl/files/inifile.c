// SPDX-License-Identifier: BSD-2-Clause

#include <gaslink.h>
#include <ini.h>
#include <stdarg.h>
#include <stdlib.h>

#include "file.h"
#include "inifile.h"

#define OWN_SECTION	"gaslink"
#define VERSION_KEY	"format_version"
#define NO_BREAK_SPACE	"\xc2\xa0"

struct parser {
	struct inifile *file;
	struct place place;
	char *rest;
	const char *line;
	/* The first problem. It is told after the version, which may explain it. */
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

/* The mark of the comment after the value in @line, or NULL. */
static const char *find_comment(const char *line)
{
	const char *at = line + strcspn(line, "=:");
	char quote;

	at += *at ? 1 + strspn(at + 1, " ") : 0;
	quote = *at == '"' || *at == '\'' ? *at++ : '\0';
	for (; *at; at++) {
		if (quote && *at == '\\' && at[1])
			at++;
		else if (*at == quote)
			return strpbrk(at, "#;");
		else if (!quote && strchr("#;", *at) && strchr(" =:", at[-1]))
			return at;
	}

	return NULL;
}

static void add_entry(struct parser *parser, const char *key, const char *value, bool cut)
{
	const char *mark = key ? find_comment(parser->line) : NULL;
	struct inifile *file = parser->file;

	if (file->count == INIFILE_MAX_ENTRIES) {
		complain(parser, "past the limit of %d entries", INIFILE_MAX_ENTRIES);
		return;
	}

	file->entries[file->count++] = (struct entry){
		.place = parser->place,
		.section = parser->section,
		.key = key ? must(strdup(key)) : NULL,
		.value = key ? must(strdup(value)) : NULL,
		.cut = cut,
		.joined = mark && mark[1] != ' ' && mark[1],
		.comment = mark ? must(strdup(mark + 1 + strspn(mark + 1, " "))) : NULL,
	};
}

static bool is_comment_or_end(const char *text)
{
	return strchr("#;", text[strspn(text, " ")]);
}

/* inih reports no heading, so it cannot tell two sections of one name apart. */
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

	add_entry(parser, NULL, NULL, false);
	parser->section_start = parser->file->count;
}

/* Text pasted from a document has no-break spaces. Within quotes they are meant. */
static void make_blanks_plain(char *line)
{
	for (; *line && *line != '"'; line++) {
		if (*line == '\t')
			*line = ' ';
		else if (strncmp(line, NO_BREAK_SPACE, 2) == 0)
			memset(line, ' ', 2);
	}
	for (line = strrchr(line, '"') ?: line; *line; line++)
		if (*line == '\t')
			*line = ' ';
}

/* Hands inih the next key, unindented so that it continues no value. */
static char *next_line(char *buf, int size, void *context)
{
	struct parser *parser = context;
	char *line = strsep(&parser->rest, "\n");

	if (!line)
		return NULL;

	parser->place.line++;
	make_blanks_plain(line);
	line = trim(line);
	parser->line = line;
	*buf = '\0';

	if (is_comment_or_end(line))
		return buf;
	if (*line == '[')
		take_heading(parser, line);
	else if (strlen(line) + 3 > (size_t)size)
		complain(parser, "the line is longer than %d bytes", size - 3);
	else
		memcpy(buf, line, strlen(line) + 1);

	return buf;
}

static void unquote(struct parser *parser, char *value)
{
	const char *in = value + 1;
	char quote = *value;

	for (; *in && *in != quote; in++) {
		if (in[0] == '\\' && in[1] && strchr("\\\"';", in[1]))
			in++;
		*value++ = *in;
	}

	if (!*in)
		complain(parser, "the closing quote is missing (write a semicolon as \\;)");
	else if (!is_comment_or_end(in + 1))
		complain(parser, "text follows the closing quote (write a quote as \\%c)", quote);
	*value = '\0';
}

/* Returns whether a comment was cut from a value with no quotes. */
static bool clean_value(struct parser *parser, char *value)
{
	char *comment = *value == '#' ? value : strstr(value, " #");

	if (*value == '"' || *value == '\'') {
		unquote(parser, value);
		return false;
	}
	/* U+2018 to U+201F */
	if (strncmp(value, "\xe2\x80", 2) == 0 && (value[2] & 0xf8) == 0x98)
		complain(parser, "the value begins with a typographic quote; use \"");

	if (comment)
		*comment = '\0';
	trim(value);

	return comment || strstr(parser->line, " ;");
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

static int take_key(void *context, const char *section, const char *key, const char *text)
{
	struct parser *parser = context;
	const struct entry *entries = parser->file->entries;
	char *value = must(strdup(text ?: ""));
	bool cut = clean_value(parser, value);

	(void)section;
	if (!is_sanitized(key) || !is_sanitized(value))
		complain(parser,
			 "a control character, or text that is not UTF-8; save the file as UTF-8");

	if (!parser->section) {
		complain(parser, "\"%.40s\" comes before the first [section]", key);
	} else if (equal(parser->section, OWN_SECTION)) {
		take_version(parser, key, value);
	} else if (!*parser->problem) {
		for (size_t i = parser->section_start; i < parser->file->count; i++)
			if (same_name(key, entries[i].key))
				complain(parser, "%.40s is already on line %u", key,
					 entries[i].place.line);
		add_entry(parser, key, value, cut);
	}
	free(value);

	return 1;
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

	parser.rest = text;
	ret = ini_parse_stream(next_line, &parser, take_key, &parser);
	free(text);
	if (ret < 0)
		must(NULL);

	if (parser.version > INIFILE_VERSION)
		return bad_input_at(&place,
				    "format version %ld needs a newer gasctl; this one reads %d",
				    parser.version, INIFILE_VERSION);

	place.line = ret;
	if (ret && (!*parser.problem || place.line < parser.problem_place.line))
		return bad_input_at(&place, "neither [SECTION], KEY = VALUE nor a # comment");
	if (*parser.problem)
		return bad_input_at(&parser.problem_place, "%s", parser.problem);
	if (!parser.version)
		return bad_input_at(&place, "no " VERSION_KEY " in a section [" OWN_SECTION "]");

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

void inifile_warn_if_cut(const struct entry *entry)
{
	if (entry->cut && entry->joined)
		say_at(&entry->place,
		       "warning: %s is \"%s\", because # or ; begins a comment, which here is \"%s\"",
		       entry->key, entry->value, entry->comment);
}

void inifile_begin(FILE *out, const char *comment)
{
	fprintf(out, "# %s\n\n[" OWN_SECTION "]\n" VERSION_KEY " = %d\n", comment, INIFILE_VERSION);
}

void inifile_put_text(FILE *out, const char *key, const char *text)
{
	fprintf(out, "%s = \"", key);
	for (; *text; text++)
		fprintf(out, "%s%c", strchr("\\\";", *text) ? "\\" : "", *text);
	fputs("\"\n", out);
}
