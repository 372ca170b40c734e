/* SPDX-License-Identifier: BSD-2-Clause */
/* What the parts of the compiler of descriptions share. Each int is an enum status. */
#ifndef GASCTL_COMPILER_H
#define GASCTL_COMPILER_H

#include "compile.h"
#include "files/inifile.h"

#include "models/described-table.h"
#include "proto/xfer.h"

/* More than a line of an INI file holds */
#define VALUE_SIZE	1024
#define WORDS(...)	((const char *const []){ __VA_ARGS__, NULL })
#define FIELD_KEYS	"from", "type", "word_order", "mask"

/* A heading, which @count keys follow */
struct section {
	const struct entry *heading;
	size_t count;
};

/**
 * struct compiler - a table in the making
 * @table: its records
 * @text: its text
 * @name: the entry that names the model
 * @channels: the heading of each channel
 * @warnings: how many were given
 */
struct compiler {
	struct gaslink_table table;
	char text[GL_TABLE_MAX_SIZE];
	const struct entry *name;
	const struct entry *channels[GL_MAX_CHANNELS];
	unsigned int warnings;
};

static inline bool is_hart(const struct compiler *c)
{
	return c->table.head.protocol == GL_PROTO_HART;
}

#define refuse(entry, ...)	bad_input_at(&(entry)->place, __VA_ARGS__)
#define warn(c, entry, ...)	((c)->warnings++, say_at(&(entry)->place, "warning: " __VA_ARGS__))

/* words.c: those that take an @entry do nothing if it is NULL. */
const struct entry *key_of(const struct section *section, const char *key);
int check_keys(const struct section *section, const char *const *known, const char *const *needed);
int refuse_both(const struct section *section, const char *key, const char *other);
int refuse_word(const struct entry *entry, const char *what, const char *typed,
		const char *const *words);
int check_room(const struct entry *entry, u32 count, u32 most, const char *what);
int find_word(const char *typed, const char *const *words);
int take_word(const struct entry *entry, const char *const *words, u32 *index);
int parse_whole(const struct entry *entry, const char *what, const char *text, s64 min, s64 max,
		u32 *number);
int take_whole(const struct entry *entry, s64 min, s64 max, u32 *number);
int take_number(const struct entry *entry, const char *unit, struct gaslink_table_number *number);
int take_time(const struct entry *entry, u32 min_ms, u32 max_ms, u32 *ms);
u32 add_text(struct compiler *c, const char *text);
int take_text(struct compiler *c, const struct entry *entry, size_t most, u32 *text);
int take_name(struct compiler *c, const struct entry *entry, size_t most, u32 *name);

/* fields.c */
extern const char *const variable_names[];

int compile_read(struct compiler *c, const struct section *section);
int take_field(struct compiler *c, const struct section *section, const char *prefix,
	       struct gaslink_table_field *field);
int take_scale(const struct section *section, struct gaslink_table_scale *scale);
int parse_bits(const struct entry *entry, const struct gaslink_table_field *field,
	       const char *text, u32 *bits);
int add_range(struct compiler *c, const struct entry *entry, u32 low, u32 high,
	      struct gaslink_table_list *list);
int take_values(struct compiler *c, const struct entry *entry,
		const struct gaslink_table_field *field, struct gaslink_table_list *list);

/* channels.c */
int compile_channel(struct compiler *c, const struct section *section);
int find_channel(struct compiler *c, const struct entry *entry, u32 *index);
int compile_alarm(struct compiler *c, const struct section *section);

/* units.c */
u32 add_gas_name(struct compiler *c, const char *typed);
int add_unit(struct compiler *c, const struct entry *entry, const char *typed, u32 code,
	     struct gaslink_table_channel *channel);

/* conditions.c */
extern const char *const meaning_names[];

int compile_condition(struct compiler *c, const struct section *section);
int compile_identity(struct compiler *c, const struct section *section);
int compile_heartbeat(struct compiler *c, const struct section *section);
void warn_of_unjudged_gas(struct compiler *c);

#endif
