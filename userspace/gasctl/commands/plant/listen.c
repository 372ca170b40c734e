// SPDX-License-Identifier: BSD-2-Clause
/* modbus_tcp_listen() is not used: it listens on every address if the host begins with a 0. */

#include <errno.h>
#include <modbus.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "listen.h"
#include "options.h"

#define DEFAULT_HOST	"127.0.0.1"

int listeners_prepare(struct listeners *listeners)
{
	const char *text = option(OPT_LISTEN), *colon = text ? strrchr(text, ':') : NULL;
	size_t len = colon ? (size_t)(colon - text) : 0;
	bool bracketed = len > 2 && *text == '[' && colon[-1] == ']';

	*listeners = (struct listeners){ DEFAULT_HOST, MODBUS_TCP_DEFAULT_PORT };
	if (!text)
		return 0;

	if (!len || len >= HOST_SIZE || (!bracketed && strcspn(text, ":[") < len) ||
	    !parse_integer(colon + 1, 0, UINT16_MAX, &listeners->port))
		return fail(STATUS_BAD_INPUT,
			    "--listen takes HOST:PORT, such as 127.0.0.1:502, [::1]:502 or 0.0.0.0:502 (all networks), not \"%s\"",
			    text);
	snprintf(listeners->host, HOST_SIZE, "%.*s", (int)len - 2 * bracketed, text + bracketed);

	return 0;
}

/* Returns 0 or an errno. */
static int open_one(struct listeners *listeners, const struct addrinfo *address)
{
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	} name = {};
	in_port_t *port = address->ai_family == AF_INET ? &name.v4.sin_port : &name.v6.sin6_port;
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	socklen_t len = address->ai_addrlen;
	int on = 1, error;

	if (fd < 0)
		return errno;

	memcpy(&name, address->ai_addr, len);
	*port = htons(listeners->port);
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	if (bind(fd, &name.any, len) || listen(fd, SOMAXCONN) || getsockname(fd, &name.any, &len)) {
		error = errno;
		close(fd);
		return error;
	}

	listeners->port = ntohs(*port);
	listeners->fds[listeners->count++] = fd;

	return 0;
}

static bool is_repeated(const struct addrinfo *first, const struct addrinfo *address)
{
	for (; first != address; first = first->ai_next)
		if (first->ai_addrlen == address->ai_addrlen &&
		    memcmp(first->ai_addr, address->ai_addr, address->ai_addrlen) == 0)
			return true;

	return false;
}

static const char *advice_for(int error)
{
	switch (error) {
	case EACCES:
		return "; a port below 1024 needs root, so try --listen 127.0.0.1:1502";
	case EADDRINUSE:
		return "; stop the other server, or give --listen another port";
	case EADDRNOTAVAIL:
		return "; --listen takes an address of this machine, not that of the PLC";
	default:
		return "";
	}
}

int listeners_open(struct listeners *listeners)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM };
	struct addrinfo *addresses;
	int error = getaddrinfo(listeners->host, NULL, &hints, &addresses);
	bool lacks_family = true;

	if (error)
		return fail(error == EAI_AGAIN ? STATUS_FAILED : STATUS_BAD_INPUT,
			    "cannot listen on %s: %s", listeners->host, gai_strerror(error));

	/* A name may have an IPv6 address on a machine that has no IPv6. */
	for (const struct addrinfo *a = addresses;
	     a && listeners->count < MAX_LISTENERS && (!error || lacks_family); a = a->ai_next) {
		if (!is_repeated(addresses, a))
			error = open_one(listeners, a);
		lacks_family = error == EAFNOSUPPORT || error == EADDRNOTAVAIL;
	}
	freeaddrinfo(addresses);
	if (listeners->count && (!error || lacks_family))
		return 0;

	listeners_close(listeners);

	return fail(STATUS_FAILED, "cannot listen on port %ld of %s: %s%s", listeners->port,
		    listeners->host, strerror(error), advice_for(error));
}

void listeners_close(struct listeners *listeners)
{
	while (listeners->count)
		close(listeners->fds[--listeners->count]);
}
