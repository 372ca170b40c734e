// SPDX-License-Identifier: BSD-2-Clause
/* Alarms and the clock, which have the same commands on every model. */

#include <errno.h>

#include "apply.h"
#include "base/stop.h"
#include "commands/command.h"
#include "sources/sample.h"
#include "sources/target.h"

static int run_clock(char **args)
{
	char text[TIME_TEXT_SIZE];
	struct gaslink_dev *dev;
	bool now = *args && same_name(*args, "now");
	int64_t seconds = 0;
	struct json_object *object;
	int ret;

	if (*args && gaslink_parse_time(*args, GASLINK_TYPE_TIME, &seconds))
		return bad_input("\"%s\" is neither now nor a time like 2025-03-31T14:05:00Z",
				 *args);

	ret = target_open(&dev);
	if (!ret && *args) {
		stop_defer(true);
		ret = checked_while("Setting the clock",
				    gaslink_set_clock(dev, now ? time(NULL) : seconds));
	}
	ret = ret ?: checked_while("Reading the clock", gaslink_get_clock(dev, &seconds));
	if (ret)
		return ret;

	format_time(text, seconds * 1000);
	memcpy(strrchr(text, '.'), "Z", sizeof("Z"));
	object = new_object();
	put_text(object, "clock", text);
	put(object, "ahead", new_quantity(new_number(seconds - time(NULL)), "s"));
	report(object);

	return 0;
}

static int report_levels(struct gaslink_dev *dev, long only, const char *unit)
{
	static const char *const keys[SAMPLE_ALARMS] = { "alarm1", "alarm2" };
	struct json_object *object = new_object();
	int ret = 0;

	for (int alarm = 1; !ret && alarm <= SAMPLE_ALARMS; alarm++) {
		double level = 0;

		if (only && alarm != only)
			continue;
		ret = checked_while("Reading the levels", gaslink_get_alarm(dev, alarm, &level));
		put(object, keys[alarm - 1], new_quantity(new_number(level), unit));
	}

	if (ret)
		json_object_put(object);
	else
		report(object);

	return ret;
}

static int write_level(struct gaslink_dev *dev, long alarm, double level, unsigned int flags)
{
	int ret;

	stop_defer(true);
	ret = with_progress("Setting the level", gaslink_change_alarm(dev, alarm, level, flags));
	if (ret == -EDOM)
		stop_defer(false);

	return ret;
}

static int set_level(struct gaslink_dev *dev, long alarm, const char *typed, const char *unit)
{
	double level;
	int ret;

	if (gaslink_parse_number(typed, unit, &level) < 0)
		return bad_input("%s", gaslink_error());

	ret = write_level(dev, alarm, level, GASLINK_CAUTIOUS);
	if (ret != -EDOM)
		return checked(ret);

	return confirm_alarm_levels(ret, false) ?: checked(write_level(dev, alarm, level, 0));
}

static int run_alarm(char **args)
{
	struct gaslink_record *identity = NULL;
	bool setting = args[0] && args[1];
	struct gaslink_dev *dev;
	char typed[128] = "";
	const char *unit;
	long alarm = 0;
	double level;
	int ret;

	if (args[0] && !parse_integer(args[0], 1, SAMPLE_ALARMS, &alarm))
		return bad_input("the alarm is 1 or 2, not \"%s\"", args[0]);
	if (setting)
		append(typed, sizeof(typed), "%s%s%s", args[1], args[2] ? " " : "", args[2] ?: "");
	if (setting && gaslink_parse_number(typed, NULL, &level) < 0)
		return bad_input("the level is a number such as 12.5: %s", gaslink_error());

	ret = target_open(&dev) ?: target_identify(&identity);
	unit = text_of(identity, "gas_unit") ?: "";
	if (!ret && setting)
		ret = set_level(dev, alarm, typed, unit);
	ret = ret ?: report_levels(dev, alarm, unit);
	gaslink_record_free(identity);

	return ret;
}

static int run_acknowledge(char **args)
{
	struct gaslink_dev *dev;
	int ret = target_open(&dev);

	(void)args;
	if (!ret) {
		stop_defer(true);
		ret = checked_while("Acknowledging the alarms", gaslink_acknowledge(dev));
	}
	if (!ret)
		report(new_object());

	return ret;
}

const struct command operate_commands[] = { {
	.name = "alarm",
	.arguments = "[1|2 [LEVEL [UNIT]]]",
	.summary = "Show or set the alarm levels, in the gas's own unit",
	.details = "A level in another unit is converted, or refused. If alarm 2 would trip\n"
		   "before alarm 1, gasctl asks first on a terminal, and warns in a script.\n",
	.examples = "  gasctl alarm\n"
		    "  gasctl -d boiler-room alarm 1 15ppm\n",
	.options = TAKES_WRITE,
	.max_args = 3,
	.run = run_alarm,
}, {
	.name = "acknowledge",
	.summary = "Acknowledge latched alarms",
	.examples = "  gasctl -d boiler-room acknowledge\n",
	.options = TAKES_WRITE,
	.run = run_acknowledge,
}, {
	.name = "clock",
	.arguments = "[now|TIME]",
	.summary = "Show or set the instrument's clock, which is kept on UTC",
	.examples = "  gasctl clock now\n"
		    "  gasctl clock 2025-03-31T14:05:00Z\n",
	.options = TAKES_WRITE,
	.max_args = 1,
	.run = run_clock,
}, {} };
