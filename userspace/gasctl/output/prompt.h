/* SPDX-License-Identifier: BSD-2-Clause */
/* Questions to the user. They go to standard error, so that they stay out of a report. */
#ifndef GASCTL_PROMPT_H
#define GASCTL_PROMPT_H

#include <gaslink.h>

#include "options.h"

#define SECRET_SIZE	128

enum input {
	INPUT_LINE,
	INPUT_NOT_YET,
	INPUT_END,
};

/* Wait up to @ms for a line of standard input. *@line lasts until the next call. */
enum input prompt_line(int ms, char **line);

/* Forget keys that were pressed before the question was asked. */
void prompt_discard(void);

/* Ask "Go on?", unless --yes was given. */
int prompt_confirm(void);

/* The same if @param is dangerous. Sets GASLINK_CONFIRMED in *@flags. */
int prompt_if_dangerous(const struct gaslink_param *param, unsigned int *flags);

/* From the file that the option @from names, or else from the terminal. */
int prompt_secret(const char *what, enum option_id from, bool twice, char secret[SECRET_SIZE]);

#endif
