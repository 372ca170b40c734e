/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASCTL_HTML_H
#define GASCTL_HTML_H

#include <stdio.h>

#include "base/text.h"

/* Prints formatted text, of which nothing can become markup. */
void html_text(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
