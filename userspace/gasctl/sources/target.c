// SPDX-License-Identifier: BSD-2-Clause

#include "lines.h"
#include "output/frames.h"
#include "output/prompt.h"
#include "target.h"

static struct gaslink_line *open_line;
static struct gaslink_dev *open_dev;

bool is_uri(const char *target)
{
	static const char *const schemes[] = { "ip:", "local:", "usb:", "serial:" };

	for (size_t i = 0; target && i < ARRAY_SIZE(schemes); i++)
		if (strncmp(target, schemes[i], strlen(schemes[i])) == 0)
			return true;

	return false;
}

int target_options(char options[LINE_OPTIONS_SIZE])
{
	struct line line = {};
	double wait;
	int ret = line_from_options(&line) ?: lines_wait(&wait);

	line_options_for_tty(&line, options);

	return ret;
}

static int refuse_uri(void)
{
	if (is_uri(option(OPT_TARGET)))
		return bad_input("only watch, log, follow, metrics and serve take a URI");

	return 0;
}

static int trace(struct gaslink_line *line)
{
	return option(OPT_TRACE) || option(OPT_PCAP) ?
	       frames_start(line, option(OPT_TRACE) ? stderr : NULL) : 0;
}

int target_open_line(const char *more, struct gaslink_line **line)
{
	char options[LINE_OPTIONS_SIZE];
	int ret;

	ret = refuse_uri() ?: target_options(options);
	if (ret)
		return ret;

	append(options, sizeof(options), " %s", more);
	ret = checked_while("Opening the line",
			    lines_open(option(OPT_TARGET), options, &open_line));
	*line = open_line;

	return ret ?: trace(open_line);
}

static int open_instrument(void)
{
	bool locked = option(OPT_PASSWORD_FILE) || option(OPT_ASK_PASSWORD);
	char options[LINE_OPTIONS_SIZE], password[SECRET_SIZE];
	int address, ret;

	ret = refuse_uri() ?: target_options(options) ?: option_address(&address);
	if (!ret && locked)
		ret = prompt_secret("the instrument's password", OPT_PASSWORD_FILE, false,
				    password);
	if (!ret)
		ret = checked_while("Looking for the instrument",
				    lines_open_instrument(option(OPT_TARGET), option(OPT_MODEL),
							  address, options, &open_line, &open_dev));
	if (!ret && locked)
		ret = checked(gaslink_use_password(open_dev, password));
	explicit_bzero(password, sizeof(password));

	return ret ?: trace(gaslink_dev_line(open_dev));
}

int target_open(struct gaslink_dev **dev)
{
	int ret = open_dev ? 0 : open_instrument();

	*dev = open_dev;

	return ret;
}

int target_identify(struct gaslink_record **identity)
{
	struct gaslink_dev *dev;

	return target_open(&dev) ?:
	       checked_while("Identifying the instrument", gaslink_identify(dev, identity));
}

int target_model(const char **model)
{
	struct gaslink_dev *dev;
	struct model found;
	int ret;

	if (option(OPT_MODEL)) {
		ret = find_model(NULL, option(OPT_MODEL), &found);
		*model = ret ? NULL : found.name;
	} else {
		ret = target_open(&dev);
		*model = ret ? NULL : gaslink_dev_model(dev);
	}

	return ret;
}

int target_close(void)
{
	gaslink_close(open_dev);
	lines_close(open_line);

	return frames_end();
}
