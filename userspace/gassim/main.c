// SPDX-License-Identifier: BSD-2-Clause
/* gassim: plays gas instruments on a serial line. */

#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <time.h>

#include "program.h"

#define NS_PER_SECOND	1000000000LL

static const char usage[] =
	"usage: gassim [OPTION]... MODEL[@ADDRESS][,KEY=VALUE]... [line,KEY=VALUE...]\n"
	"       gassim ctl SOCKET [COMMAND...]\n"
	"\n"
	"Plays gas instruments on one serial line. Prints the line's path when it is ready.\n"
	"\n"
	"  --pty LINK        on a new pty, linked from LINK (default: a pty, and no link)\n"
	"  --tty DEVICE      on a serial port\n"
	"  --socket PATH     on a Unix socket, as for QEMU\n"
	"  --replay FILE     play a recording of gasctl diagnose --save, as replay,file=FILE\n"
	"  --control SOCKET  take commands from gassim ctl\n"
	"  --log FILE        append a line for each frame; - is the standard error\n"
	"  --fast            answer at once, not at the speed of the wire\n"
	"  --time-scale N    run warm-ups, procedures and clocks N times as fast\n"
	"  --keys MODEL|line list its keys with their defaults\n"
	"  -h, --help; --version\n"
	"\n"
	"Commands; INSTRUMENT is MODEL, @ADDRESS or MODEL@ADDRESS:\n"
	"  set INSTRUMENT|line KEY=VALUE...      get INSTRUMENT|line KEY...\n"
	"  keys INSTRUMENT|line                  list\n"
	"  add MODEL[@ADDRESS] [KEY=VALUE]...    remove INSTRUMENT\n"
	"  restart INSTRUMENT                    inject FAULT... | none\n"
	"  after SECONDS COMMAND                 on INSTRUMENT COUNTER COMMAND\n"
	"\n"
	"Models:";

static struct gassim *sim;

static int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static const char *run(const char *command)
{
	const char *reply;

	if (gassim_control(sim, clock_now(), command, &reply))
		errx(EXIT_USAGE, "%s", reply);

	return reply;
}

/* Runs @verb on the parts of @text between commas; "\," is a comma in a value. */
static const char *run_parts(const char *verb, const char *text)
{
	char command[COMMAND_MAX];
	size_t len;

	snprintf(command, sizeof(command), "%s ", verb);
	do {
		for (len = 0; text[len] && text[len] != ','; len++)
			len += text[len] == '\\' && text[len + 1];
		if (!append_word(command, text, len))
			errx(EXIT_USAGE, "an argument must be under %d bytes", COMMAND_MAX);
		text += len;
	} while (*text++);

	return run(command);
}

/* The path is one word, whatever commas and blanks it has. */
static void add_replay(const char *path)
{
	char command[COMMAND_MAX] = "add replay ", word[COMMAND_MAX];

	if (snprintf(word, sizeof(word), "file=%s", path) >= (int)sizeof(word) ||
	    !append_word(command, word, strlen(word)))
		errx(EXIT_USAGE, "an argument must be under %d bytes", COMMAND_MAX);
	run(command);
}

static bool names_the_line(const char *text)
{
	return !strcmp(text, "line") || !strncmp(text, "line,", strlen("line,"));
}

static void __attribute__((noreturn)) print_and_exit(const char *text)
{
	if (puts(text) == EOF || fflush(stdout))
		err(EXIT_FAILURE, "standard output");
	exit(EXIT_SUCCESS);
}

static void write_log(void *log, const char *text)
{
	static bool warned;

	if ((fprintf(log, "%s\n", text) < 0 || fflush(log)) && !warned) {
		warn("cannot write the log");
		warned = true;
	}
}

static void open_log(const char *path)
{
	FILE *log = strcmp(path, "-") ? fopen(path, "ae") : stderr;

	if (!log)
		err(EXIT_FAILURE, "%s", path);
	gassim_on_frame(sim, write_log, log);
}

struct options {
	struct port port;
	const char *control;
	const char *log;
};

static void parse_options(int argc, char **argv, struct options *options)
{
	enum { CONTROL = PORT_SOCKET + 1, LOG, FAST, TIME_SCALE, KEYS, REPLAY, VERSION };
	enum { HELP = 'h' };
	static const struct option known[] = {
		{ "pty", required_argument, NULL, PORT_PTY },
		{ "tty", required_argument, NULL, PORT_TTY },
		{ "socket", required_argument, NULL, PORT_SOCKET },
		{ "control", required_argument, NULL, CONTROL },
		{ "log", required_argument, NULL, LOG },
		{ "fast", no_argument, NULL, FAST },
		{ "time-scale", required_argument, NULL, TIME_SCALE },
		{ "keys", required_argument, NULL, KEYS },
		{ "replay", required_argument, NULL, REPLAY },
		{ "version", no_argument, NULL, VERSION },
		{ "help", no_argument, NULL, HELP },
		{}
	};
	char setting[COMMAND_MAX];
	int option;

	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		switch (option) {
		case PORT_PTY:
		case PORT_TTY:
		case PORT_SOCKET:
			if (options->port.path)
				errx(EXIT_USAGE, "give only one of --pty, --tty and --socket");
			options->port.kind = option;
			options->port.path = optarg;
			break;
		case CONTROL:
			options->control = optarg;
			break;
		case LOG:
			options->log = optarg;
			break;
		case FAST:
			run("set line fast=1");
			break;
		case TIME_SCALE:
			snprintf(setting, sizeof(setting), "time_scale=%s", optarg);
			run_parts("set line", setting);
			break;
		case KEYS:
			if (!names_the_line(optarg))
				run_parts("add", optarg);
			print_and_exit(run_parts("keys", optarg));
		case REPLAY:
			add_replay(optarg);
			break;
		case VERSION:
			print_and_exit("gassim " GASSIM_VERSION);
		case HELP:
			puts(usage);
			print_and_exit(run("models"));
		default:
			errx(EXIT_USAGE, "see gassim --help");
		}
	}
}

static int catch_signals(void)
{
	sigset_t fatal;
	int fd;

	sigemptyset(&fatal);
	sigaddset(&fatal, SIGINT);
	sigaddset(&fatal, SIGTERM);
	sigaddset(&fatal, SIGHUP);
	sigprocmask(SIG_BLOCK, &fatal, NULL);
	signal(SIGPIPE, SIG_IGN);

	fd = signalfd(-1, &fatal, SFD_CLOEXEC);
	if (fd < 0)
		err(EXIT_FAILURE, "signalfd");

	return fd;
}

/* Each byte has its own time in the engine, so one late wake-up does not delay the rest. */
static void serve(struct port *port, struct control *control, int signals)
{
	enum { SIGNALS, PORT, CONTROL };
	struct pollfd fds[CONTROL + CONTROL_FDS] = { [SIGNALS] = { signals, POLLIN, 0 } };

	while (!fds[SIGNALS].revents) {
		int64_t next = gassim_next(sim), now = clock_now();
		int64_t left = next > now ? next - now : 0;
		struct timespec timeout = { left / NS_PER_SECOND, left % NS_PER_SECOND };
		const struct timespec *limit = next == GASSIM_NEVER ? NULL : &timeout;

		fds[PORT] = (struct pollfd) { .fd = port_fd(port), .events = POLLIN };
		control_fds(control, fds + CONTROL);
		if (ppoll(fds, CONTROL + CONTROL_FDS, limit, NULL) < 0 && errno != EINTR)
			err(EXIT_FAILURE, "poll");

		now = clock_now();
		if (fds[PORT].revents)
			port_receive(port, sim, now);
		control_serve(control, fds + CONTROL, sim, now);
		port_send(port, sim, now);
	}
}

int main(int argc, char **argv)
{
	static struct control control;
	static struct options options;
	int signals;

	if (argc > 1 && !strcmp(argv[1], "ctl"))
		return ctl_main(argc - 2, argv + 2);

	sim = gassim_new();
	if (!sim)
		errx(EXIT_FAILURE, "out of memory");

	parse_options(argc, argv, &options);
	for (; optind < argc; optind++)
		run_parts(names_the_line(argv[optind]) ? "set" : "add", argv[optind]);
	if (!*run("list"))
		errx(EXIT_USAGE, "name an instrument to play; see gassim --help");

	signals = catch_signals();
	if (options.log)
		open_log(options.log);
	control_open(&control, options.control);
	port_open(&options.port, sim, clock_now());
	prctl(PR_SET_TIMERSLACK, 1UL);

	puts(options.port.path);
	fflush(stdout);
	serve(&options.port, &control, signals);
	gassim_free(sim);

	return EXIT_SUCCESS;
}
