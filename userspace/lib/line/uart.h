/* SPDX-License-Identifier: BSD-2-Clause */
/* The UART behind a plain tty: its format, its latency and its RS-485 mode. */
#ifndef LIBGASLINK_UART_H
#define LIBGASLINK_UART_H

#include "proto/xfer.h"

/**
 * struct gl_uart - what gl_uart_restore() has to put back; starts as all zeros
 * @trigger: the text that rx_trig_bytes had, or empty
 * @low_latency: the flag of that name was not set
 */
struct gl_uart {
	char trigger[8];
	bool low_latency;
};

bool gl_tty_has_speed(double speed);

/* @path is for the error message. */
int gl_uart_set_wire(int fd, const char *path, const struct gaslink_wire *wire);
int gl_uart_set_rs485(int fd, const char *path, bool on);

void gl_uart_lower_latency(int fd, struct gl_uart *saved);
void gl_uart_restore(int fd, struct gl_uart *saved);

#endif /* LIBGASLINK_UART_H */
