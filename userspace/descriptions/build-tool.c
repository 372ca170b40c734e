// SPDX-License-Identifier: BSD-2-Clause
/* Compiles the shipped descriptions in a cross build, where gasctl itself cannot run. */

#include <stdlib.h>

#include "../gasctl/base/message.h"
#include "../gasctl/commands/description/compile.h"

int main(int argc, char **argv)
{
	struct compiled table;
	int ret;

	if (argc != 3)
		return bad_input("usage: %s DESCRIPTION TABLE", *argv);

	ret = compile_description(argv[1], &table) ?: write_table(&table, argv[2]);
	free(table.bytes);

	return ret;
}
