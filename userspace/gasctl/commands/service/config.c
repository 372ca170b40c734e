// SPDX-License-Identifier: BSD-2-Clause

#include "apply.h"
#include "commands/command.h"
#include "files/file.h"
#include "files/settings-file.h"
#include "sources/target.h"

static int run_save(char **args)
{
	struct gaslink_record *identity = NULL, *values = NULL;
	struct gaslink_dev *dev;
	struct draft draft;
	int ret;

	if (option(OPT_JSON))
		return bad_input("config save writes INI; for JSON use gasctl --json get");

	ret = target_open(&dev) ?: target_identify(&identity) ?:
	      checked_while("Reading the settings", gaslink_get(dev, NULL, 0, &values));
	if (!ret) {
		settings_file_write(draft_open(&draft), identity, values);
		ret = draft_commit(&draft, args[0]);
	}
	gaslink_record_free(identity);
	gaslink_record_free(values);

	return ret;
}

static int load(const char *path, bool dry_run, size_t *differing)
{
	struct gaslink_record *identity = NULL;
	static struct settings_file file;
	struct gaslink_dev *dev;
	int ret;

	ret = settings_file_read(path, &file) ?: target_open(&dev) ?: target_identify(&identity) ?:
	      settings_file_match(&file, dev, identity);
	if (!ret) {
		settings_file_guard_identity(&file, identity, option(OPT_KEEP_IDENTITY));
		ret = changes_apply(&file.changes, dry_run, differing);
	}
	gaslink_record_free(identity);

	return ret;
}

static int run_diff(char **args)
{
	size_t differing = 0;

	return load(args[0], true, &differing) ?: differing ? STATUS_DIFFERS : 0;
}

static int run_load(char **args)
{
	size_t differing;

	return load(args[0], option(OPT_DRY_RUN), &differing);
}

const struct command config_commands[] = { {
	.name = "config save",
	.arguments = "[FILE]",
	.summary = "Save the instrument's settings in an INI file",
	.examples = "  gasctl -d boiler-room config save boiler-room.ini\n",
	.options = TAKES_READ,
	.max_args = 1,
	.run = run_save,
}, {
	.name = "config diff",
	.arguments = "FILE",
	.summary = "Show what config load would change",
	.details = "The exit status is 6 if any setting differs.\n",
	.examples = "  gasctl -d boiler-room config diff boiler-room.ini\n",
	.options = TAKES_READ | TAKES(KEEP_IDENTITY),
	.min_args = 1,
	.max_args = 1,
	.run = run_diff,
}, {
	.name = "config load",
	.arguments = "FILE",
	.summary = "Write the settings in a file to the instrument",
	.details = "Checks the whole file first, refuses another model, gas, unit or range,\n"
		   "writes only what differs, and reads that back. If a file from another\n"
		   "instrument would change the tag or other identity, gasctl asks first on a\n"
		   "terminal, and prints a warning in a script.\n",
	.examples = "  gasctl -d boiler-room config load boiler-room.ini\n",
	.options = TAKES_WRITE | TAKES(DRY_RUN) | TAKES(KEEP_IDENTITY),
	.min_args = 1,
	.max_args = 1,
	.run = run_load,
}, {} };
