// SPDX-License-Identifier: BSD-2-Clause
/* A description as a whole: its [model], the order of its sections, and the table's bytes. */

#include <endian.h>
#include <gaslink.h>
#include <math.h>
#include <stdlib.h>

#include "compiler.h"
#include "files/file.h"
#include "proto/hart.h"
#include "proto/modbus.h"

static const char *const formats[] = { "8N1", "8N2", "8E1", "8E2", "8O1", "8O2", NULL };

enum { FORMAT_8N1 = 0, FORMAT_8O1 = 4 };

static int take_malfunction(struct compiler *c, const struct entry *entry)
{
	static const char *const allowed[] = {
		"fault", "needs-service", "out-of-spec", "note", NULL
	};
	u32 index = 0;
	int ret = take_word(entry, allowed, &index);

	c->table.head.malfunction = find_word(allowed[index], meaning_names);

	return ret;
}

/* As in a line file: "9600", "9600 baud", or with the format, "9600 8N1". */
static int take_line_settings(struct compiler *c, const struct section *section)
{
	const struct entry *speed = key_of(section, "speed"), *format = key_of(section, "format");
	struct gaslink_table_head *head = &c->table.head;
	u32 index = is_hart(c) ? FORMAT_8O1 : FORMAT_8N1;
	int ret = take_word(format, formats, &index);
	double number = is_hart(c) ? 1200 : 9600;
	char text[VALUE_SIZE];
	const char *suffix;

	if (ret)
		return ret;

	suffix = speed ? find_format(copy_value(text, speed)) : NULL;
	if (suffix && !format && find_word(suffix + 1, formats) >= 0)
		index = find_word(suffix + 1, formats);
	if (suffix && !same_name(suffix + 1, formats[index]))
		return format ? refuse(speed, "the format is given as both %s and %s", suffix + 1,
				       formats[index]) :
				refuse_word(speed, "format", suffix + 1, formats);
	if (suffix)
		text[suffix - text] = '\0';

	if (speed && (gaslink_parse_number(text, "bit/s", &number) < 0 || number != floor(number) ||
		      number < GL_TABLE_MIN_SPEED || number > GL_TABLE_MAX_SPEED))
		return refuse(speed,
			      "speed: \"%.64s\" is not a whole number from %d to %d, such as 19200",
			      text, GL_TABLE_MIN_SPEED, GL_TABLE_MAX_SPEED);

	head->speed = (u32)number;
	head->parity = (u8)formats[index][1];
	head->stop_bits = formats[index][2] - '0';

	return 0;
}

static int compile_model(struct compiler *c, const struct section *section)
{
	struct gaslink_table_head *head = &c->table.head;
	const struct entry *stray;
	u32 hart = 0;
	int ret;

	if (c->name)
		return refuse(section->heading, "a second [model] needs a file of its own");

	c->name = key_of(section, "name");
	ret = check_keys(section, WORDS("name", "protocol", "title", "speed", "format", "address",
					"silence", "malfunction"), WORDS("name", "protocol")) ?:
	      take_word(key_of(section, "protocol"), WORDS("modbus", "hart"), &hart);
	if (ret)
		return ret;

	stray = key_of(section, hart ? "silence" : "malfunction");
	if (stray)
		return refuse(stray, "%s is only for %s", stray->key, hart ? "Modbus" : "HART");

	head->protocol = hart ? GL_PROTO_HART : GL_PROTO_MODBUS;
	head->address = !hart;
	if (hart)
		c->table.reads[head->num_reads++] = (struct gaslink_table_read){
			.source = GL_FROM_VARIABLES, .size = GL_TABLE_VARIABLES * sizeof(u32),
		};

	return take_name(c, c->name, GL_TABLE_MAX_NAME, &head->name) ?:
	       take_text(c, key_of(section, "title"), GL_TABLE_MAX_HELP, &head->title) ?:
	       take_line_settings(c, section) ?:
	       take_whole(key_of(section, "address"), !hart,
			  hart ? GL_HART_MAX_ADDRESS : GL_MODBUS_LAST_RESERVED, &head->address) ?:
	       take_time(key_of(section, "silence"), 0, GL_TABLE_MAX_SILENCE_MS,
			 &head->silence_ms) ?:
	       take_malfunction(c, key_of(section, "malfunction"));
}

/* Sections are compiled in this order, because each kind refers only to the earlier kinds. */
enum { MODEL, READ, CHANNEL, CONDITION, HEARTBEAT, IDENTITY, ALARM, SECTIONS };

static const char *const section_names[SECTIONS + 1] = {
	[MODEL] = "model", [READ] = "read", [CHANNEL] = "channel", [CONDITION] = "condition",
	[HEARTBEAT] = "heartbeat", [IDENTITY] = "identity", [ALARM] = "alarm",
};

static int (*const section_compilers[SECTIONS])(struct compiler *, const struct section *) = {
	[MODEL] = compile_model, [READ] = compile_read, [CHANNEL] = compile_channel,
	[CONDITION] = compile_condition, [HEARTBEAT] = compile_heartbeat,
	[IDENTITY] = compile_identity, [ALARM] = compile_alarm,
};

static int compile_kind(struct compiler *c, const struct inifile *file, unsigned int kind)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < file->count; i++) {
		struct section section = { &file->entries[i] };

		for (; i + 1 < file->count && file->entries[i + 1].key; i++)
			section.count++;
		if (equal(section.heading->section, section_names[kind]))
			ret = section_compilers[kind](c, &section);
	}

	return ret;
}

static int compile_sections(struct compiler *c, const struct inifile *file, const char *path)
{
	struct gaslink_table_head *head = &c->table.head;
	int ret = 0;

	head->magic = GL_TABLE_MAGIC;
	head->version = GL_TABLE_VERSION;
	c->table.text = c->text;
	add_text(c, "");
	for (size_t i = 0; i < GL_ALARMS; i++)
		head->alarms[i].field.read = GL_TABLE_NONE;

	for (unsigned int kind = 0; !ret && kind < SECTIONS; kind++) {
		ret = compile_kind(c, file, kind);
		if (!ret && !c->name)
			ret = bad_input_at(&(struct place){ path },
					   "there is no [model] section; add one with name and protocol");
		if (!ret && kind == CHANNEL && !head->num_channels && !is_hart(c))
			ret = refuse(c->name, "a Modbus model needs a [channel]");
	}

	return ret;
}

static void put_words(FILE *out, const void *records, size_t size)
{
	for (size_t at = 0; at < size; at += sizeof(u32)) {
		u32 word;

		memcpy(&word, (const char *)records + at, sizeof(word));
		fwrite(&(u32){ htobe32(word) }, sizeof(word), 1, out);
	}
}

static void pack(struct compiler *c, struct compiled *result)
{
	FILE *out = must(open_memstream(&result->bytes, &result->len));
	struct gaslink_table_part parts[GL_TABLE_PARTS];
	u16 crc;

	gaslink_table_parts(&c->table, parts);
	put_words(out, &c->table.head, sizeof(c->table.head));
	for (size_t i = 0; i < GL_TABLE_PARTS; i++)
		put_words(out, parts[i].records, (size_t)parts[i].count * parts[i].size);
	fwrite(c->text, 1, c->table.head.text_size, out);
	if (fflush(out))
		must(NULL);

	crc = htole16(gaslink_modbus_crc((const u8 *)result->bytes, result->len));
	fwrite(&crc, sizeof(crc), 1, out);
	if (fclose(out))
		must(NULL);
}

/* The library runs the same validator as the driver. */
static int validate(const struct compiler *c, struct compiled *result)
{
	int ret = gaslink_add_description(result->bytes, result->len, &result->model);

	if (ret == -EEXIST)
		return refuse(c->name,
			      "%s is a built-in model, which cannot be replaced; choose another name",
			      c->name->value);

	return ret ? fail(STATUS_FAILED, "%s: %s", c->name->place.path, gaslink_error()) : 0;
}

int compile_description(const char *path, struct compiled *result)
{
	struct compiler *c = must(calloc(1, sizeof(*c)));
	struct inifile file;
	int ret;

	*result = (struct compiled){};
	ret = inifile_read(path, section_names, &file) ?: compile_sections(c, &file, path);
	if (!ret) {
		pack(c, result);
		ret = validate(c, result);
	}
	for (size_t i = 0; !ret && i < file.count; i++)
		warn_of_notation(c, &file.entries[i]);
	if (!ret)
		warn_of_missing_conditions(c);
	result->warnings = c->warnings;
	inifile_free(&file);
	free(c);

	return ret;
}

int write_table(const struct compiled *table, const char *path)
{
	struct draft draft;

	if (equal(path, "-")) {
		fwrite(table->bytes, 1, table->len, stdout);
		return 0;
	}

	fwrite(table->bytes, 1, table->len, draft_open(&draft));
	return draft_commit(&draft, path);
}
