// SPDX-License-Identifier: BSD-2-Clause
/* A HART device's data link: which requests it answers, and with which status. */

#include <math.h>
#include <string.h>

#include "hart.h"

#define USUAL_PREAMBLES		5
#define FIND_BY_TAG		11
#define FIND_BY_LONG_TAG	21
#define READ_WITH_STATUS	9
#define LAST_VALUE_COMMAND	3
#define UNIQUE_LEN		5
/* 2025-01-01 00:00:00 UTC */
#define EPOCH			"1735689600"

static void flags_changed(struct instrument *inst)
{
	to_hart(inst)->config_changed[false] = to_hart(inst)->config_changed[true];
}

static void cold_start_changed(struct instrument *inst)
{
	to_hart(inst)->cold_start[false] = to_hart(inst)->cold_start[true];
}

static void time_changed(struct instrument *inst)
{
	to_hart(inst)->clock_offset = to_hart(inst)->time - inst->clock;
}

static void fixed_current_changed(struct instrument *inst)
{
	to_hart(inst)->fixed_since = inst->clock;
}

#define HART(member, ...)	KEY(struct hart_device, member, #member, __VA_ARGS__)

const struct key sim_hart_keys[] = {
	{ HART(loop_current, REAL, "auto",
	       "overrides the reported loop current, in mA; nan for no override") },
	{ KEY(struct hart_device, view.current, "output", REAL, NULL, "actual loop current, in mA"),
	  .read_only = true },
	{ HART(current_delay, REAL, NULL,
	       "time between updates of the reported loop current, in s"), .max = 3600 },
	{ HART(fixed_current, REAL, NULL,
	       "loop current as fixed by command 40, in mA; 0 if it is not fixed"),
	  .max = 25, .changed = fixed_current_changed },
	{ HART(loop_mode, FLAG, "1",
	       "1: the loop current follows PV; 0: it stays at 4 mA, for multidrop") },
	{ HART(lower_range, REAL, "0", "PV that gives 4 mA, in the unit of the range") },
	{ HART(upper_range, REAL, "100", "PV that gives 20 mA, in the unit of the range") },
	{ HART(lower_limit, REAL, "0",
	       "lower sensor limit of command 14, in the unit of the limits") },
	{ HART(upper_limit, REAL, "100",
	       "upper sensor limit of command 14, in the unit of the limits") },
	{ HART(zero_trim, REAL, NULL,
	       "sum of the corrections by command 45, in mA; changes no current") },
	{ HART(gain_trim, REAL, NULL,
	       "sum of the corrections by command 46, in mA; changes no current") },
	{ HART(device_status, UINT, NULL, "bits forced to 1 in the device status byte"),
	  .max = 255 },
	{ HART(status, BYTES, NULL,
	       "bits forced to 1 in command 48, in hex; status.N is byte N, as a number") },
	{ KEY(struct hart_device, config_changed[true], "config_changed", FLAG, NULL,
	      "status flag for a changed configuration; command 38 clears it"),
	  .changed = flags_changed },
	{ KEY(struct hart_device, cold_start[true], "cold_start", FLAG, NULL,
	      "status flag for a cold start; the next reply clears it"),
	  .changed = cold_start_changed },
	{ HART(config_counter, UINT, NULL,
	       "counts the changes of configuration; command 0 reports the count"), .max = 65535 },
	{ HART(not_updated, FLAG, NULL,
	       "1: commands 1, 2, 3 and 9 reply with warning 8 (update failure)") },
	{ HART(device_id, UINT, NULL,
	       "device ID of command 0; 0 gives 0x100001 plus the polling address"),
	  .max = 0xffffff },
	{ HART(software_revision, UINT, "1", "software revision of command 0"), .max = 255 },
	{ HART(assembly_number, UINT, NULL, "final assembly number of command 16"),
	  .max = 0xffffff },
	{ HART(tag, TEXT, "GASSIM", "tag of command 13") },
	{ HART(descriptor, TEXT, NULL, "descriptor of command 13") },
	{ HART(date, BYTES, "01017D",
	       "date of command 13, in hex: day, month, and year minus 1900") },
	{ HART(message, TEXT, NULL, "message of command 12") },
	{ HART(long_tag, TEXT, "gassim", "long tag of command 20") },
	{ HART(time, REAL, EPOCH, "the device's clock, in s since 1970"),
	  .max = 5e9, .changed = time_changed },
	{ HART(preambles, UINT, "5",
	       "preambles that a request needs; enforced above 5, or on a strict line"),
	  .min = 2, .max = 20 },
	{ HART(reply_preambles, UINT, "5", "preambles in each reply"), .min = 2, .max = 20 },
	{ HART(short_only, FLAG, NULL, "1: command 0 in a long frame gets no reply") },
	{ HART(short_commands, FLAG, NULL,
	       "1: every command works in a short frame, not only command 0") },
	{ HART(fixed_codes, FLAG, "1",
	       "1: commands 9 and 33 accept the standard variable codes 244 to 249") },
	{ HART(boot_time, REAL, NULL,
	       "time after power-on in which the device does not reply, in s"), .max = 3600 },
	{ HART(burst, FLAG, NULL, "1: the device is in burst mode") },
	{ HART(burst_command, UINT, "1", "command whose reply is sent in burst mode"), .max = 255 },
	{ HART(delayed_command, UINT, NULL,
	       "command that gets a delayed response, if delayed_time is above 0"), .max = 255 },
	{ HART(delayed_time, REAL, NULL, "time until the delayed response is ready, in s"),
	  .max = 3600 },
	{}
};

void sim_hart_restart(struct instrument *inst)
{
	struct hart_device *dev = to_hart(inst);

	dev->cold_start[false] = true;
	dev->cold_start[true] = true;
	dev->fixed_current = 0;
	dev->delayed.running = false;
}

/* A current that is measured back from the loop is older than the value in the same reply. */
static void sample_current(struct hart_device *dev)
{
	double period = floor(dev->inst.clock / dev->current_delay);

	if (dev->current_delay == 0 || !dev->view.variable_count)
		dev->sampled_current = NAN;
	else if (isnan(dev->sampled_current) || period != dev->sampled_period)
		dev->sampled_current = dev->view.current;
	dev->sampled_period = period;
}

double sim_hart_current(const struct hart_device *dev)
{
	if (!isnan(dev->loop_current))
		return dev->loop_current;

	return isnan(dev->sampled_current) ? dev->view.current : dev->sampled_current;
}

/* Each model's tick starts with this. */
void sim_hart_begin_view(struct hart_device *dev)
{
	const unsigned int first_id = 0x100001;

	/* Two devices of one type on a loop need different long addresses. */
	if (!dev->device_id)
		dev->device_id = first_id + dev->inst.address;
	if (dev->clock_offset == 0)
		dev->clock_offset = dev->time;
	dev->time = dev->clock_offset + dev->inst.clock;

	sample_current(dev);
	memset(&dev->view, 0, sizeof(dev->view));
	memcpy(dev->view.status, dev->status, sizeof(dev->status));
}

unsigned int sim_hart_range_unit(const struct hart_device *dev)
{
	return dev->range_unit ?: dev->view.variables[0].unit;
}

unsigned int sim_hart_limit_unit(const struct hart_device *dev)
{
	return dev->limit_unit ?: dev->view.variables[0].unit;
}

/* A pair that is not in the table keeps its number. */
double sim_hart_convert(double value, unsigned int from, unsigned int to)
{
	static const struct {
		unsigned int base;
		double scale, offset;
	} units[UINT8_MAX + 1] = {
		[HART_CELSIUS] = { HART_KELVIN, 1, 273.15 },
		[HART_FAHRENHEIT] = { HART_KELVIN, 5.0 / 9, 459.67 * 5 / 9 },
		[HART_KELVIN] = { HART_KELVIN, 1, 0 },
		[HART_PPM] = { HART_PPM, 1, 0 },
		[HART_PERCENT_VOLUME] = { HART_PPM, 1e4, 0 },
		[HART_PPB] = { HART_PPM, 0.001, 0 },
	};

	if (from == to || !units[from].base || units[from].base != units[to].base)
		return value;

	return (value * units[from].scale + units[from].offset - units[to].offset) /
	       units[to].scale;
}

/* 0 at the lower range value, and 1 at the upper. @value is in the unit of PV. */
double sim_hart_fraction(const struct hart_device *dev, double value)
{
	value = sim_hart_convert(value, dev->view.variables[0].unit, dev->range_unit);

	return (value - dev->lower_range) / (dev->upper_range - dev->lower_range);
}

static void unique_address(const struct hart_device *dev, uint8_t *address)
{
	sim_put32(address + 1, dev->device_id);
	address[0] = (dev->revision < 7 ? dev->manufacturer : dev->device_type >> 8) & HART_ADDRESS;
	address[1] = dev->device_type;
}

static bool is_addressed(const struct hart_device *dev, const struct hart_frame *frame)
{
	static const uint8_t broadcast[UNIQUE_LEN];
	uint8_t asked[UNIQUE_LEN], own[UNIQUE_LEN];

	if (frame->address_len == 1)
		return (frame->address[0] & HART_ADDRESS) == dev->inst.address &&
		       (!frame->command || dev->short_commands);

	memcpy(asked, frame->address, UNIQUE_LEN);
	asked[0] &= HART_ADDRESS;
	if (!memcmp(asked, broadcast, UNIQUE_LEN))
		return frame->intact &&
		       (frame->command == FIND_BY_TAG || frame->command == FIND_BY_LONG_TAG);

	unique_address(dev, own);

	return !memcmp(asked, own, UNIQUE_LEN) && (frame->command || !dev->short_only);
}

static bool is_warning(int code)
{
	return code == 8 || code == 14 || (code >= 24 && code <= 27) || code == 30 || code == 31 ||
	       (code >= 96 && code <= 127);
}

static const struct hart_command *find_command(const struct hart_device *dev, unsigned int number)
{
	const struct hart_command *const *table, *command;

	for (table = dev->commands; *table; table++)
		for (command = *table; command->run; command++)
			if (command->number == number &&
			    (dev->revision >= 6 || !(command->flags & HART_SINCE_6)))
				return command;

	return NULL;
}

/* HART_OK once the command may run. */
static int delay(struct hart_device *dev, const struct hart_call *call)
{
	if (dev->delayed_time == 0 || call->command != dev->delayed_command)
		return HART_OK;

	if (!dev->delayed.running) {
		dev->delayed.running = true;
		dev->delayed.primary = call->primary;
		dev->delayed.until = dev->inst.clock + dev->delayed_time;
		return HART_DELAY_STARTED;
	}
	if (dev->delayed.primary != call->primary)
		return HART_DELAY_CONFLICT;

	dev->delayed.running = dev->inst.clock < dev->delayed.until;

	return dev->delayed.running ? HART_DELAY_RUNNING : HART_OK;
}

static int execute(struct hart_device *dev, struct hart_call *call)
{
	const struct hart_command *command = find_command(dev, call->command);
	int code;

	if (!command)
		return HART_NOT_IMPLEMENTED;
	if (command->flags & HART_WRITE && (call->in[0] || !(command->flags & HART_POLLED)))
		dev->inst.writes++;
	if (command->flags & HART_WRITE && dev->view.locked)
		return HART_WRITE_PROTECTED;
	if (call->in_len < command->len)
		return HART_TOO_FEW_BYTES;
	if (command->flags & HART_WARM && sim_warming_up(&dev->inst))
		return HART_ACCESS_RESTRICTED;

	code = delay(dev, call);
	if (!code)
		code = command->run(dev, call);
	if (code && !is_warning(code))
		return code;

	if (command->flags & HART_ECHO)
		sim_hart_put_bytes(call, call->in, command->len);
	if ((command->flags & HART_CONFIG) == HART_CONFIG) {
		dev->config_counter = (uint16_t)(dev->config_counter + 1);
		dev->config_changed[false] = true;
		dev->config_changed[true] = true;
	}
	if (dev->not_updated && !code && call->command &&
	    (call->command <= LAST_VALUE_COMMAND || call->command == READ_WITH_STATUS))
		return HART_NOT_UPDATED;

	return code;
}

static uint8_t report_status(struct hart_device *dev, bool primary)
{
	uint8_t status = dev->view.device_status | dev->device_status;

	if (dev->config_changed[primary])
		status |= HART_CONFIG_CHANGED;
	if (dev->cold_start[primary])
		status |= HART_COLD_START;
	dev->cold_start[primary] = false;

	return status;
}

static int outcome(struct hart_device *dev, const struct hart_frame *request,
		   struct hart_call *call, int refuse)
{
	int code;

	if (!request->intact)
		return HART_BAD_CHECK_BYTE;
	if (refuse == SIM_REFUSE_EMPTY)
		return HART_OK;
	if (refuse == SIM_REFUSE_BUSY)
		return HART_BUSY;
	if (refuse && !is_warning(refuse))
		return refuse;

	code = execute(dev, call);

	return code ? code : refuse;
}

static void answer(struct hart_device *dev, const struct hart_frame *request, unsigned int type,
		   struct reply *reply)
{
	uint8_t in[HART_MAX_DATA] = {}, out[HART_MAX_DATA], address[UNIQUE_LEN];
	struct hart_call call = {
		.command = request->command,
		.primary = request->address[0] & HART_PRIMARY,
		.in = in,
		.in_len = request->data_len,
		.out = out + 2,
	};
	struct hart_frame frame = *request;
	unsigned int restarts = dev->inst.restarts;
	int code;

	memcpy(in, request->data, request->data_len);
	code = outcome(dev, request, &call, reply->refuse);
	if (code == HART_SILENCE)
		return;

	out[0] = code;
	out[1] = 0;
	/* The reply to a reset leaves before the reset, and so cannot report the cold start. */
	if (request->intact && restarts == dev->inst.restarts) {
		dev->inst.model->tick(&dev->inst, 0);
		out[1] = report_status(dev, call.primary);
	}

	memcpy(address, request->address, request->address_len);
	address[0] = (address[0] & ~HART_BURST_MODE) | (dev->burst ? HART_BURST_MODE : 0);
	frame.type = type;
	frame.address = address;
	frame.data = out;
	frame.data_len = 2;
	if (!code || is_warning(code))
		frame.data_len += sim_edit_data(reply->edit, out + 2, call.out - out - 2,
						HART_MAX_DATA - 2);
	sim_hart_build(&frame, dev->reply_preambles, reply);
}

bool sim_hart_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		      struct reply *reply)
{
	struct hart_device *dev = to_hart(inst);
	struct hart_frame frame;

	if (inst->uptime < dev->boot_time || sim_hart_parse(bytes, len, &frame) <= 0 ||
	    frame.type != HART_STX || !is_addressed(dev, &frame))
		return false;
	if (frame.at < dev->preambles && (inst->strict || dev->preambles > USUAL_PREAMBLES))
		return false;

	answer(dev, &frame, HART_ACK, reply);

	return frame.intact && reply->len;
}

void sim_hart_burst(struct hart_device *dev, bool primary, struct reply *reply)
{
	static const uint8_t slots[] = { 0, 1, 2, 3 };
	uint8_t address[UNIQUE_LEN];
	struct hart_frame frame = {
		.address = address,
		.address_len = UNIQUE_LEN,
		.command = dev->burst_command,
		.data = slots,
		.data_len = dev->burst_command == READ_WITH_STATUS ? dev->view.dynamic_count : 0,
		.intact = true,
	};

	unique_address(dev, address);
	if (primary)
		address[0] |= HART_PRIMARY;
	answer(dev, &frame, HART_BACK, reply);
}
