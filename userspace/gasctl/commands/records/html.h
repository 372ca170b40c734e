/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASCTL_HTML_H
#define GASCTL_HTML_H

#include <stdio.h>

#include "base/text.h"

/* Prints formatted text, escaped for HTML. */
void html_text(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
