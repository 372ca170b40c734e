/* SPDX-License-Identifier: BSD-2-Clause */
/* The sentence behind gaslink_error(). Each call returns the negative errno. */
#ifndef LIBGASLINK_ERROR_H
#define LIBGASLINK_ERROR_H

#define GL_ERROR_SIZE		768
#define GL_PRINTF(text, args)	__attribute__((format(printf, text, args)))

/* An error, put aside while cleaning up makes further calls. */
struct gl_error {
	int code;
	char text[GL_ERROR_SIZE];
};

/* The arguments may include gaslink_error(), to add to it. */
void gl_error_format(int code, const char *format, ...) GL_PRINTF(2, 3);
void gl_error_save(struct gl_error *saved);
void gl_error_restore(const struct gl_error *saved);

#define gl_fail(error, ...)		(gl_error_format(0, __VA_ARGS__), -(error))
/* With the instrument's own code */
#define gl_fail_code(error, code, ...)	(gl_error_format(code, __VA_ARGS__), -(error))
/* Rewords the failure that gave @ret, and keeps its code. */
#define gl_reword(ret, ...)		(gl_error_format(gaslink_error_code(), __VA_ARGS__), (ret))

/* For a failed system call on @path. */
int gl_fail_errno(const char *path, const char *what);

#endif /* LIBGASLINK_ERROR_H */
