// SPDX-License-Identifier: BSD-2-Clause

#include <ctype.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/stop.h"
#include "commands/command.h"
#include "files/line-files.h"
#include "output/report.h"
#include "port.h"

#define CHECK_MS	1000

static struct line_files files;
static struct port *ports[MAX_LINE_FILES];
static size_t count;

static struct port *add_port(const struct line *line)
{
	ports[count] = must(calloc(1, sizeof(**ports)));
	ports[count]->line = *line;

	return ports[count++];
}

/* As announce() prints them: 1200 8O1. */
static bool is_speed_and_format(char **args)
{
	return args[0] && args[1] && isdigit((unsigned char)*args[0]) && *args[1] == '8' &&
	       strlen(args[1]) == strlen("8N1");
}

static int add_from_arguments(char **args)
{
	const char *tty = option(OPT_TARGET) ?: *args;
	struct line line = {};
	struct stat about;
	int ret;

	if (!tty)
		return bad_input("attach needs a tty or --config; see gasctl attach --help");
	if (!option(OPT_TARGET))
		args++;
	if (option(OPT_ADDRESS) && !option(OPT_MODEL))
		return bad_input("--address needs --model");
	if (!*args && !stat(tty, &about) && (S_ISREG(about.st_mode) || S_ISDIR(about.st_mode)))
		return bad_input("%s is not a tty; for line files, write --config %s", tty, tty);

	ret = line_set(&line, NULL, "tty", tty) ?: line_from_options(&line);
	if (!ret && is_speed_and_format(args)) {
		ret = line_set(&line, NULL, "speed", args[0]) ?:
		      line_set(&line, NULL, "format", args[1]);
		args += 2;
	}
	if (!ret && option(OPT_MODEL))
		ret = line_add(&line, NULL, option(OPT_MODEL), option(OPT_ADDRESS), NULL);
	for (; !ret && *args; args++)
		ret = line_add_word(&line, *args);

	ret = ret ?: line_complete(&line, NULL);
	if (!ret)
		add_port(&line);

	return ret;
}

static void announce(const struct port *port)
{
	const struct line *line = &port->line;
	struct json_object *object = new_object(), *instruments = new_array();
	char names[LINE_MAX_INSTRUMENTS * 72] = "";

	for (size_t n = 0; n < line->count; n++) {
		const struct instrument *i = &line->instruments[n];
		struct json_object *one;

		if (port->tty && !port->added[i->address])
			continue;

		one = new_object();
		put_text(one, "model", i->model.name);
		put_number(one, "address", i->address);
		put_text(one, "label", *i->label ? i->label : NULL);
		if (i->unit)
			put_number(one, "unit", i->unit);
		if (i->frequency)
			put_number(one, "sampling_frequency", i->frequency);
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

static int keep_attached(struct port *port)
{
	char reported[sizeof(port->error)];
	int ret;

	if (port->tty && port_is_alive(port)) {
		port_set_rates(port);
		return 0;
	}
	if (port->tty) {
		port_detach(port);
		return fail(STATUS_UNREACHABLE,
			    "%s has hung up, as when it is unplugged; %s is removed",
			    port->line.tty, port->name);
	}

	memcpy(reported, port->error, sizeof(reported));
	ret = port_attach(port);
	if (ret) {
		if (!equal(reported, port->error))
			say("%s%s", port->error, option(OPT_PERSIST) ? "; will keep trying" : "");
		return ret;
	}

	/* If the driver refuses one instrument, a service still polls the others. */
	ret = port_add_instruments(port);
	if (ret && !option(OPT_PERSIST)) {
		port_detach(port);
		return ret;
	}

	announce(port);

	return 0;
}

static struct port *find_port(const char *tty)
{
	for (size_t i = 0; i < count; i++)
		if (equal(ports[i]->line.tty, tty))
			return ports[i];

	return NULL;
}

/* Removals come before additions, since a label or a tty may move to another line. */
static void apply_files(void)
{
	bool changed[MAX_LINE_FILES] = {};
	size_t kept = 0;
	int ret = line_files_read(&files, option(OPT_CONFIG));

	for (size_t i = 0; i < count; i++) {
		const struct line *line = line_files_find(&files, ports[i]->line.tty);

		if (line) {
			changed[kept] = port_change(ports[i], line);
			ports[kept++] = ports[i];
		} else {
			say("%s is no longer in any line file, and is detached",
			    ports[i]->line.tty);
			port_detach(ports[i]);
			free(ports[i]);
		}
	}
	count = kept;
	for (size_t i = 0; i < files.count; i++)
		if (!find_port(files.at[i]->line.tty))
			add_port(&files.at[i]->line);

	for (size_t i = 0; i < count; i++) {
		if (ports[i]->tty && !port_add_instruments(ports[i]) && changed[i])
			announce(ports[i]);
		keep_attached(ports[i]);
	}
	say("%s was read again%s", option(OPT_CONFIG),
	    ret ? "; a line whose file has an error is unchanged" : "");
}

/* Without --persist, a line that hangs up stays detached, and gasctl exits when none is left. */
static int serve(int hangup)
{
	int ret = 0;

	stop_catch(NULL);
	for (size_t i = 0; !ret && !option(OPT_PERSIST) && i < count; i++)
		ret = keep_attached(ports[i]);

	while (!ret && !stop_requested()) {
		bool running = option(OPT_PERSIST);

		for (size_t i = 0; i < count; i++)
			if (option(OPT_PERSIST) || ports[i]->tty)
				running |= !keep_attached(ports[i]);
		if (!running)
			ret = STATUS_UNREACHABLE;
		else if (wait_for(hangup, CHECK_MS) && reload_requested())
			apply_files();
	}

	for (size_t i = 0; i < count; i++)
		port_detach(ports[i]);

	return ret;
}

static int add_from_files(void)
{
	int ret = line_files_read(&files, option(OPT_CONFIG));

	for (size_t i = 0; i < files.count; i++)
		add_port(&files.at[i]->line);

	return ret;
}

static int run_attach(char **args)
{
	const uint64_t with_files = TAKES(CONFIG) | TAKES(PERSIST) | TAKES(CHECK) | TAKES(JSON);
	int hangup = option(OPT_CONFIG) && !option(OPT_CHECK) ? reload_catch() : -1, ret;

	if (!option(OPT_CONFIG))
		ret = add_from_arguments(args);
	else if (*args)
		ret = bad_input("with --config, the file names the tty and the instruments");
	else
		ret = options_refuse_others(with_files, "attach --config") ?: add_from_files();

	if (option(OPT_CHECK)) {
		for (size_t i = 0; i < count; i++) {
			announce(ports[i]);
			line_warn(&ports[i]->line,
				  &(struct place){ files.count ? files.at[i]->path : NULL });
		}
		return line_files_check_units(&files) ?: ret;
	}

	return ret && !(count && option(OPT_PERSIST)) ? ret : serve(hangup);
}

const struct command attach_commands[] = { {
	.name = "attach",
	.arguments = "[TTY [MODEL[@ADDRESS][=LABEL]]...]",
	.summary = "Attach a tty to the driver, until gasctl is stopped",
	.details = "The speed and the format are the models' defaults, unless you give them.\n"
		   "Needs root. Exits with 3 if the tty is unplugged, unless you give --persist.\n"
		   "With --config, SIGHUP reads the files again, and applies only what has changed.\n",
	.examples = "  gasctl attach /dev/ttyUSB0 xgardiq@0=boiler-room &\n"
		    "  gasctl attach /dev/ttyS1 --rs485 --speed 19200 ir700@1 ir700@2 &\n"
		    "  gasctl attach --persist --config /etc/gaslink\n"
		    "  gasctl attach --check --config /etc/gaslink\n",
	.options = (TAKES_LINE & ~TAKES(WAIT)) | TAKES(CONFIG) | TAKES(PERSIST) | TAKES(CHECK),
	.max_args = ANY_NUMBER,
	.run = run_attach,
}, {} };
