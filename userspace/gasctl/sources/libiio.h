/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * libiio is loaded when it is first needed. With the twenty libraries that it uses, it
 * would take most of the time of a command that only reads the driver's sample.
 */
#ifndef GASCTL_LIBIIO_H
#define GASCTL_LIBIIO_H

#include <iio.h>

/* NULL, or why it cannot be loaded. */
const char *libiio_load(void);
void *libiio_symbol(const char *name);

/* One of its functions, after libiio_load(): LIBIIO(iio_context_destroy)(context) */
#define LIBIIO(function)	((typeof(function) *)libiio_symbol(#function))

#endif
