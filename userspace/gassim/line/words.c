// SPDX-License-Identifier: BSD-2-Clause
/* Control commands as words: white space separates them, unless in double quotes or escaped. */

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "line.h"

static_assert(MAX_WORDS == 96, "sim_split() gives this limit in its error");

static bool ends_command(char c)
{
	return !c || c == ';' || c == '\n' || c == '\r';
}

/* @from is at a backslash, and is left at the last character of the escape. */
static int unescape(char **from)
{
	char *at = *from + 1, digits[3] = {};
	uint8_t value;

	if (*at != 'x') {
		*from = at;
		return *at ? (uint8_t)*at : -1;
	}

	if (!at[1] || !at[2])
		return -1;
	memcpy(digits, at + 1, 2);
	*from = at + 2;

	return sim_parse_hex(digits, &value, 1) == 1 && value ? value : -1;
}

/*
 * Splits the first command of *@text in place, and leaves *@text at the next
 * command or NULL. Returns the number of words, or -1 with an @error.
 */
int sim_split(char **text, char **words, const char **error)
{
	bool quoted = false, in_word = false;
	char *from, *to = *text;
	int count = 0;

	for (from = *text; *from && (quoted || !ends_command(*from)); from++) {
		int c = (uint8_t)*from;

		if (!quoted && isspace(c)) {
			if (in_word)
				*to++ = '\0';
			in_word = false;
			continue;
		}

		if (!in_word && c == '#') {
			from += strcspn(from, "\r\n");
			break;
		}
		if (!in_word && count == MAX_WORDS) {
			*error = "a command can have at most 96 words";
			return -1;
		}
		if (!in_word)
			words[count++] = to;
		in_word = true;

		if (c == '"') {
			quoted = !quoted;
			continue;
		}
		if (c == '\\')
			c = unescape(&from);
		if (c < 0) {
			*error = "a backslash must be followed by a character, or by x01 to xFF";
			return -1;
		}
		*to++ = (char)c;
	}

	if (quoted) {
		*error = "a quotation mark is not closed";
		return -1;
	}

	*text = *from ? from + 1 : NULL;
	*to = '\0';

	return count;
}

/* The reverse. Returns false if the words do not fit. */
bool sim_join(char **words, size_t count, char *text, size_t size)
{
	size_t i, len = 0;
	const char *c;

	for (i = 0; i < count; i++) {
		for (c = words[i]; *c && len + 3 < size; c++) {
			if (isspace((uint8_t)*c) || strchr("\\\";#", *c))
				text[len++] = '\\';
			text[len++] = *c;
		}
		if (*c || len + 2 > size)
			return false;
		text[len++] = ' ';
	}
	text[len] = '\0';

	return true;
}
