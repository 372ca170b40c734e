// SPDX-License-Identifier: BSD-2-Clause
/*
 * libmodbus builds and sends the replies. Requests are gathered here, since modbus_receive()
 * waits for the rest of one, and checked here, since modbus_reply() sleeps after a bad one.
 */

#include <errno.h>
#include <modbus.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/stop.h"
#include "options.h"
#include "registers.h"
#include "server.h"

#define DEFAULT_CLIENTS		64
#define MAX_CLIENTS		512
#define DEFAULT_IDLE_SECONDS	60
#define MIN_IDLE_SECONDS	0.1
#define MAX_IDLE_SECONDS	86400
/* In a full server, a new client replaces one that has been idle for this long. */
#define REPLACE_AFTER_MS	10000
/* Of replies that a client has not read, the kernel keeps about this many bytes. */
#define SEND_BUFFER		65536
#define ACCEPT_PAUSE_MS		100
#define WARNING_GAP_MS		60000

/* Offsets in a request. The length counts the bytes from the unit on. */
#define AT_PROTOCOL		2
#define AT_LENGTH		4
#define AT_UNIT			6
#define AT_FUNCTION		7
#define AT_ADDRESS		8
#define AT_COUNT		10
#define READ_REQUEST_LEN	12
#define EXCEPTION_FLAG		0x80

/* @active_at is when its last whole request came, or else when it connected. */
struct client {
	int fd;
	int64_t active_at;
	bool has_read;
	size_t len;
	uint8_t bytes[MODBUS_TCP_MAX_ADU_LENGTH];
};

struct server {
	const struct listeners *listeners;
	size_t max_clients;
	int64_t idle_ms;
	modbus_t *modbus;
	int64_t now;
	int64_t accept_from;
	int64_t next_warning;
	size_t count;
	struct client clients[MAX_CLIENTS];
};

int server_limits_from_options(struct server_limits *limits)
{
	*limits = (struct server_limits){ DEFAULT_CLIENTS, DEFAULT_IDLE_SECONDS };

	return option_integer(OPT_MAX_CLIENTS, 1, MAX_CLIENTS, &limits->clients) ?:
	       option_real(OPT_IDLE_TIMEOUT, MIN_IDLE_SECONDS, MAX_IDLE_SECONDS,
			   &limits->idle_seconds);
}

static unsigned int word_at(const uint8_t *request, size_t offset)
{
	return request[offset] << 8 | request[offset + 1];
}

/* Returns the exception, or else 0 with the registers in @mapping. */
static int look_up(const uint8_t *request, size_t len, modbus_mapping_t *mapping)
{
	unsigned int address, count;

	if (!registers_have(request[AT_UNIT]))
		return MODBUS_EXCEPTION_GATEWAY_PATH;
	if (request[AT_FUNCTION] != MODBUS_FC_READ_HOLDING_REGISTERS &&
	    request[AT_FUNCTION] != MODBUS_FC_READ_INPUT_REGISTERS)
		return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
	if (len != READ_REQUEST_LEN)
		return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;

	address = word_at(request, AT_ADDRESS);
	count = word_at(request, AT_COUNT);
	if (!count || count > MODBUS_MAX_READ_REGISTERS)
		return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
	if (!registers_read(request[AT_UNIT], address, count, mapping->tab_registers))
		return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;

	mapping->start_registers = (int)address;
	mapping->start_input_registers = (int)address;
	mapping->nb_registers = (int)count;
	mapping->nb_input_registers = (int)count;

	return 0;
}

/* False if the reply could not be sent whole, as when the client does not read its replies. */
static bool answer(struct server *server, struct client *client, size_t len)
{
	uint16_t values[MODBUS_MAX_READ_REGISTERS];
	modbus_mapping_t mapping = { .tab_registers = values, .tab_input_registers = values };
	int exception = look_up(client->bytes, len, &mapping);

	client->active_at = server->now;
	client->has_read |= !exception;
	modbus_set_socket(server->modbus, client->fd);
	if (!exception)
		return modbus_reply(server->modbus, client->bytes, (int)len, &mapping) > 0;

	/* libmodbus adds the flag arithmetically, which would clear a flag that is already set. */
	client->bytes[AT_FUNCTION] &= ~EXCEPTION_FLAG;

	return modbus_reply_exception(server->modbus, client->bytes, exception) > 0;
}

/* One read, so that each client has its turn. False if the client is to be disconnected. */
static bool receive(struct server *server, struct client *client)
{
	ssize_t got = recv(client->fd, client->bytes + client->len,
			   sizeof(client->bytes) - client->len, 0);

	if (got <= 0)
		return got && (errno == EAGAIN || errno == EINTR);

	for (client->len += got; client->len >= AT_UNIT;) {
		size_t len = AT_UNIT + word_at(client->bytes, AT_LENGTH);

		/* After a bad header nothing tells where the next request begins. */
		if (word_at(client->bytes, AT_PROTOCOL) || len <= AT_FUNCTION ||
		    len > sizeof(client->bytes))
			return false;
		if (client->len < len)
			break;
		if (!answer(server, client, len))
			return false;

		client->len -= len;
		memmove(client->bytes, client->bytes + len, client->len);
	}

	return true;
}

static void disconnect(struct server *server, struct client *client)
{
	close(client->fd);
	*client = server->clients[--server->count];
}

/* Limits the rate of warnings, so that clients cannot flood the journal. */
static bool may_warn(struct server *server)
{
	if (server->now < server->next_warning)
		return false;

	server->next_warning = server->now + WARNING_GAP_MS;

	return true;
}

/* Stalled clients, and those that a power cut left behind, must not keep a PLC out. */
static bool make_room(struct server *server)
{
	struct client *oldest = server->clients;

	if (server->count < server->max_clients)
		return true;

	for (struct client *c = server->clients; c < server->clients + server->count; c++)
		if (c->has_read == oldest->has_read ? c->active_at < oldest->active_at :
						      oldest->has_read)
			oldest = c;
	if (may_warn(server))
		say("closing connections at the limit of %zu clients; raise --max-clients",
		    server->max_clients);
	if (oldest->has_read && server->now - oldest->active_at < REPLACE_AFTER_MS)
		return false;

	disconnect(server, oldest);

	return true;
}

static void accept_client(struct server *server, int listener)
{
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	int on = 1, size = SEND_BUFFER;

	if (fd < 0 && (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS)) {
		if (may_warn(server))
			say("cannot accept a client: %m");
		server->accept_from = server->now + ACCEPT_PAUSE_MS;
	}
	if (fd < 0)
		return;
	if (!make_room(server)) {
		close(fd);
		return;
	}

	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
	server->clients[server->count++] = (struct client){ .fd = fd, .active_at = server->now };
}

/* Waits once, and serves those that are ready. Returns whether @hangup is readable. */
static bool poll_clients(struct server *server, int hangup)
{
	struct pollfd fds[MAX_CLIENTS + MAX_LISTENERS + 2], *fd = fds, *listening;
	bool accepting = server->now >= server->accept_from;
	int64_t wake = accepting ? server->now + server->idle_ms : server->accept_from;

	for (size_t i = 0; i < server->count; i++) {
		*fd++ = (struct pollfd){ server->clients[i].fd, POLLIN };
		wake = MIN(wake, server->clients[i].active_at + server->idle_ms);
	}
	listening = fd;
	for (size_t i = 0; accepting && i < server->listeners->count; i++)
		*fd++ = (struct pollfd){ server->listeners->fds[i], POLLIN };
	fd[0] = (struct pollfd){ hangup, POLLIN };
	fd[1] = (struct pollfd){ stop_file(), POLLIN };

	poll(fds, fd + 2 - fds, (int)MAX(wake - server->now, 0));
	server->now = clock_ms(CLOCK_MONOTONIC);

	/* Backwards, since the last client takes the place of one that goes. */
	for (size_t i = server->count; i--;) {
		struct client *client = &server->clients[i];

		if ((fds[i].revents && !receive(server, client)) ||
		    server->now >= client->active_at + server->idle_ms)
			disconnect(server, client);
	}
	for (; listening < fd; listening++)
		if (listening->revents)
			accept_client(server, listening->fd);

	return fd->revents;
}

void server_run(const struct listeners *listeners, const struct server_limits *limits, int hangup,
		void (*reload)(void))
{
	struct server *server = must(calloc(1, sizeof(*server)));

	server->listeners = listeners;
	server->max_clients = limits->clients;
	server->idle_ms = (int64_t)(limits->idle_seconds * 1000);
	/* It is never connected, so its address is not used. */
	server->modbus = must(modbus_new_tcp(NULL, MODBUS_TCP_DEFAULT_PORT));
	server->now = clock_ms(CLOCK_MONOTONIC);

	while (!stop_requested())
		if (poll_clients(server, hangup) && reload_requested())
			reload();

	while (server->count)
		disconnect(server, server->clients);
	modbus_free(server->modbus);
	free(server);
}
