// SPDX-License-Identifier: BSD-2-Clause
/* Lists of the driver's instruments and of the models. Nothing is sent. */

#include "commands/command.h"
#include "output/report.h"
#include "sources/bus.h"

static int run_list(char **args)
{
	struct gaslink_record *chain;
	int address, ret;
	struct json_object *rows;

	(void)args;
	ret = option_address(&address) ?: checked(gaslink_list(&chain));
	if (ret)
		return ret;

	rows = new_array();
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r)) {
		const struct gaslink_record *next = gaslink_record_next(r);

		/* A port has a row of its own only while it has no instrument. */
		if (!text_of(r, "instrument") && next && text_of(next, "instrument"))
			continue;
		if (bus_is_chosen(r, option(OPT_TARGET)))
			push(rows, new_record(r));
	}
	if (!chain && !option(OPT_JSON))
		say("the driver has no port; to attach a line, see gasctl attach --help");
	else if (!json_object_array_length(rows) && !option(OPT_JSON))
		say("no port or instrument matches; gasctl list with no option shows them all");
	report_table(rows, "port tty instrument model address label iio state");
	gaslink_record_free(chain);

	return 0;
}

static int run_models(char **args)
{
	struct gaslink_record *chain;
	int ret = checked(gaslink_list_supported(&chain));

	(void)args;
	if (!ret) {
		report_table(new_records(chain), "model protocol speed format address description");
		gaslink_record_free(chain);
	}

	return ret;
}

const struct command list_commands[] = { {
	.name = "list",
	.summary = "List the driver's ports and instruments",
	.examples = "  gasctl list\n",
	.run = run_list,
}, {
	.name = "models",
	.summary = "List the supported models and their default line settings",
	.examples = "  gasctl models\n",
	.run = run_models,
}, {} };
