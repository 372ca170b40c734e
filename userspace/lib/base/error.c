// SPDX-License-Identifier: BSD-2-Clause

#include "base.h"

static __thread struct gl_error last;

void gl_error_format(int code, const char *format, ...)
{
	struct gl_error error = { .code = code };
	va_list args;

	va_start(args, format);
	gl_vformat(error.text, sizeof(error.text), format, args);
	va_end(args);

	/* Messages quote what users typed. */
	gl_sanitize(error.text);
	last = error;
}

int gl_fail_errno(const char *path, const char *what)
{
	int error = errno > 0 ? errno : EIO;

	return gl_fail(error, "%s: %s: %s", path, what, strerror(error));
}

void gl_error_save(struct gl_error *saved)
{
	*saved = last;
}

void gl_error_restore(const struct gl_error *saved)
{
	last = *saved;
}

const char *gaslink_error(void)
{
	return last.text;
}

int gaslink_error_code(void)
{
	return last.code;
}

const char *gaslink_version(void)
{
	return GASLINK_BUILD_VERSION;
}
