// SPDX-License-Identifier: BSD-2-Clause
/* The output of a scan: each device at once, and at the end what was not tried. */

#include "base/stop.h"
#include "options.h"
#include "output/report.h"
#include "scan.h"

#define ROW	"%-16s  %-7s  %-8s  %-6s  %s\n"

/* With no [identity], a description cannot tell its instrument from others. */
static void suggest_models(const struct setting *setting, int address)
{
	char names[256] = "";
	struct model model;

	for (size_t i = 0; model_at(i, &model); i++)
		if (model.described && model.protocol == setting->protocol &&
		    model.address == address && model.speed == setting->speed)
			append(names, sizeof(names), "%s%s", *names ? ", " : "", model.name);

	if (*names)
		say("address %d was not identified; that address and speed are the default of %s",
		    address, names);
	else
		say("the device at address %d is not a known model; see gasctl description --help",
		    address);
}

void scan_report_device(struct scan *scan, const struct setting *setting, int address,
			const char *model, const char *format)
{
	struct json_object *row = new_object();
	char number[16], speed[24] = "-";

	put_text(row, "model", model);
	put_number(row, "address", address);
	put_text(row, "protocol", setting->protocol->name);
	put(row, "speed", scan->is_port ? NULL : new_number(setting->speed));
	put_text(row, "format", scan->is_port ? NULL : format);
	scan->found[address] = row;

	snprintf(number, sizeof(number), "%d", address);
	if (!scan->is_port)
		snprintf(speed, sizeof(speed), "%ld", setting->speed);
	progress_end(0);
	if (option(OPT_JSON)) {
		say("found %s at address %d", model ?: "an unknown device", address);
	} else {
		if (!scan->answered)
			printf(ROW, "MODEL", "ADDRESS", "PROTOCOL", "SPEED", "FORMAT");
		printf(ROW, model ?: "-", number, setting->protocol->name, speed,
		       scan->is_port ? "-" : format);
		fflush(stdout);
	}
	if (!model)
		suggest_models(setting, address);
}

static void report_untried_addresses(const struct protocol *protocol)
{
	if (protocol->usual_last < protocol->last_address)
		say("%s addresses above %d were %s --protocol %s --addresses %d-%d", protocol->name,
		    protocol->usual_last, "not all tried; to try them, add", protocol->name,
		    protocol->usual_last + 1, protocol->last_address);
}

static void report_untried(const struct scan *scan)
{
	const struct setting *found = scan->answered, *end = scan->settings + scan->count;
	const struct protocol *reported = NULL;
	bool unusual = false, skipped = false;

	for (const struct setting *s = scan->settings; s < end; s++) {
		skipped |= found && s->protocol == found->protocol && !same_line(s, found);
		if (found && s != found)
			continue;

		unusual |= !s->usual && !found;
		if (s->protocol != reported && scan->last < 0 && !option(OPT_ALL))
			report_untried_addresses(s->protocol);
		reported = s->protocol;
	}

	if (unusual && !option(OPT_ALL))
		say("at unusual speeds and formats only one address was tried; %s",
		    "to try every address, add --all");
	if (skipped && scan->last < 0)
		say("other speeds and parities were skipped once an instrument had answered; %s",
		    "to try one, add --speed N-FORMAT");
	if (!found && !scan->is_port && !scan->given.speed)
		say("speeds that no model has were not tried; to try one, add --speed N");
	if (!found && scan->unsupported)
		say("this UART lacks %zu of the %zu line settings, which were not tried",
		    scan->unsupported, scan->count);
}

static int report_no_answer(const struct scan *scan)
{
	const struct setting *end = scan->settings + scan->count;

	for (const struct setting *s = scan->settings; s < end; s++)
		if (s->garbled)
			return fail(STATUS_UNREACHABLE,
				    "only garbage was heard, and no valid reply: the speed or the format may be wrong, A and B swapped, or another master on the line");

	return fail(STATUS_UNREACHABLE, "nothing answered; check the power and the wiring%s",
		    scan->is_port || equal(scan->given.rts, "on") ? "" : ", or try --rts on");
}

int scan_report_end(struct scan *scan, int ret)
{
	struct json_object *rows = new_array();

	for (int address = 0; address < ADDRESSES; address++)
		if (scan->found[address])
			push(rows, scan->found[address]);
	if (option(OPT_JSON))
		print_json(stdout, rows);
	json_object_put(rows);

	if (ret)
		return ret;
	if (stop_requested())
		return fail(STATUS_CANCELLED, "the scan was interrupted before its end");

	ret = scan->answered ? 0 : report_no_answer(scan);
	report_untried(scan);

	return ret;
}
