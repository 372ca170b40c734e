// SPDX-License-Identifier: BSD-2-Clause
/*
 * For LD_PRELOAD: makes a pseudo-terminal pass for a UART. It drops the parity bit,
 * so it is then like the Raspberry Pi's mini UART.
 */

#include <fcntl.h>
#include <linux/major.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define UNUSED_MINOR	255

int fstat(int fd, struct stat *buf)
{
	int ret = fstatat(fd, "", buf, AT_EMPTY_PATH);

	if (!ret && major(buf->st_rdev) == UNIX98_PTY_SLAVE_MAJOR)
		buf->st_rdev = makedev(TTY_MAJOR, UNUSED_MINOR);

	return ret;
}
