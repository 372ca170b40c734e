// SPDX-License-Identifier: BSD-2-Clause
/*
 * The UART is set with ioctl(2), since some C libraries' tcsetattr() fail when
 * a pseudo-terminal drops the parity bit.
 */

#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/base.h"
#include "uart.h"

#define USB_SERIAL_MAJOR 188
#define POLL_NS		100000
#define DRAIN_LIMIT_MS	100
/*
 * While the library uses a tty, the end-of-line character marks it. A raw tty ignores that
 * character, and it outlives a program that is killed.
 */
#define IN_USE_MARK	'G'

static const struct { u32 speed; tcflag_t code; } speeds[] = {
	{ 300, B300 }, { 600, B600 }, { 1200, B1200 }, { 2400, B2400 }, { 4800, B4800 },
	{ 9600, B9600 }, { 19200, B19200 }, { 38400, B38400 }, { 57600, B57600 },
	{ 115200, B115200 }, { 230400, B230400 },
};

static tcflag_t speed_code(double speed)
{
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i].speed == speed)
			return speeds[i].code;

	return 0;
}

bool gl_tty_has_speed(double speed)
{
	return speed_code(speed);
}

static dev_t device_number(int fd)
{
	struct stat st;

	return fstat(fd, &st) ? 0 : st.st_rdev;
}

/* A driver silently drops the settings that its UART lacks, so they are read back. */
int gl_uart_set_wire(int fd, const char *path, const struct gaslink_wire *wire)
{
	struct termios got, asked = {
		.c_iflag = INPCK | PARMRK, .c_cc[VMIN] = 1, .c_cc[VEOL] = IN_USE_MARK,
	};
	unsigned int driver = major(device_number(fd));
	tcflag_t lost;

	asked.c_cflag = speed_code(wire->speed) | CS8 | CREAD | CLOCAL |
			(wire->parity != 'N' ? PARENB : 0) | (wire->parity == 'O' ? PARODD : 0) |
			(wire->stop_bits == 2 ? CSTOPB : 0);
	if (ioctl(fd, TCSETSF, &asked) || ioctl(fd, TCGETS, &got))
		return gl_fail_errno(path, "cannot set speed and format");

	/* A pseudo-terminal has no wire, and always drops the parity bit. */
	lost = (asked.c_cflag ^ got.c_cflag) & (CBAUD | PARENB | PARODD | CSTOPB);
	if (!lost || driver == UNIX98_PTY_SLAVE_MAJOR || driver == PTY_SLAVE_MAJOR)
		return 0;

	return gl_fail(EOPNOTSUPP,
		       "%s cannot run at %u 8%c%u: its UART has no %s; use another UART",
		       path, wire->speed, wire->parity, wire->stop_bits,
		       lost & CBAUD ? "such speed" :
		       lost & (PARENB | PARODD) ? "parity bit" : "second stop bit");
}

int gl_uart_set_rs485(int fd, const char *path, bool on)
{
	struct serial_rs485 mode = {};

	/* Polarity and delays stay as the board's description set them. */
	ioctl(fd, TIOCGRS485, &mode);
	mode.flags = on ? mode.flags | SER_RS485_ENABLED : mode.flags & ~SER_RS485_ENABLED;
	if (!(mode.flags & SER_RS485_RTS_AFTER_SEND))
		mode.flags |= SER_RS485_RTS_ON_SEND;
	if (!ioctl(fd, TIOCSRS485, &mode))
		return 0;
	if (errno == ENOTTY)
		return gl_fail(ENOTTY, "%s has no RS-485 mode; leave out the option rs485", path);

	return gl_fail_errno(path, "cannot set RS-485 mode");
}

static int open_attribute(int fd, const char *name, int mode)
{
	dev_t number = device_number(fd);
	char path[GL_ATTRIBUTE_SIZE + 32];

	gl_format(path, sizeof(path), "/sys/dev/char/%u:%u/%s", major(number), minor(number), name);
	return open(path, mode | O_CLOEXEC);
}

/* A number from the sysfs directory of a tty or a port, or -1 if there is none. */
int64_t gl_read_count(int fd, const char *name)
{
	int file = open_attribute(fd, name, O_RDONLY);
	char text[GL_NUMBER_SIZE] = "", *end;
	int64_t count;
	ssize_t len;

	if (file < 0)
		return -1;

	len = read(file, text, sizeof(text) - 1);
	close(file);
	count = strtoll(text, &end, 10);

	return len > 0 && end != text ? count : -1;
}

/* Returns whether it was set. @old, unless NULL, gets the text that it had. */
static bool set_trigger(int fd, const char *text, char *old, size_t size)
{
	int file = open_attribute(fd, "rx_trig_bytes", O_RDWR);
	bool done;

	if (file < 0)
		return false;

	done = (!old || read(file, old, size - 1) > 0) && pwrite(file, text, strlen(text), 0) > 0;
	close(file);

	return done;
}

/* The flag sets an FTDI's latency timer to 1 ms. Unlike the attribute, it does not need root. */
static bool set_low_latency(int fd, bool on)
{
	int timer = open_attribute(fd, "device/latency_timer", O_RDONLY);
	struct serial_struct serial;

	if (timer < 0)
		return false;

	close(timer);
	if (ioctl(fd, TIOCGSERIAL, &serial) || !!(serial.flags & ASYNC_LOW_LATENCY) == on)
		return false;

	serial.flags ^= ASYNC_LOW_LATENCY;
	return !ioctl(fd, TIOCSSERIAL, &serial);
}

bool gl_uart_was_left_in_use(int fd)
{
	struct termios termios;

	return !ioctl(fd, TCGETS, &termios) && termios.c_cc[VEOL] == IN_USE_MARK;
}

/* The mark stays while the driver has the tty, because the driver does not await late replies. */
static void remove_mark(int fd)
{
	struct termios termios;

	if (ioctl(fd, TCGETS, &termios) || termios.c_line != N_TTY)
		return;

	termios.c_cc[VEOL] = _POSIX_VDISABLE;
	ioctl(fd, TCSETS, &termios);
}

/* The line works without this, only slower, so a refusal is not an error. */
void gl_uart_lower_latency(int fd, struct gl_uart *saved)
{
	if (!set_trigger(fd, "1", saved->trigger, sizeof(saved->trigger)))
		*saved->trigger = '\0';
	saved->low_latency = set_low_latency(fd, true);
}

void gl_uart_restore(int fd, struct gl_uart *saved)
{
	if (*saved->trigger)
		set_trigger(fd, saved->trigger, NULL, 0);
	if (saved->low_latency)
		set_low_latency(fd, false);
	if (saved->in_use)
		remove_mark(fd);
	*saved = (struct gl_uart) {};
}

bool gl_uart_is_usb(int fd)
{
	unsigned int driver = major(device_number(fd));

	return driver == USB_SERIAL_MAJOR || driver == USB_ACM_MAJOR;
}

/* Waits until the UART has taken some of the @count bytes written. Returns when, or 0. */
u64 gl_uart_started(int fd, size_t count, u64 until)
{
	int waiting;

	while (!ioctl(fd, TIOCOUTQ, &waiting) && gl_now() <= until) {
		if ((size_t)waiting < count)
			return gl_now();
		gl_sleep_until(gl_now() + POLL_NS);
	}

	return 0;
}

/* tcdrain() sleeps in jiffies, so it is used only if the driver lacks TIOCSERGETLSR. */
void gl_uart_drain(int fd)
{
	u64 until = gl_now() + GL_MS(DRAIN_LIMIT_MS);
	unsigned int status;

	while (!ioctl(fd, TIOCSERGETLSR, &status) && gl_now() < until) {
		if (status & TIOCSER_TEMT)
			return;
		gl_sleep_until(gl_now() + POLL_NS);
	}
	ioctl(fd, TCSBRK, 1);
}
