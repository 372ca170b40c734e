// SPDX-License-Identifier: BSD-2-Clause
/* The library's tables of settings and actions. */

#include <errno.h>

#include "apply.h"
#include "base/stop.h"
#include "commands/command.h"
#include "output/prompt.h"
#include "output/report.h"
#include "sources/target.h"

#define MAX_ACTION_ARGS	16

static struct json_object *new_with_arguments(const struct gaslink_param *param)
{
	struct json_object *object = new_param(param), *arguments = new_array();

	for (size_t i = 0; gaslink_param_arg(param, i); i++)
		push(arguments, new_param(gaslink_param_arg(param, i)));
	put(object, "arguments", arguments);

	return object;
}

/* The text form leaves out empty fields. */
static void report_param(const struct gaslink_param *param)
{
	struct json_object *all = new_param(param), *brief = new_object();

	json_object_object_foreach(all, key, value) {
		if (json_object_is_type(value, json_type_array) ? json_object_array_length(value) :
		    value && *json_object_get_string(value))
			put(brief, key, json_object_get(value));
	}
	json_object_put(all);
	report(brief);
}

static int describe_one(const char *model, const char *name)
{
	const struct gaslink_param *param = gaslink_param_find(model, name);

	if (!param)
		return unknown_setting(NULL);

	if (option(OPT_JSON)) {
		report(new_with_arguments(param));
		return 0;
	}

	report_param(param);
	for (size_t i = 0; gaslink_param_arg(param, i); i++) {
		printf("\nArgument %zu:\n", i + 1);
		report_param(gaslink_param_arg(param, i));
	}

	return 0;
}

static int run_settings(char **args)
{
	const char *model;
	int ret = target_model(&model);
	struct json_object *rows;

	if (ret || *args)
		return ret ?: describe_one(model, *args);

	rows = new_array();
	for (size_t i = 0; gaslink_param_at(model, i); i++)
		push(rows, new_with_arguments(gaslink_param_at(model, i)));
	report_table(rows, "name flags help");

	return 0;
}

static int run_get(char **args)
{
	struct gaslink_record *values;
	struct gaslink_dev *dev;
	size_t count = 0;
	struct json_object *object;
	int ret;

	while (args[count])
		count++;
	ret = target_open(&dev);
	if (ret)
		return ret;

	ret = with_progress("Reading the settings",
			    gaslink_get(dev, count ? (const char *const *)args : NULL, count,
					&values));
	if (ret)
		return ret == -ENOENT ? unknown_setting(NULL) : checked(ret);

	object = new_object();
	for (size_t i = 0; gaslink_record_at(values, i); i++) {
		const struct gaslink_field *field = gaslink_record_at(values, i);

		put(object, gaslink_field_name(field),
		    new_quantity(new_value(field), gaslink_field_unit(field)));
	}
	report(object);
	gaslink_record_free(values);

	return 0;
}

static int ask_secret(const struct gaslink_param *param, char secret[SECRET_SIZE])
{
	char what[128];

	snprintf(what, sizeof(what), "the value of %s", gaslink_param_name(param));

	return prompt_secret(what, OPT_SECRET_FILE, true, secret);
}

static int refuse_secret(const struct gaslink_param *param)
{
	return bad_input("%s is secret: omit the value to get a prompt, or use --secret-file",
			 gaslink_param_name(param));
}

/* *@rest has the arguments that follow. The first may be the value's unit. */
static int add_change(struct changes *changes, const char *name, const char *value, char ***rest)
{
	char secret[SECRET_SIZE], joined[JOINED_SIZE];
	const struct gaslink_param *param;
	int ret;

	ret = find_setting(NULL, changes->model, name, &param);
	if (ret)
		return ret;

	if (value && gaslink_param_type(param) != GASLINK_TYPE_TEXT && **rest &&
	    !gaslink_param_find(changes->model, **rest))
		value = join_unit(value, rest, joined);
	if (!(gaslink_param_flags(param) & GASLINK_SECRET))
		return value ? changes_add(changes, NULL, param, value) :
			       bad_input("%s needs a value: write %s=VALUE", name, name);
	if (value)
		return refuse_secret(param);

	ret = ask_secret(param, secret) ?: changes_add(changes, NULL, param, secret);
	explicit_bzero(secret, sizeof(secret));

	return ret;
}

/* For a refused level that has an off level or is in percent, gasctl alarm is easier to use. */
static void suggest_alarm(const char *name)
{
	static const char *const levels[][2] = {
		{ "alarm1_level", "warning_level" }, { "alarm2_level", "alarm_level" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		if (same_name(name, levels[i][0]) && strstr(gaslink_error(), "_off_level"))
			say("to move its off level too, use gasctl alarm %zu LEVEL",
			    i + 1);
		if (same_name(name, levels[i][1]) && strstr(gaslink_error(), " %"))
			say("for a level in the gas's unit, use gasctl alarm %zu LEVEL", i + 1);
	}
}

static int run_set(char **args)
{
	static struct changes changes;
	const char *first = args[0];
	size_t differing;
	int ret;

	ret = target_model(&changes.model);
	while (!ret && *args) {
		char *value = *args++, *name = strsep(&value, "=");

		/* The first setting may also be typed as gasctl get prints it: NAME VALUE. */
		if (name == first && !value && *args && !strchr(*args, '='))
			value = *args++;
		ret = add_change(&changes, name, value, &args);
	}

	ret = ret ?: changes_apply(&changes, option(OPT_DRY_RUN), &differing);
	if (ret == STATUS_BAD_INPUT && changes.count <= 1)
		suggest_alarm(first);
	explicit_bzero(changes.list, changes.count * sizeof(*changes.list));

	return ret;
}

/* Secret arguments are left out of @args, and asked for. *@count gets the number of @values. */
static int gather_arguments(const struct gaslink_param *action, char **args, const char **values,
			    size_t *count, char secret[SECRET_SIZE])
{
	static char joined[MAX_ACTION_ARGS][JOINED_SIZE];
	const struct gaslink_param *hidden = NULL;
	const char *name = gaslink_param_name(action);

	for (*count = 0; *count < MAX_ACTION_ARGS && gaslink_param_arg(action, *count); ++*count) {
		const struct gaslink_param *arg = gaslink_param_arg(action, *count);

		if (gaslink_param_flags(arg) & GASLINK_SECRET) {
			hidden = arg;
			values[*count] = secret;
		} else if (*args) {
			values[*count] = *args++;
			if (*gaslink_param_unit(arg))
				values[*count] = join_unit(values[*count], &args, joined[*count]);
			if (gaslink_param_check(arg, values[*count], NULL, 0))
				return bad_input("%s", gaslink_error());
		} else if (!(gaslink_param_flags(arg) & GASLINK_OPTIONAL)) {
			return bad_input("%s needs its argument %s; see gasctl settings %s", name,
					 gaslink_param_name(arg), name);
		} else {
			break;
		}
	}

	if (*args)
		return hidden ? refuse_secret(hidden) :
				bad_input("too many arguments; see gasctl settings %s", name);

	return hidden ? ask_secret(hidden, secret) : 0;
}

static int run_do(char **args)
{
	const char *model, *values[MAX_ACTION_ARGS];
	const struct gaslink_param *action;
	struct gaslink_record *result;
	char secret[SECRET_SIZE];
	struct gaslink_dev *dev;
	unsigned int flags = 0;
	size_t count;
	int ret;

	ret = target_model(&model);
	if (ret)
		return ret;

	action = gaslink_param_find(model, args[0]);
	if (!action)
		return unknown_setting(NULL);
	if (!(gaslink_param_flags(action) & GASLINK_ACTION))
		return bad_input("%s is a setting; use gasctl get or gasctl set", args[0]);

	ret = gather_arguments(action, args + 1, values, &count, secret) ?: target_open(&dev) ?:
	      prompt_if_dangerous(action, &flags);
	if (!ret) {
		stop_defer(true);
		ret = checked_while("Running the action",
				    gaslink_do(dev, args[0], values, count, flags, &result));
	}
	explicit_bzero(secret, sizeof(secret));
	if (ret)
		return ret;

	report(new_record(result));
	gaslink_record_free(result);

	return 0;
}

const struct command settings_commands[] = { {
	.name = "settings",
	.arguments = "[NAME]",
	.summary = "Describe a model's settings and actions",
	.details = "With --model, no instrument is needed. With NAME, shows limits and choices.\n",
	.examples = "  gasctl -m xgardiq settings\n"
		    "  gasctl -m ir700 settings address\n",
	.options = TAKES_READ,
	.max_args = 1,
	.run = run_settings,
}, {
	.name = "get",
	.arguments = "[NAME]...",
	.summary = "Read settings; by default, all of them",
	.examples = "  gasctl get\n"
		    "  gasctl -d gaslink0-0 get tag descriptor\n",
	.options = TAKES_READ,
	.max_args = ANY_NUMBER,
	.run = run_get,
}, {
	.name = "set",
	.arguments = "NAME=VALUE...",
	.summary = "Change settings",
	.details = "All are checked first; those that differ are written and read back.\n"
		   "For a secret setting, give only the name: gasctl asks for the value, or\n"
		   "reads it from --secret-file.\n",
	.examples = "  gasctl set tag=GD-101 'descriptor=BOILER ROOM'\n"
		    "  gasctl -d /dev/ttyUSB0 -m ir700 set address=7\n",
	.options = TAKES_WRITE | TAKES(DRY_RUN) | TAKES(SECRET_FILE),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_set,
}, {
	.name = "do",
	.arguments = "ACTION [ARGUMENT]...",
	.summary = "Run one of the model's actions",
	.details = "gasctl settings lists the actions. An action is a single step, and is not\n"
		   "undone. To zero or calibrate with checks, use gasctl zero or calibrate.\n",
	.examples = "  gasctl -d /dev/ttyUSB0 -m 7911 do reset\n",
	.options = TAKES_WRITE | TAKES(SECRET_FILE),
	.min_args = 1,
	.max_args = ANY_NUMBER,
	.run = run_do,
}, {} };
