// SPDX-License-Identifier: BSD-2-Clause
/* gassim: simulates gas instruments on a serial line. */

#include <ctype.h>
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
	"Simulates gas instruments on one serial line. Prints the line's path when it is\n"
	"ready, and runs until it is interrupted. For example:\n"
	"  gassim --pty tty --control sim.sock xgardiq@1,gas=12.5 &\n"
	"  gassim ctl sim.sock set xgardiq gas=45\n"
	"\n"
	"Options:\n"
	"  --pty LINK         create a pty and a link to it (default: a pty and no link)\n"
	"  --tty DEVICE       use a serial port\n"
	"  --socket PATH      listen on a Unix socket, as for QEMU\n"
	"  --replay FILE      play back a recording of gasctl diagnose --save\n"
	"  --control SOCKET   accept commands from gassim ctl\n"
	"  --log FILE         append a line for each frame; - is the standard error\n"
	"  --fast             do not simulate transmission time or turnaround\n"
	"  --time-scale N     run warm-ups, procedures and clocks N times as fast\n"
	"  --keys MODEL|line  list the keys, with their defaults and meanings\n"
	"  -h, --help         print this help\n"
	"  --version          print the version\n"
	"\n"
	"Commands of gassim ctl; INSTRUMENT is MODEL, @ADDRESS or MODEL@ADDRESS:\n"
	"  set INSTRUMENT|line KEY=VALUE...    change keys\n"
	"  get INSTRUMENT|line KEY...          print values\n"
	"  keys INSTRUMENT|line                list the keys, with values and meanings\n"
	"  add MODEL[@ADDRESS] [KEY=VALUE]...  connect an instrument\n"
	"  remove INSTRUMENT                   disconnect an instrument\n"
	"  restart INSTRUMENT                  cycle an instrument's power\n"
	"  list                                list the instruments on the line\n"
	"  models                              list the models\n"
	"  inject FAULT... [WHEN]...           inject line faults; see man gassim\n"
	"  inject none                         cancel the pending faults\n"
	"  after SECONDS COMMAND               run a command after a delay\n"
	"  on INSTRUMENT COUNTER COMMAND       run a command after a request\n"
	"\n"
	"Models:";

static struct gassim *sim;
/* All arguments take effect at this one time. */
static int64_t start_time;

static int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static const char *run(const char *command)
{
	const char *reply;

	if (gassim_control(sim, start_time, command, &reply))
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

/* Runs @prefix followed by @value, in which no character is special. */
static const char *run_literal(const char *prefix, const char *value)
{
	char command[COMMAND_MAX];
	size_t at = snprintf(command, sizeof(command), "%s", prefix);

	for (; *value; value++) {
		if (at + 3 > sizeof(command))
			errx(EXIT_USAGE, "an argument must be under %d bytes", COMMAND_MAX);
		if (!isalnum((uint8_t)*value))
			command[at++] = '\\';
		command[at++] = *value;
	}
	command[at] = '\0';

	return run(command);
}

static void reset_engine(void)
{
	gassim_free(sim);
	sim = gassim_new();
	if (!sim)
		errx(EXIT_FAILURE, "out of memory");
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

static void __attribute__((noreturn)) print_help(void)
{
	puts(usage);
	print_and_exit(run("models"));
}

static void print_error(const char *text)
{
	warnx("%s", text);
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
		err(EXIT_FAILURE, "cannot open the log %s", path);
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
			run_literal("set line time_scale=", optarg);
			break;
		case KEYS:
			reset_engine();
			optarg[strcspn(optarg, "@,")] = '\0';
			print_and_exit(run_literal("keys ", optarg));
		case REPLAY:
			run_literal("add replay file=", optarg);
			break;
		case VERSION:
			print_and_exit("gassim " GASSIM_VERSION);
		case HELP:
			print_help();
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

	start_time = clock_now();
	reset_engine();
	if (argc > 1 && !strcmp(argv[1], "ctl")) {
		if (argc > 2 && (!strcmp(argv[2], "--help") || !strcmp(argv[2], "-h")))
			print_help();
		return ctl_main(argc - 2, argv + 2);
	}

	parse_options(argc, argv, &options);
	for (; optind < argc; optind++)
		run_parts(names_the_line(argv[optind]) ? "set" : "add", argv[optind]);
	if (!*run("list"))
		errx(EXIT_USAGE, "name an instrument to simulate; see gassim --help");

	signals = catch_signals();
	if (options.log)
		open_log(options.log);
	if (!options.log || strcmp(options.log, "-") != 0)
		gassim_on_error(sim, print_error);
	control_open(&control, options.control);
	port_open(&options.port, sim, clock_now());
	prctl(PR_SET_TIMERSLACK, 1UL);

	puts(options.port.path);
	fflush(stdout);
	serve(&options.port, &control, signals);
	gassim_free(sim);

	return EXIT_SUCCESS;
}
