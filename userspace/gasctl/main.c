// SPDX-License-Identifier: BSD-2-Clause
/* gasctl: find the command and run it, or describe it. */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "sources/target.h"

#define MAX_COMMANDS	64

static const struct command *const tables[] = {
	list_commands, description_commands, scan_commands, diagnose_commands, attach_commands,
	read_commands, conditions_commands, watch_commands, log_commands, follow_commands,
	metrics_commands, serve_commands, settings_commands, operate_commands, procedure_commands,
	certificate_commands, due_commands, config_commands, eeprom_commands, monitor_commands,
	raw_commands, NULL
};

static const struct command *command_at(size_t index)
{
	for (size_t i = 0; tables[i]; i++)
		for (const struct command *command = tables[i]; command->name; command++)
			if (!index--)
				return command;

	return NULL;
}

static bool is_in_group(const struct command *command, const char *group)
{
	return strncasecmp(command->name, group, strlen(group)) == 0 &&
	       command->name[strlen(group)] == ' ';
}

/* Moves *@words past the command's name. */
static const struct command *find_command(char ***words)
{
	const char *first = (*words)[0], *second = (*words)[1];

	for (size_t i = 0; command_at(i); i++) {
		const struct command *command = command_at(i);
		const char *space = strchr(command->name, ' ');

		if (space ? second && is_in_group(command, first) && same_name(second, space + 1) :
			    same_name(first, command->name)) {
			*words += space ? 2 : 1;
			return command;
		}
	}

	return NULL;
}

static void list_group(const char *group)
{
	puts("Commands:");
	for (size_t i = 0; command_at(i); i++)
		if (!group || is_in_group(command_at(i), group))
			printf("  %-21s%s\n", command_at(i)->name, command_at(i)->summary);
}

static int describe_all(void)
{
	puts("usage: gasctl [-d TARGET] [-m MODEL] [-a ADDRESS] [--json] COMMAND [ARGUMENT]...\n"
	     "Read, configure and calibrate serial gas instruments.\n");
	list_group(NULL);
	puts("\nOptions (gasctl COMMAND --help has more):");
	options_describe(TAKES_COMMON | TAKES(VERSION));
	puts("\nA TARGET is a port of the driver (gaslink0), an instrument (gaslink0-1), a label,\n"
	     "or the path of a plain tty, which is one that is not attached to the driver.\n"
	     "\nExamples:\n"
	     "  gasctl -d /dev/ttyUSB0 scan\n"
	     "  gasctl -d /dev/ttyUSB0 -m ir700 -a 1 read\n"
	     "  gasctl -d boiler-room calibrate 50\n"
	     "  gasctl watch ip:plant-a ip:plant-b\n"
	     "\nExit status:\n"
	     "  0 success              5 an alarm is active\n"
	     "  1 failure              6 settings differ, or a check of diagnose differs\n"
	     "  2 bad input            7 cancelled\n"
	     "  3 unreachable          8 a change was sent, and its outcome is unknown\n"
	     "  4 not measuring        9 an inhibit, fixed current or unlock was not undone");

	return 0;
}

static int describe(const struct command *command)
{
	printf("usage: gasctl [OPTION]... %s%s%s\n%s.\n", command->name,
	       command->arguments ? " " : "", command->arguments ?: "", command->summary);
	if (command->details)
		printf("\n%s", command->details);
	puts("\nOptions:");
	options_describe(TAKES_COMMON | command->options);
	printf("\nExamples:\n%s", command->examples);

	return 0;
}

static int unknown_command(const char *word, bool help)
{
	const char *names[MAX_COMMANDS + 1] = {}, *near;
	char choices[128] = "";

	for (size_t i = 0; command_at(i) && i < MAX_COMMANDS; i++)
		names[i] = command_at(i)->name;
	near = gaslink_nearest(word, names);

	for (size_t i = 0; command_at(i); i++)
		if (is_in_group(command_at(i), word))
			append(choices, sizeof(choices), "%s%s", *choices ? ", " : "",
			       command_at(i)->name + strlen(word) + 1);

	if (!*choices && near)
		return bad_input("unknown command \"%s\"; did you mean %s?", word, near);
	if (!*choices)
		return bad_input("unknown command \"%s\"; see gasctl --help", word);
	if (!help)
		return bad_input("%s needs one of: %s", word, choices);

	list_group(word);
	return 0;
}

static int run(char **words)
{
	const struct command *command;
	bool help = option(OPT_HELP);
	int count = 0;

	if (option(OPT_VERSION)) {
		printf("gasctl %s\n", gaslink_version());
		return 0;
	}
	if (*words && same_name(*words, "help")) {
		help = true;
		words++;
	}
	if (!*words)
		return help ? describe_all() : bad_input("no command was given; see gasctl --help");

	command = find_command(&words);
	if (!command)
		return unknown_command(*words, help);
	if (help)
		return describe(command);

	while (words[count])
		count++;
	if (count < command->min_args)
		return bad_input("%s needs %s; see gasctl %s --help", command->name,
				 command->arguments, command->name);
	if (count > command->max_args && !command->max_args)
		return bad_input("%s takes no argument; see gasctl %s --help", command->name,
				 command->name);
	if (count > command->max_args)
		return bad_input("%s takes only %s; put an argument that has spaces in quotes",
				 command->name, command->arguments);
	if (equal(option(OPT_PCAP), "-") && !equal(command->name, "monitor"))
		return bad_input("only monitor takes --pcap -; give --pcap a file name");

	/* With --trace, the frames show the progress. */
	if (!option(OPT_TRACE))
		progress_enable();

	return options_refuse_others(TAKES_COMMON | command->options, command->name) ?:
	       description_take_options(command) ?: command->run(words);
}

/* If standard output were closed, a serial line could get its descriptor and our messages. */
static void fill_standard_files(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDONLY);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int main(int argc, char **argv)
{
	int status, closing;

	fill_standard_files();
	/* A closed pipe or a file-size limit must not kill gasctl with an instrument inhibited. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);

	status = options_parse(argc, argv) ?: run(argv);
	closing = target_close();
	stop_if_postponed();
	/* A failed write is reported, but does not replace an exit status such as an alarm's. */
	if ((fflush(stdout) || ferror(stdout)) && status != STATUS_FAILED && errno != EPIPE)
		return fail(status ?: STATUS_FAILED, "cannot write the output: %m");

	return status ?: closing;
}
