/* SPDX-License-Identifier: BSD-2-Clause */
/* Making a tty a port of the driver. The port lasts while the tty stays open. */
#ifndef GASCTL_PORT_H
#define GASCTL_PORT_H

#include <gaslink.h>

#include "files/line.h"

struct port {
	struct line line;
	struct gaslink_line *tty;
	int discipline;
	char name[32];
	/* Why port_attach() failed. It says nothing, since it may be tried every second. */
	char trouble[512];
};

int port_attach(struct port *port);
void port_detach(struct port *port);

/* False after a hang-up. */
bool port_is_alive(const struct port *port);

#endif
