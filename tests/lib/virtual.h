/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef LIB_VIRTUAL_H
#define LIB_VIRTUAL_H

#include <poll.h>
#include <time.h>

#include "play.h"
#include "proto/xfer.h"

/* wire.c */
void wire_reset(void);
/* Notes a request. If the script answers it, fills @reply and returns its length. */
size_t wire_request(const u8 *bytes, size_t len, u8 *reply);
void wire_reply(const u8 *bytes, size_t len);

/* virtual.c: bytes arrive that are no reply to us. */
void overhear(const char *hex);

/* The linker's --wrap leads the library's system calls to virtual.c. */
ssize_t __real_read(int fd, void *buf, size_t size);
int __real_ioctl(int fd, unsigned long request, void *arg);

#endif
