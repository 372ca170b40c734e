// SPDX-License-Identifier: BSD-2-Clause

#include <errno.h>
#include <unistd.h>

#include "base/stop.h"
#include "commands/command.h"
#include "output/frames.h"
#include "sources/sample.h"
#include "sources/target.h"

#define LISTEN_MS	200
#define POLL_MS		1000

/* A plain tty needs a protocol. A model gives the protocol and the default line settings. */
static int open_to_listen(struct gaslink_line **line)
{
	const struct protocol *protocol = NULL;
	struct gaslink_dev *dev = NULL;
	const char *model;
	int ret;

	ret = target_open_line("readonly", line) ?: target_protocol(*line, &protocol);
	if (!ret && !protocol && isatty(gaslink_line_fd(*line)))
		return bad_input("to monitor a plain tty, give --model or --protocol");
	if (ret || !option(OPT_MODEL))
		return ret;

	ret = target_model(&model) ?:
	      checked(gaslink_open_on(*line, model, GASLINK_ANY_ADDRESS, &dev));
	if (!ret)
		gaslink_close(dev);

	return ret;
}

static int open_to_poll(struct gaslink_dev **dev)
{
	const struct protocol *protocol;

	return target_open(dev) ?: target_protocol(gaslink_dev_line(*dev), &protocol);
}

static int run_monitor(char **args)
{
	struct gaslink_line *line = NULL;
	struct gaslink_dev *dev = NULL;
	struct sample sample = {};
	int64_t next = 0;
	int ret;

	(void)args;
	ret = option(OPT_POLL) ? open_to_poll(&dev) : open_to_listen(&line);
	if (ret)
		return ret;

	if (dev)
		line = gaslink_dev_line(dev);
	stop_catch(NULL);
	ret = frames_start(line, stdout);
	while (!ret && !stop_requested() && !frames_done()) {
		if (dev && clock_ms(CLOCK_MONOTONIC) >= next) {
			next = clock_ms(CLOCK_MONOTONIC) + POLL_MS;
			ret = sample_take(dev, NULL, &sample);
		} else {
			ret = gaslink_listen(line, LISTEN_MS);
		}
		ret = ret == -EINTR ? 0 : checked(ret);
	}

	return ret;
}

const struct command monitor_commands[] = { {
	.name = "monitor",
	.summary = "Show a line's frames, decoded",
	.details = "Sends nothing, unless you give --poll. A plain tty needs --model or\n"
		   "--protocol. Passwords are blanked.\n"
		   "--pcap - writes the capture to standard output, in place of the text.\n",
	.examples = "  gasctl -d gaslink0 monitor --pcap loop.pcap\n"
		    "  gasctl -d /dev/ttyUSB1 monitor --protocol modbus --speed 19200\n"
		    "  gasctl monitor --pcap - | wireshark -k -i -\n",
	.options = TAKES_LINE | TAKES(PCAP) | TAKES(PROTOCOL) | TAKES(COUNT) | TAKES(POLL),
	.run = run_monitor,
}, {} };
