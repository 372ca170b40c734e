// SPDX-License-Identifier: BSD-2-Clause
/* Explains the names in error_status, with no instrument. */

#include "commands/command.h"
#include "output/conditions.h"
#include "output/report.h"
#include "sources/target.h"

static int run_conditions(char **args)
{
	struct json_object *conditions;
	char names[4096] = "";
	const char *model;
	int ret = target_model(&model);

	if (ret)
		return ret;

	for (char **name = args; *name; name++)
		append(names, sizeof(names), "%s ", *name);
	conditions = new_conditions(model, *args ? names : NULL);

	for (size_t i = 0; !ret && i < json_object_array_length(conditions); i++) {
		struct json_object *one = json_object_array_get_idx(conditions, i);
		const char *name = json_object_get_string(json_object_object_get(one, "name"));

		if (!json_object_object_get(one, "effect"))
			ret = bad_input("model %s has no condition \"%s\"; see gasctl conditions",
					model, name);
	}
	if (!ret && option(OPT_JSON))
		print_json(stdout, conditions);
	else if (!ret)
		print_conditions(NULL, conditions);
	json_object_put(conditions);

	return ret;
}

const struct command conditions_commands[] = { {
	.name = "conditions",
	.arguments = "[NAME]...",
	.summary = "Explain a model's conditions, and what to do about each",
	.details = "With --model, no instrument is needed.\n",
	.examples = "  gasctl -m ir700 conditions\n"
		    "  gasctl -m xgardiq conditions supply_too_low more_status\n",
	.options = TAKES_READ,
	.max_args = ANY_NUMBER,
	.run = run_conditions,
}, {} };
