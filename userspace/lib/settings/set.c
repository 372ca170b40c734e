// SPDX-License-Identifier: BSD-2-Clause
/* Changing settings: check them all, write what differs, read it back. */

#include "settings.h"

/* How far a clock may be from what was written, beyond the time since then. */
#define CLOCK_SLACK_S	3

struct item {
	const struct gaslink_param *param;
	const char *text;
	struct gl_image wanted;		/* holds this field alone */
	struct gl_image before;
	bool differs;
	bool written;
	size_t refused_at;		/* 1 more than the count of writes then */
};

struct gl_change {
	struct gaslink_dev *dev;
	size_t count;
	size_t writes;
	struct item items[];		/* an empty one ends them */
};

static bool readable(const struct item *item)
{
	return item->param->flags & GASLINK_READABLE;
}

/* Do these two go out in one request? */
static bool together(const struct item *a, const struct item *b)
{
	return b->differs && a->param->io.write == b->param->io.write &&
	       gl_same_read(&a->param->io, &b->param->io);
}

static bool holds_wanted(const struct item *item, const struct gl_image *image)
{
	struct gl_value wanted, found;

	gl_decode(item->param, &item->wanted, &wanted);
	gl_decode(item->param, image, &found);

	return !found.field.error && !strcmp(wanted.text, found.text);
}

static int parse(struct gl_change *change, const char *const *names, const char *const *values)
{
	for (size_t i = 0; i < change->count; i++) {
		struct item *item = &change->items[i];
		int ret;

		item->text = values[i];
		item->param = gl_find_param(change->dev->instrument, names[i]);
		if (!item->param)
			return -ENOENT;

		ret = gaslink_param_check(item->param, item->text, NULL, 0) ?:
		      gl_encode(item->param, item->text, &item->wanted);
		if (ret)
			return ret;

		for (size_t j = 0; j < i; j++)
			if (change->items[j].param == item->param)
				return gl_fail(EINVAL, "%s is given twice", item->param->name);
	}

	return 0;
}

static int read_before(struct gl_change *change, const struct item *end, const struct gl_io *io,
		       struct gl_image *image)
{
	for (const struct item *item = change->items; item < end; item++) {
		if (item->before.len && gl_same_read(io, &item->param->io)) {
			*image = item->before;
			return 0;
		}
	}

	return change->dev->instrument->read(change->dev, io, image);
}

static int compare(struct gl_change *change)
{
	struct item *item;

	for (item = change->items; item->param; item++) {
		int ret;

		item->differs = !readable(item) || item->param->flags & GL_RUNS;
		if (item->differs)
			continue;

		ret = read_before(change, item, &item->param->io, &item->before);
		if (ret)
			return gl_reword(ret, "%s: %s", item->param->name, gaslink_error());
		item->differs = !holds_wanted(item, &item->before);
	}

	return 0;
}

bool gl_change_touches(const struct gl_change *change, const char *prefix)
{
	const struct item *item;

	for (item = change->items; item->param; item++)
		if (item->differs && !strncmp(item->param->name, prefix, strlen(prefix)))
			return true;

	return false;
}

int gl_change_number(struct gl_change *change, const char *name, double *number)
{
	const struct gaslink_param *param = gl_param(change->dev, name);
	struct gl_image image = {};
	const struct item *item;
	int ret;

	for (item = change->items; item->param; item++) {
		if (item->param == param) {
			*number = gl_number(param, &item->wanted);
			return 0;
		}
	}

	ret = read_before(change, item, &param->io, &image);
	*number = gl_number(param, &image);
	if (!ret && isnan(*number))
		return gl_fail(EBADMSG, "%s: the instrument's reply holds no valid value", name);

	return ret;
}

static int check_range(struct gaslink_dev *dev, const struct item *item, struct gl_gas *gas)
{
	int ret = gas->range > 0 ? 0 : gl_get_gas(dev, gas);

	if (!ret && !(gas->range > 0))
		return gl_fail(EBADMSG, "the instrument does not tell its range");
	if (!ret && gl_number(item->param, &item->wanted) > gas->range)
		return gl_fail(EINVAL, "%s: %s is above the instrument's range of %g %s",
			       item->param->name, item->text, gas->range, gas->unit);

	return ret;
}

/* Where the instrument will be once @item is written. */
static void move(struct gaslink_dev *dev, const struct item *item)
{
	struct gaslink_wire wire = gl_line_wire(dev->line, &dev->wire);
	struct gaslink_wire *given = &dev->line->options.wire;
	struct gl_value value;

	gl_decode(item->param, &item->wanted, &value);
	if (!strcmp(item->param->name, "speed"))
		wire.speed = strtoul(value.text, NULL, 10);
	else if (!strcmp(item->param->name, "format"))
		gl_parse_format(value.text, &wire);
	else
		dev->address = (u8)value.field.number;

	dev->wire = wire;
	if (given->speed)
		given->speed = wire.speed;
	if (given->parity)
		*given = (struct gaslink_wire) { given->speed, 8, wire.parity, wire.stop_bits };
	gl_meter_init(dev, &dev->meter);
}

static int check_link(struct gaslink_dev *dev, const struct item *item)
{
	struct gaslink_dev other = *dev;
	int ret;

	if (item->param->type == GASLINK_TYPE_CHOICE && dev->line->transport == &gl_port)
		return gl_fail(EOPNOTSUPP,
			       "%s: the driver would lose the instrument; detach the line and use its tty",
			       item->param->name);
	if (item->param->type == GASLINK_TYPE_CHOICE)
		return 0;

	/* With all its tries, since one lost reply must not pass for a free address. */
	other.address = (u8)gl_number(item->param, &item->wanted);
	ret = gl_identify(&other);
	if (ret == -ETIMEDOUT)
		return 0;
	if (ret && ret != -EMEDIUMTYPE && ret != -EBADMSG)
		return ret;

	return gl_fail(EINVAL, "%s: another device answers at %d", item->param->name,
		       other.address);
}

/* Returns how many differ. */
static int check(struct gl_change *change, unsigned int flags)
{
	struct gaslink_dev *dev = change->dev;
	struct gl_gas gas = {};
	const struct item *item;
	int count = 0, ret = 0;

	for (item = change->items; item->param; item++) {
		if (!item->differs)
			continue;

		count++;
		if (item->param->flags & GASLINK_DANGEROUS &&
		    !(flags & (GASLINK_CONFIRMED | GASLINK_DRY_RUN)))
			ret = gl_fail(EPERM, "changing %s needs confirmation", item->param->name);
		else if (item->param->flags & GL_IN_RANGE)
			ret = check_range(dev, item, &gas);
		else if (item->param->flags & GASLINK_CUTS_LINK)
			ret = check_link(dev, item);
		if (ret)
			return ret;
	}

	return (dev->instrument->check ? dev->instrument->check(change) : 0) ?: count;
}

static void build_request(const struct gl_io *io, const struct gl_image *image,
			  struct gl_image *request)
{
	*request = (struct gl_image) {};
	for (size_t i = 0; i < io->head.len; i++)
		request->data[request->len++] = io->head.data[i];
	for (size_t i = 0; i < io->pick.len; i++)
		request->data[request->len++] = image->data[(u8)io->pick.data[i]];
	memcpy(request->data + request->len, image->data + io->from, io->len);
	request->len += io->len + io->pad;
}

static int patch_and_write(struct gl_change *change, struct item *first, bool shared)
{
	const struct gl_io *io = &first->param->io;
	struct gaslink_dev *dev = change->dev;
	struct gl_image image = first->before, request;
	size_t needed =
		io->pick.len ? (u8)io->pick.data[io->pick.len - 1] + 1U : io->from + io->len;
	struct item *item;
	int ret;

	/* An earlier write, or another program, may have changed the neighbours. */
	if (shared && (change->writes || dev->line->transport == &gl_port)) {
		ret = dev->instrument->read(dev, io, &image);
		if (ret)
			return ret;
	}
	if (shared && image.len < needed)
		return gl_fail(EBADMSG, "the instrument's reply is too short to be written back");

	/* Encoded anew, since "now" has moved on. */
	for (item = change->items; item->param; item++) {
		if (together(first, item)) {
			gl_encode(item->param, item->text, &item->wanted);
			memcpy(image.data + item->param->at, item->wanted.data + item->param->at,
			       item->param->size);
		}
	}

	build_request(io, &image, &request);
	return dev->instrument->write(dev, first->param, &request);
}

static int read_back(struct gl_change *change, struct item *first, u64 written)
{
	struct gl_image image = {};
	struct gl_value found;
	struct item *item;
	int ret;

	ret = change->dev->instrument->read(change->dev, &first->param->io, &image);
	if (ret)
		return gl_reword(ret, "it could not be read back: %s", gaslink_error());

	for (item = change->items; item->param; item++) {
		double since = (double)(gl_now() - written) / NSEC_PER_SEC, ahead;

		if (!together(first, item) || holds_wanted(item, &image))
			continue;

		gl_decode(item->param, &image, &found);
		ahead = found.field.number - gl_number(item->param, &item->wanted);
		if (item->param->flags & GL_RUNS && fabs(ahead) <= since + CLOCK_SLACK_S)
			continue;

		return gl_fail(EIO, "%s reads back as \"%s\", not \"%.64s\"", item->param->name,
			       found.text, item->text);
	}

	return 0;
}

/* The reply may be lost just because the change was made: so look at the new place. */
static int follow(struct gl_change *change, struct item *item, int sent, u64 start)
{
	struct gaslink_dev *dev = change->dev;
	struct gaslink_wire given = dev->line->options.wire, wire = dev->wire;
	char old[GL_WHERE_SIZE];
	u8 address = dev->address;
	int ret;

	if (sent && sent != -ENOLINK)
		return sent;

	gl_format(old, sizeof(old), "%s", gaslink_dev_where(dev));
	move(dev, item);
	dev->connected = false;
	ret = read_back(change, item, start);
	if (!ret || ret == -EIO)
		return ret;

	ret = gl_fail(ENOLINK,
		      "the outcome is unknown: it does not answer at %s, and may still be at %s",
		      gaslink_dev_where(dev), old);
	dev->line->options.wire = given;
	dev->wire = wire;
	dev->address = address;
	gl_meter_init(dev, &dev->meter);

	return ret;
}

static int write_group(struct gl_change *change, struct item *first)
{
	const struct gl_io *io = &first->param->io;
	const char *name = first->param->name;
	struct gaslink_dev *dev = change->dev;
	struct item *item, *mover = NULL;
	u64 start = gl_now();
	size_t covered = 0;
	bool sent;
	int ret;

	for (item = change->items; item->param; item++) {
		covered += together(first, item) ? item->param->size : 0;
		if (together(first, item) && item->param->flags & GASLINK_CUTS_LINK)
			mover = item;
	}

	if (covered >= io->len + io->pick.len) {
		ret = patch_and_write(change, first, false);
	} else {
		ret = gl_hold(dev);
		if (ret)
			return ret;
		ret = patch_and_write(change, first, true);
		gl_release(dev);
	}

	sent = !ret;
	if (mover)
		ret = follow(change, mover, ret, start);
	else if (!ret && readable(first))
		ret = read_back(change, first, start);

	change->writes += !ret;
	for (item = change->items; item->param; item++) {
		if (together(first, item)) {
			item->written = sent || !ret;
			item->refused_at = ret == -EREMOTEIO && !sent ? change->writes + 1 : 0;
		}
	}

	return ret ? gl_reword(ret, "%s: %s", name, gaslink_error()) : 0;
}

/*
 * Limits that depend on each other, such as two alarm levels, are refused in
 * the wrong order. So what was refused gets another turn after other writes.
 */
static int write_all(struct gl_change *change, unsigned int cuts_link)
{
	struct gl_error refusal;
	struct item *item;
	size_t writes;

	do {
		writes = change->writes;
		for (item = change->items; item->param; item++) {
			int ret;

			if (!item->differs || item->written || item->refused_at > change->writes ||
			    (item->param->flags & GASLINK_CUTS_LINK) != cuts_link)
				continue;

			ret = write_group(change, item);
			if (ret && !item->refused_at)
				return ret;
			if (ret)
				refusal = gl_last_error;
		}
	} while (change->writes != writes);

	for (item = change->items; item->param; item++) {
		if (item->refused_at) {
			gl_last_error = refusal;
			return -EREMOTEIO;
		}
	}

	return 0;
}

static int apply(struct gl_change *change)
{
	char written[GL_ERROR_SIZE / 2] = "";
	const struct item *item;
	sigset_t signals;
	int ret;

	/* A signal must not end the program between an unlock and the lock. */
	gl_block_signals(&signals);
	ret = gl_unlock(change->dev) ?: write_all(change, 0) ?:
	      write_all(change, GASLINK_CUTS_LINK);
	ret = gl_relock(change->dev, ret);
	gl_restore_signals(&signals);

	for (item = change->items; item->param; item++)
		if (item->written)
			gl_append(written, sizeof(written), " %s", item->param->name);

	return ret && *written ? gl_reword(ret, "%s; written:%s", gaslink_error(), written) : ret;
}

int gaslink_set(struct gaslink_dev *dev, const char *const *names, const char *const *values,
		size_t count, unsigned int flags)
{
	struct gl_change *change;
	int ret;

	if (count > UINT16_MAX)
		return gl_fail(EINVAL, "%zu settings are more than any instrument has", count);

	change = calloc(1, sizeof(*change) + (count + 1) * sizeof(*change->items));
	if (!change)
		return gl_fail(ENOMEM, "out of memory");

	change->dev = dev;
	change->count = count;
	ret = parse(change, names, values) ?: compare(change) ?: check(change, flags);
	if (ret > 0 && !(flags & GASLINK_DRY_RUN))
		ret = apply(change) ?: ret;
	explicit_bzero(change->items, count * sizeof(*change->items));
	free(change);

	return ret;
}

/* Returns 1 if it differed. */
int gl_set_number(struct gaslink_dev *dev, const char *name, double number)
{
	char text[GL_NUMBER_SIZE];

	gl_format(text, sizeof(text), "%.10g", number);
	return gaslink_set(dev, &name, &(const char *) { text }, 1, 0);
}
