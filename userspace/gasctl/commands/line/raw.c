// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>

#include "base/stop.h"
#include "commands/command.h"
#include "output/prompt.h"
#include "output/report.h"
#include "sources/target.h"

#define MAX_DATA		255
#define XGARDIQ_SET_PASSWORD	135
#define XGARDIQ_UNLOCK		137
#define CRESTLINE_LOADER	0x49

static int validate(const char *model, long command, unsigned int *flags)
{
	if (equal(model, "xgardiq") &&
	    (command == XGARDIQ_SET_PASSWORD || command == XGARDIQ_UNLOCK))
		return bad_input("command %ld carries the password; use gasctl set instead",
				 command);
	if (!equal(model, "7911") || command != CRESTLINE_LOADER)
		return 0;

	say("$49 erases the bench's firmware; only the vendor's loader can restore the firmware");
	*flags |= GASLINK_CONFIRMED;

	return prompt_confirm();
}

/* The 7911's manual and gasctl monitor write a command as $31. */
static bool parse_command(const char *text, long *command)
{
	char hex[sizeof("0x") + 8];

	snprintf(hex, sizeof(hex), "0x%.8s", text + !!*text);

	return parse_integer(*text == '$' ? hex : text, 0, UINT8_MAX, command);
}

static int run_raw(char **args)
{
	unsigned int flags = option(OPT_REPEATABLE) ? GASLINK_REPEATABLE : 0, status = 0;
	uint8_t data[MAX_DATA], reply[GASLINK_REPLY_MAX];
	char hex[3 * GASLINK_REPLY_MAX + 1], bits[sizeof("0xff")];
	struct gaslink_dev *dev;
	size_t len = 0;
	long command;
	struct json_object *object;
	int ret;

	if (!parse_command(*args, &command))
		return bad_input("the command is a number from 0 to 255 (0xff), not \"%s\"",
				 *args);
	while (*++args)
		if (!parse_hex(*args, data, sizeof(data), &len))
			return bad_input("the data is up to %d bytes of %s, not \"%s\"", MAX_DATA,
					 "two hexadecimal digits each", *args);

	ret = target_open(&dev) ?: validate(gaslink_dev_model(dev), command, &flags);
	if (ret)
		return ret;

	stop_defer(true);
	ret = with_progress("Waiting for the reply",
			    gaslink_raw(dev, command, data, len, flags, reply, &status));
	if (ret < 0 && ret != -EREMOTEIO)
		return checked(ret);

	format_hex(hex, sizeof(hex), reply, ret < 0 ? 0 : ret);
	object = new_object();
	put_number(object, "code", ret < 0 ? (unsigned int)gaslink_error_code() : status >> 8);
	snprintf(bits, sizeof(bits), "0x%02x", status & UINT8_MAX);
	put(object, "status", option(OPT_JSON) ? new_number(status & UINT8_MAX) : new_text(bits));
	put_text(object, "data", hex);
	report(object);

	return checked(ret);
}

const struct command raw_commands[] = { {
	.name = "raw",
	.arguments = "COMMAND [HEX]...",
	.summary = "Send one request and show its reply",
	.details = "COMMAND is a HART command, a 7911 command byte, or Modbus function 3, 4, 6 or\n"
		   "16. HEX is the request's data. After a lost reply, the request is resent only\n"
		   "with --repeatable.\n",
	.examples = "  gasctl -d /dev/ttyUSB0 -m xgardiq raw 3 --repeatable\n"
		    "  gasctl -d /dev/ttyUSB0 -m ir700 raw 3 0004 0001\n",
	.options = TAKES_WRITE | TAKES(REPEATABLE),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_raw,
}, {} };
