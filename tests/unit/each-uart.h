/* SPDX-License-Identifier: BSD-2-Clause */
/* A file that includes this before the others has each test run behind every UART. */
#ifndef UNIT_EACH_UART_H
#define UNIT_EACH_UART_H

#define TEST_AROUND	behind_each_uart

#include "check.h"
#include "line.h"

static inline void back_to_the_ideal_uart(void *unused)
{
	uart = uarts;
}

static inline void behind_each_uart(void (*run)(void))
{
	test_alloc(0, back_to_the_ideal_uart);
	for (uart = uarts; uart < uarts + UARTS; uart++) {
		test_setting(uart->name);
		run();
	}
}

#endif
