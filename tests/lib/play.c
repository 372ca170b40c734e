// SPDX-License-Identifier: BSD-2-Clause
/*
 * Plays scripts of library calls against the simulator, and prints TAP.
 *
 * usage: play SCRIPT...
 *
 *   = NAME			begins a test
 *   use MODEL [KEY=VALUE]...	sets up a simulated instrument, and opens it
 *   sim COMMAND		controls the simulator
 *   CALL [ARGUMENT]...		see calls.c, jobs.c, trials.c and watch.c;
 *				an argument may be "quoted", with \xNN
 *   : PATTERN			the result of the line above, as a shell pattern. A failure is
 *				"ERRNO: message", and fails the test unless it is expected.
 *
 * A line that begins with a tab continues the one above. wire.c has the lines
 * that check bytes.
 */

#include <err.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "play.h"

static char result[32768], test[LINE_SIZE];
static const char *script;
static int line_number, tests, failures;
static bool unexpected_error;
bool failed;

void say(const char *format, ...)
{
	size_t len = strlen(result);
	va_list args;

	va_start(args, format);
	vsnprintf(result + len, sizeof(result) - len, format, args);
	va_end(args);
}

bool keep_if(const char *pattern)
{
	if (fnmatch(pattern, result, FNM_EXTMATCH))
		*result = '\0';

	return *result;
}

void fail(const char *format, ...)
{
	va_list args;

	printf("# %s:%d: ", script, line_number);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
	failed = true;
}

size_t parse_hex(const char *text, uint8_t *bytes, size_t size)
{
	size_t len = 0;
	int used;

	for (; len < size && sscanf(text, " %2hhx%n", &bytes[len], &used) == 1; len++)
		text += used;

	return len;
}

static void split(char *text, char **words)
{
	char *out = text;

	for (size_t count = 1; *text && count < MAX_WORDS; count++) {
		bool quoted = false;

		for (*words++ = out; *text && (quoted || *text != ' '); text++) {
			if (*text == '"') {
				quoted = !quoted;
			} else if (!strncmp(text, "\\x", 2)) {
				parse_hex(text + 2, (uint8_t *)out++, 1);
				text += 3;
			} else {
				*out++ = *text;
			}
		}
		text += strspn(text, " ");
		*out++ = '\0';
	}
	*words = NULL;
}

static void end_call(void)
{
	if (unexpected_error)
		fail("the call before this failed: %s", result);
	unexpected_error = false;
	*result = '\0';
}

static void end_test(void)
{
	if (!*test)
		return;

	end_call();
	forget_job();
	forget_neighbour();
	gaslink_close(dev);
	dev = NULL;
	rig_end();
	printf("%sok %d %s: %s\n", failed ? "not " : "", ++tests, basename(script), test);
	failures += failed;
	failed = false;
	*test = '\0';
}

static int use(char *text)
{
	const char *model = strsep(&text, " ");

	rig_provide(model, text ?: "");
	gaslink_close(dev);
	return gaslink_open(rig_target(), model, GASLINK_ANY_ADDRESS, "wait=600", &dev);
}

static void run_call(char *line)
{
	char *words[MAX_WORDS];
	int ret = 0;

	end_call();
	rig_new_call();
	if (!strncmp(line, "sim ", 4)) {
		say("%s", rig_control(line + 4));
	} else if (!strncmp(line, "use ", 4)) {
		ret = use(line + 4);
	} else {
		split(line, words);
		ret = call(words);
	}

	if (ret < 0)
		say("%s%s: %s", *result ? " " : "", strerrorname_np(-ret), gaslink_error());
	unexpected_error = ret < 0;
}

static void run_line(char *line)
{
	if (!*line || *line == '#')
		return;

	if (*line == '=') {
		end_test();
		snprintf(test, sizeof(test), "%s", line + 2);
		rig_begin();
	} else if (!*test) {
		errx(2, "%s:%d: no test has begun", script, line_number);
	} else if (failed) {
		unexpected_error = false;
	} else if (*line == ':') {
		if (fnmatch(line + 1 + !!line[1], result, FNM_EXTMATCH))
			fail("got: %s", result);
		/* An error has to be named: a pattern that is only loose must not pass it. */
		unexpected_error &= !failed && fnmatch("*[ )]E[A-Z][A-Z]*:*", line, 0);
	} else if (!rig_expect(line)) {
		run_call(line);
	}
}

static void play(FILE *file)
{
	char line[4 * LINE_SIZE] = "", next[LINE_SIZE];

	for (int number = 1; fgets(next, sizeof(next), file); number++) {
		next[strcspn(next, "\n")] = '\0';
		if (*next == '\t') {
			*next = ' ';
		} else {
			run_line(line);
			line_number = number;
			*line = '\0';
		}
		strncat(line, next, sizeof(line) - strlen(line) - 1);
	}
	run_line(line);
	end_test();
}

int main(int argc, char **argv)
{
	setlinebuf(stdout);
	for (int i = 1; i < argc; i++) {
		FILE *file = fopen(argv[i], "re");

		if (!file)
			err(2, "%s", argv[i]);
		script = argv[i];
		play(file);
		fclose(file);
	}
	printf("1..%d\n", tests);

	return failures || !tests;
}
