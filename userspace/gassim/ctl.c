// SPDX-License-Identifier: BSD-2-Clause
/*
 * Both ends of the control socket. A client sends commands and shuts its side;
 * the answer is a line "ok" or "error", and then any text.
 */

#include <ctype.h>
#include <err.h>
#include <errno.h>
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

/* If every seat is taken, the sitters are put out in turn, so that idle ones lock nobody out. */
static void admit(struct control *control)
{
	size_t i = 0;

	while (i < MAX_CLIENTS && control->clients[i].fd >= 0)
		i++;
	if (i == MAX_CLIENTS) {
		i = control->next_victim++ % MAX_CLIENTS;
		close(control->clients[i].fd);
	}

	control->clients[i].fd = accept4(control->listener, NULL, NULL,
					 SOCK_CLOEXEC | SOCK_NONBLOCK);
	control->clients[i].len = 0;
}

static void serve(struct client *client, struct gassim *sim, int64_t now)
{
	ssize_t count = read(client->fd, client->command + client->len, COMMAND_MAX - client->len);
	const char *reply = "a command cannot hold a NUL byte; save UTF-16 text as UTF-8";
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
		admit(control);
}

/* Adds @word so that it stays one word. Returns false if COMMAND_MAX is too little. */
bool append_word(char *command, const char *word, size_t len)
{
	size_t at = strlen(command), i;

	for (i = 0; i < len && at + 3 < COMMAND_MAX; i++) {
		if (isspace((uint8_t)word[i]) || word[i] == '"' || (word[i] == ';' && len > 1))
			command[at++] = '\\';
		command[at++] = word[i];
	}
	if (at + 1 < COMMAND_MAX)
		command[at++] = ' ';
	command[at] = '\0';

	return i == len;
}

/* One argument, or the standard input, is whole commands; several are a word each. */
static size_t gather(int argc, char **argv, char *command)
{
	int i;

	if (!argc)
		return fread(command, 1, COMMAND_MAX, stdin);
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

	len = gather(argc - 1, argv + 1, command);
	if (len >= COMMAND_MAX)
		errx(EXIT_USAGE, "a command must be under %d bytes", COMMAND_MAX);

	fd = socket_connect(argv[0]);
	if (fd < 0)
		err(EXIT_FAILURE, "no simulator listens on %s", argv[0]);
	if (send(fd, command, len, MSG_NOSIGNAL) != (ssize_t)len || shutdown(fd, SHUT_WR))
		err(EXIT_FAILURE, "%s", argv[0]);

	answer = fdopen(fd, "r");
	if (!answer || !fgets(verdict, sizeof(verdict), answer) ||
	    (strcmp(verdict, "ok\n") != 0 && strcmp(verdict, "error\n") != 0))
		errx(EXIT_FAILURE, "%s did not answer as a control socket does", argv[0]);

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
