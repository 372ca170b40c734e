// SPDX-License-Identifier: BSD-2-Clause

#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/stop.h"
#include "commands/command.h"
#include "output/report.h"
#include "port.h"

#define LOOK_MS		1000
#define MAX_LINES	256

static struct port *ports[MAX_LINES];
static size_t count;

static const char *find_clash(const struct line *a, const struct line *b)
{
	if (equal(a->tty, b->tty))
		return a->tty;

	for (const struct instrument *i = a->instruments; i < a->instruments + a->count; i++)
		for (size_t n = 0; *i->label && n < b->count; n++)
			if (same_name(i->label, b->instruments[n].label))
				return i->label;

	return NULL;
}

static int add_port(const struct line *line, const char *path)
{
	if (count == MAX_LINES)
		return bad_input("%s: past the limit of %d lines", path, MAX_LINES);
	for (size_t i = 0; i < count; i++)
		if (find_clash(line, &ports[i]->line))
			return bad_input("%s: an earlier file has %s too", path,
					 find_clash(line, &ports[i]->line));

	ports[count] = must(calloc(1, sizeof(**ports)));
	ports[count++]->line = *line;

	return 0;
}

static int add_file(const char *path)
{
	struct line line;

	return line_read_file(path, &line) ?: add_port(&line, path);
}

/* It goes on after a bad file, so that one mistake does not stop every line. */
static int add_files(const char *path)
{
	char pattern[PATH_MAX];
	struct stat about;
	glob_t files;
	int ret = 0;

	if (stat(path, &about) || !S_ISDIR(about.st_mode))
		return add_file(path);

	snprintf(pattern, sizeof(pattern), "%s/*.conf", path);
	if (glob(pattern, 0, NULL, &files))
		return bad_input("%s has no file named *.conf", path);

	for (size_t i = 0; i < files.gl_pathc; i++)
		ret = add_file(files.gl_pathv[i]) ?: ret;
	globfree(&files);

	return ret;
}

static int add_from_arguments(char **args)
{
	const char *tty = option(OPT_TARGET) ?: *args;
	struct line line = {};
	char path[PATH_MAX];
	int ret;

	if (!tty)
		return bad_input("attach needs a tty or --config; see gasctl attach --help");
	if (!option(OPT_TARGET))
		args++;
	if (option(OPT_ADDRESS) && !option(OPT_MODEL))
		return bad_input("--address needs --model");

	snprintf(path, sizeof(path), "%s%s", strchr(tty, '/') ? "" : "/dev/", tty);
	ret = line_set(&line, NULL, "tty", path) ?: line_from_options(&line);
	if (!ret && option(OPT_MODEL))
		ret = line_add(&line, NULL, option(OPT_MODEL), option(OPT_ADDRESS), NULL);
	for (; !ret && *args; args++)
		ret = line_add_word(&line, *args);

	return ret ?: line_complete(&line, NULL) ?: add_port(&line, tty);
}

static void announce(const struct port *port)
{
	const struct line *line = &port->line;
	struct json_object *object = new_object(), *instruments = new_array();
	char names[2048] = "";

	for (size_t n = 0; n < line->count; n++) {
		const struct instrument *i = &line->instruments[n];
		struct json_object *one = new_object();

		put_text(one, "model", i->model.name);
		put_number(one, "address", i->address);
		put_text(one, "label", *i->label ? i->label : NULL);
		push(instruments, one);
		append(names, sizeof(names), " %s@%d%s%s", i->model.name, i->address,
		       *i->label ? "=" : "", i->label);
	}
	put_text(object, "port", port->tty ? port->name : NULL);
	put_text(object, "tty", line->tty);
	put_number(object, "speed", line->speed);
	put_text(object, "format", line->format);
	put_text(object, "rs485", line->rs485);
	put_text(object, "rts", line->rts);
	put_text(object, "carrier", line->carrier);
	put_text(object, "hart_master", line->hart_master);
	put(object, "instruments", instruments);

	if (option(OPT_JSON))
		print_json(stdout, object);
	else
		printf("%s%s%s %ld %s%s\n", port->name, port->tty ? ": " : "", line->tty,
		       line->speed, line->format, names);
	fflush(stdout);
	json_object_put(object);
}

static int tend(struct port *port)
{
	char told[sizeof(port->trouble)];
	int ret;

	if (port->tty && port_is_alive(port))
		return 0;
	if (port->tty) {
		port_detach(port);
		return fail(STATUS_UNREACHABLE, "%s has hung up, and %s is gone", port->line.tty,
			    port->name);
	}

	memcpy(told, port->trouble, sizeof(told));
	ret = port_attach(port);
	if (!ret) {
		*port->trouble = '\0';
		announce(port);
	} else if (!equal(told, port->trouble)) {
		say("%s%s", port->trouble, option(OPT_PERSIST) ? "; will keep trying" : "");
	}

	return ret;
}

/* Without --persist, a line that hangs up is let go, and the last one ends the program. */
static int serve(void)
{
	size_t alive = count;
	int ret = 0;

	stop_catch(NULL);
	for (size_t i = 0; !ret && !option(OPT_PERSIST) && i < count; i++)
		ret = tend(ports[i]);

	while (!ret && !stop_requested()) {
		for (size_t i = 0; i < count; i++)
			if (option(OPT_PERSIST))
				tend(ports[i]);
			else if (ports[i]->tty && tend(ports[i]) && !--alive)
				ret = STATUS_UNREACHABLE;
		wait_for(-1, ret ? 0 : LOOK_MS);
	}

	for (size_t i = 0; i < count; i++)
		port_detach(ports[i]);

	return ret;
}

static int run_attach(char **args)
{
	const uint64_t with_files = TAKES(CONFIG) | TAKES(PERSIST) | TAKES(CHECK) | TAKES(JSON);
	int ret;

	if (!option(OPT_CONFIG))
		ret = add_from_arguments(args);
	else if (*args)
		ret = bad_input("with --config, the file names the tty and the instruments");
	else
		ret = options_refuse_others(with_files, "attach --config") ?:
		      add_files(option(OPT_CONFIG));

	if (option(OPT_CHECK)) {
		for (size_t i = 0; i < count; i++)
			announce(ports[i]);
		return ret;
	}

	return ret && !(count && option(OPT_PERSIST)) ? ret : serve();
}

const struct command attach_commands[] = { {
	.name = "attach",
	.arguments = "[TTY [MODEL[@ADDRESS][=LABEL]]...]",
	.summary = "Hand a tty to the driver, and stay until stopped",
	.details = "The speed and the format are the models' defaults, unless you give them.\n"
		   "It needs root. A hang-up ends it with status 3, unless you say --persist.\n",
	.examples = "  gasctl attach /dev/ttyUSB0 xgardiq@0=boiler-room &\n"
		    "  gasctl attach /dev/ttyS1 --rs485 --speed 19200 ir700@1 ir700@2 &\n"
		    "  gasctl attach --persist --config /etc/gaslink\n",
	.options = (TAKES_LINE & ~TAKES(WAIT)) | TAKES(CONFIG) | TAKES(PERSIST) | TAKES(CHECK),
	.max_args = ANY_NUMBER,
	.run = run_attach,
}, {} };
