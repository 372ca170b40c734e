// SPDX-License-Identifier: BSD-2-Clause
/*
 * Both ends of the control socket. A client sends commands and shuts its side;
 * the answer is a line "ok" or "error", and then any text.
 */

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "program.h"

void control_open(struct control *control, const char *path)
{
	size_t i;

	control->listener = path ? socket_listen(path) : -1;
	for (i = 0; i < MAX_CLIENTS; i++)
		control->clients[i].fd = -1;
}

void control_fds(const struct control *control, struct pollfd *fds)
{
	size_t i;

	for (i = 0; i < MAX_CLIENTS; i++)
		fds[i] = (struct pollfd) { .fd = control->clients[i].fd, .events = POLLIN };
	fds[i] = (struct pollfd) { .fd = control->listener, .events = POLLIN };
}

/* If all slots are in use, clients are closed in turn, so that idle ones cannot block others. */
static void accept_client(struct control *control)
{
	size_t i = 0;

	while (i < MAX_CLIENTS && control->clients[i].fd >= 0)
		i++;
	if (i == MAX_CLIENTS) {
		i = control->next_to_close++ % MAX_CLIENTS;
		close(control->clients[i].fd);
	}

	control->clients[i].fd = accept4(control->listener, NULL, NULL,
					 SOCK_CLOEXEC | SOCK_NONBLOCK);
	control->clients[i].len = 0;
}

static void serve(struct client *client, struct gassim *sim, int64_t now)
{
	ssize_t count = read(client->fd, client->command + client->len, COMMAND_MAX - client->len);
	const char *reply = "a script cannot contain a NUL byte; save it as UTF-8 text";
	bool failed;

	if (count < 0 && errno == EAGAIN)
		return;
	if (count > 0) {
		client->len += count;
		if (client->len < COMMAND_MAX)
			return;
	}

	if (count >= 0) {
		client->command[client->len] = '\0';
		failed = strlen(client->command) != client->len ||
			 gassim_control(sim, now, client->command, &reply);
		dprintf(client->fd, "%s\n%s%s", failed ? "error" : "ok", reply, *reply ? "\n" : "");
	}
	close(client->fd);
	client->fd = -1;
}

void control_serve(struct control *control, const struct pollfd *fds, struct gassim *sim,
		   int64_t now)
{
	size_t i;

	for (i = 0; i < MAX_CLIENTS; i++)
		if (fds[i].revents)
			serve(&control->clients[i], sim, now);
	if (fds[i].revents)
		accept_client(control);
}

/*
 * Adds @word so that it stays one word. Its own escapes, such as \xNN, are kept, and a lone ";"
 * or "#" means the same as in a script. Returns false if the command would exceed COMMAND_MAX.
 */
bool append_word(char *command, const char *word, size_t len)
{
	size_t at = strlen(command), i;

	for (i = 0; i < len && at + 3 < COMMAND_MAX; i++) {
		if (word[i] == '\\' && i + 1 < len)
			command[at++] = word[i++];
		else if (isspace((uint8_t)word[i]) || strchr("\\\"", word[i]) ||
			 (strchr(";#", word[i]) && len > 1))
			command[at++] = '\\';
		command[at++] = word[i];
	}
	if (at + 1 < COMMAND_MAX)
		command[at++] = ' ';
	command[at] = '\0';

	return i == len;
}

/* Converts UTF-16, as Windows saves it, to UTF-8. Returns COMMAND_MAX or more if too long. */
static size_t read_script(char *command)
{
	char raw[2 * COMMAND_MAX + 2], *from = raw, *to = command;
	size_t len = fread(raw, 1, sizeof(raw), stdin), room = COMMAND_MAX;
	iconv_t utf16;

	if (ferror(stdin))
		err(EXIT_FAILURE, "standard input");
	if (len < 2 || (memcmp(raw, "\xff\xfe", 2) != 0 && memcmp(raw, "\xfe\xff", 2) != 0)) {
		memcpy(command, raw, len < room ? len : room);
		return len;
	}

	utf16 = iconv_open("UTF-8", "UTF-16");
	if ((intptr_t)utf16 == -1 ||
	    (iconv(utf16, &from, &len, &to, &room) == (size_t)-1 && errno != E2BIG))
		errx(EXIT_USAGE, "cannot convert the script from UTF-16; save it as UTF-8");
	iconv_close(utf16);

	return len ? COMMAND_MAX : to - command;
}

/* One argument, or the standard input, is a script; several arguments are one word each. */
static size_t get_command(int argc, char **argv, char *command)
{
	int i;

	if (!argc)
		return read_script(command);
	if (argc == 1)
		return snprintf(command, COMMAND_MAX, "%s", argv[0]);

	for (i = 0; i < argc; i++)
		if (!append_word(command, argv[i], strlen(argv[i])))
			return COMMAND_MAX;

	return strlen(command);
}

int ctl_main(int argc, char **argv)
{
	char command[COMMAND_MAX] = "", verdict[16];
	bool failed;
	FILE *answer;
	size_t len;
	int fd, c;

	if (!argc || argv[0][0] == '-')
		errx(EXIT_USAGE, "usage: gassim ctl SOCKET [COMMAND...]; see gassim --help");

	len = get_command(argc - 1, argv + 1, command);
	if (len >= COMMAND_MAX)
		errx(EXIT_USAGE, "a script must be under %d bytes; send it in parts", COMMAND_MAX);

	fd = socket_connect(argv[0]);
	if (fd < 0)
		err(EXIT_FAILURE, "no simulator listens on %s", argv[0]);
	if (send(fd, command, len, MSG_NOSIGNAL) != (ssize_t)len || shutdown(fd, SHUT_WR))
		err(EXIT_FAILURE, "%s", argv[0]);

	answer = fdopen(fd, "r");
	if (!answer || !fgets(verdict, sizeof(verdict), answer) ||
	    (strcmp(verdict, "ok\n") != 0 && strcmp(verdict, "error\n") != 0))
		errx(EXIT_FAILURE, "%s did not answer; give the socket of gassim --control",
		     argv[0]);

	failed = verdict[0] == 'e';
	if (failed)
		fputs("gassim: ", stderr);
	while ((c = getc(answer)) != EOF)
		putc(c, failed ? stderr : stdout);
	fclose(answer);
	if (fflush(stdout))
		err(EXIT_FAILURE, "standard output");

	return failed ? EXIT_USAGE : EXIT_SUCCESS;
}
