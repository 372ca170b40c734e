// SPDX-License-Identifier: BSD-2-Clause

#include "commands/command.h"

const struct command serve_commands[] = { {} };
