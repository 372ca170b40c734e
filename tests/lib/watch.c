// SPDX-License-Identifier: BSD-2-Clause
/*
 * An event loop's calls. They need real time.
 *
 *   watch [PERIOD_MS]
 *   neighbour ADDRESS	also watches an instrument of this model there
 *   next		one call of gaslink_read_next(); gives the reading and its details
 *   await PATTERN	the same, for the first reading that matches
 *   line-watch		watches the whole line
 *   line-next		one call of gaslink_line_read_next(); gives the reading
 */

#include <errno.h>
#include <poll.h>
#include <stdlib.h>

#include "play.h"

#define PATIENCE_MS	60000
#define MAX_READINGS	1000

static struct gaslink_dev *neighbour;
static int fd;

int start_watch(char **words)
{
	fd = gaslink_watch(dev, strtol(*words ?: "0", NULL, 10));
	return fd;
}

int watch_neighbour(char **words)
{
	return gaslink_open_on(gaslink_dev_line(dev), gaslink_dev_model(dev),
			       (int)strtol(*words, NULL, 10), &neighbour) ?:
	       gaslink_watch(neighbour, 0);
}

void forget_neighbour(void)
{
	gaslink_close(neighbour);
	neighbour = NULL;
}

int next_reading(char **words)
{
	struct gaslink_reading *reading;
	int ret = gaslink_read_next(dev, &reading);

	if (ret)
		return ret;

	say_record(gaslink_reading_details(reading));
	if (gaslink_reading_state(reading) == GASLINK_STATE_OFFLINE)
		say(" (%s)", gaslink_error());
	say(" | ");

	return show_reading(0, &reading);
}

int await_reading(char **words)
{
	struct pollfd readable = { .fd = fd, .events = POLLIN };

	for (int i = 0; i < MAX_READINGS && poll(&readable, 1, PATIENCE_MS) > 0; i++) {
		int ret = next_reading(NULL);

		if (ret != -EAGAIN && (ret || keep_if(*words)))
			return ret;
	}
	fail("no reading was like %s", *words);

	return 0;
}

int watch_line(char **words)
{
	return gaslink_line_watch(gaslink_dev_line(dev));
}

int next_on_line(char **words)
{
	struct gaslink_reading *reading;

	return show_reading(gaslink_line_read_next(gaslink_dev_line(dev), &reading), &reading);
}
