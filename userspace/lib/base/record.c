// SPDX-License-Identifier: BSD-2-Clause

#include <inttypes.h>

#include "base.h"

struct gaslink_record *gl_record_new(struct gaslink_record **chain)
{
	struct gaslink_record *record = calloc(1, sizeof(*record));

	if (!record && *chain)
		(*chain)->incomplete = true;

	while (*chain)
		chain = &(*chain)->next;
	*chain = record;

	return record;
}

/* Hands @chain to *result, unless @ret is an error or memory ran out. */
int gl_record_finish(struct gaslink_record *chain, int ret, struct gaslink_record **result)
{
	bool whole = chain;

	for (const struct gaslink_record *record = chain; record; record = record->next)
		whole &= !record->incomplete;
	if (ret >= 0 && !whole)
		ret = gl_fail(ENOMEM, "out of memory");

	if (result)
		*result = ret < 0 ? NULL : chain;
	if (ret < 0 || !result)
		gaslink_record_free(chain);

	return ret;
}

static const char *copy_string(char **pos, const char *text)
{
	char *copy = *pos;

	*pos = (char *)mempcpy(copy, text, strlen(text) + 1);
	gl_sanitize(copy);

	return copy;
}

void gl_add(struct gaslink_record *record, const struct gaslink_field *field)
{
	const char *text = field->error ? "" : field->text;
	const char *unit = field->unit ?: "";
	struct gaslink_field *copy, **last;
	char *pos;

	if (!record)
		return;

	copy = malloc(sizeof(*copy) + strlen(field->name) + strlen(unit) + strlen(text) + 3);
	if (!copy) {
		record->incomplete = true;
		return;
	}

	pos = (char *)(copy + 1);
	*copy = *field;
	copy->next = NULL;
	copy->name = copy_string(&pos, field->name);
	copy->unit = copy_string(&pos, unit);
	copy->text = copy_string(&pos, text);

	for (last = &record->fields; *last;)
		last = &(*last)->next;
	*last = copy;
}

void gl_add_text(struct gaslink_record *record, const char *name, const char *text)
{
	gl_add(record, &(struct gaslink_field) {
		.type = GASLINK_TYPE_TEXT, .name = name, .text = text, .number = NAN,
	});
}

void gl_add_integer(struct gaslink_record *record, const char *name, int64_t value,
		    const char *unit)
{
	char text[GL_NUMBER_SIZE];

	gl_format(text, sizeof(text), "%" PRId64, value);
	gl_add(record, &(struct gaslink_field) {
		.type = GASLINK_TYPE_INTEGER, .name = name, .text = text, .unit = unit,
		.number = (double)value,
	});
}

void gl_add_real(struct gaslink_record *record, const char *name, double value,
		 const char *unit, int error)
{
	char text[GL_NUMBER_SIZE];

	if (!error && !isfinite(value))
		error = -ENODATA;

	gl_format(text, sizeof(text), "%.10g", value + 0.0);
	gl_add(record, &(struct gaslink_field) {
		.type = GASLINK_TYPE_REAL, .name = name, .text = text, .unit = unit,
		.number = value, .error = error,
	});
}

void gl_add_time(struct gaslink_record *record, const char *name, int64_t seconds)
{
	char text[GL_NUMBER_SIZE];

	gl_format_time(text, sizeof(text), seconds, false);
	gl_add(record, &(struct gaslink_field) {
		.type = GASLINK_TYPE_TIME, .name = name, .text = text, .number = (double)seconds,
	});
}

void gaslink_record_free(struct gaslink_record *record)
{
	while (record) {
		struct gaslink_record *next = record->next;

		while (record->fields) {
			struct gaslink_field *field = record->fields;

			record->fields = field->next;
			free(field);
		}
		free(record);
		record = next;
	}
}

const struct gaslink_record *gaslink_record_next(const struct gaslink_record *record)
{
	return record->next;
}

const struct gaslink_field *gaslink_record_at(const struct gaslink_record *record, size_t index)
{
	const struct gaslink_field *field = record ? record->fields : NULL;

	for (; field && index; index--)
		field = field->next;

	return field;
}

const struct gaslink_field *gaslink_record_find(const struct gaslink_record *record,
						const char *name)
{
	const struct gaslink_field *field = record ? record->fields : NULL;

	while (field && !gl_same_name(name, field->name))
		field = field->next;

	return field;
}

const char *gaslink_field_name(const struct gaslink_field *field)
{
	return field->name;
}

enum gaslink_type gaslink_field_type(const struct gaslink_field *field)
{
	return field->type;
}

const char *gaslink_field_unit(const struct gaslink_field *field)
{
	return field ? field->unit : "";
}

int gaslink_field_error(const struct gaslink_field *field)
{
	return field ? field->error : -ENOENT;
}

const char *gaslink_field_text(const struct gaslink_field *field)
{
	return field && !field->error ? field->text : NULL;
}

double gaslink_field_number(const struct gaslink_field *field)
{
	return field && !field->error ? field->number : NAN;
}
