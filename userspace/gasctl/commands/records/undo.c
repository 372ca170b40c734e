// SPDX-License-Identifier: BSD-2-Clause

#include <stdio.h>

#include "options.h"
#include "undo.h"

#define COMMAND_SIZE	1024
#define PLAIN_IN_SHELL	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%"

/* Adds a space, and @word quoted for a shell. */
static void append_word(char command[COMMAND_SIZE], const char *word)
{
	bool plain = *word && !word[strspn(word, PLAIN_IN_SHELL)];

	append(command, COMMAND_SIZE, " %s", plain ? "" : "'");
	for (; *word; word++)
		append(command, COMMAND_SIZE, *word == '\'' ? "'\\%c'" : "%c", *word);
	append(command, COMMAND_SIZE, "%s", plain ? "" : "'");
}

static bool has_word(const char *words, const char *word)
{
	for (; *words; words += strcspn(words, " "), words += strspn(words, " "))
		if (strcspn(words, " ") == strlen(word) && strncmp(words, word, strlen(word)) == 0)
			return true;

	return false;
}

struct json_object *new_undo(const struct gaslink_job *job, const char *names)
{
	struct json_object *list = new_array();

	for (const struct gaslink_record *thing = gaslink_job_undo(job); thing;
	     thing = gaslink_record_next(thing)) {
		char command[COMMAND_SIZE];
		struct json_object *item;

		if (names && !has_word(names, text_of(thing, "name")))
			continue;

		if (text_of(thing, "action"))
			snprintf(command, sizeof(command), "do %s %s", text_of(thing, "action"),
				 text_of(thing, "argument") ?: "");
		else
			snprintf(command, sizeof(command), "set %s=%s", text_of(thing, "setting"),
				 text_of(thing, "value"));

		item = new_object();
		put_text(item, "name", text_of(thing, "name"));
		put_text(item, "text", text_of(thing, "text"));
		put_text(item, "command", trim(command));
		push(list, item);
	}

	return list;
}

/* The command comes from a file that others may write, and will be pasted into a shell. */
static void append_stored(char command[COMMAND_SIZE], const char *stored)
{
	struct json_object *words = new_words(stored);

	for (size_t i = 0; i < json_object_array_length(words); i++)
		append_word(command, json_object_get_string(json_object_array_get_idx(words, i)));
	json_object_put(words);
}

void undo_print(struct json_object *record)
{
	static const uint64_t repeated = TAKES(TARGET) | TAKES(MODEL) | TAKES(ADDRESS) |
					 TAKES_LINE | TAKES(PASSWORD_FILE) | TAKES(ASK_PASSWORD);
	char target[COMMAND_SIZE] = "gasctl";

	for (int id = 0; id < OPT_END; id++) {
		if (!(repeated >> id & 1) || !option(id))
			continue;
		append(target, sizeof(target), " --%s", option_name(id));
		if (id != OPT_RS485 && id != OPT_ASK_PASSWORD)
			append_word(target, option(id));
	}

	for (size_t i = 0; i < count_of(record, "undo"); i++) {
		struct json_object *item = item_of(record, "undo", i);
		char command[COMMAND_SIZE];

		copy_text(command, sizeof(command), target);
		append_stored(command, get_text(item, "command") ?: "status");
		say("%s; to end that: %s",
		    get_text(item, "text") ?: "a temporary change may still be active", command);
	}
}
