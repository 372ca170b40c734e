// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <gaslink.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "message.h"

/* A message may quote a file or an argument, so it is sanitized as a whole. */
static void vsay(const struct place *place, const char *format, va_list args)
{
	char text[2048] = "";
	size_t len;

	if (place && place->path && place->line)
		append(text, sizeof(text), "%s:%u: ", place->path, place->line);
	else if (place && place->path)
		append(text, sizeof(text), "%s: ", place->path);

	len = strlen(text);
	vsnprintf(text + len, sizeof(text) - len, format, args);
	sanitize(text);
	progress_print("gasctl: ", text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsay(NULL, format, args);
	va_end(args);
}

void say_at(const struct place *place, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsay(place, format, args);
	va_end(args);
}

int status_of(int ret)
{
	switch (-ret) {
	case EINVAL:
	case ENOENT:
	case EOPNOTSUPP:
	case EPERM:
	case EKEYREJECTED:
	case EMEDIUMTYPE:
	case ENOTTY:
		return STATUS_BAD_INPUT;
	case ETIMEDOUT:
	case EBADMSG:
	case EBUSY:
	case ECOMM:
	case EPROTO:
	case ENODEV:
	case ENXIO:
	case EACCES:
		return STATUS_UNREACHABLE;
	case ECANCELED:
		return STATUS_CANCELLED;
	case ENOLINK:
		return STATUS_UNKNOWN;
	case ENOTRECOVERABLE:
		return STATUS_NOT_UNDONE;
	default:
		return ret < 0 ? STATUS_FAILED : STATUS_OK;
	}
}

int checked(int ret)
{
	if (ret == -EKEYREJECTED)
		say("%s (see --password-file and --ask-password)", gaslink_error());
	else if (ret == -ETIMEDOUT)
		say("%s (check the power, wiring and address, or run gasctl diagnose)",
		    gaslink_error());
	else if (ret < 0)
		say("%s", gaslink_error());

	return status_of(ret);
}

void *must(void *allocated)
{
	if (!allocated)
		exit(fail(STATUS_FAILED, "out of memory"));

	return allocated;
}
