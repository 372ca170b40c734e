/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASCTL_COMMAND_H
#define GASCTL_COMMAND_H

#include <limits.h>

#include "options.h"

#define ANY_NUMBER	INT_MAX

/**
 * struct command - one command of gasctl
 * @name: one word or two
 * @arguments: for the usage line
 * @summary: one line
 * @details: lines of text, or NULL
 * @examples: lines that each begin with two spaces
 * @options: TAKES() of each option beyond the common ones
 * @min_args: the fewest arguments
 * @max_args: the most
 * @run: gets the arguments, with a NULL after them, and returns an enum status
 */
struct command {
	const char *name;
	const char *arguments;
	const char *summary;
	const char *details;
	const char *examples;
	uint64_t options;
	int min_args;
	int max_args;
	int (*run)(char **args);
};

/* Each of these tables ends with an empty entry. */
extern const struct command list_commands[], scan_commands[], attach_commands[];
extern const struct command read_commands[], settings_commands[], operate_commands[];
extern const struct command procedure_commands[], config_commands[], eeprom_commands[];
extern const struct command watch_commands[], log_commands[], metrics_commands[];
extern const struct command monitor_commands[], raw_commands[], diagnose_commands[];
extern const struct command description_commands[], follow_commands[], serve_commands[];
extern const struct command certificate_commands[], due_commands[], conditions_commands[];

/* Compiles the file that --model may name, and puts its model's name in the option's place. */
int description_take_options(const struct command *command);

#endif
