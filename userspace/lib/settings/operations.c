// SPDX-License-Identifier: BSD-2-Clause
/* Identity, alarm levels, the clock and event logs, in one form for every model. */

#include "settings.h"

#define LOG_RECORDS	10
#define LOG_TRIES	3
#define PERCENT_SLACK	0.0001

static int lacks(const struct gaslink_dev *dev, const char *what)
{
	return gl_fail(EOPNOTSUPP, "%s has no %s", dev->model->name, what);
}

/* A HART device with no such setting falls back on the numbers in its reply to command 0. */
static int add_identity(struct gaslink_dev *dev, struct gaslink_record *record, const char *name,
			const char *otherwise)
{
	const struct gaslink_param *param = gl_param(dev, name) ?: gl_param(dev, otherwise);
	char text[GL_TEXT_SIZE];
	int ret;

	if (!param)
		return 0;

	ret = gl_get_text(dev, param->name, text, sizeof(text));
	if (!ret)
		gl_add_text(record, name, text);

	return gl_refused(ret) ? 0 : ret;
}

int gaslink_identify(struct gaslink_dev *dev, struct gaslink_record **record)
{
	struct gaslink_wire wire = gl_line_wire(dev->line, &dev->wire);
	struct gaslink_record *new = NULL;
	char format[GL_FORMAT_SIZE];
	struct gl_gas gas = {};
	int ret;

	gl_record_new(&new);
	gl_add_text(new, "model", dev->model->name);
	gl_add_integer(new, "address", dev->address, "");
	gl_add_text(new, "protocol", gl_protocol_name(dev->model->protocol));
	gl_add_text(new, "line", dev->line->path);
	gl_add_integer(new, "speed", wire.speed, "");
	gl_add_text(new, "format", gl_format_name(&wire, format));

	ret = gl_connect(dev) ?: add_identity(dev, new, "serial_number", "device_id") ?:
	      add_identity(dev, new, "firmware_version", "software_revision") ?:
	      gl_get_gas(dev, &gas);
	if (*gas.name) {
		gl_add_text(new, "gas_name", gas.name);
		gl_add_text(new, "gas_unit", gas.unit);
		gl_add_real(new, "gas_range", gas.range, gas.unit, 0);
	}

	return gl_record_finish(new, ret, record);
}

/* @step gets the gas that one count of the alarm's setting stands for. */
static int find_alarm(struct gaslink_dev *dev, unsigned int alarm,
		      const struct gaslink_param **param, double *step)
{
	struct gl_gas gas;
	int ret;

	if (alarm < 1 || alarm > GL_ALARMS)
		return gl_fail(EINVAL, "the alarm is 1 or 2, not %u", alarm);
	if (!dev->instrument->alarms[0])
		return lacks(dev, "alarm levels");

	*param = gl_param(dev, dev->instrument->alarms[alarm - 1]);
	*step = 1;
	if ((*param)->type == GASLINK_TYPE_REAL)
		return 0;

	ret = gl_get_gas(dev, &gas);
	if (!ret && !(gas.range > 0))
		return gl_fail(EBADMSG, "the instrument does not report its range");

	*step = gas.range / 100;
	return ret;
}

int gaslink_get_alarm(struct gaslink_dev *dev, unsigned int alarm, double *level)
{
	const struct gaslink_param *param;
	double step;
	int ret;

	*level = NAN;
	ret = find_alarm(dev, alarm, &param, &step);
	if (ret)
		return ret;

	ret = gl_get_number(dev, param->name, level);
	*level *= step;

	return ret;
}

/* @off is the setting where the alarm clears, which moves in proportion; or NULL. */
static int set_level(struct gaslink_dev *dev, const char *on, const char *off, double level,
		     unsigned int flags)
{
	char on_text[GL_NUMBER_SIZE], off_text[GL_NUMBER_SIZE];
	const char *const names[] = { on, off }, *const values[] = { on_text, off_text };
	struct gl_value was[2];
	int ret;

	gl_format(on_text, sizeof(on_text), "%.10g", level);
	ret = gaslink_param_check(gl_param(dev, on), on_text, NULL, 0);
	if (!ret && off) {
		ret = gl_get_values(dev, names, 2, was);
		gl_format_float(off_text, sizeof(off_text),
				(float)(level * was[1].field.number / was[0].field.number));
	}

	return ret ?: min_t(int, gaslink_set(dev, names, values, off ? 2 : 1, flags), 0);
}

int gaslink_change_alarm(struct gaslink_dev *dev, unsigned int alarm, double level,
			 unsigned int flags)
{
	const struct gaslink_param *param;
	double step, counts;
	int ret;

	ret = find_alarm(dev, alarm, &param, &step);
	if (ret)
		return ret;
	if (param->type == GASLINK_TYPE_REAL)
		return set_level(dev, param->name, dev->instrument->alarms_off[alarm - 1], level,
				 flags);

	counts = level / step;
	if (!(counts > param->min - PERCENT_SLACK && counts < param->max + PERCENT_SLACK) ||
	    fabs(counts - round(counts)) > PERCENT_SLACK)
		return gl_fail(EINVAL,
			       "alarm %u: %g is not among the levels from %g to %g in steps of %g",
			       alarm, level, param->min * step, param->max * step, step);

	return set_level(dev, param->name, NULL, round(counts), flags);
}

int gaslink_set_alarm(struct gaslink_dev *dev, unsigned int alarm, double level)
{
	return gaslink_change_alarm(dev, alarm, level, 0);
}

int gaslink_acknowledge(struct gaslink_dev *dev)
{
	if (!gl_param(dev, "acknowledge"))
		return lacks(dev, "command to acknowledge alarms");

	return gl_act(dev, "acknowledge", NULL, NULL);
}

int gaslink_get_clock(struct gaslink_dev *dev, int64_t *seconds)
{
	double number;
	int ret;

	if (!gl_param(dev, "clock"))
		return lacks(dev, "clock");

	ret = gl_get_number(dev, "clock", &number);
	*seconds = ret ? 0 : (int64_t)number;

	return ret;
}

int gaslink_set_clock(struct gaslink_dev *dev, int64_t seconds)
{
	char text[GL_NUMBER_SIZE];
	const char *name = "clock", *value = text;

	if (!gl_param(dev, name))
		return lacks(dev, "clock");

	gl_format_time(text, sizeof(text), seconds, false);
	return min_t(int, gaslink_set(dev, &name, &value, 1, 0), 0);
}

/* The instrument has one index for all programs, so the line is held from the write to the read. */
static int read_event(struct gaslink_dev *dev, const struct gaslink_param *log, unsigned int index,
		      struct gaslink_record **chain)
{
	const struct gl_instrument *instrument = dev->instrument;
	const struct gaslink_param *cursor = gl_param(dev, "event_index");
	struct gl_image image = { .len = cursor->size };
	struct gaslink_record *record;
	struct gl_value value;
	int ret = gl_hold(dev);

	if (ret)
		return ret;

	gl_put_be(image.data, cursor->size, index);
	ret = instrument->write(dev, cursor, &image) ?: instrument->read(dev, &log->io, &image);
	gl_release(dev);
	if (ret)
		return ret;
	if (image.len < instrument->log_time->at + instrument->log_time->size)
		return gl_fail(EBADMSG, "a record of the %s log has only %zu bytes", log->name,
			       image.len);

	record = gl_record_new(chain);
	if (!record)
		return gl_fail(ENOMEM, "out of memory");

	gl_add_text(record, "log", log->name);
	gl_add_integer(record, "index", index, "");
	gl_decode(instrument->log_time, &image, &value);
	gl_add(record, &value.field);
	gl_add_integer(record, "run_time", gl_get_be(image.data, sizeof(u32)), "s");
	if (log->size)
		gl_decode(log, &image, &value);
	gl_add_text(record, "detail", log->size ? value.text : "");

	return 0;
}

/* A new event shifts the indexes of the others, so the log is then read again. */
static int read_log(struct gaslink_dev *dev, const struct gaslink_param *log,
		    struct gaslink_record **end)
{
	char counter[GL_NUMBER_SIZE];
	u32 count, before;
	int ret;

	gl_format(counter, sizeof(counter), "%s_events", log->name);
	ret = gl_get_bits(dev, counter, &count);

	for (int tries = 0; tries < LOG_TRIES && !ret && count; tries++) {
		before = count;
		for (unsigned int i = 0; i < count && i < LOG_RECORDS && !ret; i++)
			ret = read_event(dev, log, i, end);
		ret = ret ?: gl_get_bits(dev, counter, &count);
		if (ret || count == before)
			return ret;

		gaslink_record_free(*end);
		*end = NULL;
	}

	return ret || !count ? ret : gl_fail(EBUSY, "the %s log keeps changing", log->name);
}

int gaslink_read_events(struct gaslink_dev *dev, const char *log, struct gaslink_record **chain)
{
	struct gaslink_record *list = NULL, **end = &list;
	struct gl_nearest nearest = { .typed = log };
	bool known = false;
	int ret = 0;

	*chain = NULL;
	if (!dev->instrument->logs)
		return lacks(dev, "event logs that can be read");

	for (const struct gaslink_param *row = dev->instrument->logs; row->name && !ret; row++) {
		if (log && !gl_nearest_try(&nearest, row->name))
			continue;

		known = true;
		ret = read_log(dev, row, end);
		while (*end)
			end = &(*end)->next;
	}

	if (!known)
		return gl_fail_unknown(EINVAL, &nearest, "log");
	return list ? gl_record_finish(list, ret, chain) : ret;
}
