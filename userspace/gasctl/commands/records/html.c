// SPDX-License-Identifier: BSD-2-Clause

#include <stdarg.h>
#include <stdlib.h>

#include "base/message.h"
#include "html.h"

void html_text(FILE *out, const char *format, ...)
{
	static const char *const entities[] = {
		['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;", ['<'] = "&lt;", ['>'] = "&gt;",
	};
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		exit(fail(STATUS_FAILED, "out of memory"));
	va_end(args);

	sanitize(text);
	for (const unsigned char *c = (unsigned char *)text; *c; c++)
		if (*c < ARRAY_SIZE(entities) && entities[*c])
			fputs(entities[*c], out);
		else
			fputc(*c, out);
	free(text);
}
