// SPDX-License-Identifier: BSD-2-Clause
/* Alarms and the clock, which go by the same names on every model. */

#include "base/stop.h"
#include "commands/command.h"
#include "sources/sample.h"
#include "sources/target.h"

/* ISO 8601 to the second; with no zone, UTC. */
static int parse_time(const char *text, int64_t *seconds)
{
	static const char *const forms[] = { "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S" };

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		struct tm tm = {}, zone = {};
		const char *rest = strptime(text, forms[i], &tm);
		int day = tm.tm_mday;

		if (rest && *rest)
			rest = strptime(rest, "%z", &zone);
		*seconds = timegm(&tm) - zone.tm_gmtoff;
		/* timegm() moves the 30th of February into March. */
		if (rest && !*rest && tm.tm_mday == day)
			return 0;
	}

	return bad_input("\"%s\" is neither now nor a time like 2025-03-31T14:05:00Z", text);
}

static int run_clock(char **args)
{
	char text[TIME_TEXT_SIZE];
	struct gaslink_dev *dev;
	bool now = *args && same_name(*args, "now");
	int64_t seconds = 0;
	struct json_object *object;
	int ret;

	ret = (*args && !now ? parse_time(*args, &seconds) : 0) ?: target_open(&dev);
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

static int report_levels(struct gaslink_dev *dev, long only)
{
	static const char *const keys[SAMPLE_ALARMS] = { "alarm1", "alarm2" };
	struct gaslink_record *identity = NULL;
	struct json_object *object = new_object();
	int ret;

	ret = target_identify(&identity);
	for (int alarm = 1; !ret && alarm <= SAMPLE_ALARMS; alarm++) {
		double level = 0;

		if (only && alarm != only)
			continue;
		ret = checked_while("Reading the levels", gaslink_get_alarm(dev, alarm, &level));
		put(object, keys[alarm - 1],
		    new_quantity(new_number(level), text_of(identity, "gas_unit") ?: ""));
	}
	gaslink_record_free(identity);

	if (ret)
		json_object_put(object);
	else
		report(object);

	return ret;
}

static int run_alarm(char **args)
{
	bool setting = args[0] && args[1];
	struct gaslink_dev *dev;
	double level = 0;
	long alarm = 0;
	int ret;

	if (args[0] && !parse_integer(args[0], 1, SAMPLE_ALARMS, &alarm))
		return bad_input("the alarm is 1 or 2, not \"%s\"", args[0]);
	if (setting && !parse_real(args[1], &level))
		return bad_input("the level is a number such as 12.5, not \"%s\"", args[1]);

	ret = target_open(&dev);
	if (!ret && setting) {
		stop_defer(true);
		ret = checked_while("Setting the level", gaslink_set_alarm(dev, alarm, level));
	}

	return ret ?: report_levels(dev, alarm);
}

static int run_acknowledge(char **args)
{
	struct gaslink_dev *dev;
	int ret = target_open(&dev);

	(void)args;
	if (!ret) {
		stop_defer(true);
		ret = checked_while("Accepting the alarms", gaslink_acknowledge(dev));
	}
	if (!ret)
		report(new_object());

	return ret;
}

const struct command operate_commands[] = { {
	.name = "alarm",
	.arguments = "[1|2 [LEVEL]]",
	.summary = "Show or set the alarm levels, in the gas's own unit",
	.examples = "  gasctl alarm\n"
		    "  gasctl -d boiler-room alarm 1 15\n",
	.options = TAKES_WRITE,
	.max_args = 2,
	.run = run_alarm,
}, {
	.name = "acknowledge",
	.summary = "Accept latched alarms",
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
