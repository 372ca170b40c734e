// SPDX-License-Identifier: BSD-2-Clause
/*
 * Watches instruments from one thread, and prints each one's state, alarms and
 * main value with every reading.
 *
 * build: cc watch.c -o watch $(pkg-config --cflags --libs gaslink)
 * usage: watch TARGET...
 */

#include <err.h>
#include <errno.h>
#include <gaslink.h>
#include <poll.h>
#include <stdio.h>

#define MAX_TARGETS	64

/* An alarm that is not set may be unknown, as when the instrument is offline. */
static const char *alarm_state(const struct gaslink_reading *reading, unsigned int bit)
{
	if (gaslink_reading_alarms(reading) & (1U << bit))
		return "on";

	return gaslink_reading_knows_alarms(reading) ? "off" : "unknown";
}

static void print(const char *target, const struct gaslink_reading *reading)
{
	const struct gaslink_record *details = gaslink_reading_details(reading);
	const struct gaslink_field *gas = gaslink_record_at(gaslink_reading_channels(reading), 0);

	if (gaslink_field_number(gaslink_record_find(details, "missed_alarms")) > 0)
		printf("%s: an alarm was missed\n", target);
	printf("%s: %s, alarm 1 %s, alarm 2 %s, %s %s\n", target,
	       gaslink_state_name(gaslink_reading_state(reading)),
	       alarm_state(reading, 0), alarm_state(reading, 1),
	       gaslink_field_text(gas) ? gaslink_field_text(gas) : "-", gaslink_field_unit(gas));
}

int main(int argc, char **argv)
{
	struct gaslink_dev *devs[MAX_TARGETS];
	struct pollfd fds[MAX_TARGETS];
	int count = argc - 1;

	if (count < 1 || count > MAX_TARGETS)
		errx(2, "give 1 to %d instruments, labels or ttys", MAX_TARGETS);

	for (int i = 0; i < count; i++) {
		if (gaslink_open(argv[1 + i], NULL, GASLINK_ANY_ADDRESS, NULL, &devs[i]))
			errx(1, "%s", gaslink_error());
		fds[i] = (struct pollfd) { .fd = gaslink_watch(devs[i], 0), .events = POLLIN };
		if (fds[i].fd < 0)
			errx(1, "%s", gaslink_error());
	}

	setlinebuf(stdout);
	while (poll(fds, count, -1) > 0) {
		for (int i = 0; i < count; i++) {
			struct gaslink_reading *reading;
			int ret = -EAGAIN;

			while (fds[i].revents && !(ret = gaslink_read_next(devs[i], &reading))) {
				print(argv[1 + i], reading);
				gaslink_reading_free(reading);
			}
			if (ret != -EAGAIN)
				errx(1, "%s", gaslink_error());
		}
	}
	err(1, "poll");
}
