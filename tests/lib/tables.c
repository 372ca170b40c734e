// SPDX-License-Identifier: BSD-2-Clause
/*
 * Prints a model's settings and actions as the rows of Documentation/commands.rst.
 *
 * usage: tables MODEL
 */

#include <gaslink.h>
#include <stdio.h>
#include <string.h>

static void print_use(unsigned int flags)
{
	static const struct { unsigned int flag; const char *word; } words[] = {
		{ GASLINK_READABLE, "get" }, { GASLINK_WRITABLE, "set" }, { GASLINK_ACTION, "do" },
		{ GASLINK_SAVED, "saved" }, { GASLINK_SECRET, "secret" },
		{ GASLINK_DANGEROUS, "confirm" },
	};

	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		if (flags & words[i].flag)
			printf(" %s", words[i].word);
}

static void print_values(const struct gaslink_param *param)
{
	static const char *const kinds[] = {
		[GASLINK_TYPE_BOOL] = "on, off", [GASLINK_TYPE_DATE] = "date",
		[GASLINK_TYPE_TIME] = "time",
	};
	enum gaslink_type type = gaslink_param_type(param);
	const char *choice, *unit = gaslink_param_unit(param);
	double min, max;

	for (size_t i = 0; (choice = gaslink_param_choice(param, i)); i++)
		printf("%s %s", i ? "," : type == GASLINK_TYPE_FLAGS ? " any of" : "", choice);
	if (kinds[type])
		printf(" %s", kinds[type]);
	else if (type == GASLINK_TYPE_TEXT && !gaslink_param_range(param, &min, &max))
		printf(" %g characters", max);
	else if (strcmp(unit, "gas") != 0 && !gaslink_param_range(param, &min, &max))
		printf(" %.10g to %.10g", min, max);
	if (*unit)
		printf(" %s", unit);
}

int main(int argc, char **argv)
{
	const struct gaslink_param *param, *arg;
	size_t i;

	for (i = 0; argc == 2 && (param = gaslink_param_at(argv[1], i)); i++) {
		printf("``%s`` | %s |", gaslink_param_name(param), gaslink_param_source(param));
		print_use(gaslink_param_flags(param));
		printf(" |");
		print_values(param);
		for (size_t j = 0; (arg = gaslink_param_arg(param, j)); j++) {
			printf("%s *%s*:", j ? ";" : "", gaslink_param_name(arg));
			print_values(arg);
		}
		printf(" | %s\n", gaslink_param_help(param));
	}

	return !i;
}
