// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "output/report.h"
#include "port.h"
#include "sources/bus.h"

#define DEVICES			"/sys/bus/gaslink/devices"
#define DISCIPLINE_PARAMETER	"/sys/module/n_gaslink/parameters/ldisc"
/* Asking for this number makes the kernel load the module. */
#define DEFAULT_DISCIPLINE	29

static PRINTF_LIKE(3, 4) int trouble(struct port *port, int status, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(port->trouble, sizeof(port->trouble), format, args);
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
		return trouble(port, STATUS_FAILED,
			       "%s: the kernel has no line discipline %d; is n_gaslink installed?",
			       port->line.tty, port->discipline);

	return trouble(port, STATUS_FAILED, "%s: cannot set the line discipline: %m%s",
		       port->line.tty, errno == EPERM ? " (it takes root)" : "");
}

static int find_name(struct port *port)
{
	struct gaslink_record *chain;

	*port->name = '\0';
	if (gaslink_list(&chain))
		return trouble(port, STATUS_FAILED, "%s", gaslink_error());

	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		if (bus_is_named(r, port->line.tty))
			copy_text(port->name, sizeof(port->name), text_of(r, "port"));
	gaslink_record_free(chain);

	return *port->name ? 0 :
	       trouble(port, STATUS_FAILED, "%s: line discipline %d is not n_gaslink",
		       port->line.tty, port->discipline);
}

/* Does nothing if @text is NULL. */
static int tell(struct port *port, const char *attribute, const char *text)
{
	char path[PATH_MAX];
	int fd, ret = 0;

	if (!text)
		return 0;

	snprintf(path, sizeof(path), DEVICES "/%s/%s", port->name, attribute);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		ret = trouble(port, STATUS_FAILED,
			      "%s: cannot write \"%s\" to %s: %m; see the kernel's log",
			      port->line.tty, text, path);
	if (fd >= 0)
		close(fd);

	return ret;
}

int port_attach(struct port *port)
{
	const struct line *line = &port->line;
	char options[LINE_OPTIONS_SIZE];
	int ret;

	line_options(line, options);
	ret = gaslink_line_open(line->tty, options, &port->tty);
	if (ret)
		return trouble(port, ret == -ENOENT ? STATUS_UNREACHABLE : status_of(ret), "%s",
			       gaslink_error());

	ret = set_discipline(port) ?: find_name(port) ?: tell(port, "rts_keying", line->rts) ?:
	      tell(port, "carrier_detect", line->carrier) ?:
	      tell(port, "hart_master", line->hart_master);
	for (size_t i = 0; !ret && i < line->count; i++) {
		const struct instrument *one = &line->instruments[i];
		char text[128];

		snprintf(text, sizeof(text), "%s %d%s%s", one->model.name, one->address,
			 *one->label ? " label=" : "", one->label);
		ret = tell(port, "new_device", text);
	}
	if (ret)
		port_detach(port);

	return ret;
}

void port_detach(struct port *port)
{
	int plain = N_TTY;

	if (!port->tty)
		return;

	/* Closing is not enough while another program, or a pty's master, holds the tty. */
	if (port_is_alive(port))
		ioctl(gaslink_line_fd(port->tty), TIOCSETD, &plain);
	gaslink_line_close(port->tty);
	port->tty = NULL;
}

bool port_is_alive(const struct port *port)
{
	int discipline;

	return !ioctl(gaslink_line_fd(port->tty), TIOCGETD, &discipline) &&
	       discipline == port->discipline;
}
