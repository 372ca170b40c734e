// SPDX-License-Identifier: BSD-2-Clause

#include "base.h"

__thread struct gl_error gl_last_error;

void gl_error_format(int code, const char *format, ...)
{
	struct gl_error error = { .code = code };
	va_list args;

	va_start(args, format);
	gl_vformat(error.text, sizeof(error.text), format, args);
	va_end(args);

	/* Messages quote what users typed. */
	gl_sanitize(error.text);
	gl_last_error = error;
}

int gl_fail_errno(const char *path, const char *what)
{
	int error = errno > 0 ? errno : EIO;

	return gl_fail(error, "%s: %s: %s", path, what, strerror(error));
}

const char *gaslink_error(void)
{
	return gl_last_error.text;
}

int gaslink_error_code(void)
{
	return gl_last_error.code;
}

const char *gaslink_version(void)
{
	return GASLINK_BUILD_VERSION;
}
