// SPDX-License-Identifier: BSD-2-Clause
/* gasctl serve with many instruments and clients, beside a bare libmodbus server. */

#include <errno.h>
#include <fcntl.h>
#include <linux/iio/events.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#define HOST		"127.0.0.1"
#define LINES		4
/* The lines are not paced, so more traffic would have room to show. */
#define ON_A_LINE	16
#define UNITS		(LINES * ON_A_LINE)
#define CLIENTS		16
#define REQUESTS	250
#define PLC_CYCLE_S	0.1
#define ALARMS		100
/* By the counted clock they hardly differ. */
#define COUNTED_ALARMS	20
#define ALARM_GAS	30
#define REPLY_TIMEOUT_S	30
/* Long enough for the levels to be read, and for a Bright's block read to be proved. */
#define SETTLE_S	10
/* A multiple of the intervals of a Bright's slow requests */
#define WINDOW_S	20
/* The edges of a window can shift so much of its traffic. */
#define SAME_TRAFFIC	1.01

#define SUMMARY_REGISTERS	8
#define REGISTER_ALARMS		2
#define ALARM1			0x0001
#define ALARMS_KNOWN		0x8000

struct server {
	pid_t pid;
	int port;
};

/* With @times it sends REQUESTS as fast as it can. Without, it keeps a PLC's cycle. */
struct client {
	pthread_t thread;
	modbus_t *modbus;
	unsigned int index;
	double *times;
};

static struct line *lines[LINES];
static struct client clients[CLIENTS];
static pthread_barrier_t gate;
static atomic_bool stopping;

/* As libmodbus's manual has it: one thread, which receives and replies for each ready client. */
static void __attribute__((noreturn)) run_bare_server(modbus_t *modbus, int listener)
{
	modbus_mapping_t *mapping = modbus_mapping_new(0, 0, SUMMARY_REGISTERS, 0);
	struct pollfd fds[1 + CLIENTS] = { { listener, POLLIN } };
	uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
	size_t count = 1;

	prctl(PR_SET_PDEATHSIG, SIGTERM);
	while (poll(fds, count, -1) > 0) {
		for (size_t i = 1; i < count; i++) {
			int len;

			if (!fds[i].revents)
				continue;
			modbus_set_socket(modbus, fds[i].fd);
			len = modbus_receive(modbus, request);
			if (len < 0 || modbus_reply(modbus, request, len, mapping) < 0)
				fds[i].fd = -1;
		}
		if (fds->revents && count < ARRAY_SIZE(fds))
			fds[count++] = (struct pollfd){ accept(listener, NULL, NULL), POLLIN };
	}
	_exit(EXIT_FAILURE);
}

static struct server start_bare_server(void)
{
	modbus_t *modbus = modbus_new_tcp(HOST, 0);
	int listener = modbus_tcp_listen(modbus, CLIENTS);
	struct sockaddr_in name = {};
	socklen_t len = sizeof(name);
	struct server server;

	if (listener < 0 || getsockname(listener, (struct sockaddr *)&name, &len))
		fail(errno, "the bare server");
	server = (struct server){ fork(), ntohs(name.sin_port) };
	if (!server.pid)
		run_bare_server(modbus, listener);
	close(listener);
	modbus_free(modbus);

	return server;
}

static struct server start_gasctl(void)
{
	const char *argv[UNITS + 6] = { "gasctl", "--json", "serve", "--listen=" HOST ":0" };
	char announcement[RIG_PATH] = "";
	struct server server;
	const char *port;
	int ready[2];

	must(pipe2(ready, O_CLOEXEC) ? errno : 0, "pipe");
	server.pid = fork();
	if (!server.pid) {
		for (unsigned int i = 0; i < UNITS; i++)
			argv[4 + i] = strdup(text("%u=%s-%u", i + 1, lines[i / ON_A_LINE]->rig.name,
						  i % ON_A_LINE + 1));
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		dup2(ready[1], STDOUT_FILENO);
		dup2(open("/tmp/serve.err", O_WRONLY | O_CREAT | O_TRUNC, 0600), STDERR_FILENO);
		execvp(argv[0], (char **)argv);
		_exit(EXIT_FAILURE);
	}

	close(ready[1]);
	port = read(ready[0], announcement, sizeof(announcement) - 1) > 0 ?
	       strstr(announcement, "\"port\":") : NULL;
	if (!port)
		fail(ECHILD, attr_text("/tmp", "serve.err"));
	server.port = (int)strtol(strchr(port, ':') + 1, NULL, 10);
	close(ready[0]);

	return server;
}

static void stop_server(struct server server)
{
	kill(server.pid, SIGTERM);
	waitpid(server.pid, NULL, 0);
}

static modbus_t *connect_to(struct server server)
{
	modbus_t *modbus = modbus_new_tcp(HOST, server.port);

	if (!modbus || modbus_set_response_timeout(modbus, REPLY_TIMEOUT_S, 0) ||
	    modbus_connect(modbus))
		fail(errno, "connecting");

	return modbus;
}

static unsigned int read_alarms(modbus_t *modbus, unsigned int index)
{
	uint16_t words[SUMMARY_REGISTERS];

	modbus_set_slave(modbus, (int)(index % UNITS) + 1);
	if (modbus_read_registers(modbus, 0, SUMMARY_REGISTERS, words) != SUMMARY_REGISTERS)
		fail(errno, "reading the registers");

	return words[REGISTER_ALARMS];
}

static void *run_client(void *context)
{
	const struct client *client = context;

	read_alarms(client->modbus, 0);
	pthread_barrier_wait(&gate);
	if (!client->times)
		pause_for(PLC_CYCLE_S * client->index / CLIENTS);

	for (unsigned int i = 0; client->times ? i < REQUESTS : !stopping; i++) {
		double start = now();

		read_alarms(client->modbus, client->index * (UNITS / CLIENTS) + i);
		if (client->times)
			client->times[i] = (now() - start) * 1e6;
		else
			pause_for(PLC_CYCLE_S);
	}

	return NULL;
}

static void start_clients(struct server server, double *times)
{
	stopping = false;
	pthread_barrier_init(&gate, NULL, CLIENTS);
	for (size_t i = 0; i < CLIENTS; i++) {
		clients[i] = (struct client){
			.modbus = connect_to(server), .index = i,
			.times = times ? times + i * REQUESTS : NULL,
		};
		must(pthread_create(&clients[i].thread, NULL, run_client, &clients[i]), "a client");
	}
}

static void end_clients(void)
{
	stopping = true;
	for (struct client *client = clients; client < clients + CLIENTS; client++) {
		pthread_join(client->thread, NULL);
		modbus_close(client->modbus);
		modbus_free(client->modbus);
	}
	pthread_barrier_destroy(&gate);
}

/* By the simulators' logs, which need no request to them */
static double requests_in_a_window(void)
{
	double start = now(), count = 0;

	pause_for(WINDOW_S + 1);
	for (size_t i = 0; i < LINES; i++) {
		struct exchanges all = read_exchanges(lines[i]->log);

		for (size_t n = 0; n < all.count; n++)
			count += all.at[n].request_end >= start &&
				 all.at[n].request_end < start + WINDOW_S;
		free(all.at);
	}

	return count;
}

/* From the event's own time stamp to a reply that has the alarm, in milliseconds */
static double time_an_alarm(modbus_t *modbus, unsigned int index)
{
	struct line *line = lines[index / ON_A_LINE];
	struct iio *iio = &line->iio[index % ON_A_LINE];
	unsigned int address = line_address(line, index % ON_A_LINE);
	struct iio_event_data event;
	double delay;

	must(WAIT_FOR(read_alarms(modbus, index) == ALARMS_KNOWN) ? 0 : ETIMEDOUT, "clean air");
	while (read(iio->events, &event, sizeof(event)) > 0)
		continue;

	must(rig_sim(&line->rig, "set @%u gas=%d", address, ALARM_GAS), "gassim");
	if (!wait_fd(iio->events, POLLIN) || read(iio->events, &event, sizeof(event)) <= 0)
		fail(ETIMEDOUT, "the event");
	while (!(read_alarms(modbus, index) & ALARM1))
		must(now_ns() - event.timestamp > RIG_PATIENCE_MS * 1000000LL ? ETIMEDOUT : 0,
		     "the alarm in the registers");
	delay = (double)(now_ns() - event.timestamp) / 1e6;
	must(rig_sim(&line->rig, "set @%u gas=0", address), "gassim");

	return delay;
}

static void start_lines(const struct kind *kind)
{
	for (size_t i = 0; i < LINES; i++) {
		lines[i] = line_simulate(kind, ON_A_LINE);
		/* The Bright takes a new value once a second. */
		must(rig_sim(&lines[i]->rig, "set line fast=1 time_scale=100"), "gassim");
		line_attach(lines[i]);
		line_name(lines[i], 0, ON_A_LINE);
	}
	for (size_t i = 0; i < LINES; i++) {
		line_await(lines[i], 0, ON_A_LINE, "1");
		for (size_t n = 0; n < ON_A_LINE; n++)
			must(iio_open(&lines[i]->iio[n]), "opening the events");
	}
	pause_for(SETTLE_S);
}

void modbus_server(const struct kind *kind)
{
	static double ours[CLIENTS * REQUESTS], theirs[CLIENTS * REQUESTS], delays[ALARMS];
	unsigned int alarms = counted ? COUNTED_ALARMS : ALARMS;
	double quiet, served, peer;
	struct server server;
	modbus_t *modbus;

	start_lines(kind);
	quiet = requests_in_a_window();
	server = start_bare_server();
	start_clients(server, theirs);
	end_clients();
	stop_server(server);

	server = start_gasctl();
	start_clients(server, ours);
	end_clients();

	start_clients(server, NULL);
	served = requests_in_a_window();
	modbus = connect_to(server);
	for (unsigned int i = 0; i < alarms; i++)
		delays[i] = time_an_alarm(modbus, i * (ON_A_LINE + 1) % UNITS);
	end_clients();
	stop_server(server);

	peer = percentile(theirs, ARRAY_SIZE(theirs), 50);
	report(percentile(ours, ARRAY_SIZE(ours), 50), peer, AT_MOST(2 * peer),
	       "us to a reply, %d units, %d clients, median", UNITS, CLIENTS);
	peer = percentile(theirs, ARRAY_SIZE(theirs), 99);
	report(percentile(ours, ARRAY_SIZE(ours), 99), peer, AT_MOST(2 * peer),
	       "us to a reply, 99th percentile");
	report(served, quiet, AT_MOST(SAME_TRAFFIC * quiet), "requests in %d s (peer: no server)",
	       WINDOW_S);
	report(percentile(delays, alarms, 50), NO_PEER, AT_MOST(10),
	       "ms from event to register, median of %u", alarms);
	report(percentile(delays, alarms, 99), NO_PEER, AT_MOST(10),
	       "ms from event to register, 99th percentile");
}
