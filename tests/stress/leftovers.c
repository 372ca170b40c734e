// SPDX-License-Identifier: BSD-2-Clause
/* What one line discipline leaves in a tty must not trouble the next. */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "stress.h"

#define XOFF	"\x13"

/* A UART keeps its settings through a hang-up, and ldattach its descriptor. */
static void hang_up_leaves_no_port(void)
{
	int again, ldisc = -1;

	line_enter(UART, &bench);
	if (line_attach() || ioctl(line.rig.tty, TIOCVHANGUP))
		bail_out("cannot attach and hang up");

	again = open(line.rig.tty_path, O_RDWR | O_NOCTTY | O_NONBLOCK);
	ioctl(again, TIOCGETD, &ldisc);
	tap_result(ldisc == N_TTY && !exists(PORT_DIR), "opening after a hang-up makes no port");

	close(again);
	line.dead = true;
	line_leave();
}

static bool is_stopped(void)
{
	return write(line.rig.tty, "", 1) < 0 && errno == EAGAIN;
}

/* Under N_TTY, noise can pass for flow control before anyone has made the tty raw. */
static void attach_restarts_a_stopped_tty(void)
{
	struct termios settings;

	line = (struct line) { .wiring = PTY, .instrument = &bright };
	if (rig_open_pty(&line.rig) || tcgetattr(line.rig.tty, &settings))
		bail_out("cannot open a pty");

	settings.c_iflag |= IXON;
	if (tcsetattr(line.rig.tty, TCSANOW, &settings) ||
	    fcntl(line.rig.tty, F_SETFL, O_NONBLOCK) || write(line.rig.far, XOFF, 1) != 1 ||
	    !WAIT_FOR(is_stopped()) || tcflush(line.rig.far, TCIFLUSH))
		bail_out("cannot stop the pty");

	tap_result(!line_attach() && !line_add() && wait_fd(line.rig.far, POLLIN),
		   "requests leave a tty that was stopped by XOFF");
	line_leave();
}

int main(void)
{
	hang_up_leaves_no_port();
	attach_restarts_a_stopped_tty();

	return tap_done();
}
