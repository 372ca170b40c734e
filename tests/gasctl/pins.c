// SPDX-License-Identifier: BSD-2-Clause
/* For LD_PRELOAD: gives a pseudo-terminal an inactive DCD and an RTS, and reports their use. */

#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;
	int *argument;

	va_start(args, request);
	argument = va_arg(args, int *);
	va_end(args);
	if (request == TIOCMBIS || request == TIOCMBIC) {
		fputs(request == TIOCMBIS ? "RTS rose\n" : "RTS fell\n", stderr);
		return 0;
	}
	if (request != TIOCMGET)
		return (int)syscall(SYS_ioctl, fd, request, argument);

	fputs("DCD was read\n", stderr);
	*argument = 0;

	return 0;
}
