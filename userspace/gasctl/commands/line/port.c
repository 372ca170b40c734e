// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "output/report.h"
#include "port.h"
#include "sources/bus.h"

#define DISCIPLINE_PARAMETER	"/sys/module/n_gaslink/parameters/ldisc"
/* Asking for this number makes the kernel load the module. */
#define DEFAULT_DISCIPLINE	29
#define DEFAULT_FREQUENCY	1

static PRINTF_LIKE(3, 4) int set_error(struct port *port, int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(port->error, sizeof(port->error), format, args);
	va_end(args);

	return status;
}

static int find_discipline(void)
{
	FILE *file = fopen(DISCIPLINE_PARAMETER, "re");
	char text[16] = "";
	long number;

	if (file) {
		if (!fgets(text, sizeof(text), file))
			*text = '\0';
		fclose(file);
	}

	return parse_integer(trim(text), 1, INT_MAX, &number) ? number : DEFAULT_DISCIPLINE;
}

static int set_discipline(struct port *port)
{
	port->discipline = find_discipline();
	if (!ioctl(gaslink_line_fd(port->tty), TIOCSETD, &port->discipline))
		return 0;

	if (errno == EINVAL)
		return set_error(port, STATUS_FAILED,
				 "%s: the kernel has no line discipline %d; install the module n_gaslink",
				 port->line.tty, port->discipline);

	return set_error(port, STATUS_FAILED, "%s: cannot set the line discipline: %m%s",
			 port->line.tty, errno == EPERM ? " (run as root)" : "");
}

static int find_name(struct port *port)
{
	struct gaslink_record *chain;

	*port->name = '\0';
	if (gaslink_list(&chain))
		return set_error(port, STATUS_FAILED, "%s", gaslink_error());

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		if (bus_is_named(r, port->line.tty))
			copy_text(port->name, sizeof(port->name), text_of(r, "port"));
	gaslink_record_free(chain);

	return *port->name ? 0 :
	       set_error(port, STATUS_FAILED, "%s: line discipline %d is not n_gaslink",
			 port->line.tty, port->discipline);
}

/* Does nothing if @text is NULL. */
static int write_attribute(struct port *port, const char *attribute, const char *text)
{
	char path[PATH_MAX];
	int fd, ret = 0;

	if (!text)
		return 0;

	snprintf(path, sizeof(path), BUS_DEVICES "/%s/%s", port->name, attribute);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		ret = set_error(port, STATUS_FAILED,
				"%s: cannot write \"%s\" to %s: %m; see the kernel's log",
				port->line.tty, text, path);
	if (fd >= 0)
		close(fd);

	return ret;
}

int port_add_instruments(struct port *port)
{
	const struct line *line = &port->line;
	int ret = 0;

	for (size_t i = 0; i < line->count; i++) {
		const struct instrument *one = &line->instruments[i];
		char text[128];

		if (port->added[one->address])
			continue;

		snprintf(text, sizeof(text), "%s %d%s%s", one->model.name, one->address,
			 *one->label ? " label=" : "", one->label);
		port->added[one->address] = !write_attribute(port, "new_device", text);
		port->frequency[one->address] = DEFAULT_FREQUENCY;
		if (!port->added[one->address])
			ret = fail(STATUS_FAILED, "%s@%d is not polled: %s", one->model.name,
				   one->address, port->error);
	}
	*port->error = '\0';

	return ret;
}

void port_set_rates(struct port *port)
{
	for (size_t i = 0; i < port->line.count; i++) {
		const struct instrument *one = &port->line.instruments[i];
		double wanted = one->frequency ?: DEFAULT_FREQUENCY;
		char pattern[PATH_MAX], text[32];
		glob_t found;

		if (!port->added[one->address] || port->frequency[one->address] == wanted)
			continue;

		snprintf(pattern, sizeof(pattern), BUS_DEVICES "/%s/%s-%d/iio:device*/%s",
			 port->name, port->name, one->address, "sampling_frequency");
		snprintf(text, sizeof(text), "%.6f", wanted);
		if (!glob(pattern, 0, NULL, &found)) {
			const char *attribute = found.gl_pathv[0] + strlen(BUS_DEVICES "//");
			bool reported = *port->error;

			/* This fails while the IIO device is replaced, so it is tried again. */
			if (!write_attribute(port, attribute + strlen(port->name), text))
				port->frequency[one->address] = wanted;
			else if (!reported)
				say("%s", port->error);
		}
		globfree(&found);
	}
}

static bool has_instrument(const struct line *line, const struct instrument *wanted)
{
	for (size_t i = 0; i < line->count; i++)
		if (same_instrument(&line->instruments[i], wanted))
			return true;

	return false;
}

bool port_change(struct port *port, const struct line *line)
{
	bool changed = !same_line_settings(&port->line, line);

	if (changed)
		port_detach(port);
	for (size_t i = 0; i < port->line.count; i++) {
		const struct instrument *old = &port->line.instruments[i];
		char address[16];

		if (has_instrument(line, old))
			continue;

		snprintf(address, sizeof(address), "%d", old->address);
		if (port->tty && port->added[old->address] &&
		    write_attribute(port, "delete_device", address))
			say("%s", port->error);
		port->added[old->address] = false;
		changed = true;
	}
	changed |= port->line.count != line->count;
	port->line = *line;

	return changed;
}

/* For a locked tty the library suggests --wait, which attach does not take. */
static int set_open_error(struct port *port, int error)
{
	const char *text = gaslink_error(), *advice = strstr(text, ", or give the option wait");

	return set_error(port, error == -ENOENT ? STATUS_UNREACHABLE : status_of(error), "%.*s",
			 (int)(advice ? (size_t)(advice - text) : strlen(text)), text);
}

int port_attach(struct port *port)
{
	const struct line *line = &port->line;
	char options[LINE_OPTIONS_SIZE];
	int ret;

	line_options(line, options);
	ret = gaslink_line_open(line->tty, options, &port->tty);
	if (ret)
		return set_open_error(port, ret);

	memset(port->added, 0, sizeof(port->added));
	ret = set_discipline(port) ?: find_name(port) ?:
	      write_attribute(port, "rts_keying", line->rts) ?:
	      write_attribute(port, "carrier_detect", line->carrier) ?:
	      write_attribute(port, "hart_master", line->hart_master);
	if (ret)
		port_detach(port);

	return ret;
}

void port_detach(struct port *port)
{
	int plain = N_TTY, fd = -1;

	if (!port->tty)
		return;

	/* The library closes first, so that its next user waits for a reply to the last poll. */
	if (port_is_alive(port))
		fd = fcntl(gaslink_line_fd(port->tty), F_DUPFD_CLOEXEC, 0);
	gaslink_line_close(port->tty);
	port->tty = NULL;
	if (fd < 0)
		return;

	/* Closing is not enough while another program, or a pty's master, holds the tty. */
	ioctl(fd, TIOCSETD, &plain);
	close(fd);
}

bool port_is_alive(const struct port *port)
{
	int discipline;

	return !ioctl(gaslink_line_fd(port->tty), TIOCGETD, &discipline) &&
	       discipline == port->discipline;
}
