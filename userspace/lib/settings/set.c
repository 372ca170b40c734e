// SPDX-License-Identifier: BSD-2-Clause
/* Changing settings: once all are checked, write what differs, and read it back. */

#include "change.h"

/* How far a clock may be from what was written, beyond the time since then. */
#define CLOCK_SLACK_S	3

/* Do these two go out in one request? */
static bool together(const struct item *a, const struct item *b)
{
	return b->differs && a->param->io.write == b->param->io.write &&
	       gl_same_read(&a->param->io, &b->param->io);
}

/* Switches the handle to the address, speed or format that @item sets. */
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
	struct gl_value was, found;
	struct item *item;
	int ret;

	ret = change->dev->instrument->read(change->dev, &first->param->io, &image);
	if (ret)
		return gl_reword(ret, "%s: the new value could not be read back: %s",
				  first->param->name, gaslink_error());

	for (item = change->items; item->param; item++) {
		double since = (double)(gl_now() - written) / NSEC_PER_SEC, ahead;

		if (!together(first, item))
			continue;

		gl_decode(item->param, &item->before, &was);
		gl_decode(item->param, &image, &found);
		if (strcmp(was.unit, found.unit) != 0)
			return gl_fail(EIO, "%s reads back in %s, not in %s", item->param->name,
				       found.unit, was.unit);
		if (gl_holds_wanted(item, &image))
			continue;

		ahead = found.field.number - gl_number(item->param, &item->wanted);
		if (item->param->flags & GL_RUNS && fabs(ahead) <= since + CLOCK_SLACK_S)
			continue;

		return gl_fail(EIO, "%s reads back as \"%s\", not \"%.64s\"", item->param->name,
			       found.text, item->text);
	}

	return 0;
}

/* The change itself may cause the reply to be lost, so read back with the new line settings. */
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
		      "%s: the outcome is unknown: the instrument does not answer at %s, and may still be at %s",
		      item->param->name, gaslink_dev_where(dev), old);
	dev->line->options.wire = given;
	dev->wire = wire;
	dev->address = address;
	gl_meter_init(dev, &dev->meter);

	return ret;
}

static int write_group(struct gl_change *change, struct item *first)
{
	const struct gl_io *io = &first->param->io;
	struct gaslink_dev *dev = change->dev;
	struct item *item, *link_item = NULL;
	u64 start = gl_now();
	size_t covered = 0;
	bool sent;
	int ret;

	for (item = change->items; item->param; item++) {
		covered += together(first, item) ? item->param->size : 0;
		if (together(first, item) && item->param->flags & GASLINK_CUTS_LINK)
			link_item = item;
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
	if (ret)
		ret = gl_reword(ret, "%s: %s", first->param->name, gaslink_error());
	if (link_item)
		ret = follow(change, link_item, ret, start);
	else if (!ret && first->param->flags & GASLINK_READABLE)
		ret = read_back(change, first, start);

	change->writes += !ret;
	for (item = change->items; item->param; item++) {
		if (together(first, item)) {
			item->written = sent || !ret;
			item->refused_at = ret == -EREMOTEIO && !sent ? change->writes + 1 : 0;
		}
	}

	return ret;
}

/*
 * Limits that depend on each other, such as two alarm levels, are refused in
 * the wrong order. So a refused write is repeated after the other writes.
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
	ret = gl_check_change(change, names, values, flags);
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
