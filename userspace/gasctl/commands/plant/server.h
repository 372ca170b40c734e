/* SPDX-License-Identifier: BSD-2-Clause */
/* The Modbus TCP server: it answers from the registers, and never waits for a client. */
#ifndef GASCTL_SERVER_H
#define GASCTL_SERVER_H

#include "listen.h"

struct server_limits {
	long clients;
	double idle_seconds;
};

int server_limits_from_options(struct server_limits *limits);

/* Runs until a stop is requested. Calls @reload when @hangup, unless it is -1, is readable. */
void server_run(const struct listeners *listeners, const struct server_limits *limits, int hangup,
		void (*reload)(void));

#endif
