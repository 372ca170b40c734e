// SPDX-License-Identifier: BSD-2-Clause
/* HART's common practice commands. */

#include <math.h>
#include <time.h>

#include "hart.h"

#define LEAST_FIXED_MA		1
#define MOST_FIXED_MA		22
#define MOST_TRIM_MA		1
/* 2013-01-01, the XgardIQ's first valid date */
#define EARLIEST_TIME		1356998400
#define EXTENDED_COMMAND	31

/* Day, month and year, from seconds since 1970. */
void sim_hart_put_date(struct hart_call *call, double time)
{
	time_t seconds = (time_t)time;
	struct tm date = {};

	gmtime_r(&seconds, &date);
	sim_hart_put8(call, date.tm_mday);
	sim_hart_put8(call, date.tm_mon + 1);
	sim_hart_put8(call, date.tm_year);
}

/* The day's first second, or NaN if there is no such day since 1970. */
double sim_hart_get_date(const uint8_t *date)
{
	struct tm day = { .tm_mday = date[0], .tm_mon = date[1] - 1, .tm_year = date[2] };
	time_t seconds = timegm(&day);

	return seconds >= 0 && day.tm_mday == date[0] && day.tm_mon == date[1] - 1 ?
	       (double)seconds : NAN;
}

static double in_limit_unit(const struct hart_device *dev, const uint8_t *value)
{
	return sim_hart_convert(sim_get_float(value), sim_hart_range_unit(dev),
				sim_hart_limit_unit(dev));
}

static int write_range(struct hart_device *dev, struct hart_call *call)
{
	double upper = in_limit_unit(dev, call->in + 1), lower = in_limit_unit(dev, call->in + 5);

	if (call->in[0] != sim_hart_range_unit(dev))
		return HART_BAD_UNIT;
	if (!(lower >= (float)dev->lower_limit))
		return HART_LOWER_TOO_LOW;
	if (lower > dev->upper_limit)
		return HART_LOWER_TOO_HIGH;
	if (!(upper <= (float)dev->upper_limit))
		return HART_UPPER_TOO_HIGH;
	if (upper <= lower || upper - lower < (float)dev->min_span)
		return HART_UPPER_TOO_LOW;

	dev->upper_range = sim_get_float(call->in + 1);
	dev->lower_range = sim_get_float(call->in + 5);

	return HART_OK;
}

int sim_hart_fix_current(struct hart_device *dev, struct hart_call *call)
{
	double current = sim_get_float(call->in);

	if (!dev->loop_mode)
		return HART_IN_MULTIDROP;
	if (!(current <= MOST_FIXED_MA))
		return HART_TOO_LARGE;
	if (current != 0 && current < LEAST_FIXED_MA)
		return HART_TOO_SMALL;

	dev->fixed_current = current;
	dev->fixed_since = dev->inst.clock;

	return HART_OK;
}

static int reset(struct hart_device *dev, struct hart_call *call)
{
	(void)call;
	sim_restart(&dev->inst);

	return HART_OK;
}

static int trim(struct hart_device *dev, struct hart_call *call)
{
	const unsigned int trim_zero = 45;
	double point = call->command == trim_zero ? 4 : 20;
	double error = sim_get_float(call->in) - point;

	if (!dev->loop_mode)
		return HART_IN_MULTIDROP;
	if (dev->fixed_current != point)
		return HART_WRONG_LOOP_MODE;
	if (!(error <= MOST_TRIM_MA))
		return HART_TOO_LARGE;
	if (error < -MOST_TRIM_MA)
		return HART_TOO_SMALL;

	*(call->command == trim_zero ? &dev->zero_trim : &dev->gain_trim) -= error;

	return HART_OK;
}

/* To the second. */
static void put_time(struct hart_call *call, double time)
{
	sim_hart_put_date(call, time);
	sim_hart_put32(call, (uint32_t)fmod(time, SECONDS_PER_DAY) * HART_TICKS_PER_SECOND);
}

static int set_clock(struct hart_device *dev, struct hart_call *call)
{
	uint32_t seconds = sim_get32(call->in + 4) / HART_TICKS_PER_SECOND;
	double day = sim_hart_get_date(call->in + 1);

	if (call->in[0] > 1)
		return HART_INVALID_SELECTION;

	if (call->in[0]) {
		if (!(day >= EARLIEST_TIME))
			return HART_INVALID_DATE;
		if (seconds >= SECONDS_PER_DAY)
			return HART_TOO_LARGE;

		dev->time = day + seconds;
		dev->clock_last_set = dev->time;
		dev->clock_offset = dev->time - dev->inst.clock;
	}

	sim_hart_put8(call, call->in[0]);
	put_time(call, dev->time);

	return HART_OK;
}

static int read_clock(struct hart_device *dev, struct hart_call *call)
{
	const unsigned int non_volatile = 0x01;

	put_time(call, dev->time);
	put_time(call, fmax(dev->clock_last_set, EARLIEST_TIME));
	sim_hart_put8(call, non_volatile);

	return HART_OK;
}

const struct hart_command sim_hart_common_practice[] = {
	{ 33, sim_hart_read_variables, 1, 0 },
	{ 35, write_range, 9, HART_CONFIG | HART_ECHO },
	{ 40, sim_hart_fix_current, 4, HART_WRITE | HART_ECHO | HART_WARM },
	{ 42, reset, 0, HART_WRITE },
	{ 45, trim, 4, HART_CONFIG | HART_ECHO },
	{ 46, trim, 4, HART_CONFIG | HART_ECHO },
	{ 89, set_clock, 8, HART_WRITE },
	{ 90, read_clock, 0, 0 },
	{}
};

static int write_preambles(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > 20)
		return HART_TOO_LARGE;
	if (call->in[0] < 5)
		return HART_TOO_SMALL;

	dev->reply_preambles = call->in[0];

	return HART_OK;
}

static int read_burst(struct hart_device *dev, struct hart_call *call)
{
	bool numbered = dev->revision >= 7 && call->in_len;
	unsigned int i;

	if (numbered && call->in[0])
		return HART_INVALID_SELECTION;

	sim_hart_put8(call, dev->burst);
	sim_hart_put8(call, numbered ? EXTENDED_COMMAND : dev->burst_command);
	for (i = 0; i < (dev->revision < 7 ? 4 : 8); i++)
		sim_hart_put8(call, i < dev->view.dynamic_count ? i : HART_NOT_USED);
	if (dev->revision < 7)
		return HART_OK;

	/* Message 0 of 1, twice a second, with no trigger. */
	sim_hart_put8(call, 0);
	sim_hart_put8(call, 1);
	sim_hart_put16(call, dev->burst_command);
	sim_hart_put32(call, HART_TICKS_PER_SECOND / 2);
	sim_hart_put32(call, HART_TICKS_PER_SECOND / 2);
	sim_hart_put8(call, 0);
	sim_hart_put8(call, HART_UNCLASSIFIED);
	sim_hart_put8(call, HART_NOT_USED);
	sim_hart_put_float(call, NAN);

	return HART_OK;
}

static int write_burst_command(struct hart_device *dev, struct hart_call *call)
{
	bool numbered = dev->revision >= 7 && call->in_len >= 3;
	unsigned int command = numbered ? sim_get16(call->in) : call->in[0];

	if ((numbered && call->in[2]) || !((command >= 1 && command <= 3) || command == 48 ||
					   (command == 9 && dev->revision >= 6)))
		return HART_INVALID_SELECTION;

	dev->burst_command = command;
	sim_hart_put_bytes(call, call->in, numbered ? 3 : 1);

	return HART_OK;
}

static int write_burst_mode(struct hart_device *dev, struct hart_call *call)
{
	bool numbered = dev->revision >= 7 && call->in_len >= 2;

	if (call->in[0] > 1 || (numbered && call->in[1]))
		return HART_INVALID_SELECTION;

	dev->burst = call->in[0];
	sim_hart_put_bytes(call, call->in, numbered ? 2 : 1);

	return HART_OK;
}

static int flush_delayed(struct hart_device *dev, struct hart_call *call)
{
	(void)call;
	dev->delayed.running = false;

	return HART_OK;
}

/* The commands that neither gas detector has. */
const struct hart_command sim_hart_burst_commands[] = {
	{ 59, write_preambles, 1, HART_CONFIG | HART_ECHO },
	{ 105, read_burst, 0, 0 },
	{ 106, flush_delayed, 0, HART_SINCE_6 },
	{ 108, write_burst_command, 1, HART_CONFIG },
	{ 109, write_burst_mode, 1, HART_CONFIG },
	{}
};
