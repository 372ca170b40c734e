// SPDX-License-Identifier: BSD-2-Clause
/*
 * Silence costs a time-out, so the likely places come first: each protocol's first
 * address at the usual line settings, each described model's own address and settings, the
 * first address at the other settings, then the other addresses at the usual ones. A line
 * has one protocol, speed and parity, so the first reply narrows the rest of the search.
 */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "scan.h"
#include "sources/target.h"

/* A port has one setting, and --speed and --format override the model's. NULL if full. */
static struct setting *add_setting(struct scan *scan, const struct protocol *protocol, long speed,
				   const char *format, bool usual)
{
	struct setting new = {
		protocol, scan->given.speed ?: speed, scan->given.format ?: format, usual
	};

	for (struct setting *s = scan->settings; s < scan->settings + scan->count; s++)
		if (s->protocol == protocol &&
		    (scan->is_port || (s->speed == new.speed && equal(s->format, new.format))))
			return s;

	if (scan->count == MAX_SETTINGS)
		return NULL;

	scan->settings[scan->count] = new;
	return &scan->settings[scan->count++];
}

/* Every speed and format that the instrument can be set to. */
static void add_choices(struct scan *scan, const struct model *model)
{
	const struct gaslink_param *speeds = gaslink_param_find(model->name, "speed");
	const struct gaslink_param *formats = gaslink_param_find(model->name, "format");

	for (size_t s = 0; speeds && formats && gaslink_param_choice(speeds, s); s++)
		for (size_t f = 0; gaslink_param_choice(formats, f); f++)
			add_setting(scan, model->protocol,
				    strtol(gaslink_param_choice(speeds, s), NULL, 10),
				    gaslink_param_choice(formats, f), false);
}

/* The built-in models' defaults are the usual settings, and so are those of --model. */
static void add_settings(struct scan *scan, const struct protocol *protocol)
{
	struct model model;

	for (size_t i = 0; model_at(i, &model); i++) {
		struct setting *setting = model.protocol != protocol ? NULL :
			add_setting(scan, protocol, model.speed, model.format, !model.described);

		if (setting && model.described) {
			setting->described[model.address] = true;
			setting->usual |= same_name(model.name, option(OPT_MODEL) ?: "");
		}
	}
	for (size_t i = 0; model_at(i, &model); i++)
		if (model.protocol == protocol)
			add_choices(scan, &model);
}

static int parse_addresses(struct scan *scan)
{
	const char *text = option(OPT_ADDRESSES) ?: option(OPT_ADDRESS);
	char copy[32], *last = copy, *first;

	scan->last = -1;
	if (!text)
		return 0;

	copy_text(copy, sizeof(copy), text);
	first = strsep(&last, "-");
	if (parse_integer(first, 0, ADDRESSES - 1, &scan->first) &&
	    parse_integer(last ?: first, scan->first, ADDRESSES - 1, &scan->last))
		return 0;

	return bad_input("give one address from 0 to 255, or one range such as 1-40, not \"%s\"",
			 text);
}

/* Without this check, a scan that sent nothing would blame the wiring. */
static int check_addresses(const struct scan *scan)
{
	const struct protocol *protocol = NULL;

	for (size_t i = 0; i < scan->count; i++) {
		protocol = scan->settings[i].protocol;
		if (scan->last < 0 || (scan->first <= protocol->last_address &&
				       scan->last >= protocol->first_address))
			return 0;
	}

	return !protocol ? 0 : bad_input("%s has only the addresses %d-%d", protocol->name,
					 protocol->first_address, protocol->last_address);
}

static int prepare(struct scan *scan)
{
	const struct protocol *only = NULL;
	int ret;

	ret = parse_addresses(scan) ?: line_from_options(&scan->given) ?:
	      target_open_line("", &scan->line) ?: target_protocol(scan->line, &only);
	if (ret)
		return ret;

	scan->is_port = !isatty(gaslink_line_fd(scan->line));
	for (size_t i = 0; protocol_at(i); i++)
		if (!only || only == protocol_at(i))
			add_settings(scan, protocol_at(i));

	return check_addresses(scan);
}

static int probe(struct scan *scan, const struct protocol *protocol, long speed,
		 const char *format, int address, const char **model)
{
	char options[LINE_OPTIONS_SIZE];
	int ret;

	snprintf(options, sizeof(options), "speed=%ld format=%s", speed, format);
	ret = scan->is_port ? 0 : gaslink_line_configure(scan->line, options);

	return ret ?: gaslink_probe(scan->line, protocol->name, address, model);
}

/* A receiver takes either number of stop bits, so the model's own is preferred. */
static const char *best_format(struct scan *scan, const struct setting *setting, int address,
			       const char *name)
{
	struct model model;
	const char *again;

	if (name && model_named(name, &model) && !scan->is_port && !scan->given.format &&
	    !equal(model.format, setting->format) && model.format[1] == setting->format[1] &&
	    !probe(scan, setting->protocol, setting->speed, model.format, address, &again))
		return model.format;

	return setting->format;
}

static double count_garbage(const struct scan *scan)
{
	struct gaslink_record *counters;
	double count;

	if (gaslink_line_statistics(scan->line, &counters))
		return 0;

	count = number_of(counters, "noise_bytes") + number_of(counters, "bad_checks") +
		number_of(counters, "parity_errors") + number_of(counters, "jams");
	gaslink_record_free(counters);

	return count;
}

static bool is_ruled_out(const struct scan *scan, const struct setting *setting)
{
	return scan->answered && !same_line(scan->answered, setting);
}

static int try_address(struct scan *scan, struct setting *setting, int address)
{
	const char *model = NULL;
	double garbage;
	int ret;

	if (setting->tried[address] || scan->found[address] || is_ruled_out(scan, setting) ||
	    setting->unsupported || stop_requested())
		return 0;

	setting->tried[address] = true;
	progress_begin("Trying %s, address %d, %ld %s", setting->protocol->name, address,
		       setting->speed, setting->format);
	garbage = count_garbage(scan);
	ret = probe(scan, setting->protocol, setting->speed, setting->format, address, &model);
	switch (-ret) {
	case 0:
	case EMEDIUMTYPE:
		scan_report_device(scan, setting, address, model,
				   best_format(scan, setting, address, model));
		scan->answered = setting;
		return 0;
	case EOPNOTSUPP:
		if (!scan->unsupported++)
			say("%s", gaslink_error());
		setting->unsupported = true;
		return scan->unsupported == scan->count ? STATUS_BAD_INPUT : 0;
	case ETIMEDOUT:
	case EBADMSG:
	case ECOMM:
	case EPROTO:
		setting->garbled |= count_garbage(scan) > garbage;
		if (ret == -EBADMSG && scan->answered)
			say("address %d gave a damaged reply; two instruments may share it",
			    address);
		return 0;
	case EINTR:
		return 0;
	default:
		return checked(ret);
	}
}

static int try_setting(struct scan *scan, struct setting *setting, bool only_first)
{
	const struct protocol *protocol = setting->protocol;
	long first = scan->first > protocol->first_address ? scan->first : protocol->first_address;
	long last = option(OPT_ALL) ? protocol->last_address : protocol->usual_last;
	int ret = 0;

	if (scan->last >= 0)
		last = scan->last < protocol->last_address ? scan->last : protocol->last_address;
	if (only_first && first < last)
		last = first;

	for (long address = first; !ret && address <= last; address++)
		ret = try_address(scan, setting, address);

	return ret;
}

static int try_described(struct scan *scan, struct setting *setting)
{
	int ret = 0;

	for (int address = 0; !ret && address < ADDRESSES; address++)
		if (setting->described[address] &&
		    (scan->last < 0 || (address >= scan->first && address <= scan->last)))
			ret = try_address(scan, setting, address);

	return ret;
}

static int search(struct scan *scan)
{
	struct setting *end = scan->settings + scan->count;
	int ret = 0;

	for (struct setting *s = scan->settings; !ret && s < end; s++)
		ret = s->usual ? try_setting(scan, s, true) : 0;
	for (struct setting *s = scan->settings; !ret && s < end; s++)
		ret = try_described(scan, s);
	for (struct setting *s = scan->settings; !ret && s < end; s++)
		ret = try_setting(scan, s, true);
	for (struct setting *s = scan->settings; !ret && s < end; s++)
		if (s->usual || option(OPT_ALL) || s == scan->answered)
			ret = try_setting(scan, s, false);

	return ret;
}

static int run_scan(char **args)
{
	static struct scan scan;
	int ret;

	(void)args;
	ret = prepare(&scan);
	if (ret)
		return ret;

	stop_catch(NULL);

	return scan_report_end(&scan, progress_end(search(&scan)));
}

const struct command scan_commands[] = { {
	.name = "scan",
	.summary = "Find the instruments on a line and its settings, with reads only",
	.details = "Tries HART addresses 0-15 and Modbus addresses 1-32 at the default speeds\n"
		   "and formats, the first address at the models' other speeds and formats, and\n"
		   "each described model's own address and settings. A silent line takes about a\n"
		   "minute. Prints each device when found, and at the end what was not tried.\n",
	.examples = "  gasctl -d /dev/ttyUSB0 scan\n"
		    "  gasctl -d /dev/ttyUSB0 scan --protocol modbus --addresses 40-60 --all\n",
	.options = TAKES_READ | TAKES(PROTOCOL) | TAKES(ADDRESSES) | TAKES(ALL),
	.run = run_scan,
}, {} };
