// SPDX-License-Identifier: BSD-2-Clause

#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#include "base/stop.h"
#include "files/file.h"
#include "prompt.h"

static char pending[SECRET_SIZE];
static size_t pending_len;

/* A byte at a time, so that the answers to later questions stay in a pipe. */
enum input prompt_line(int ms, char **line)
{
	while (wait_for(STDIN_FILENO, ms)) {
		char c;

		if (read(STDIN_FILENO, &c, 1) != 1)
			return INPUT_END;
		if (c == '\n') {
			pending[pending_len] = '\0';
			pending_len = 0;
			*line = pending;
			return INPUT_LINE;
		}
		if (c != '\r' && pending_len + 1 < sizeof(pending))
			pending[pending_len++] = c;
	}

	return stop_requested() ? INPUT_END : INPUT_NOT_YET;
}

static char *await_line(void)
{
	char *line = NULL;

	while (prompt_line(FOR_EVER, &line) == INPUT_NOT_YET)
		continue;

	return line;
}

void prompt_discard(void)
{
	tcflush(STDIN_FILENO, TCIFLUSH);
}

int prompt_confirm(void)
{
	char *line;

	if (option(OPT_YES))
		return 0;

	prompt_discard();
	fputs("Go on? [y/N] ", stderr);
	line = await_line();
	if (!line || !isatty(STDIN_FILENO))
		fputc('\n', stderr);
	if (!line && !stop_requested())
		return fail(STATUS_CANCELLED,
			    "no answer to the question, so nothing was changed; a script can give --yes");
	if (!line || (!same_name(trim(line), "y") && !same_name(trim(line), "yes")))
		return fail(STATUS_CANCELLED, "cancelled; nothing was changed");

	return 0;
}

int prompt_if_dangerous(const struct gaslink_param *param, unsigned int *flags)
{
	if (!(gaslink_param_flags(param) & GASLINK_DANGEROUS))
		return 0;

	*flags |= GASLINK_CONFIRMED;
	if (option(OPT_YES) || *flags & GASLINK_DRY_RUN)
		return 0;

	say("%s is dangerous (%s): it can stop gas detection or communication, or lose data",
	    gaslink_param_name(param), gaslink_param_help(param));

	return prompt_confirm();
}

/* No message quotes the secret. */
static int secret_from_file(const char *path, char secret[SECRET_SIZE])
{
	char *text, *line;
	size_t size;
	int ret;

	ret = read_text_file(path, &text);
	if (ret)
		return ret;

	size = strlen(text);
	line = trim(text);
	if (!*line || strchr(line, '\n'))
		ret = bad_input("%s must hold the secret on one line, and nothing else", path);
	else if (!is_sanitized(line))
		ret = bad_input("%s has a control character, or is not UTF-8 or UTF-16", path);
	else if (strlen(line) >= SECRET_SIZE)
		ret = bad_input("%s: the secret is longer than %d bytes", path, SECRET_SIZE - 1);
	else
		copy_text(secret, SECRET_SIZE, line);
	explicit_bzero(text, size);
	free(text);

	return ret;
}

static int secret_from_terminal(const char *what, bool twice, char secret[SECRET_SIZE])
{
	char *line;

	fprintf(stderr, "Enter %s: ", what);
	line = await_line();
	if (line)
		memcpy(secret, line, SECRET_SIZE);
	if (line && twice) {
		fputs("\nEnter it again: ", stderr);
		line = await_line();
	}
	fputc('\n', stderr);

	if (!line)
		return fail(STATUS_CANCELLED, "cancelled; nothing was changed");

	return equal(line, secret) ? 0 : bad_input("the two entries differ; nothing was changed");
}

int prompt_secret(const char *what, enum option_id from, bool twice, char secret[SECRET_SIZE])
{
	struct termios shown, hidden;
	int ret;

	if (option(from))
		return secret_from_file(option(from), secret);
	if (tcgetattr(STDIN_FILENO, &shown))
		return bad_input("there is no terminal to ask for %s; use --%s", what,
				 option_name(from));

	/* Ctrl-C must not leave the terminal without its echo. */
	stop_catch(NULL);
	hidden = shown;
	hidden.c_lflag &= ~ECHO;
	tcsetattr(STDIN_FILENO, TCSAFLUSH, &hidden);
	ret = secret_from_terminal(what, twice, secret);
	tcsetattr(STDIN_FILENO, TCSANOW, &shown);
	stop_uncatch();
	explicit_bzero(pending, sizeof(pending));

	return ret;
}
