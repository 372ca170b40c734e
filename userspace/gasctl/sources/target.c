// SPDX-License-Identifier: BSD-2-Clause

#include <sys/stat.h>

#include "base/record.h"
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

/* NULL if neither --protocol nor --model is given. */
static int protocol_from_options(const struct protocol **protocol)
{
	struct model model = {};
	int ret = option(OPT_MODEL) ? find_model(NULL, option(OPT_MODEL), &model) : 0;

	*protocol = ret ? NULL : model.protocol;
	if (!ret && option(OPT_PROTOCOL))
		ret = find_protocol(option(OPT_PROTOCOL), protocol);
	if (!ret && model.protocol && model.protocol != *protocol)
		return bad_input("model %s uses %s, not %s", model.name, model.protocol->name,
				 (*protocol)->name);

	return ret;
}

static bool is_open(const struct gaslink_line *line, const char *path)
{
	struct stat opened, named;

	return !fstat(gaslink_line_fd(line), &opened) && !stat(path, &named) &&
	       opened.st_rdev == named.st_rdev;
}

/* A port's instruments fix its protocol. NULL for a plain tty. */
static const struct protocol *protocol_of_port(const struct gaslink_line *line)
{
	const struct protocol *protocol = NULL;
	struct gaslink_record *chain = NULL;
	struct model model;

	gaslink_list(&chain);
	for (const struct gaslink_record *r = chain; r; r = gaslink_record_next(r))
		if (is_open(line, text_of(r, "path")) &&
		    model_named(text_of(r, "model") ?: "", &model))
			protocol = model.protocol;
	gaslink_record_free(chain);

	return protocol;
}

int target_protocol(const struct gaslink_line *line, const struct protocol **protocol)
{
	const struct protocol *fixed = protocol_of_port(line);
	int ret = protocol_from_options(protocol);

	if (!ret && fixed && *protocol && *protocol != fixed)
		return bad_input("that port uses %s, not %s", fixed->name, (*protocol)->name);
	*protocol = *protocol ?: fixed;

	return ret;
}

int target_options(char options[LINE_OPTIONS_SIZE])
{
	const struct protocol *protocol = NULL;
	struct line line = {};
	double wait;
	int ret = line_from_options(&line) ?: lines_wait(&wait);

	if (!ret && option(OPT_PROTOCOL))
		ret = protocol_from_options(&protocol);
	line_options_for_tty(&line, options);
	if (protocol)
		append(options, LINE_OPTIONS_SIZE, " protocol=%s", protocol->name);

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
