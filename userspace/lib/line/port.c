// SPDX-License-Identifier: BSD-2-Clause
/* A port of the driver: /dev/gaslinkN. */

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "line.h"

static int port_fail(struct gaslink_line *line, const char *what)
{
	if (errno == ENODEV)
		return gl_fail(ENODEV, "%s has gone; was its line unplugged or detached?",
			       line->path);
	if (errno == EAGAIN)
		return gl_fail(EBUSY, "%s: %s: too many programs are using this port", line->path,
			       what);
	if (errno == EBADF)
		errno = EACCES;

	return gl_fail_errno(line->path, what);
}

static int read_info(struct gaslink_line *line)
{
	struct gaslink_ioc_info info = {};

	if (ioctl(line->fd, GASLINK_IOC_INFO, &info))
		return errno == ENODEV ? port_fail(line, "cannot open") :
		       gl_fail(ENOTTY, "%s is neither a tty nor a gaslink port", line->path);

	line->protocol = info.protocol;
	line->wire = (struct gaslink_wire) {
		.speed = info.speed, .data_bits = info.data_bits, .parity = (char)info.parity,
		.stop_bits = info.stop_bits,
	};

	return 0;
}

static int port_use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		    const struct gaslink_wire *wire)
{
	int ret = read_info(line);

	if (ret)
		return ret;
	if (line->protocol && line->protocol != protocol)
		return gl_fail(EMEDIUMTYPE, "%s uses %s, not %s", line->path,
			       gl_protocol_name(line->protocol), gl_protocol_name(protocol));

	line->protocol = protocol;
	return 0;
}

/* One batch at most, so that a busy line cannot keep the caller here. */
static int port_listen(struct gaslink_line *line, int timeout_ms)
{
	struct pollfd fd = { .fd = line->fd, .events = POLLIN };
	struct gaslink_ioc_frame frame;

	for (int n = 0; n < GASLINK_IOC_BACKLOG; n++) {
		int ready = poll(&fd, 1, n ? 0 : timeout_ms);
		unsigned int flags = 0;

		if (ready <= 0)
			return ready ? -errno : 0;
		if (read(line->fd, &frame, sizeof(frame)) != sizeof(frame))
			return port_fail(line, "cannot read frames");

		flags |= frame.flags & GASLINK_IOC_FRAME_SENT ? GL_FRAME_SENT : 0;
		flags |= frame.flags & GASLINK_IOC_FRAME_DAMAGED ? GL_FRAME_DAMAGED : 0;
		line->monitor.lost += frame.lost;
		gl_monitor_show(&line->monitor, frame.protocol, frame.data,
				min_t(size_t, frame.len, sizeof(frame.data)), flags, frame.time_ns);
	}

	return 0;
}

int gl_port_monitor(struct gaslink_line *line)
{
	if (ioctl(line->fd, GASLINK_IOC_MONITOR))
		return port_fail(line, "cannot monitor");

	/* Throw away what an earlier monitor left. */
	return port_listen(line, 0);
}

/* A read is restarted after a signal. A write blocks signals, since its outcome must be known. */
static int call(struct gaslink_line *line, struct gaslink_ioc_request *request)
{
	bool write = !(request->flags & GASLINK_IOC_READ);
	sigset_t signals;
	int error;

	if (write)
		gl_block_signals(&signals);
	do
		error = ioctl(line->fd, GASLINK_IOC_REQUEST, request) ? errno : 0;
	while (error == EINTR && !(write && request->tries));
	if (write)
		gl_restore_signals(&signals);

	if (!error || error == EINVAL || gl_is_link_error(-error))
		return -error;

	errno = error;
	return port_fail(line, "cannot send");
}

static int port_exchange(struct gaslink_line *line, struct gaslink_xfer *xfer)
{
	struct gaslink_ioc_request request = {
		.protocol = line->protocol,
		.address = xfer->address,
		.command = xfer->command,
		.preambles = xfer->preambles,
		.len = xfer->len,
		.timeout_ms = xfer->timeout_ms,
		.flags = (xfer->flags & GASLINK_XFER_READ ? GASLINK_IOC_READ : 0) |
			 (xfer->flags & GASLINK_XFER_ONCE ? GASLINK_IOC_ONCE : 0) |
			 (xfer->flags & GASLINK_XFER_LONG ? GASLINK_IOC_LONG : 0),
	};
	int ret;

	memcpy(request.unique, xfer->unique, sizeof(request.unique));
	memcpy(request.data, xfer->data, xfer->len);
	ret = call(line, &request);

	xfer->tries = request.tries;
	xfer->code = request.code;
	xfer->status = request.status;
	xfer->time = ret ? gl_now() : request.time_ns;
	xfer->reply_len = ret ? 0 : min_t(size_t, request.reply_len, sizeof(xfer->reply));
	memcpy(xfer->reply, request.reply, xfer->reply_len);
	explicit_bzero(&request, sizeof(request));

	if (line->monitor.show && ret != -ENODEV)
		port_listen(line, 0);

	return ret;
}

int gl_port_hold(struct gaslink_line *line, u8 address)
{
	struct gaslink_ioc_hold hold = { .duration_ms = GASLINK_IOC_MAX_HOLD_MS,
					 .address = address };

	while (ioctl(line->fd, GASLINK_IOC_HOLD, &hold))
		if (errno != EINTR)
			return port_fail(line, "cannot hold the instrument");

	return 0;
}

void gl_port_release(struct gaslink_line *line)
{
	ioctl(line->fd, GASLINK_IOC_RELEASE);
}

/* As GASLINK_IOC_SAMPLE. Gives -ENXIO, with no message, if the driver has no sample to give. */
int gl_port_sample(struct gaslink_line *line, u8 address, u64 after, u32 channels,
		   struct gaslink_ioc_sample *sample)
{
	struct gaslink_ioc_query query = {
		.sample = (uintptr_t)sample, .address = address, .after_ns = after,
		.channels = channels, .timeout_ms = GASLINK_IOC_MAX_TIMEOUT_MS,
	};

	while (!line->cancelled) {
		if (!ioctl(line->fd, GASLINK_IOC_SAMPLE, &query))
			return 0;
		if (errno == ENOTTY || errno == ENXIO)
			return -ENXIO;
		if (errno != EINTR)
			return port_fail(line, "no new sample");
	}

	return gl_fail(ECANCELED, "cancelled");
}

/* Returns a new file, since the line's own may be a monitor. */
int gl_port_watch(struct gaslink_line *line, u8 address)
{
	struct gaslink_ioc_watch watch = { .flags = GASLINK_IOC_WATCH_SAMPLES, .address = address };
	int fd = open(line->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), ret;

	if (fd >= 0 && !ioctl(fd, GASLINK_IOC_WATCH, &watch))
		return fd;

	ret = port_fail(line, "cannot watch");
	if (fd >= 0)
		close(fd);

	return ret;
}

const struct gl_transport gl_port = {
	.use = port_use,
	.exchange = port_exchange,
	.listen = port_listen,
};

int gl_port_open(struct gaslink_line *line)
{
	const struct gl_options *options = &line->options;
	int ret = read_info(line);

	if (ret)
		return ret;
	if (options->wire.speed || options->wire.parity || options->rts || options->rs485 ||
	    options->carrier == GL_CARRIER_ON || options->secondary)
		return gl_fail(EINVAL,
			       "%s: leave out the speed and the other line options, because a port's line is set when it is attached",
			       line->path);
	if (fcntl(line->fd, F_SETFL, 0))
		return port_fail(line, "cannot open");

	line->transport = &gl_port;
	return 0;
}
