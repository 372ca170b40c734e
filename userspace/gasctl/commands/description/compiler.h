/* SPDX-License-Identifier: BSD-2-Clause */
/* Shared by the files of the description compiler. Each int is an enum status. */
#ifndef GASCTL_COMPILER_H
#define GASCTL_COMPILER_H

#include "compile.h"
#include "files/inifile.h"

#include "models/described-table.h"
#include "proto/xfer.h"

#define VALUE_SIZE	INIFILE_VALUE_SIZE
#define DIGITS		"0123456789"
#define WORDS(...)	((const char *const []){ __VA_ARGS__, NULL })
#define FIELD_KEYS	"from", "type", "word_order", "mask"

/* A heading and the @count keys after it */
struct section {
	const struct entry *heading;
	size_t count;
};

/**
 * struct compiler - the table that is being built
 * @table: its records
 * @text: its text
 * @name: the entry that names the model
 * @channels: the heading of each channel
 * @warnings: how many were printed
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

static inline bool is_hexadecimal(const char *text)
{
	return !strncasecmp(text, "0x", 2);
}

static inline bool is_signed(const struct gaslink_table_field *field)
{
	return !field->mask && (field->type == GL_TYPE_I16 || field->type == GL_TYPE_I32);
}

/* The largest bit pattern, after the mask */
static inline s64 max_bits(const struct gaslink_table_field *field)
{
	return field->mask ? field->mask >> __builtin_ctz(field->mask) :
			     (1LL << 8 * gaslink_table_size(field)) - 1;
}

#define refuse(entry, ...)	bad_input_at(&(entry)->place, __VA_ARGS__)
#define warn(c, entry, ...)	((c)->warnings++, say_at(&(entry)->place, "warning: " __VA_ARGS__))

/* words.c: the take_*() functions do nothing if @entry is NULL. */
const struct entry *key_of(const struct section *section, const char *key);
int check_keys(const struct section *section, const char *const *known, const char *const *needed);
char *copy_value(char copy[VALUE_SIZE], const struct entry *entry);
int refuse_both(const struct section *section, const char *key, const char *other);
int refuse_word(const struct entry *entry, const char *what, const char *typed,
		const char *const *words);
int check_room(const struct entry *entry, u32 count, u32 most, const char *what);
int find_word(const char *typed, const char *const *words);
int take_word(const struct entry *entry, const char *const *words, u32 *index);
int parse_whole(const struct entry *entry, const char *text, s64 min, s64 max, const char *hint,
		u32 *number);
int take_whole(const struct entry *entry, s64 min, s64 max, u32 *number);
int take_number(const struct entry *entry, const char *unit, struct gaslink_table_number *number);
double real_of(const struct gaslink_table_number *number);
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
bool is_gas_unit(const struct compiler *c, const struct gaslink_table_unit *unit);
int add_unit(struct compiler *c, const struct entry *entry, const char *typed, u32 code,
	     struct gaslink_table_channel *channel);

/* conditions.c */
extern const char *const meaning_names[];

int compile_condition(struct compiler *c, const struct section *section);
int compile_identity(struct compiler *c, const struct section *section);
int compile_heartbeat(struct compiler *c, const struct section *section);

/* warnings.c */
void warn_of_notation(struct compiler *c, const struct entry *entry);
void warn_of_field(struct compiler *c, const struct entry *mask, const struct entry *word_order,
		   const struct gaslink_table_field *field);
void warn_of_missing_gas(struct compiler *c, const struct entry *heading,
			 const struct gaslink_table_channel *channel);
void warn_of_level(struct compiler *c, const struct section *section,
		   const struct gaslink_table_alarm *alarm);
void warn_of_missing_conditions(struct compiler *c);

#endif
