// SPDX-License-Identifier: BSD-2-Clause
/* Checking a change of settings, before anything is written. */

#include "change.h"

bool gl_holds_wanted(const struct item *item, const struct gl_image *image)
{
	struct gl_value wanted, found;

	gl_decode(item->param, &item->wanted, &wanted);
	gl_decode(item->param, image, &found);

	return found.field.error == wanted.field.error && !strcmp(wanted.text, found.text);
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
		      gl_convert(change->dev, item->param, &item->text, item->number) ?:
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

		item->differs = !(item->param->flags & GASLINK_READABLE) ||
				item->param->flags & GL_RUNS;
		if (item->differs)
			continue;

		ret = read_before(change, item, &item->param->io, &item->before);
		if (ret)
			return gl_reword(ret, "%s: %s", item->param->name, gaslink_error());
		item->differs = !gl_holds_wanted(item, &item->before);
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

static int read_gas(struct gl_change *change)
{
	return change->gas.range > 0 ? 0 : gl_get_gas(change->dev, &change->gas);
}

int gl_change_factor(struct gl_change *change, const char *name, double *factor)
{
	const struct gaslink_param *param = gl_param(change->dev, name);
	struct gl_image image = {};
	struct gl_value value;
	int ret = read_before(change, change->items + change->count, &param->io, &image) ?:
		  read_gas(change);

	gl_decode(param, &image, &value);
	*factor = gl_unit_factor(value.unit, change->gas.unit);

	return ret;
}

static int check_range(struct gl_change *change, const struct item *item)
{
	const struct gl_gas *gas = &change->gas;
	int ret = read_gas(change);

	if (!ret && !(gas->range > 0))
		return gl_fail(EBADMSG, "the instrument does not report its range");
	if (!ret && gl_number(item->param, &item->wanted) > gas->range)
		return gl_fail(EINVAL, "%s: %s is above the instrument's range of %g %s",
			       item->param->name, item->text, gas->range, gas->unit);

	return ret;
}

static int check_link(struct gaslink_dev *dev, const struct item *item)
{
	struct gaslink_dev other = *dev;
	int ret;

	if (item->param->type == GASLINK_TYPE_CHOICE && dev->line->transport == &gl_port)
		return gl_fail(EOPNOTSUPP,
			       "%s: cannot be changed while the driver polls the line; detach the line and use its tty",
			       item->param->name);
	if (item->param->type == GASLINK_TYPE_CHOICE)
		return 0;

	/* With all retries, so that one lost reply is not mistaken for a free address. */
	other.address = (u8)gl_number(item->param, &item->wanted);
	ret = gl_identify(&other);
	if (ret == -ETIMEDOUT)
		return 0;
	if (ret && ret != -EMEDIUMTYPE && ret != -EBADMSG)
		return ret;

	return gl_fail(EINVAL, "%s: another device answers at %d", item->param->name,
		       other.address);
}

struct alarm {
	double level;		/* in the gas's unit, if the range is known */
	bool falling;
};

/* With no setting for the direction, an alarm's direction follows from the gas. */
static int read_alarm(struct gl_change *change, unsigned int index, struct alarm *alarm)
{
	const struct gl_gas *gas = &change->gas;
	const char *name = change->dev->instrument->alarms[index];
	bool percent = gl_param(change->dev, name)->type != GASLINK_TYPE_REAL;
	char direction[GL_NUMBER_SIZE];
	int ret = gl_change_number(change, name, &alarm->level);
	double rising;

	if (percent && gas->range > 0)
		alarm->level *= gas->range / 100;
	rising = gaslink_core_substance(gas->name) != GL_O2 ||
		 (!percent && alarm->level > gl_in_clean_air(gas));

	gl_format(direction, sizeof(direction), "alarm%u_direction", index + 1);
	if (!ret && gl_param(change->dev, direction))
		ret = gl_change_number(change, direction, &rising);
	alarm->falling = !rising;

	return ret;
}

static bool touches_alarms(const struct gl_change *change)
{
	const char *const *names = change->dev->instrument->alarms;

	return names[0] &&
	       (gl_change_touches(change, names[0]) || gl_change_touches(change, names[1]) ||
		gl_change_touches(change, "alarm1_direction") ||
		gl_change_touches(change, "alarm2_direction"));
}

/* Refuses levels that the instrument would accept, but that are probably a mistake. */
static int check_alarms(struct gl_change *change)
{
	struct alarm alarms[GL_ALARMS] = {};
	const struct gl_gas *gas = &change->gas;
	const char *unit;
	double clean;
	int ret;

	ret = read_gas(change) ?: read_alarm(change, 0, &alarms[0]) ?:
	      read_alarm(change, 1, &alarms[1]);
	if (ret)
		return ret;

	unit = gas->range > 0 ? gas->unit : "% of the range";
	clean = gas->range > 0 ? gl_in_clean_air(gas) : 0;
	if (alarms[0].falling == alarms[1].falling &&
	    (alarms[0].falling ? alarms[0].level < alarms[1].level :
				 alarms[0].level > alarms[1].level))
		return gl_fail(EDOM, "alarm 1 at %g %s would be set only after alarm 2 at %g %s",
			       alarms[0].level, unit, alarms[1].level, unit);
	for (unsigned int i = 0; i < GL_ALARMS; i++)
		if (alarms[i].falling ? alarms[i].level >= clean : alarms[i].level <= clean)
			return gl_fail(EDOM, "alarm %u, %s at %g %s, would be set in clean air",
				       i + 1, alarms[i].falling ? "falling" : "rising",
				       alarms[i].level, unit);
	if (gaslink_core_substance(gas->name) == GL_O2 && !alarms[0].falling && !alarms[1].falling)
		return gl_fail(EDOM,
			       "with the alarms at %g and %g %s, neither signals a lack of oxygen",
			       alarms[0].level, alarms[1].level, unit);

	return 0;
}

/* Returns how many differ. */
static int check(struct gl_change *change, unsigned int flags)
{
	struct gaslink_dev *dev = change->dev;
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
			ret = check_range(change, item);
		else if (item->param->flags & GASLINK_CUTS_LINK)
			ret = check_link(dev, item);
		if (ret)
			return ret;
	}

	ret = dev->instrument->check ? dev->instrument->check(change) : 0;
	if (!ret && flags & GASLINK_CAUTIOUS && touches_alarms(change))
		ret = check_alarms(change);

	return ret ?: count;
}

int gl_check_change(struct gl_change *change, const char *const *names, const char *const *values,
		    unsigned int flags)
{
	return parse(change, names, values) ?: compare(change) ?: check(change, flags);
}
