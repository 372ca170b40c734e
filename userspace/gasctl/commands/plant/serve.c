// SPDX-License-Identifier: BSD-2-Clause

#include <glob.h>

#include "base/stop.h"
#include "commands/command.h"
#include "files/line-files.h"
#include "map.h"
#include "server.h"
#include "unit-sources.h"
#include "units.h"

#define FIRST_POLLS_MS	1000
#define RECHECK_MS	5

static struct poller poller = { .on_sample = units_take_sample };
static const char *line_files;

static bool system_has_line_files(void)
{
	glob_t found;
	bool has = !glob(SYSTEM_LINE_FILES "/*.conf", 0, NULL, &found);

	globfree(&found);

	return has;
}

static int open_units(char **args)
{
	bool none_named = !*args && !option(OPT_TARGET) && !option(OPT_CONFIG);
	int ret = poller_init(&poller) ?: units_from_words(&poller, args);

	if (!ret && line_files)
		ret = units_from_files(&poller, line_files);
	if (!ret && none_named && !units_count())
		ret = units_from_only_instrument(&poller);
	if (!ret && !units_count() && !option(OPT_MAP))
		ret = bad_input("no instrument has a unit number; %s",
				"name each as UNIT=SOURCE, or add \"unit = N\" to its line file");

	return ret;
}

/* Waits briefly, so that after a restart the PLC does not see working instruments as offline. */
static void await_first_polls(void)
{
	int64_t end = clock_ms(CLOCK_MONOTONIC) + FIRST_POLLS_MS;
	size_t i = 0;

	while (i < poller.count && !stop_requested() && clock_ms(CLOCK_MONOTONIC) < end) {
		bool polled;

		poller_lock();
		polled = poller.polls[i].at;
		poller_unlock();
		if (polled)
			i++;
		else
			wait_for(-1, RECHECK_MS);
	}
}

static void announce(const struct listeners *listeners)
{
	bool bracketed = strchr(listeners->host, ':');
	struct json_object *object;

	say("serving %zu unit%s on %s%s%s:%ld", units_count(), units_count() == 1 ? "" : "s",
	    bracketed ? "[" : "", listeners->host, bracketed ? "]" : "", listeners->port);
	if (!option(OPT_JSON))
		return;

	object = new_object();
	put_text(object, "host", listeners->host);
	put_number(object, "port", listeners->port);
	put_number(object, "units", units_count());
	report(object);
	fflush(stdout);
}

static void reload(void)
{
	units_reload(line_files);
}

static int run_map(void)
{
	if (poller.count)
		poller_run(&poller);
	for (size_t i = 0; i < poller.count; i++)
		if (!poller.polls[i].at)
			return fail(STATUS_CANCELLED, "cancelled");

	return print_map(&poller);
}

static int run_serve(char **args)
{
	struct server_limits limits;
	struct listeners listeners;
	int hangup = -1, ret;

	ret = listeners_prepare(&listeners) ?: server_limits_from_options(&limits);
	if (ret)
		return ret;

	line_files = option(OPT_CONFIG);
	if (!line_files && !*args && !option(OPT_TARGET) && system_has_line_files())
		line_files = SYSTEM_LINE_FILES;
	if (line_files && !option(OPT_MAP))
		hangup = reload_catch();
	poller.rounds = !!option(OPT_MAP);
	poller.tolerant = option(OPT_MAP);

	ret = open_units(args);
	if (!ret && option(OPT_MAP))
		return run_map();

	if (!ret) {
		poller_start(&poller);
		await_first_polls();
		ret = listeners_open(&listeners);
	}
	if (!ret) {
		announce(&listeners);
		server_run(&listeners, &limits, hangup, reload);
		listeners_close(&listeners);
	}
	/* A source that was never reached has been served as offline, which is not a failure. */
	poller_stop(&poller);

	return ret;
}

const struct command serve_commands[] = { {
	.name = "serve",
	.arguments = "[UNIT=SOURCE]...",
	.summary = "Serve readings to a PLC, by Modbus TCP",
	.details = "UNIT is a Modbus unit number, from 1 to 247. The --device instrument is 1.\n"
		   "A SOURCE is a TARGET, ip:HOST[/LABEL], or a tty followed by MODEL[@ADDRESS].\n"
		   "With no SOURCE, the units are those of the line files in /etc/gaslink.\n"
		   "Functions 3 and 4 read the registers that --map lists. Nothing can be written.\n"
		   "Modbus has no access control: anyone who can connect can read every unit.\n",
	.examples = "  gasctl serve --listen 192.168.1.20:502 1=boiler-room 2=cellar\n"
		    "  gasctl serve --listen 127.0.0.1:1502 /dev/ttyUSB0 1=xgardiq@1 2=ts4000h@2\n"
		    "  gasctl serve --config /etc/gaslink --map\n",
	.options = TAKES_LINE | TAKES(CONFIG) | TAKES(INTERVAL) | TAKES(LISTEN) | TAKES(MAP) |
		   TAKES(MAX_CLIENTS) | TAKES(IDLE_TIMEOUT),
	.max_args = ANY_NUMBER,
	.run = run_serve,
}, {} };
