// SPDX-License-Identifier: BSD-2-Clause
/* The connection to the host: a new pty, a real tty or a Unix socket. */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "program.h"

#define PTY_DIRECTORY	"/dev/pts/"
#define CHUNK		1024

#define SPEED(baud)	{ baud, B##baud }

static const struct {
	unsigned int baud;
	speed_t code;
} speeds[] = {
	SPEED(50), SPEED(75), SPEED(110), SPEED(134), SPEED(150), SPEED(200), SPEED(300),
	SPEED(600), SPEED(1200), SPEED(1800), SPEED(2400), SPEED(4800), SPEED(9600), SPEED(19200),
	SPEED(38400), SPEED(57600), SPEED(115200), SPEED(230400), SPEED(460800), SPEED(500000),
	SPEED(576000), SPEED(921600), SPEED(1000000), SPEED(1152000), SPEED(1500000),
	SPEED(2000000),
#ifdef B4000000
	SPEED(2500000), SPEED(3000000), SPEED(3500000), SPEED(4000000),
#endif
	{}
};

/* A pty keeps the speed that the host sets, but not the parity. A non-standard speed gives 0. */
static void follow_host(struct port *port, struct gassim *sim, int64_t now)
{
	struct termios settings;
	char command[64];
	size_t i = 0;

	if (tcgetattr(port->fd, &settings))
		return;
	while (speeds[i].baud && speeds[i].code != cfgetospeed(&settings))
		i++;
	if (speeds[i].baud == port->baud)
		return;

	port->baud = speeds[i].baud;
	snprintf(command, sizeof(command), "set line host_baud=%u", port->baud);
	gassim_control(sim, now, command, NULL);
}

/* Gives the tty the first instrument's settings. */
static void configure(struct port *port, struct gassim *sim, int64_t now, int when)
{
	struct termios settings;
	const char *reply;
	unsigned int baud;
	size_t i = 0;
	char *format;

	gassim_control(sim, now, "get line baud format", &reply);
	baud = strtoul(reply, &format, 10);
	if (!baud || baud == port->baud)
		return;

	while (speeds[i].baud && speeds[i].baud != baud)
		i++;
	if (!speeds[i].baud) {
		warnx("%s: a tty cannot be set to %u bit/s", port->path, baud);
		/* Once gassim is running, a mistyped command must not end it. */
		if (!port->baud)
			exit(EXIT_USAGE);
		port->baud = baud;
		return;
	}
	if (tcgetattr(port->fd, &settings))
		err(EXIT_FAILURE, "%s is not a tty", port->path);

	cfmakeraw(&settings);
	cfsetspeed(&settings, speeds[i].code);
	settings.c_iflag &= ~(IXOFF | INPCK);
	settings.c_cflag &= ~(PARODD | CSTOPB | CRTSCTS);
	settings.c_cflag |= CLOCAL | CREAD | (strchr(format, '2') ? CSTOPB : 0);
	if (port->kind == PORT_TTY && !strchr(format, 'N'))
		settings.c_cflag |= PARENB | (strchr(format, 'O') ? PARODD : 0);

	/* The C library may report EINVAL if a tty takes all but the parity, as a pty does. */
	if (tcsetattr(port->fd, when, &settings) && errno != EINVAL)
		err(EXIT_FAILURE, "%s", port->path);
	if (port->kind == PORT_TTY)
		port->baud = baud;
}

static void open_pty(struct port *port)
{
	char old[sizeof(PTY_DIRECTORY)] = "";

	/* The host's side stays open here, so that a host's close causes no hang-up. */
	port->fd = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
	if (port->fd < 0 || grantpt(port->fd) || unlockpt(port->fd) ||
	    ptsname_r(port->fd, port->pty, sizeof(port->pty)) ||
	    open(port->pty, O_RDWR | O_NOCTTY | O_CLOEXEC) < 0)
		err(EXIT_FAILURE, "cannot create a pty");

	if (!port->path) {
		port->path = port->pty;
		return;
	}

	if (readlink(port->path, old, sizeof(old) - 1) > 0 && !strcmp(old, PTY_DIRECTORY))
		unlink(port->path);
	if (symlink(port->pty, port->path))
		err(EXIT_FAILURE, "cannot make the link %s", port->path);
	remove_at_exit(port->path);
}

void port_open(struct port *port, struct gassim *sim, int64_t now)
{
	port->fd = -1;
	port->listener = -1;

	switch (port->kind) {
	case PORT_SOCKET:
		port->listener = socket_listen(port->path);
		return;
	case PORT_PTY:
		open_pty(port);
		break;
	case PORT_TTY:
		port->fd = open(port->path, O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
		if (port->fd < 0)
			err(EXIT_FAILURE, "cannot open %s", port->path);
		break;
	}

	configure(port, sim, now, TCSANOW);
	if (port->kind == PORT_PTY)
		follow_host(port, sim, now);
}

/* A socket's next peer waits until the one before has gone. */
int port_fd(const struct port *port)
{
	return port->fd >= 0 ? port->fd : port->listener;
}

void port_receive(struct port *port, struct gassim *sim, int64_t now)
{
	uint8_t bytes[CHUNK];
	ssize_t count;

	if (port->fd < 0) {
		port->fd = accept4(port->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
		return;
	}

	count = read(port->fd, bytes, sizeof(bytes));
	if (count < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	if (count <= 0 && port->kind != PORT_SOCKET)
		errx(EXIT_FAILURE, "%s has hung up", port->path);
	if (count <= 0) {
		close(port->fd);
		port->fd = -1;
		return;
	}

	if (port->kind == PORT_PTY)
		follow_host(port, sim, now);
	gassim_write(sim, now, bytes, count);
}

/* Bytes that do not fit in the port's buffer are lost, as on a wire. */
void port_send(struct port *port, struct gassim *sim, int64_t now)
{
	struct gassim_byte due[CHUNK];
	uint8_t bytes[CHUNK];
	size_t i, count = gassim_read(sim, now, due, CHUNK);

	for (i = 0; i < count; i++)
		bytes[i] = due[i].value;
	if (count && port->fd >= 0 && write(port->fd, bytes, count) < 0)
		return;

	/* An instrument may have been told to change speed. */
	if (port->kind == PORT_TTY && gassim_next(sim) == GASSIM_NEVER)
		configure(port, sim, now, TCSADRAIN);
}
