// SPDX-License-Identifier: BSD-2-Clause
/* Opening a line, and its options. */

#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/names.h"
#include "base/parse.h"
#include "base/text.h"
#include "bus.h"
#include "line.h"

#define MAX_OPTIONS	256
#define MAX_WAIT_S	86400

static const char *const protocol_names[] = {
	[GL_PROTO_NONE] = "none",
	[GL_PROTO_HART] = "hart",
	[GL_PROTO_7911] = "7911",
	[GL_PROTO_MODBUS] = "modbus",
};

u64 gl_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return (u64)now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

void gl_sleep_until(u64 time)
{
	struct timespec until = { .tv_sec = time / NSEC_PER_SEC, .tv_nsec = time % NSEC_PER_SEC };

	clock_nanosleep(CLOCK_BOOTTIME, TIMER_ABSTIME, &until, NULL);
}

/* On Linux this acts on the calling thread alone. */
void gl_block_signals(sigset_t *previous)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, previous);
}

void gl_restore_signals(const sigset_t *previous)
{
	sigprocmask(SIG_SETMASK, previous, NULL);
}

const char *gl_protocol_name(enum gaslink_core_protocol protocol)
{
	return protocol_names[protocol < ARRAY_SIZE(protocol_names) ? protocol : GL_PROTO_NONE];
}

int gl_parse_protocol(const char *text, enum gaslink_core_protocol *protocol)
{
	for (*protocol = GL_PROTO_HART; *protocol < ARRAY_SIZE(protocol_names); ++*protocol)
		if (gl_same_name(text, protocol_names[*protocol]))
			return 0;

	return gl_fail(EINVAL, "protocol \"%.64s\" is not hart, 7911 or modbus", text);
}

int gl_parse_format(const char *text, struct gaslink_wire *wire)
{
	if (strlen(text) != 3 || text[0] != '8' || !strchr("NEOneo", text[1]) ||
	    !strchr("12", text[2]))
		return gl_fail(EINVAL, "format \"%.64s\" is not like 8N1, 8E1, 8O1 or 8N2", text);

	wire->data_bits = 8;
	wire->parity = (char)toupper(text[1]);
	wire->stop_bits = text[2] - '0';

	return 0;
}

const char *gl_format_name(const struct gaslink_wire *wire, char name[GL_FORMAT_SIZE])
{
	gl_format(name, GL_FORMAT_SIZE, "%u%c%u", wire->data_bits, wire->parity, wire->stop_bits);
	return name;
}

static int parse_option(const char *name, const char *value, struct gl_options *options)
{
	static const char *const valued[] = { "speed", "format", "protocol", "wait" };
	const struct { const char *name; bool *on; } switches[] = {
		{ "rts", &options->rts },
		{ "rs485", &options->rs485 },
		{ "secondary", &options->secondary },
		{ "readonly", &options->readonly },
	};
	struct gl_nearest nearest = { .typed = name };
	double number;

	for (size_t i = 0; i < ARRAY_SIZE(switches); i++) {
		if (gl_same_name(name, switches[i].name))
			return gl_parse_bool(value ?: "on", switches[i].on);
		gl_nearest_try(&nearest, switches[i].name);
	}

	value = value ?: "";
	if (gl_same_name(name, "format"))
		return gl_parse_format(value, &options->wire);
	if (gl_same_name(name, "protocol"))
		return gl_parse_protocol(value, &options->protocol);
	if (gl_same_name(name, "speed")) {
		if (gl_parse_number(value, &number) || !gl_tty_has_speed(number))
			return gl_fail(EINVAL,
				       "speed \"%.64s\" is not a usual one from 300 to 230400",
				       value);
		options->wire.speed = (u32)number;
		return 0;
	}
	if (gl_same_name(name, "wait")) {
		if (gl_parse_number(value, &number) || number < 0 || number > MAX_WAIT_S)
			return gl_fail(EINVAL, "wait \"%.64s\" is not 0 to %d seconds", value,
				       MAX_WAIT_S);
		options->wait = number;
		return 0;
	}

	for (size_t i = 0; i < ARRAY_SIZE(valued); i++)
		gl_nearest_try(&nearest, valued[i]);
	return gl_fail_unknown(EINVAL, &nearest, "line option");
}

static int parse_options(const char *text, struct gl_options *options)
{
	char copy[MAX_OPTIONS];
	char *rest = NULL;

	if (!text)
		return 0;
	if (strlen(text) >= sizeof(copy))
		return gl_fail(EINVAL, "the line options are longer than %d bytes",
			       MAX_OPTIONS - 1);

	gl_format(copy, sizeof(copy), "%s", text);
	for (char *word = strtok_r(copy, ", \t", &rest); word;
	     word = strtok_r(NULL, ", \t", &rest)) {
		char *value = strchr(word, '=');
		int ret;

		if (value)
			*value++ = '\0';
		ret = parse_option(word, value, options);
		if (ret)
			return ret;
	}

	return 0;
}

static int open_path(struct gaslink_line *line)
{
	int mode = line->options.readonly ? O_RDONLY : O_RDWR;
	int discipline, ret;
	struct stat st;

	if (stat(line->path, &st))
		return gl_fail_errno(line->path, "cannot open");
	if (!S_ISCHR(st.st_mode))
		return gl_fail(ENOTTY, "%s is neither a tty nor a gaslink port", line->path);

	/* Before open(2), which would raise RTS under the driver's feet. */
	ret = gl_bus_check_tty(line->path);
	if (ret)
		return ret;

	line->fd = open(line->path, mode | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (line->fd < 0)
		return gl_fail_errno(line->path, "cannot open");
	if (ioctl(line->fd, TIOCGETD, &discipline))
		return gl_port_open(line);
	if (discipline != N_TTY)
		return gl_fail(EBUSY, "%s is taken by line discipline %d", line->path, discipline);

	return gl_tty_open(line);
}

int gaslink_line_open(const char *target, const char *options, struct gaslink_line **line)
{
	struct gaslink_line *new = calloc(1, sizeof(*new));
	int ret;

	*line = NULL;
	if (!new)
		return gl_fail(ENOMEM, "out of memory");

	new->users = 1;
	new->fd = -1;
	ret = parse_options(options, &new->options);
	if (!ret)
		ret = gl_bus_find_line(target, new->path, sizeof(new->path));
	if (!ret)
		ret = open_path(new);

	if (ret)
		gaslink_line_close(new);
	else
		*line = new;

	return ret;
}

/* Closing the file drops the lock. */
void gl_line_give_up(struct gaslink_line *line)
{
	gl_uart_restore(line->fd, &line->uart);
	if (line->fd >= 0)
		close(line->fd);
	line->fd = -1;
}

void gaslink_line_close(struct gaslink_line *line)
{
	if (!line || --line->users)
		return;

	gl_line_give_up(line);
	/* The link's last request may have been a password. */
	explicit_bzero(line, sizeof(*line));
	free(line);
}

int gaslink_line_configure(struct gaslink_line *line, const char *options)
{
	struct gl_options new = line->options;
	int ret;

	if (line->transport != &gl_tty)
		return gl_fail(EOPNOTSUPP, "%s: a port's line is set when it is attached",
			       line->path);

	ret = parse_options(options, &new);
	if (ret)
		return ret;
	if (new.readonly != line->options.readonly)
		return gl_fail(EINVAL, "readonly cannot change while a line is open");

	return gl_tty_configure(line, &new);
}

int gaslink_line_fd(const struct gaslink_line *line)
{
	return line->fd;
}

/* The settings for an instrument, whose @usual ones hold where no option says otherwise. */
struct gaslink_wire gl_line_wire(const struct gaslink_line *line, const struct gaslink_wire *usual)
{
	const struct gaslink_wire *given = &line->options.wire;
	struct gaslink_wire wire = given->parity ? *given : *usual;

	wire.speed = given->speed ?: usual->speed;
	return line->transport == &gl_port ? line->wire : wire;
}

int gl_line_use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		const struct gaslink_wire *usual)
{
	struct gaslink_wire wire = gl_line_wire(line, usual);

	if (line->fd < 0)
		return gl_fail(ENODEV, "%s was handed over to the firmware loader", line->path);

	return line->transport->use(line, protocol, &wire);
}
