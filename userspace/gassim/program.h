/* SPDX-License-Identifier: BSD-2-Clause */
/* The program around the engine: ports, the control socket and the clock. */
#ifndef GASSIM_PROGRAM_H
#define GASSIM_PROGRAM_H

#include <poll.h>

#include "gassim.h"

#define EXIT_USAGE		2
#define COMMAND_MAX		4096
#define MAX_CLIENTS		16
#define CONTROL_FDS		(1 + MAX_CLIENTS)

enum port_kind { PORT_PTY, PORT_TTY, PORT_SOCKET };

/*
 * @fd:		carries the bytes; -1 while a socket has no peer
 * @listener:	the listening socket, for PORT_SOCKET
 * @path:	what the host opens
 * @baud:	the speed that the engine was last told of
 */
struct port {
	enum port_kind kind;
	const char *path;
	char pty[64];
	int fd;
	int listener;
	unsigned int baud;
};

struct client {
	int fd;
	size_t len;
	char command[COMMAND_MAX + 1];
};

struct control {
	int listener;
	struct client clients[MAX_CLIENTS];
	size_t next_to_close;
};

/* Each function here that cannot do its work says why, and exits. */

/* port.c */
void port_open(struct port *port, struct gassim *sim, int64_t now);
int port_fd(const struct port *port);
void port_receive(struct port *port, struct gassim *sim, int64_t now);
void port_send(struct port *port, struct gassim *sim, int64_t now);

/* sockets.c */
int socket_listen(const char *path);
int socket_connect(const char *path);
void remove_at_exit(const char *path);

/* ctl.c */
void control_open(struct control *control, const char *path);
void control_fds(const struct control *control, struct pollfd *fds);
void control_serve(struct control *control, const struct pollfd *fds, struct gassim *sim,
		   int64_t now);
int ctl_main(int argc, char **argv);
bool append_word(char *command, const char *word, size_t len);

#endif
