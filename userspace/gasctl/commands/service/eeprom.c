// SPDX-License-Identifier: BSD-2-Clause

#include "base/stop.h"
#include "commands/command.h"
#include "files/eeprom-file.h"
#include "files/file.h"
#include "output/report.h"
#include "sources/target.h"

static int fetch(uint8_t bytes[GASLINK_EEPROM_SIZE], size_t start, size_t len)
{
	struct gaslink_dev *dev;

	return target_open(&dev) ?:
	       checked_while("Reading the EEPROM",
			     gaslink_eeprom_read(dev, start, bytes + start, len));
}

static int run_read(char **args)
{
	char hex[3 * GASLINK_EEPROM_SIZE + 1];
	uint8_t bytes[GASLINK_EEPROM_SIZE];
	long start = 0, len;
	struct json_object *object;
	int ret;

	ret = args[0] ? parse_eeprom_address(NULL, args[0], &start) : 0;
	len = GASLINK_EEPROM_SIZE - start;
	if (!ret && args[0] && args[1] && !parse_integer(args[1], 1, len, &len))
		ret = bad_input("from address %ld, the count is 1 to %ld, not \"%s\"", start,
				GASLINK_EEPROM_SIZE - start, args[1]);
	ret = ret ?: fetch(bytes, start, len);
	if (ret)
		return ret;

	if (!option(OPT_JSON)) {
		eeprom_dump(stdout, "", bytes, start, start + len);
		return 0;
	}

	format_hex(hex, sizeof(hex), bytes + start, len);
	object = new_object();
	put_number(object, "address", start);
	put_text(object, "data", hex);
	report(object);

	return 0;
}

static int run_save(char **args)
{
	uint8_t bytes[GASLINK_EEPROM_SIZE];
	struct draft draft;
	int ret;

	if (option(OPT_JSON))
		return bad_input("eeprom save writes INI; for JSON use gasctl --json eeprom read");

	ret = fetch(bytes, 0, sizeof(bytes));
	if (ret)
		return ret;

	eeprom_file_write(draft_open(&draft), bytes);

	return draft_commit(&draft, args[0]);
}

/* Writes each run of bytes that differ, since an EEPROM wears. */
static int apply(const struct eeprom_patch *patch)
{
	uint8_t old[GASLINK_EEPROM_SIZE];
	struct gaslink_dev *dev;
	size_t differing = 0;
	struct json_object *object;
	int ret;

	ret = target_open(&dev) ?: fetch(old, 0, GASLINK_EEPROM_USER);
	stop_defer(true);
	for (size_t start = 0, end = 0; !ret && start < GASLINK_EEPROM_USER; start = ++end) {
		while (end < GASLINK_EEPROM_USER && patch->given[end] &&
		       patch->bytes[end] != old[end])
			end++;
		if (end > start && !option(OPT_DRY_RUN))
			ret = checked_while("Writing the EEPROM",
					    gaslink_eeprom_write(dev, start, patch->bytes + start,
								 end - start));
		if (ret && differing)
			say("the bytes below address %zu were written", start);
		differing += end - start;
	}
	if (ret)
		return ret;

	object = new_object();
	put_number(object, "differed", differing);
	put_number(object, "written", option(OPT_DRY_RUN) ? 0 : differing);
	report(object);

	return 0;
}

static int run_write(char **args)
{
	char hex[8 * GASLINK_EEPROM_SIZE] = "";
	struct eeprom_patch patch = {};

	/* eeprom read prints an equals sign after the address. */
	for (size_t i = equal(args[1], "=") ? 2 : 1; args[i]; i++)
		append(hex, sizeof(hex), "%s%s", *hex ? " " : "", args[i]);

	return eeprom_patch_add(&patch, NULL, args[0], hex) ?: apply(&patch);
}

static int run_load(char **args)
{
	struct eeprom_patch patch;

	return eeprom_file_read(args[0], &patch) ?: apply(&patch);
}

const struct command eeprom_commands[] = { {
	.name = "eeprom read",
	.arguments = "[ADDRESS [COUNT]]",
	.summary = "Show a 7911's EEPROM",
	.examples = "  gasctl eeprom read 0x10 8\n",
	.options = TAKES_READ,
	.max_args = 2,
	.run = run_read,
}, {
	.name = "eeprom write",
	.arguments = "ADDRESS HEX...",
	.summary = "Write bytes to a 7911's EEPROM, at addresses 0 to 72",
	.examples = "  gasctl eeprom write 0x10 de ad be ef\n",
	.options = TAKES_READ | TAKES(YES) | TAKES(DRY_RUN),
	.min_args = 2,
	.max_args = ANY_NUMBER,
	.run = run_write,
}, {
	.name = "eeprom save",
	.arguments = "[FILE]",
	.summary = "Save a 7911's EEPROM in an INI file",
	.examples = "  gasctl eeprom save bench.ini\n",
	.options = TAKES_READ,
	.max_args = 1,
	.run = run_save,
}, {
	.name = "eeprom load",
	.arguments = "FILE",
	.summary = "Restore a 7911's EEPROM from a file, writing only what differs",
	.examples = "  gasctl eeprom load bench.ini\n",
	.options = TAKES_READ | TAKES(YES) | TAKES(DRY_RUN),
	.min_args = 1,
	.max_args = 1,
	.run = run_load,
}, {} };
