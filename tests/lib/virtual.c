// SPDX-License-Identifier: BSD-2-Clause
/*
 * The rig in virtual time. The library opens and locks a real pty, but its
 * reads, writes, waits and clock lead to the simulator's engine in this
 * process. So a quarter of an hour takes no time, and no load can upset a test.
 */

#include <asm/termbits.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "gassim.h"
#include "virtual.h"

/* 2025-03-31T14:05:00Z, when each test begins */
#define EPOCH		1743429900
#define UPTIME		(1000LL * NSEC_PER_SEC)
#define ANSWER_DELAY	(100LL * NSEC_PER_SEC / 1000)
#define INBOX_SIZE	4096
#define PARITY_MARK	0xff

static struct gassim *sim;
static int64_t now, answer_due;
static int master = -1;
static u8 inbox[INBOX_SIZE], answer[LINE_SIZE];
static size_t inbox_len, answer_len;

const char *rig_control(const char *command)
{
	const char *reply;

	if (gassim_control(sim, now, command, &reply))
		fail("%s: %s", command, reply);
	return reply;
}

void rig_provide(const char *model, const char *keys)
{
	char command[LINE_SIZE];

	snprintf(command, sizeof(command), "add %s %s", model, keys);
	rig_control(command);
}

const char *rig_target(void)
{
	return ptsname(master);
}

void rig_begin(void)
{
	master = posix_openpt(O_RDWR | O_NOCTTY);
	sim = gassim_new();
	if (master < 0 || unlockpt(master) || !sim)
		err(2, "cannot set up");

	now = UPTIME;
	inbox_len = 0;
	answer_len = 0;
	wire_reset();
	rig_control("set line strict=1");
}

void rig_end(void)
{
	gassim_free(sim);
	close(master);
}

/* As a tty with PARMRK hands it over. */
static void deliver(u8 byte, bool damaged)
{
	if (inbox_len + 3 > sizeof(inbox))
		return;

	wire_reply(&byte, 1);
	if (damaged || byte == PARITY_MARK)
		inbox[inbox_len++] = PARITY_MARK;
	if (damaged)
		inbox[inbox_len++] = 0;
	inbox[inbox_len++] = byte;
}

void overhear(const char *hex)
{
	answer_len = parse_hex(hex, answer, sizeof(answer));
	answer_due = now;
}

static void collect(void)
{
	struct gassim_byte byte;

	while (gassim_read(sim, now, &byte, 1))
		deliver(byte.value, byte.flags);
	if (now < answer_due)
		return;

	for (size_t i = 0; i < answer_len; i++)
		deliver(answer[i], false);
	answer_len = 0;
}

static int64_t nanoseconds(const struct timespec *time)
{
	return (int64_t)time->tv_sec * NSEC_PER_SEC + time->tv_nsec;
}

int __wrap_ppoll(struct pollfd *fd, nfds_t count, const struct timespec *timeout, void *mask)
{
	int64_t end = now + nanoseconds(timeout);

	for (collect(); !inbox_len && now < end; collect()) {
		int64_t next = min_t(int64_t, gassim_next(sim), answer_len ? answer_due : end);

		now = max_t(int64_t, now, min_t(int64_t, next, end));
	}

	return inbox_len > 0;
}

ssize_t __wrap_read(int fd, void *buf, size_t size)
{
	size_t len = min_t(size_t, size, inbox_len);

	if (!isatty(fd))
		return __real_read(fd, buf, size);

	memcpy(buf, inbox, len);
	inbox_len -= len;
	memmove(inbox, inbox + len, inbox_len);

	return len;
}

ssize_t __wrap_write(int fd, const void *buf, size_t len)
{
	answer_len = wire_request(buf, len, answer);
	answer_due = now + ANSWER_DELAY + len * NSEC_PER_SEC / 100 * (*(u8 *)buf == 0xff);
	if (!answer_len)
		gassim_write(sim, now, buf, len);

	return len;
}

/* The simulator hears only a host that has the right speed and format. */
static void tell_format(tcflag_t flags)
{
	static const unsigned int speeds[CBAUD + 1] = {
		[B1200] = 1200, [B2400] = 2400, [B4800] = 4800, [B9600] = 9600, [B19200] = 19200,
	};
	char command[LINE_SIZE];

	snprintf(command, sizeof(command), "set line host_baud=%u host_format=8%c%d",
		 speeds[flags & CBAUD], !(flags & PARENB) ? 'N' : flags & PARODD ? 'O' : 'E',
		 flags & CSTOPB ? 2 : 1);
	rig_control(command);
}

int __wrap_ioctl(int fd, unsigned long request, void *arg)
{
	if (request == TCSETSF)
		tell_format(((struct termios *)arg)->c_cflag);
	if (request != TIOCMBIS && request != TIOCMBIC)
		return __real_ioctl(fd, request, arg);

	gassim_rts(sim, now, request == TIOCMBIS);
	return 0;
}

int __wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
	time->tv_sec = clock == CLOCK_REALTIME ? EPOCH + (now - UPTIME) / NSEC_PER_SEC :
						 now / NSEC_PER_SEC;
	time->tv_nsec = now % NSEC_PER_SEC;
	return 0;
}

time_t __wrap_time(time_t *result)
{
	return EPOCH + (now - UPTIME) / NSEC_PER_SEC;
}

int __wrap_clock_nanosleep(clockid_t clock, int flags, const struct timespec *until, void *left)
{
	now = max_t(int64_t, now, nanoseconds(until));
	return 0;
}

unsigned int __wrap_sleep(unsigned int seconds)
{
	now += (int64_t)seconds * NSEC_PER_SEC;
	return 0;
}
