// SPDX-License-Identifier: BSD-2-Clause

#include <ctype.h>
#include <gaslink.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>

#include "options.h"

/* What getopt_long() returns for a word that is not an option, and for a long option. */
#define PLAIN_WORD	1
#define FIRST_LONG	256

static const struct {
	const char *name;
	const char *value;
	const char *help;
	char letter;
	const char *unit;
} specs[OPT_END] = {
	[OPT_TARGET] = { "device", "TARGET", "a port, instrument, label or tty path", 'd' },
	[OPT_MODEL] = { "model", "MODEL", "a name from gasctl models, or a description file", 'm' },
	[OPT_ADDRESS] = { "address", "ADDRESS", "the instrument's HART or Modbus address", 'a' },
	[OPT_JSON] = { "json", NULL, "report in JSON" },
	[OPT_HELP] = { "help", NULL, "show this text", 'h' },
	[OPT_VERSION] = { "version", NULL, "show the version" },
	[OPT_YES] = { "yes", NULL, "answer yes to every question", 'y' },
	[OPT_DRY_RUN] = { "dry-run", NULL, "check, but change nothing" },
	[OPT_RECORD] = { "record", "FILE", "append a record: CSV if *.csv, otherwise JSON" },
	[OPT_REPEATABLE] = { "repeatable", NULL, "the request changes nothing and may be resent" },
	[OPT_PROTOCOL] = { "protocol", "NAME", "hart, 7911 or modbus" },
	[OPT_ADDRESSES] = { "addresses", "FIRST-LAST", "the addresses to try" },
	[OPT_ALL] = { "all", NULL, "try every address at every line setting" },
	[OPT_CONFIG] = { "config", "PATH", "a line file, or a directory of *.conf files", 'c' },
	[OPT_PERSIST] = { "persist", NULL, "wait for a missing tty, also after a hang-up" },
	[OPT_CHECK] = { "check", NULL, "check and show the settings, but attach nothing" },
	[OPT_INTERVAL] = { "interval", "SECONDS", "time between samples; 1 by default", 'i', "s" },
	[OPT_COUNT] = { "count", "N", "stop after N samples, changes or frames", 'n' },
	[OPT_CHANNELS] = { "channels", "NAME,...", "show only these channels" },
	[OPT_OUTPUT] = { "output", "FILE", "write to this file", 'o' },
	[OPT_FUEL_HC] = { "fuel-hc", "RATIO", "hydrogen atoms per carbon atom, for lambda" },
	[OPT_FUEL_OC] = { "fuel-oc", "RATIO", "oxygen atoms per carbon atom, for lambda" },
	[OPT_POLL] = { "poll", NULL, "also read the instrument, once a second" },
	[OPT_PASSWORD_FILE] = { "password-file", "FILE", "read the password from this file" },
	[OPT_ASK_PASSWORD] = { "ask-password", NULL, "ask for the instrument's password" },
	[OPT_SECRET_FILE] = { "secret-file", "FILE", "read a new password from this file" },
	[OPT_SPEED] = { "speed", "N[-FORMAT]", "the line's speed in bit/s; also --baud" },
	[OPT_FORMAT] = { "format", "FORMAT", "8N1, 8N2, 8E1, 8O1, 8E2 or 8O2" },
	[OPT_RS485] = { "rs485", NULL, "put the UART into RS-485 mode" },
	[OPT_RTS] = { "rts", "auto|on|off", "raise RTS while sending" },
	[OPT_CARRIER] = { "carrier", "auto|on|off", "DCD is a HART modem's carrier detect" },
	[OPT_HART_MASTER] = { "hart-master", "ROLE", "act as the primary or secondary master" },
	[OPT_WAIT] = { "wait", "SECONDS", "wait this long for a tty that is in use", 0, "s" },
	[OPT_TRACE] = { "trace", NULL, "show the frames on standard error" },
	[OPT_PCAP] = { "pcap", "FILE", "save the frames for Wireshark" },
	[OPT_SAVE] = { "save", "FILE", "the same as --output" },
	[OPT_FIRMWARE_DIR] = { "firmware-dir", "DIR", "use DIR instead of /lib/firmware/updates" },
	[OPT_KEEP_IDENTITY] = { "keep-identity", NULL,
				"leave the tag, address and other names unchanged" },
	[OPT_LISTEN] = { "listen", "HOST:PORT", "where to listen; 127.0.0.1:502 by default" },
	[OPT_MAP] = { "map", NULL, "only print the register map" },
	[OPT_MAX_CLIENTS] = { "max-clients", "N", "the most clients at once; 64 by default" },
	[OPT_IDLE_TIMEOUT] = { "idle-timeout", "SECONDS",
			       "drop a silent client after this; 60 by default", 0, "s" },
	[OPT_EXEC] = { "exec", "PROGRAM", "run PROGRAM for each change, without a shell" },
	[OPT_TECHNICIAN] = { "technician", "NAME", "who does the procedure" },
	[OPT_LOT] = { "lot", "TEXT", "the test gas cylinder's lot number" },
	[OPT_EXPIRY] = { "expiry", "DATE", "the cylinder's expiry: 2027-03-31 or 2027-03" },
	[OPT_NOTE] = { "note", "TEXT", "a remark for the record" },
	[OPT_NEXT_DUE] = { "next-due", "WHEN", "a date, or an interval such as 30d or 6m" },
	[OPT_WITHIN] = { "within", "DAYS", "also report what is due soon: 14, 2w, 6m", 0, "days" },
};

static const char *values[OPT_END];

const char *option(enum option_id id)
{
	return values[id];
}

void option_replace(enum option_id id, const char *value)
{
	values[id] = value;
}

const char *option_name(enum option_id id)
{
	return specs[id].name;
}

static int option_number(enum option_id id, double min, double max, bool whole, double *number)
{
	const char *unit = specs[id].unit ?: "";

	if (!values[id])
		return 0;
	if (gaslink_parse_number(values[id], unit, number) < 0)
		return bad_input("--%s: %s", specs[id].name, gaslink_error());
	if (*number >= min && *number <= max && (!whole || *number == floor(*number)))
		return 0;

	return bad_input("--%s takes a %snumber from %.10g to %.10g%s%s, not \"%s\"",
			 specs[id].name, whole ? "whole " : "", min, max, *unit ? " " : "", unit,
			 values[id]);
}

int option_integer(enum option_id id, long min, long max, long *number)
{
	double real = *number;
	int ret = option_number(id, min, max, true, &real);

	if (!ret && values[id])
		*number = real;

	return ret;
}

int option_real(enum option_id id, double min, double max, double *number)
{
	return option_number(id, min, max, false, number);
}

int option_address(int *address)
{
	long number = GASLINK_ANY_ADDRESS;
	int ret = option_integer(OPT_ADDRESS, 0, UINT8_MAX, &number);

	*address = number;

	return ret;
}

/* Abbreviations are refused: a new option could break one, and --password would match. */
static bool is_spelt_out(const char *word, int id)
{
	size_t len = strcspn(word, "=");

	return strncmp(word, "--", 2) != 0 || len == 2 + strlen(specs[id].name) ||
	       (id == OPT_SPEED && len == strlen("--baud") && strncmp(word, "--baud", len) == 0);
}

static int unknown_option(const char *word, int len)
{
	const char *names[OPT_END + 1] = {}, *near;
	char typed[32];

	for (int id = 0; id < OPT_END; id++)
		names[id] = specs[id].name;
	snprintf(typed, sizeof(typed), "%.*s", len, word);
	near = len > 2 ? gaslink_nearest(typed + strspn(typed, "-"), names) : NULL;

	return near ? bad_input("unknown option %.*s; did you mean --%s?", len, word, near) :
		      bad_input("unknown option %.*s; see gasctl --help", len, word);
}

static int take_option(int found, const char *word)
{
	int len = strcspn(word, "=");

	if (found == ':')
		return bad_input("%s needs a value", word);

	for (int id = 0; id < OPT_END; id++) {
		if ((found != FIRST_LONG + id && found != specs[id].letter) ||
		    !is_spelt_out(word, id))
			continue;
		if (values[id] && optarg)
			return bad_input("--%s is given twice", specs[id].name);

		values[id] = optarg ?: "on";
		return 0;
	}

	if (strncmp(word, "--pass", strlen("--pass")) == 0)
		return bad_input("other users can see a command line; use --password-file");
	if (optopt >= FIRST_LONG)
		return bad_input("%.*s takes no value", len, word);

	return unknown_option(word, len);
}

/* Moves the text after @mark from the value of option @whole to option @part. */
static int split_option(enum option_id whole, const char *mark, enum option_id part)
{
	static char first[OPT_END][64];

	if (!mark || (size_t)(mark - values[whole]) >= sizeof(*first))
		return 0;
	if (values[part] && !same_name(values[part], mark + 1))
		return bad_input("--%s %s contradicts --%s %s", specs[whole].name, values[whole],
				 specs[part].name, values[part]);

	values[part] = mark + 1;
	values[whole] = memcpy(first[whole], values[whole], mark - values[whole]);

	return 0;
}

/* Takes xgardiq@0 and 1200-8O1, as gasctl prints them. A description's path may have an @. */
static int split_options(void)
{
	const char *at = values[OPT_MODEL] ? strrchr(values[OPT_MODEL], '@') : NULL;

	return split_option(OPT_MODEL, at && !strpbrk(at, "./") ? at : NULL, OPT_ADDRESS) ?:
	       split_option(OPT_SPEED, find_format(values[OPT_SPEED] ?: ""), OPT_FORMAT);
}

int options_parse(int argc, char **argv)
{
	struct option longs[OPT_END + 2] = { [OPT_END] = { "baud", 1, 0, FIRST_LONG + OPT_SPEED } };
	char shorts[2 * OPT_END] = "-:";
	int words = 0, ret = 0;

	for (int id = 0; id < OPT_END; id++) {
		longs[id] =
			(struct option){ specs[id].name, !!specs[id].value, 0, FIRST_LONG + id };
		if (specs[id].letter)
			append(shorts, sizeof(shorts), "%c%s", specs[id].letter,
			       specs[id].value ? ":" : "");
	}

	while (!ret && optind < argc) {
		char *word = argv[optind];
		int found;

		/* A negative number is not an option. */
		if (word[0] == '-' && isdigit((unsigned char)word[1])) {
			argv[words++] = argv[optind++];
			continue;
		}

		found = getopt_long(argc, argv, shorts, longs, NULL);
		if (found < 0)
			break;
		if (found == PLAIN_WORD)
			argv[words++] = word;
		else
			ret = take_option(found, word);
	}
	while (optind < argc)
		argv[words++] = argv[optind++];
	argv[words] = NULL;

	return ret ?: split_options();
}

const char *option_beyond(uint64_t taken)
{
	for (int id = 0; id < OPT_END; id++)
		if (values[id] && !(taken >> id & 1))
			return specs[id].name;

	return NULL;
}

int options_refuse_others(uint64_t taken, const char *command)
{
	const char *name = option_beyond(taken);

	return name ? bad_input("%s does not take --%s; see gasctl %s --help", command, name,
				command) : 0;
}

void options_describe(uint64_t taken)
{
	for (int id = 0; id < OPT_END; id++) {
		char usage[64] = "    ";

		if (!(taken >> id & 1))
			continue;
		if (specs[id].letter)
			snprintf(usage, sizeof(usage), "-%c, ", specs[id].letter);
		append(usage, sizeof(usage), "--%s %s", specs[id].name, specs[id].value ?: "");
		printf("  %-28s%s\n", usage, specs[id].help);
	}
}
