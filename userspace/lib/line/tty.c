// SPDX-License-Identifier: BSD-2-Clause
/* A plain tty, driven by the portable link. */

#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <syslog.h>
#include <unistd.h>

#include "line.h"
#include "proto/transmit.h"

#define LOCK_POLL_MS	20
/* A DMA buffer, so that one delivery is one read */
#define READ_SIZE	2048
#define SEND_LIMIT_MS	5000
/* The longest that a late reply may delay opening or closing */
#define LATE_LIMIT_MS	1000
/* Any instrument on the line may be an Xgard Bright, which needs this much. */
#define MODBUS_SILENCE_MS	5
/* With PARMRK, FF 00 comes before a damaged byte, and a valid FF is doubled. */
#define MARK		0xff

static bool same_wire(const struct gaslink_wire *a, const struct gaslink_wire *b)
{
	return a->speed == b->speed && a->parity == b->parity && a->stop_bits == b->stop_bits;
}

static int set_rts(void *context, bool on)
{
	struct gaslink_line *line = context;
	int bit = TIOCM_RTS;

	if (!ioctl(line->fd, on ? TIOCMBIS : TIOCMBIC, &bit))
		return 0;
	if (errno == ENOTTY)
		return gl_fail(ENOTTY, "%s has no RTS pin; leave out the option rts", line->path);

	return gl_fail_errno(line->path, "cannot drive RTS");
}

static int set_wire(struct gaslink_line *line, const struct gaslink_wire *wire)
{
	int ret;

	if (same_wire(wire, &line->wire))
		return 0;

	line->uart.in_use = true;
	ret = gl_uart_set_wire(line->fd, line->path, wire);
	if (ret) {
		/* The UART may have taken a part of it. */
		if (line->wire.speed)
			gl_uart_set_wire(line->fd, line->path, &line->wire);
		return ret;
	}

	line->wire = *wire;
	line->marks = 0;
	gaslink_link_set_wire(&line->link, wire);

	return 0;
}

static int tty_use(struct gaslink_line *line, enum gaslink_core_protocol protocol,
		   const struct gaslink_wire *wire)
{
	int ret = set_wire(line, wire);

	if (!ret && protocol != line->link.protocol)
		gaslink_link_reset(&line->link, protocol, wire, gl_now());
	line->protocol = line->link.protocol;

	return ret;
}

static void show_frame(struct gaslink_link *link, const u8 *frame, size_t len,
		       unsigned int flags, u64 now)
{
	struct gaslink_line *line = (void *)((char *)link - offsetof(struct gaslink_line, link));

	gl_monitor_show(&line->monitor, link->protocol, frame, len, flags, now);
}

/* Takes the marks out of @bytes, and returns how many are left. */
static size_t unmark(struct gaslink_line *line, u8 *bytes, u8 *errors, size_t len)
{
	/* A mark does not tell the kind of error. */
	u8 error = line->wire.parity == 'N' ? GL_BYTE_FRAMING : GL_BYTE_PARITY;
	size_t count = 0;

	for (size_t i = 0; i < len; i++) {
		if ((!line->marks && bytes[i] == MARK) || (line->marks == 1 && bytes[i] != MARK)) {
			line->marks++;
			continue;
		}
		errors[count] = line->marks == 2 ? error : GL_BYTE_SOUND;
		bytes[count++] = bytes[i];
		line->marks = 0;
	}

	return count;
}

/* Waits for bytes until @until. Returns how many came, or a negative errno. */
static int receive(struct gaslink_line *line, u64 until, bool listening)
{
	struct pollfd fd = { .fd = line->fd, .events = POLLIN };
	u64 now = gl_now(), left = until > now ? until - now : 0;
	struct timespec timeout = { .tv_sec = left / NSEC_PER_SEC, .tv_nsec = left % NSEC_PER_SEC };
	u8 buf[READ_SIZE], errors[READ_SIZE];
	size_t count;
	ssize_t len;

	len = ppoll(&fd, 1, &timeout, NULL);
	if (len <= 0)
		return len ? -errno : 0;

	len = read(line->fd, buf, sizeof(buf));
	if (len < 0 && (errno == EAGAIN || errno == EINTR))
		return 0;
	if (len <= 0)
		return gl_fail(ENODEV, "%s has gone; was it unplugged?", line->path);

	now = gl_now();
	count = unmark(line, buf, errors, len);
	/* Only HART's link knows another master's frames. */
	if (!listening || line->protocol == GL_PROTO_HART)
		gaslink_link_receive(&line->link, buf, errors, count, now);
	else
		for (size_t i = 0; i < count; i++)
			gl_monitor_sniff(&line->monitor, line->protocol, buf[i], errors[i], now);

	return (int)len;
}

static int write_all(void *context, const u8 *buf, size_t len)
{
	struct gaslink_line *line = context;
	struct pollfd fd = { .fd = line->fd, .events = POLLOUT };

	while (len) {
		ssize_t done = write(line->fd, buf, len);

		if (done >= 0) {
			buf += done;
			len -= done;
		} else if (errno != EAGAIN && errno != EINTR) {
			return gl_fail(ENODEV, "%s has gone; was it unplugged?", line->path);
		} else if (!poll(&fd, 1, SEND_LIMIT_MS)) {
			return gl_fail(ENODEV, "%s accepts no bytes to send; check the adapter",
				       line->path);
		}
	}

	return 0;
}

static u64 clock_now(void *context)
{
	return gl_now();
}

/* Receives meanwhile, because an echo that is read late makes the UART seem slow. */
static int sleep_until(void *context, u64 time)
{
	int ret = 0;

	while ((ret >= 0 || ret == -EINTR) && gl_now() < time)
		ret = receive(context, time, false);

	return ret == -EINTR ? 0 : min_t(int, ret, 0);
}

static u64 started(void *context, size_t count, u64 until)
{
	return gl_uart_started(((struct gaslink_line *)context)->fd, count, until);
}

static void drain(void *context)
{
	gl_uart_drain(((struct gaslink_line *)context)->fd);
}

static int send_request(struct gaslink_line *line)
{
	static const struct gaslink_transmitter transmitter = {
		.now = clock_now, .sleep_until = sleep_until, .write = write_all,
		.started = started, .drain = drain, .set_rts = set_rts,
	};
	const struct gaslink_link *link = &line->link;
	sigset_t signals;
	int ret;

	if (!line->options.rts)
		return write_all(line, link->tx, link->tx_len);

	/* A program that ended with RTS raised would jam the loop. */
	gl_block_signals(&signals);
	ret = gaslink_transmit(&transmitter, line, &line->wire,
			       GL_TRANSMIT_KEYED | (gl_uart_is_usb(line->fd) ? GL_TRANSMIT_USB : 0),
			       link->tx, link->tx_len);
	gl_restore_signals(&signals);

	return ret;
}

static enum gaslink_link_action step(struct gaslink_line *line)
{
	struct gaslink_link *link = &line->link;
	int pins;

	if (gaslink_link_wants_carrier(link) && !ioctl(line->fd, TIOCMGET, &pins))
		gaslink_link_carrier(link, pins & TIOCM_CD, gl_now());
	if (link->unsafe && !line->uart.warned_unsafe)
		syslog(LOG_WARNING, "%s: " GL_UNSAFE_LOOP, line->path);
	line->uart.warned_unsafe = link->unsafe;

	return gaslink_link_step(link, gl_now());
}

static int tty_exchange(struct gaslink_line *line, struct gaslink_xfer *xfer)
{
	struct gaslink_link *link = &line->link;
	int ret;

	/* Bytes that arrived before the request must not be taken for its reply. */
	xfer->tries = 0;
	do {
		ret = receive(line, 0, false);
		if (ret > 0)
			gaslink_link_missed(link, gl_now());
	} while (ret == READ_SIZE || ret == -EINTR);
	if (ret < 0)
		return ret;

	ret = gaslink_link_start(link, xfer, gl_now());
	if (ret)
		return ret;

	for (;;) {
		switch (step(line)) {
		case GL_LINK_DONE:
			return link->result;
		case GL_LINK_SEND:
			ret = send_request(line);
			gaslink_link_sent(link, gl_now());
			break;
		case GL_LINK_WAIT:
			ret = receive(line, link->wake, false);
			break;
		}
		if (ret < 0 && ret != -EINTR)
			gaslink_link_abort(link, ret, gl_now());
	}
}

static int tty_listen(struct gaslink_line *line, int timeout_ms)
{
	u64 gap = GL_MS(GL_MONITOR_GAP_MS);
	int ret;

	ret = receive(line, gl_now() + (timeout_ms < 0 ? gap : min_t(u64, GL_MS(timeout_ms), gap)),
		      true);
	gl_monitor_silence(&line->monitor, gl_now());

	return min_t(int, ret, 0);
}

const struct gl_transport gl_tty = {
	.use = tty_use,
	.exchange = tty_exchange,
	.listen = tty_listen,
};

int gl_tty_configure(struct gaslink_line *line, const struct gl_options *options)
{
	struct gaslink_wire wire = options->wire.parity ? options->wire : line->wire;
	int pins, ret = 0;
	bool has_dcd = !ioctl(line->fd, TIOCMGET, &pins);

	if (options->carrier == GL_CARRIER_ON && !has_dcd)
		return gl_fail(EOPNOTSUPP, "%s has no DCD pin; leave out the option carrier",
			       line->path);
	if (options->rs485 != line->options.rs485)
		ret = gl_uart_set_rs485(line->fd, line->path, options->rs485);
	if (!ret && options->rts)
		ret = set_rts(line, false);

	wire.speed = options->wire.speed ?: line->wire.speed;
	if (!ret && wire.speed && wire.parity)
		ret = set_wire(line, &wire);
	if (ret)
		return ret;

	line->options = *options;
	line->link.secondary = options->secondary;
	gaslink_link_set_carrier_detect(&line->link, has_dcd ? options->carrier : GL_CARRIER_OFF);

	return 0;
}

static void await_late_replies(u64 until)
{
	gl_wait_until(min_t(u64, until, gl_now() + GL_MS(LATE_LIMIT_MS)));
}

/*
 * A program that was killed, or the driver, may have sent a request a moment ago. open(2) has
 * raised RTS, with which a modem or an RS-485 transceiver would jam the line during the wait.
 */
static void await_reply_to_last_user(struct gaslink_line *line)
{
	int rts = TIOCM_RTS;

	ioctl(line->fd, TIOCMBIC, &rts);
	await_late_replies(GL_NEVER);
	if (!line->options.rts)
		ioctl(line->fd, TIOCMBIS, &rts);
}

int gl_tty_open(struct gaslink_line *line)
{
	struct gl_options options = line->options;
	u64 end = gl_now() + (u64)(options.wait * NSEC_PER_SEC);

	while (flock(line->fd, LOCK_EX | LOCK_NB)) {
		if (errno != EWOULDBLOCK)
			return gl_fail_errno(line->path, "cannot lock");
		if (gl_now() >= end)
			return gl_fail(EBUSY,
				       "%s is locked by another program; stop that program, or give the option wait (gasctl --wait SECONDS)",
				       line->path);
		gl_sleep_until(gl_now() + GL_MS(LOCK_POLL_MS));
	}

	line->uart.in_use = gl_uart_was_left_in_use(line->fd);
	if (line->uart.in_use)
		await_reply_to_last_user(line);

	line->transport = &gl_tty;
	line->link.monitor = show_frame;
	line->link.min_silence = GL_MS(MODBUS_SILENCE_MS);
	line->options.rs485 = false;
	gl_uart_lower_latency(line->fd, &line->uart);

	return gl_tty_configure(line, &options);
}

/*
 * The next program to open the tty cannot know of a request that timed out, and
 * could take the late reply for its own. So the lock is kept while one may come.
 */
void gl_tty_await_late_replies(struct gaslink_line *line)
{
	await_late_replies(gaslink_link_reply_due_until(&line->link));
}
