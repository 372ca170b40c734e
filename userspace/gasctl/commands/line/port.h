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
	/* For each address: whether the driver has its instrument, and at what rate in Hz. */
	bool added[UINT8_MAX + 1];
	double frequency[UINT8_MAX + 1];
	/* Why port_attach() failed. That prints nothing, since it may be tried every second. */
	char error[512];
};

/* Creates the port, with no instruments. */
int port_attach(struct port *port);
void port_detach(struct port *port);

/*
 * Takes a new description of the line. Instruments that are not in it are deleted, and the
 * port is detached if the line's own settings differ. Returns whether the driver is affected.
 */
bool port_change(struct port *port, const struct line *line);

/* Adds the instruments that an attached port lacks. Reports each that fails, and goes on. */
int port_add_instruments(struct port *port);

/* Sets the rates. An instrument takes its rate only once it has answered, so call this often. */
void port_set_rates(struct port *port);

/* False after a hang-up. */
bool port_is_alive(const struct port *port);

#endif
