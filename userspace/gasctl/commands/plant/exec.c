// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/message.h"
#include "exec.h"

#define PREFIX		"GASLINK_"
#define DEFAULT_PATH	"/bin:/usr/bin"
#define SLOW_MS		10000
#define MAX_SLEEP_US	20000

static bool is_program(const char *path)
{
	struct stat about;

	return !stat(path, &about) && S_ISREG(about.st_mode) && !access(path, X_OK);
}

int exec_check(const char *program)
{
	char *directories = must(strdup(getenv("PATH") ?: DEFAULT_PATH)), *rest = directories;
	bool found = strchr(program, '/') && is_program(program);

	while (!found && !strchr(program, '/') && rest) {
		const char *directory = strsep(&rest, ":");
		char path[PATH_MAX];

		snprintf(path, sizeof(path), "%s/%s", *directory ? directory : ".", program);
		found = is_program(path);
	}
	free(directories);

	return found ? 0 :
	       bad_input("--exec: \"%s\" is not a program that can be run; %s", program,
			 strchr(program, ' ') ? "put the command in a script" :
			 "give its path, such as ./notify, and make it executable");
}

/* The keys of a line of the log, with the main channel in place of "channels". */
static struct json_object *new_facts(const char *source, const struct sample *sample)
{
	struct json_object *facts = new_log_line(source, sample);
	const struct channel *channel = sample->count ? sample->channels : NULL;

	put_text(facts, "json",
		 json_object_to_json_string_ext(facts, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_object_del(facts, "channels");
	put_text(facts, "channel", channel ? channel->label : NULL);
	put_number(facts, "value", channel ? channel->value : NAN);
	put_text(facts, "unit", channel ? channel->unit : NULL);
	put_number(facts, "alarms_known", sample->knows_alarms);
	put_number(facts, "missed", sample->missed);
	put(facts, "missed_alarms", new_alarm_numbers(sample->missed_alarms));

	return facts;
}

/* A list has spaces between its words, and null is empty. */
static char *new_variable(const char *key, struct json_object *value)
{
	char *text;
	size_t len;
	FILE *out = must(open_memstream(&text, &len));

	fputs(PREFIX, out);
	for (; *key; key++)
		fputc(*key >= 'a' && *key <= 'z' ? *key - 'a' + 'A' : *key, out);
	fputc('=', out);
	if (json_object_is_type(value, json_type_array))
		for (size_t i = 0; i < json_object_array_length(value); i++)
			fprintf(out, "%s%s", i ? " " : "",
				json_object_get_string(json_object_array_get_idx(value, i)));
	else if (value)
		fputs(json_object_get_string(value), out);

	return must(fclose(out) ? NULL : text);
}

/* The facts, then the inherited variables that they do not replace. Free each, and the list. */
static char **new_environment(struct json_object *facts)
{
	size_t inherited = 0, own = 0, count;
	char **variables;

	while (environ[inherited])
		inherited++;
	variables = must(calloc(inherited + json_object_object_length(facts) + 1, sizeof(char *)));
	json_object_object_foreach(facts, key, value)
		variables[own++] = new_variable(key, value);

	count = own;
	for (char **old = environ; *old; old++) {
		size_t len = strcspn(*old, "=") + 1;
		bool replaced = false;

		for (size_t i = 0; i < own; i++)
			replaced |= strncmp(*old, variables[i], len) == 0;
		if (!replaced)
			variables[count++] = must(strdup(*old));
	}

	return variables;
}

/* The program's output goes to standard error, because standard output carries the changes. */
static int spawn(const char *program, char **variables, pid_t *pid)
{
	char *const arguments[] = { (char *)program, NULL };
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	sigset_t none, all;
	int error;

	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
	posix_spawn_file_actions_init(&files);
	error = posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) ?:
		posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO) ?:
		posix_spawnp(pid, program, &files, &attributes, arguments, variables);
	posix_spawn_file_actions_destroy(&files);
	posix_spawnattr_destroy(&attributes);

	return error;
}

/* Returns the status of waitpid(). */
static int await_end(const char *program, pid_t pid)
{
	int64_t slow = clock_ms(CLOCK_MONOTONIC) + SLOW_MS;
	unsigned int sleep_us = 100;
	int status = 0;

	while (!waitpid(pid, &status, WNOHANG)) {
		if (clock_ms(CLOCK_MONOTONIC) > slow) {
			say("%s has run for %d s; later changes wait for it to end", program,
			    SLOW_MS / 1000);
			waitpid(pid, &status, 0);
			break;
		}
		usleep(sleep_us);
		sleep_us += sleep_us < MAX_SLEEP_US ? sleep_us / 2 : 0;
	}

	return status;
}

/* exec_check() has found the program, so ENOENT is usually about the interpreter of a script. */
static const char *advice_for(int error)
{
	if (error == ENOEXEC)
		return "; a script must begin with #!, with no byte-order mark before it";

	return error == ENOENT ? "; check the script's #! line, which must not end in CR LF" : "";
}

void exec_run(const char *program, const char *source, const struct sample *sample)
{
	struct json_object *facts = new_facts(source, sample);
	char **variables = new_environment(facts), change[256] = "";
	int error, status;
	pid_t pid;

	append(change, sizeof(change), "the change of %s at %s",
	       *sample->name ? sample->name : source,
	       json_object_get_string(json_object_object_get(facts, "time")));
	json_object_put(facts);
	error = spawn(program, variables, &pid);
	for (char **variable = variables; *variable; variable++)
		free(*variable);
	free(variables);

	status = error ? 0 : await_end(program, pid);
	if (error)
		say("cannot run %s for %s: %s%s", program, change, strerror(error),
		    advice_for(error));
	else if (WIFSIGNALED(status))
		say("%s was ended by signal %d, for %s", program, WTERMSIG(status), change);
	else if (WEXITSTATUS(status))
		say("%s failed with status %d, for %s", program, WEXITSTATUS(status), change);
}
