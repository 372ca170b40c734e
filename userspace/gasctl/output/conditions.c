// SPDX-License-Identifier: BSD-2-Clause

#include <stdio.h>

#include "base/text.h"
#include "conditions.h"

#define INDENT		"    "
#define TEXT_COLUMNS	74

static const char *text_at(struct json_object *array, size_t index, const char *key)
{
	struct json_object *element = json_object_array_get_idx(array, index);

	return json_object_get_string(key ? json_object_object_get(element, key) : element);
}

/* Removes each @name from the array @words. False if there was none. */
static bool take_word(struct json_object *words, const char *name)
{
	size_t count = json_object_array_length(words);

	for (size_t i = count; i--;)
		if (same_name(text_at(words, i, NULL), name))
			json_object_array_del_idx(words, i, 1);

	return json_object_array_length(words) < count;
}

struct json_object *new_conditions(const char *model, const char *names)
{
	struct json_object *conditions = new_array(), *left = new_words(names ?: "");
	struct gaslink_record *chain = NULL;

	/* A remote driver may have a model that is unknown here. All have the common conditions. */
	if ((!names || *names) && gaslink_list_conditions(model, &chain))
		gaslink_list_conditions("hart", &chain);
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		if (!names || take_word(left, text_of(r, "name")))
			push(conditions, new_record(r));
	gaslink_record_free(chain);

	for (size_t i = 0; i < json_object_array_length(left); i++) {
		struct json_object *unknown = new_object();

		put_text(unknown, "name", text_at(left, i, NULL));
		push(conditions, unknown);
	}
	json_object_put(left);

	return conditions;
}

struct json_object *new_condition_names(struct json_object *conditions)
{
	struct json_object *names = new_array();

	for (size_t i = 0; i < json_object_array_length(conditions); i++)
		push(names, new_text(text_at(conditions, i, "name")));

	return names;
}

static void print_wrapped(const char *text)
{
	while (*text) {
		const char *space = strlen(text) > TEXT_COLUMNS ?
				    memrchr(text, ' ', TEXT_COLUMNS + 1) : NULL;
		size_t len = space ? (size_t)(space - text) : strlen(text);

		printf(INDENT "%.*s\n", (int)len, text);
		text += len + !!space;
	}
}

void print_conditions(const char *heading, struct json_object *conditions)
{
	bool first = true;

	for (size_t i = 0; i < json_object_array_length(conditions); i++) {
		const char *help = text_at(conditions, i, "help");

		if (!help || !*help)
			continue;

		if (first && heading)
			putchar('\n');
		printf("%s%s%s (%s)\n", heading ?: "", heading && *heading ? ": " : "",
		       text_at(conditions, i, "name"), text_at(conditions, i, "effect"));
		print_wrapped(help);
		first = false;
	}
}
