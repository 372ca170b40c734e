// SPDX-License-Identifier: BSD-2-Clause
/* Reading settings. */

#include "settings.h"

struct fetched {
	const struct gaslink_param *param;
	int error;
	struct gl_image image;
};

bool gl_same_read(const struct gl_io *a, const struct gl_io *b)
{
	return a->read == b->read && a->ask.len == b->ask.len &&
	       (!a->ask.len || !memcmp(a->ask.data, b->ask.data, a->ask.len));
}

static int fetch(struct gaslink_dev *dev, struct fetched *list, size_t index)
{
	const struct gl_io *io = &list[index].param->io;

	for (size_t i = 0; i < index; i++) {
		if (gl_same_read(io, &list[i].param->io)) {
			list[index].image = list[i].image;
			return list[i].error;
		}
	}

	return dev->instrument->read(dev, io, &list[index].image);
}

/* In this order. Neighbours that share a request come from one reply. */
int gl_get_values(struct gaslink_dev *dev, const char *const *names, size_t count,
		  struct gl_value *values)
{
	const struct gaslink_param *last = NULL;
	struct gl_image image = {};
	int ret = 0;

	for (size_t i = 0; i < count; i++) {
		const struct gaslink_param *param = gl_param(dev, names[i]);

		if (!ret && (!last || !gl_same_read(&last->io, &param->io)))
			ret = dev->instrument->read(dev, &param->io, &image);
		gl_decode(param, &image, &values[i]);
		if (!ret && values[i].field.error)
			ret = gl_fail(EBADMSG, "%s: the instrument's reply holds no valid value",
				      names[i]);
		last = param;
	}

	return ret;
}

int gl_get_value(struct gaslink_dev *dev, const char *name, struct gl_value *value)
{
	return gl_get_values(dev, &name, 1, value);
}

int gl_get_number(struct gaslink_dev *dev, const char *name, double *number)
{
	struct gl_value value;
	int ret = gl_get_value(dev, name, &value);

	*number = ret ? NAN : value.field.number;
	return ret;
}

int gl_get_bits(struct gaslink_dev *dev, const char *name, u32 *bits)
{
	double number;
	int ret = gl_get_number(dev, name, &number);

	*bits = ret ? 0 : (u32)number;
	return ret;
}

static const char *unpadded(const char *text)
{
	return text + strspn(text, " ");
}

int gl_get_text(struct gaslink_dev *dev, const char *name, char *text, size_t size)
{
	struct gl_value value;
	int ret = gl_get_value(dev, name, &value);

	gl_format(text, size, "%s", unpadded(value.text));
	return ret;
}

/* For a model that has these settings */
int gl_get_named_gas(struct gaslink_dev *dev, struct gl_gas *gas)
{
	struct fetched list[] = {
		{ gl_param(dev, "gas_name") }, { gl_param(dev, "gas_unit") },
		{ gl_param(dev, "gas_range") },
	};
	int ret = fetch(dev, list, 0) ?: fetch(dev, list, 1) ?: fetch(dev, list, 2);
	struct gl_value value;

	gl_decode(list[0].param, &list[0].image, &value);
	gl_format(gas->name, sizeof(gas->name), "%s", unpadded(value.text));
	gl_decode(list[1].param, &list[1].image, &value);
	gl_format(gas->unit, sizeof(gas->unit), "%s", unpadded(value.text));
	gas->range = gl_number(list[2].param, &list[2].image);

	return ret;
}

static int add_field(struct gaslink_dev *dev, struct gl_gas *gas, struct gaslink_record *record,
		     const struct fetched *one)
{
	struct gl_value value;
	int ret;

	gl_decode(one->param, &one->image, &value);
	value.field.error = one->error ?: value.field.error;
	ret = gl_find_unit(dev, one->param, gas, &value);
	gl_add(record, &value.field);

	return ret;
}

static int choose(const struct gl_instrument *instrument, const char *const *names, size_t *count,
		  struct fetched *list)
{
	size_t n = 0;

	for (size_t i = 0; i < *count; i++) {
		const struct gaslink_param *param = names ? gl_find_param(instrument, names[i]) :
							    gl_param_at(instrument, i);

		if (!param)
			return -ENOENT;
		if (param->flags & GASLINK_READABLE)
			list[n++].param = param;
		else if (names)
			return gl_fail(EINVAL, "%s %s", param->name, param->flags & GASLINK_ACTION ?
				       "is an action, not a setting" : "can only be written");
	}

	*count = n;
	return 0;
}

/* A concentration counts only if the instrument was measuring it before and after it was read. */
static int withhold(struct gaslink_dev *dev, struct fetched *one,
		    const struct gaslink_reading *before, const struct gaslink_reading *after)
{
	const char *name = one->param->name;
	const struct gaslink_field *gas;

	one->error = gl_withheld(before, name) ?: gl_withheld(after, name) ?: one->error;
	if (one->error || !dev->instrument->correct)
		return 0;

	gas = gaslink_record_at(gaslink_reading_channels(after), 0);

	return dev->instrument->correct(dev, one->param, gaslink_field_number(gas), &one->image);
}

static int fetch_all(struct gaslink_dev *dev, struct fetched *list, size_t count, bool tolerant)
{
	struct gaslink_reading *before = NULL, *after = NULL;
	bool gas = false;
	int ret;

	for (size_t i = 0; i < count; i++)
		gas |= list[i].param->flags & GL_IS_GAS;
	ret = gl_connect(dev);
	if (gas && !ret)
		ret = gl_read_online(dev, &before);

	for (size_t i = 0; i < count && !ret; i++) {
		list[i].error = fetch(dev, list, i);
		if (list[i].error && !(tolerant && gl_refused(list[i].error)))
			ret = gl_reword(list[i].error, "%s: %s", list[i].param->name,
					gaslink_error());
	}

	if (gas && !ret)
		ret = gl_read_online(dev, &after);
	for (size_t i = 0; i < count && !ret; i++)
		if (list[i].param->flags & GL_IS_GAS)
			ret = withhold(dev, &list[i], before, after);
	gaslink_reading_free(before);
	gaslink_reading_free(after);

	return ret;
}

int gaslink_get(struct gaslink_dev *dev, const char *const *names, size_t count,
		struct gaslink_record **record)
{
	struct gl_gas gas = {};
	struct gaslink_record *result = NULL;
	struct fetched *list;
	int ret;

	if (!names)
		for (count = 0; gl_param_at(dev->instrument, count);)
			count++;

	*record = NULL;
	list = calloc(count + 1, sizeof(*list));
	if (!list)
		return gl_fail(ENOMEM, "out of memory");

	gl_record_new(&result);
	ret = choose(dev->instrument, names, &count, list) ?: fetch_all(dev, list, count, !names);
	for (size_t i = 0; i < count && !ret; i++)
		ret = add_field(dev, &gas, result, &list[i]);
	free(list);

	return gl_record_finish(result, ret, record);
}
