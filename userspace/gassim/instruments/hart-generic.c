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
	{ GENERIC(cell.gas, "pv", REAL, "21.5", "in its unit") },
	{ SENSOR_KEYS("", struct generic, cell) },
	{ CODE(variables[0].unit, "pv_unit", UINT, "32", "unit code") },
	{ CODE(variables[0].class, "pv_class", UINT, NULL, "classification") },
	{ CODE(variables[0].status, "pv_status", UINT, "0xC0", "in command 9") },
	{ GENERIC(variables[1].value, "sv", REAL, "101.325", "in its unit") },
	{ CODE(variables[1].unit, "sv_unit", UINT, "12", "unit code") },
	{ CODE(variables[1].class, "sv_class", UINT, NULL, "classification") },
	{ CODE(variables[1].status, "sv_status", UINT, "0xC0", "in command 9") },
	{ GENERIC(variables[2].value, "tv", REAL, "24", "in its unit") },
	{ CODE(variables[2].unit, "tv_unit", UINT, "58", "unit code") },
	{ CODE(variables[2].class, "tv_class", UINT, NULL, "classification") },
	{ CODE(variables[2].status, "tv_status", UINT, "0xC0", "in command 9") },
	{ GENERIC(variables[3].value, "qv", REAL, "50", "in its unit") },
	{ CODE(variables[3].unit, "qv_unit", UINT, "57", "unit code") },
	{ CODE(variables[3].class, "qv_class", UINT, NULL, "classification") },
	{ CODE(variables[3].status, "qv_status", UINT, "0xC0", "in command 9") },
	{ CODE(hart.range_unit, "range_unit", UINT, NULL, "of commands 15 and 35; 0 for PV's") },
	{ CODE(hart.limit_unit, "limit_unit", UINT, NULL, "of command 14; 0 for PV's") },
	{ GENERIC(count, "variables", UINT, "4", "how many it has"), .min = 1, .max = 4 },
	{ GENERIC(hart.revision, "revision", UINT, "7", "of HART"), .min = 5, .max = 7 },
	{ GENERIC(hart.manufacturer, "manufacturer", UINT, "0xF9", "in command 0"), .max = 65535 },
	{ GENERIC(hart.device_type, "device_type", UINT, "0xF901", "the low byte, before HART 7"),
	  .max = 65535 },
	{ GENERIC(status_length, "status_length", UINT, "25", "bytes in command 48"),
	  .max = HART_MAX_STATUS },
	{ GENERIC(write_protect, "write_protect", FLAG, NULL, "refuses every write") },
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

/* HART has no word for warm-up, so that shows as a function check, as maintenance does. */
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
