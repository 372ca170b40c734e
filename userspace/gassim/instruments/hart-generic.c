// SPDX-License-Identifier: BSD-2-Clause
/* Any HART transmitter: up to four variables, each with the unit and status that it is given. */

#include <math.h>

#include "../protocols/hart.h"
#include "models.h"
#include "sensor.h"

#define LOWEST_MA	3.8
#define HIGHEST_MA	20.5
#define FAULT_MA	3.6

struct generic {
	struct hart_device hart;
	struct sensor cell;
	struct hart_variable variables[4];
	unsigned int count;
	unsigned int status_length;
	bool write_protect;
};

#define GENERIC(...)	KEY(struct generic, __VA_ARGS__)
#define CODE(...)	.max = UINT8_MAX, GENERIC(__VA_ARGS__)

static const struct key keys[] = {
	{ GENERIC(cell.gas, "pv", REAL, "21.5",
		  "value applied to the sensor of the primary variable (PV), in pv_unit") },
	{ SENSOR_KEYS("", struct generic, cell) },
	{ CODE(variables[0].unit, "pv_unit", UINT, "32", "HART unit code of PV") },
	{ CODE(variables[0].class, "pv_class", UINT, NULL, "HART classification code of PV") },
	{ CODE(variables[0].status, "pv_status", UINT, "0xC0",
	       "status byte of PV in command 9; 192 (0xC0) is good") },
	{ GENERIC(variables[1].value, "sv", REAL, "101.325",
		  "secondary variable (SV), in sv_unit") },
	{ CODE(variables[1].unit, "sv_unit", UINT, "12", "HART unit code of SV") },
	{ CODE(variables[1].class, "sv_class", UINT, NULL, "HART classification code of SV") },
	{ CODE(variables[1].status, "sv_status", UINT, "0xC0",
	       "status byte of SV in command 9; 192 (0xC0) is good") },
	{ GENERIC(variables[2].value, "tv", REAL, "24", "tertiary variable (TV), in tv_unit") },
	{ CODE(variables[2].unit, "tv_unit", UINT, "58", "HART unit code of TV") },
	{ CODE(variables[2].class, "tv_class", UINT, NULL, "HART classification code of TV") },
	{ CODE(variables[2].status, "tv_status", UINT, "0xC0",
	       "status byte of TV in command 9; 192 (0xC0) is good") },
	{ GENERIC(variables[3].value, "qv", REAL, "50", "quaternary variable (QV), in qv_unit") },
	{ CODE(variables[3].unit, "qv_unit", UINT, "57", "HART unit code of QV") },
	{ CODE(variables[3].class, "qv_class", UINT, NULL, "HART classification code of QV") },
	{ CODE(variables[3].status, "qv_status", UINT, "0xC0",
	       "status byte of QV in command 9; 192 (0xC0) is good") },
	{ CODE(hart.range_unit, "range_unit", UINT, NULL,
	       "unit code of the range, in commands 15 and 35; 0 for the unit of PV") },
	{ CODE(hart.limit_unit, "limit_unit", UINT, NULL,
	       "unit code of the limits, in command 14; 0 for the unit of PV") },
	{ GENERIC(count, "variables", UINT, "4", "number of dynamic variables, 1 to 4"),
	  .min = 1, .max = 4 },
	{ GENERIC(hart.revision, "revision", UINT, "7", "HART revision, 5 to 7"),
	  .min = 5, .max = 7 },
	{ GENERIC(hart.manufacturer, "manufacturer", UINT, "0xF9", "manufacturer ID of command 0"),
	  .max = 65535 },
	{ GENERIC(hart.device_type, "device_type", UINT, "0xF901",
		  "device type of command 0; before HART 7, only the low byte is sent"),
	  .max = 65535 },
	{ GENERIC(status_length, "status_length", UINT, "25",
		  "length of the data of command 48, in bytes"), .max = HART_MAX_STATUS },
	{ GENERIC(write_protect, "write_protect", FLAG, NULL,
		  "1: every write is refused with response code 7") },
	{}
};

static void init(struct instrument *inst)
{
	struct hart_device *dev = to_hart(inst);

	dev->commands[0] = sim_hart_universal;
	dev->commands[1] = sim_hart_common_practice;
	dev->commands[2] = sim_hart_burst_commands;
	sim_sensor_init(&((struct generic *)inst)->cell, 0);
	dev->profile = 1;
	dev->lower_limit = -50;
	dev->upper_limit = 150;
}

/* HART has no status for warm-up, so it shows as a function check, as maintenance does. */
static void show_state(struct hart_device *dev)
{
	struct hart_view *view = &dev->view;
	bool failed = dev->inst.state == SIM_FAULT;
	unsigned int i;

	if (dev->inst.state == SIM_OK && !sim_warming_up(&dev->inst))
		return;

	view->device_status |= HART_CURRENT_FIXED | (failed ? HART_MALFUNCTION : 0);
	view->current = failed ? FAULT_MA : 4;
	if (dev->revision >= 6)
		view->status[HART_EXTENDED_STATUS] |= failed ? HART_FAILURE : HART_FUNCTION_CHECK;

	for (i = 0; i < view->variable_count; i++) {
		view->variables[i].status = failed ? HART_VALUE_BAD : HART_VALUE_FIXED;
		view->variables[i].value = failed || dev->revision >= 6 ? 0 : NAN;
	}
}

static void tick(struct instrument *inst, double elapsed)
{
	struct generic *generic = (struct generic *)inst;
	struct hart_device *dev = to_hart(inst);
	struct hart_view *view = &dev->view;
	unsigned int i;
	double wanted;

	(void)elapsed;
	sim_sense(inst, &generic->cell, generic->cell.gas, dev->upper_range - dev->lower_range);
	generic->variables[0].value = sim_sensor_reading(&generic->cell);

	sim_hart_begin_view(dev);
	view->variable_count = generic->count;
	view->dynamic_count = generic->count;
	view->status_len = generic->status_length;
	view->locked = generic->write_protect;
	for (i = 0; i < generic->count; i++)
		view->variables[i] = generic->variables[i];

	wanted = 4 + 16 * sim_hart_fraction(dev, generic->variables[0].value);
	view->current = fmin(fmax(wanted, LOWEST_MA), HIGHEST_MA);
	show_state(dev);
	if (!dev->loop_mode || dev->fixed_current != 0) {
		view->current = dev->loop_mode ? dev->fixed_current : 4;
		view->device_status |= HART_CURRENT_FIXED;
	}
	if (!(view->device_status & HART_CURRENT_FIXED) && view->current != wanted)
		view->device_status |= HART_CURRENT_SATURATED;

	for (i = 0; i < view->status_len; i++)
		if (view->status[i])
			view->device_status |= HART_MORE_STATUS;
}

const struct model sim_hart = {
	.name = "hart",
	.title = "any HART 5, 6 or 7 transmitter",
	.protocol = &sim_hart_protocol,
	.size = sizeof(struct generic),
	.keys = { keys, sim_sensing_keys, sim_hart_keys },
	.defaults = "baud=1200 format=8O1 turnaround=50 warmup_time=5",
	.init = init,
	.restart = sim_hart_restart,
	.tick = tick,
	.request = sim_hart_request,
};
