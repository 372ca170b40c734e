/* SPDX-License-Identifier: BSD-2-Clause */
/* The sockets that --listen names. */
#ifndef GASCTL_LISTEN_H
#define GASCTL_LISTEN_H

#include <stddef.h>

#define MAX_LISTENERS	4
#define HOST_SIZE	256

/* A name such as localhost has a socket for each of its addresses. None of them blocks. */
struct listeners {
	char host[HOST_SIZE];
	long port;
	int fds[MAX_LISTENERS];
	size_t count;
};

/* Takes the host and the port from the options. */
int listeners_prepare(struct listeners *listeners);

/* Port 0 is replaced by the free port that the kernel chose. */
int listeners_open(struct listeners *listeners);
void listeners_close(struct listeners *listeners);

#endif
