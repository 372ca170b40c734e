// SPDX-License-Identifier: BSD-2-Clause
/* The control commands: what they accept, what they print, and their errors. */

#include <stdio.h>

#include "host.h"

#define DEVICE		"add hart pv=25"

static void bad_commands(void)
{
	static const char *const rows[][2] = {
		{ "jump", "unknown command 'jump'" },
		{ "add toaster", "unknown model 'toaster'" },
		{ "add hart@64", "out of range: hart takes 0 to 63" },
		{ "add hart@x", "'x' is not an address" },
		{ "add xgardiq", "address 0 is taken by hart" },
		{ "add ir700", "this line uses HART" },
		{ "set hart pv=1", "names several" },
		{ "set @9 pv=1", "the line has hart@0 hart@1" },
		{ "set @0 pv=1 sv=1,5", "sv cannot be '1,5'" },
		{ "set @0 pv=1 address=1", "taken" },
		{ "set @0 pv=1 revision=8", "from 5 to 7" },
		{ "set @0 tag=123456789", "up to 8 bytes" },
		{ "set @0 status.25=1", "no key 'status.25'" },
		{ "set @0 state=asleep", "one of ok, warming-up" },
		{ "set @0 output=3", "only be read" },
		{ "set @0 pv", "not KEY=VALUE" },
		{ "set @0 tag=\"a", "not closed" },
		{ "set @0 \033[2J=1", "'?[2J'" },
		{ "get @0", "usage: get" },
		{ "inject always", "needs a fault" },
		{ "inject late=-1", "from 0 to" },
		{ "after soon list", "seconds" },
		{ "after 30s list", "without a unit, not '30s'" },
		{ "set @0 turnaround=5s", "without a unit (time from the end of a request" },
		{ "set @0 pv = 5", "no space around =" },
		{ "set @0 pv=12 5", "decimal point" },
		{ "add gas=5", "write MODEL,gas=5" },
		{ "set @0 status=0x", "bytes in hex" },
		{ "set line baud=9600", "only be read (speed of the first instrument" },
		{ "# a\r\n\r\nlist; list\rset @0 sv=x\n", "line 4: sv cannot be 'x'" },
		{ "after 1 jump", "unknown command" },
	};

	ctl(DEVICE "; add hart@1");
	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++)
		expect(strstr(refusal(rows[i][0]), rows[i][1]), __FILE__, __LINE__, rows[i][0]);
	TEXT(ctl("get @0 pv; list"), "25\nhart@0\nhart@1");
	TEXT(ctl("\xef\xbb\xbfset @0 tag=\\xb5#\r\n# a; b\rget @0 tag\r\n"), "\\xb5#");
}

static void other_protocols(void)
{
	TEXT(refusal("add 7911@1"), "7911 has no address; leave the address out");
	ctl("add modbus");
	TEXT(refusal("get modbus holding\n"),
	     "holding needs a wire address from 0 to 65535, as in holding.0");
}

static void spellings(void)
{
	ctl("add XgardIQ safety=0x01AB date=\"0x02 0x03 04\"");
	TEXT(ctl("get XGARDIQ safety date"), "01AB 020304");
}

/* Sets each key of @target to what "keys" prints, and expects the same list afterwards. */
static void type_back(const char *target)
{
	static char before[16384], copy[sizeof(before)];
	char list[64], set[512];

	snprintf(list, sizeof(list), "keys %s", target);
	CHECK(snprintf(before, sizeof(before), "%s", ctl(list)) < (int)sizeof(before) - 1);
	memcpy(copy, before, sizeof(copy));
	for (char *line = strtok(copy, "\n"); line; line = strtok(NULL, "\n")) {
		/* Setting log_event adds an event. */
		if (strstr(line, "(read only)") || !strncmp(line, "log_event=", 10))
			continue;
		snprintf(set, sizeof(set), "set %s %.*s", target, (int)strcspn(line, "\t"), line);
		ctl(set);
	}
	TEXT(ctl(list), before);
}

static void keys_typed_back(void)
{
	static const char *const models[][2] = {
		{ "xgardiq", "id_string=\" a; #b, \\\"c\\\" \\\\ $d \\xb5\"" },
		{ "ts4000h", "" }, { "hart", "pv=nan" }, { "7911", "" }, { "xgard-bright", "" },
		{ "ir700", "" }, { "modbus", "holding.0=-2" },
	};
	char command[128];

	for (size_t i = 0; i < sizeof(models) / sizeof(models[0]); i++) {
		snprintf(command, sizeof(command), "add %s %s", models[i][0], models[i][1]);
		ctl(command);
		type_back(models[i][0]);
		type_back("line");
		snprintf(command, sizeof(command), "remove %s", models[i][0]);
		ctl(command);
	}
}

const struct test command_tests[] = {
	{ "commands: bad ones name their cause and change nothing", bad_commands },
	{ "commands: errors of the 7911's address and of registers", other_protocols },
	{ "commands: a model in any letter case, and hex with 0x", spellings },
	{ "commands: what keys prints can be typed back", keys_typed_back },
	{}
};
