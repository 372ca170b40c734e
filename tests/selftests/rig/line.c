// SPDX-License-Identifier: BSD-2-Clause
/* A pty, the simulator at its far end, and the port at its near end. */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "rig.h"

#define MESSAGE_SIZE	1024

static const struct rig closed = { .far = -1, .tty = -1 };

const char *rig_lacks(void)
{
	if (geteuid())
		return "needs root";
	if (!exists("/sys/bus/gaslink/drivers/gaslink-iio"))
		return "needs the modules: modprobe -a n_gaslink gaslink-iio";

	return NULL;
}

int rig_open_tty(struct rig *rig)
{
	struct termios settings;

	rig->tty = open(rig->tty_path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (rig->tty < 0 || tcgetattr(rig->tty, &settings))
		return errno;

	cfmakeraw(&settings);
	cfsetspeed(&settings, B115200);
	settings.c_cflag &= ~CSTOPB;
	settings.c_cflag |= CLOCAL;

	return tcsetattr(rig->tty, TCSANOW, &settings) ? errno : 0;
}

int rig_open_pty(struct rig *rig)
{
	*rig = closed;
	rig->far = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (rig->far < 0 || unlockpt(rig->far) ||
	    ptsname_r(rig->far, rig->tty_path, sizeof(rig->tty_path)))
		return errno;

	return rig_open_tty(rig);
}

static void __attribute__((noreturn)) run_sim(struct rig *rig, const char *instrument, int out)
{
	const struct sched_param urgent = { .sched_priority = 1 };
	char argument[MESSAGE_SIZE], *space;

	snprintf(argument, sizeof(argument), "%s baud=%d", instrument, RIG_SPEED);
	while ((space = strchr(argument, ' ')))
		*space = ',';

	/* A real instrument is not made late by the host's load. */
	sched_setscheduler(0, SCHED_RR, &urgent);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	dup2(out, STDOUT_FILENO);
	execlp("gassim", "gassim", "--fast", "--control", rig->control, argument, NULL);
	perror("# gassim");
	_exit(EXIT_FAILURE);
}

int rig_open_sim(struct rig *rig, const char *instrument)
{
	static unsigned int count;
	ssize_t len = 0;
	int ready[2];

	*rig = closed;
	snprintf(rig->control, sizeof(rig->control), "/tmp/gaslink-rig-%d-%u", getpid(),
		 __atomic_fetch_add(&count, 1, __ATOMIC_RELAXED));
	if (pipe2(ready, O_CLOEXEC))
		return errno;

	rig->sim = fork();
	if (!rig->sim)
		run_sim(rig, instrument, ready[1]);

	close(ready[1]);
	if (rig->sim > 0 && wait_fd(ready[0], POLLIN))
		len = read(ready[0], rig->tty_path, sizeof(rig->tty_path) - 1);
	close(ready[0]);

	rig->tty_path[strcspn(rig->tty_path, "\n")] = '\0';

	return len > 0 ? rig_open_tty(rig) : ECHILD;
}

static int set_ldisc(const struct rig *rig, int ldisc)
{
	return ioctl(rig->tty, TIOCSETD, &ldisc) ? errno : 0;
}

static int find_port(struct rig *rig)
{
	char wanted[RIG_PATH];
	int error = ENODEV;
	glob_t ports;

	snprintf(wanted, sizeof(wanted), "%s%s", strstr(rig->tty_path, "/pts/") ? "pts" : "",
		 strrchr(rig->tty_path, '/') + 1);
	if (glob(RIG_BUS "/*/tty", 0, NULL, &ports))
		ports.gl_pathc = 0;

	for (size_t i = 0; error && i < ports.gl_pathc; i++) {
		char *dir = ports.gl_pathv[i];

		*strrchr(dir, '/') = '\0';
		if (strcmp(attr_text(dir, "tty"), wanted) != 0)
			continue;

		snprintf(rig->dir, sizeof(rig->dir), "%s", dir);
		snprintf(rig->name, sizeof(rig->name), "%s", strrchr(dir, '/') + 1);
		snprintf(rig->node, sizeof(rig->node), "/dev/%s", rig->name);
		error = 0;
	}
	globfree(&ports);

	return error;
}

int rig_attach(struct rig *rig)
{
	return set_ldisc(rig, RIG_LDISC) ?: find_port(rig);
}

int rig_detach(struct rig *rig)
{
	return set_ldisc(rig, N_TTY);
}

int rig_start(struct rig *rig, const char *instrument)
{
	return (instrument ? rig_open_sim(rig, instrument) : rig_open_pty(rig)) ?: rig_attach(rig);
}

void rig_hang_up(struct rig *rig)
{
	if (rig->sim > 0) {
		kill(rig->sim, SIGTERM);
		waitpid(rig->sim, NULL, 0);
	}
	close(rig->far);
	rig->sim = 0;
	rig->far = -1;
}

void rig_stop(struct rig *rig)
{
	rig_detach(rig);
	close(rig->tty);
	rig->tty = -1;
	rig_hang_up(rig);
}

/* Returns what follows the line "ok" in @answer, or NULL. */
static const char *control(const struct rig *rig, const char *command, char answer[MESSAGE_SIZE])
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	ssize_t len = 0;

	memcpy(address.sun_path, rig->control, sizeof(rig->control));
	if (!connect(fd, (struct sockaddr *)&address, sizeof(address)) &&
	    send(fd, command, strlen(command), MSG_NOSIGNAL) > 0 && !shutdown(fd, SHUT_WR))
		len = recv(fd, answer, MESSAGE_SIZE - 1, MSG_WAITALL);
	close(fd);

	answer[len > 0 ? len : 0] = '\0';
	if (!strncmp(answer, "ok\n", strlen("ok\n")))
		return answer + strlen("ok\n");

	answer[strcspn(answer, "\n")] = len > 0 ? ' ' : '\0';
	fprintf(stderr, "# gassim, told '%s': %s\n", command, answer);
	return NULL;
}

int rig_sim(struct rig *rig, const char *format, ...)
{
	char command[MESSAGE_SIZE], answer[MESSAGE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);

	return control(rig, command, answer) ? 0 : EINVAL;
}

int rig_play(struct rig *rig, const char *instrument)
{
	return rig_sim(rig, "add %s baud=%d", instrument, RIG_SPEED);
}

double rig_get(struct rig *rig, const char *key)
{
	char answer[MESSAGE_SIZE];
	const char *value = control(rig, text("get %s", key), answer);

	return value ? strtod(value, NULL) : NAN;
}

double rig_counter(const struct rig *rig, const char *name)
{
	return attr_number(rig->dir, text("statistics/%s", name));
}
