// SPDX-License-Identifier: BSD-2-Clause
/*
 * The rig for a simulator that is already running, behind a tty or the driver.
 * PLAY_TARGET is what to open, and PLAY_CONTROL a shell command that passes
 * "$COMMAND" to the simulator.
 */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "play.h"

static const char *setting(const char *name)
{
	const char *value = getenv(name);

	if (!value)
		errx(2, "%s is not set", name);
	return value;
}

const char *rig_target(void)
{
	return setting("PLAY_TARGET");
}

const char *rig_control(const char *command)
{
	static char answer[LINE_SIZE];
	FILE *output;

	setenv("COMMAND", command, 1);
	output = popen(setting("PLAY_CONTROL"), "re");
	if (!output)
		err(2, "popen");

	answer[fread(answer, 1, sizeof(answer) - 1, output)] = '\0';
	answer[strcspn(answer, "\n")] = '\0';
	if (pclose(output))
		fail("%s: %s", command, answer);

	return answer;
}

void rig_provide(const char *model, const char *keys)
{
	char command[LINE_SIZE];

	snprintf(command, sizeof(command), "remove %s; add %s %s", model, model, keys);
	rig_control(command);
}

/* There is no tap on this wire. */
bool rig_expect(const char *line)
{
	return false;
}

void rig_begin(void)
{
}

void rig_end(void)
{
}

void rig_new_call(void)
{
}
