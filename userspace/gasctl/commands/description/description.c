// SPDX-License-Identifier: BSD-2-Clause
/* Checking and installing a description, and using one that is not installed. */

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/model.h"
#include "commands/command.h"
#include "compile.h"
#include "output/report.h"
#include "sources/bus.h"

#include "models/described-table.h"

/* The firmware loader looks here first, and no package writes here. */
#define OWN_FIRMWARE	"/lib/firmware/updates"

static struct json_object *new_summary(const struct compiled *table)
{
	struct json_object *object = new_object();
	struct model model;

	model_named(table->model, &model);
	put_text(object, "model", model.name);
	put_text(object, "protocol", model.protocol->name);
	put_number(object, "speed", model.speed);
	put_text(object, "format", model.format);
	put_number(object, "address", model.address);
	put_number(object, "bytes", table->len);
	/* In text mode, the warnings themselves are enough. */
	if (option(OPT_JSON))
		put_number(object, "warnings", table->warnings);

	return object;
}

static int run_check(char **args)
{
	struct compiled table;
	int ret = compile_description(*args, &table);

	if (!ret)
		report(new_summary(&table));
	free(table.bytes);

	return ret;
}

static int make_folders(char *path)
{
	for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (access(path, F_OK) && mkdir(path, 0777) && errno != EEXIST)
			return fail(STATUS_FAILED, "cannot make the folder %s: %m%s", path,
				    errno == EACCES ? "; run as root, or use --output" : "");
		*slash = '/';
	}

	return 0;
}

static int choose_path(const char *model, char path[PATH_MAX])
{
	const char *output = option(OPT_OUTPUT), *root = option(OPT_FIRMWARE_DIR);
	const char *usual = getenv("GASLINK_FIRMWARE_DIR");
	struct stat about;
	int len;

	if (output && root)
		return bad_input("give --output or --firmware-dir, not both");
	if (equal(output, "") || equal(root, ""))
		return bad_input("--%s needs a path",
				 option_name(output ? OPT_OUTPUT : OPT_FIRMWARE_DIR));

	if (!output)
		len = snprintf(path, PATH_MAX, "%s/" GL_TABLE_FOLDER "/%s" GL_TABLE_SUFFIX,
			       root ?: usual && *usual ? usual : OWN_FIRMWARE, model);
	else if (output[strlen(output) - 1] == '/' ||
		 (!stat(output, &about) && S_ISDIR(about.st_mode)))
		len = snprintf(path, PATH_MAX, "%s/%s" GL_TABLE_SUFFIX, output, model);
	else
		len = snprintf(path, PATH_MAX, "%s", output);

	return len < PATH_MAX ? 0 : bad_input("the table's path is longer than %d bytes",
					      PATH_MAX - 1);
}

/* Prints a note for each instrument of @model that the driver has. */
static void note_instruments(const char *model, const char *advice)
{
	struct gaslink_record *chain = NULL;

	gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		if (equal(text_of(r, "model"), model))
			say("%s keeps the description that it was added with; %s",
			    text_of(r, "instrument"), advice);
	gaslink_record_free(chain);
}

static int run_install(char **args)
{
	struct json_object *summary;
	struct compiled table;
	char path[PATH_MAX];
	int ret;

	/* The table must be readable by every user. */
	if (!option(OPT_OUTPUT))
		umask(022);

	ret = compile_description(*args, &table) ?: choose_path(table.model, path) ?:
	      make_folders(path) ?: write_table(&table, path);
	if (!ret && !equal(path, "-")) {
		summary = new_summary(&table);
		put_text(summary, "table", path);
		report(summary);
	}
	if (!ret && !option(OPT_OUTPUT) && !option(OPT_FIRMWARE_DIR))
		note_instruments(table.model,
				 "to use the new one, delete the instrument and add it again");
	free(table.bytes);

	return ret;
}

static void show_field(const char *text)
{
	progress_print("field: ", text);
}

/* No model's name has a slash or a dot. */
int description_take_options(const struct command *command)
{
	const char *path = option(OPT_MODEL);
	struct compiled table;
	int ret;

	if (option(OPT_TRACE))
		gaslink_trace_descriptions(show_field);
	if (!path || !strpbrk(path, "/."))
		return 0;
	if (equal(command->name, "attach"))
		return fail(STATUS_BAD_INPUT,
			    "the driver needs an installed model; run gasctl description install %s, and attach the model by its name",
			    path);

	ret = compile_description(path, &table);
	free(table.bytes);
	if (ret)
		return ret;

	option_replace(OPT_MODEL, table.model);
	if (!bus_is_plain_tty(option(OPT_TARGET)))
		note_instruments(table.model, "its readings do not come from this file");

	return 0;
}

const struct command description_commands[] = { {
	.name = "description check",
	.arguments = "FILE",
	.summary = "Check the description of a Modbus or HART detector",
	.details = "To try the file on a detector, give its path as the model. --trace then shows\n"
		   "which field gave which value and condition.\n",
	.examples = "  gasctl description check my.ini\n"
		    "  gasctl -d /dev/ttyUSB0 -m ./my.ini --trace read\n",
	.min_args = 1,
	.max_args = 1,
	.run = run_check,
}, {
	.name = "description install",
	.arguments = "FILE",
	.summary = "Install a description as a model of the driver",
	.details = "Writes the table " OWN_FIRMWARE "/gaslink/MODEL.bin. To remove the\n"
		   "model, delete that file. The table is the same for every kind of CPU.\n",
	.examples = "  sudo gasctl description install my.ini\n"
		    "  gasctl description install my.ini --firmware-dir rootfs/lib/firmware\n",
	.options = TAKES(OUTPUT) | TAKES(FIRMWARE_DIR),
	.min_args = 1,
	.max_args = 1,
	.run = run_install,
}, {} };
