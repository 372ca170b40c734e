/* SPDX-License-Identifier: BSD-2-Clause */
/* The UART behind a plain tty: its format, latency, RS-485 mode and transmitter. */
#ifndef LIBGASLINK_UART_H
#define LIBGASLINK_UART_H

#include "proto/xfer.h"

/**
 * struct gl_uart - starts as all zeros
 * @trigger: for gl_uart_restore(): the text that rx_trig_bytes had, or empty
 * @low_latency: for gl_uart_restore(): ASYNC_LOW_LATENCY has to be cleared again
 * @in_use: for gl_uart_restore(): the tty has the mark that gl_uart_set_wire() leaves
 * @warned_unsafe: GL_UNSAFE_LOOP has been written to the system log
 */
struct gl_uart {
	char trigger[8];
	bool low_latency;
	bool in_use;
	bool warned_unsafe;
};

#define GL_ATTRIBUTE_SIZE	32

bool gl_tty_has_speed(double speed);
int64_t gl_read_count(int fd, const char *name);

/* @path is for the error message. */
int gl_uart_set_wire(int fd, const char *path, const struct gaslink_wire *wire);
int gl_uart_set_rs485(int fd, const char *path, bool on);

bool gl_uart_was_left_in_use(int fd);
void gl_uart_lower_latency(int fd, struct gl_uart *saved);
void gl_uart_restore(int fd, struct gl_uart *saved);

bool gl_uart_is_usb(int fd);
u64 gl_uart_started(int fd, size_t count, u64 until);
void gl_uart_drain(int fd);

#endif /* LIBGASLINK_UART_H */
