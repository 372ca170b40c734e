// SPDX-License-Identifier: BSD-2-Clause
/* Opening a line, and listening to it. */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "line.h"

static int open_path(struct gaslink_line *line)
{
	const int flags = O_NOCTTY | O_NONBLOCK | O_CLOEXEC;
	int discipline = N_TTY, ret;
	struct stat st;
	bool denied;

	if (stat(line->path, &st))
		return gl_fail_errno(line->path, "cannot open");
	if (!S_ISCHR(st.st_mode))
		return gl_fail(ENOTTY, "%s is neither a tty nor a gaslink port", line->path);

	/* Before open(2), which would raise RTS while the driver uses the line. */
	ret = gl_bus_check_tty(line->path);
	if (ret)
		return ret;

	/* Read access to a port is enough for the driver's samples. */
	line->fd = open(line->path, flags | (line->options.readonly ? O_RDONLY : O_RDWR));
	denied = line->fd < 0 && errno == EACCES;
	if (denied)
		line->fd = open(line->path, flags | O_RDONLY);
	if (line->fd < 0 && !denied)
		return gl_fail_errno(line->path, "cannot open");
	if (line->fd >= 0 && ioctl(line->fd, TIOCGETD, &discipline))
		return gl_port_open(line);
	if (denied)
		return gl_fail(EACCES, "%s: cannot open: %s; join its group, usually dialout",
			       line->path, strerror(EACCES));
	if (discipline != N_TTY)
		return gl_fail(EBUSY, "%s is in use by line discipline %d; stop its ldattach",
			       line->path, discipline);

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
	new->options.carrier = GL_CARRIER_AUTO;
	ret = gl_parse_options(options, &new->options);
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

/* Stops the thread that polls the line, after the poll in progress. */
void gl_line_claim(struct gaslink_line *line)
{
	line->pausing = true;
	if (line->threaded)
		pthread_join(line->thread, NULL);
	line->threaded = false;
}

void gaslink_line_cancel(struct gaslink_line *line)
{
	line->cancelled = true;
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

	if (line->transport == &gl_tty && line->fd >= 0)
		gl_tty_await_late_replies(line);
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

	ret = gl_parse_options(options, &new);
	if (ret)
		return ret;
	if (new.readonly != line->options.readonly)
		return gl_fail(EINVAL, "readonly cannot change while a line is open");

	gl_line_claim(line);
	return gl_tty_configure(line, &new);
}

int gaslink_line_fd(const struct gaslink_line *line)
{
	return line->fd;
}

#define COUNTER(name)	{ #name, offsetof(struct gaslink_counters, name) }

static const struct {
	const char *name;
	size_t offset;
} counters[] = {
	COUNTER(requests), COUNTER(timeouts), COUNTER(retries), COUNTER(bad_checks),
	COUNTER(parity_errors), COUNTER(noise_bytes), COUNTER(jams), COUNTER(echoes),
};

/* -1 for one that an older driver lacks */
static int64_t read_counter(const struct gaslink_line *line, size_t index)
{
	const char *own = (const char *)&line->link.counters;
	char name[GL_ATTRIBUTE_SIZE];

	if (line->transport == &gl_tty)
		return (int64_t)*(const u64 *)(own + counters[index].offset);

	gl_format(name, sizeof(name), "statistics/%s", counters[index].name);
	return gl_read_count(line->fd, name);
}

int gaslink_line_statistics(struct gaslink_line *line, struct gaslink_record **record)
{
	struct gaslink_record *result = NULL;
	char format[GL_FORMAT_SIZE];
	int64_t holds;

	gl_line_claim(line);
	gl_record_new(&result);
	if (line->wire.speed) {
		gl_add_integer(result, "speed", line->wire.speed, "");
		gl_add_text(result, "format", gl_format_name(&line->wire, format));
	}
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		int64_t count = read_counter(line, i);

		if (count >= 0)
			gl_add_integer(result, counters[i].name, count, "");
	}

	holds = line->transport == &gl_tty ? line->link.receiver.holds :
					     gl_read_count(line->fd, "receiver_holds");
	if (holds > 0 && holds != GL_RECEIVER_WHOLE)
		gl_add_integer(result, "receiver_holds", holds, "");

	return gl_record_finish(result, 0, record);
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

int gaslink_monitor(struct gaslink_line *line, gaslink_frame_fn show, void *context)
{
	int ret = 0;

	gl_line_claim(line);
	if (show && !line->monitor.show && line->transport == &gl_port)
		ret = gl_port_monitor(line);
	if (!ret) {
		line->monitor.show = show;
		line->monitor.context = context;
	}

	return ret;
}

static int prepare(struct gaslink_line *line)
{
	enum gaslink_core_protocol protocol;

	gl_line_claim(line);
	protocol = line->options.protocol ?: line->protocol;
	if (!line->monitor.show)
		return gl_fail(EINVAL, "gaslink_monitor() must come before gaslink_listen()");
	if (line->transport == &gl_port)
		return 0;
	if (!protocol)
		return gl_fail(EINVAL, "%s: name the protocol or the model to listen for",
			       line->path);

	return gl_line_use(line, protocol, protocol == line->link.protocol ? &line->wire :
			   &gaslink_model_first(protocol)->wire);
}

int gaslink_listen(struct gaslink_line *line, int timeout_ms)
{
	u64 end = gl_now() + GL_MS(timeout_ms);
	int ret = prepare(line);

	for (line->monitor.shown = 0; !ret;) {
		u64 now = gl_now();
		int left = (int)((end > now ? end - now + GL_MS(1) - 1 : 0) / GL_MS(1));

		ret = line->transport->listen(line, timeout_ms < 0 ? -1 : left);
		if (line->monitor.shown || (timeout_ms >= 0 && !left))
			break;
	}

	if (ret == -EINTR)
		return gl_fail(EINTR, "interrupted");
	return ret ?: (int)line->monitor.shown;
}
