// SPDX-License-Identifier: BSD-2-Clause
/* The Crestline 7911's commands, $30 to $4C. */
#include "../protocols/crestline.h"
#include "7911.h"

#define FIRST_COMMAND		0x30
#define COMMAND_RESET		0x30
#define COMMAND_DATA		0x31

#define BLOCK_WRITE_MAX		16
#define ARGUMENTS_MAX		(1 + BLOCK_WRITE_MAX)
#define ALL_GASES		(BIT(BENCH_GASES) - 1)

#define KELVIN			273.15
#define AUX_RANGE		5.0
#define ADC10_MAX		1023
#define ADC12_MAX		4095

/* The manual scales none of the raw signals; these give only the right direction. */
#define RAW_FULL_LIGHT		40000.0
#define RAW_ABSORBED		0.25
#define RAW_O2_RANGE_MV		25.6
#define RAW_TEMP_RANGE		400.0
#define RAW_PRESSURE_RANGE	120.0
#define RAW_VACUUM_RANGE	100.0

/* Nor does it give the curve of the propane equivalency factor, in thousandths. */
#define PEF_AT_ZERO		510
#define PEF_PPM_PER_STEP	200
#define PEF_PROPANE_MAX		30000

/* @refusal: status bits that turn the reply into a NAK */
struct call {
	struct bench *bench;
	struct reply *reply;
	unsigned int arg[ARGUMENTS_MAX];
	unsigned int args;
	unsigned int refusal;
};

static void put8(struct call *call, double value)
{
	sim_crestline_put(call->reply, CRESTLINE_8, sim_round(value, 0, UINT8_MAX));
}

static void put16(struct call *call, double value)
{
	sim_crestline_put(call->reply, CRESTLINE_16, sim_round(value, 0, UINT16_MAX));
}

static void put_signed(struct call *call, double value)
{
	sim_crestline_put(call->reply, CRESTLINE_16, sim_round(value, INT16_MIN, INT16_MAX));
}

static void put_adc(struct call *call, double share, unsigned int max)
{
	put16(call, sim_round(share * max, 0, max));
}

static void put_gas(struct call *call, enum bench_gas gas)
{
	put_signed(call, sim_7911_gas(call->bench, gas) * sim_7911_counts[gas]);
}

static void put_aux(struct call *call, unsigned int input)
{
	put8(call, call->bench->aux[input - 1] / AUX_RANGE * UINT8_MAX);
}

static void compensated_data(struct call *call)
{
	put_gas(call, HEXANE);
	put_gas(call, PROPANE);
	put_gas(call, CO2);
	put_gas(call, CO);
	put_signed(call, sim_7911_o2(call->bench) * 100);
	put_gas(call, NO);
	sim_crestline_put(call->reply, CRESTLINE_24, call->bench->tach);
}

static void environmental_data(struct call *call)
{
	const struct bench *bench = call->bench;

	put16(call, bench->cell_pressure * 100);
	put16(call, (bench->cell_temp + KELVIN) * 10);
	put8(call, sim_7911_vacuum(bench));
	put_aux(call, 1);
	put_aux(call, 2);
	put_aux(call, 3);
	put8(call, 0);
}

static void raw_data_1(struct call *call)
{
	const struct bench *bench = call->bench;
	double light = bench->inst.state == SIM_FAULT ? 0 : RAW_FULL_LIGHT * bench->light / 100;
	double hydrocarbons = sim_7911_absorption(bench, HEXANE) +
			      sim_7911_absorption(bench, PROPANE);

	put16(call, light * (1 - RAW_ABSORBED * hydrocarbons));
	put16(call, light * (1 - RAW_ABSORBED * sim_7911_absorption(bench, CO2)));
	put16(call, light * (1 - RAW_ABSORBED * sim_7911_absorption(bench, CO)));
	put16(call, light);
	put_adc(call, (bench->cell_temp + KELVIN) / RAW_TEMP_RANGE, ADC12_MAX);
	put_adc(call, sim_7911_o2_millivolts(bench) / RAW_O2_RANGE_MV, ADC12_MAX);
	put_adc(call, sim_7911_absorption(bench, NO), ADC10_MAX);
	put_adc(call, bench->cell_pressure / RAW_PRESSURE_RANGE, ADC10_MAX);
	sim_crestline_put(call->reply, CRESTLINE_24, bench->tach);
}

static void raw_data_2(struct call *call)
{
	put8(call, 0);
	put8(call, call->bench->ambient_temp * 5);
	put_aux(call, 2);
	put8(call, sim_7911_flow_counts(call->bench));
	put8(call, call->bench->supply);
	put_aux(call, 3);
	put_aux(call, 1);
	put8(call, 0);
}

static void start_job(struct call *call, enum bench_job job, double seconds)
{
	struct bench *bench = call->bench;

	if (bench->job != JOB_NONE) {
		call->refusal = STATUS_BAD_COMMAND;
		return;
	}
	bench->job = job;
	bench->job_left = seconds;
	if (bench->early_reply)
		return;

	/* The delayed reply is built now and contains the result, so the job runs now. */
	sim_7911_finish_job(bench);
	call->reply->delay += MS(seconds * 1000);
	bench->busy_until = bench->inst.clock + seconds;
}

static void zero(struct call *call)
{
	start_job(call, JOB_ZERO, call->bench->zero_time);
}

static void span(struct call *call)
{
	struct bench *bench = call->bench;
	unsigned int mask = call->arg[0];

	if (!mask || mask & ~ALL_GASES || bench->job != JOB_NONE) {
		call->refusal = STATUS_BAD_COMMAND;
		return;
	}
	if (bench->span_co_first && !(mask & BIT(CO)) != !(mask & BIT(CO2)))
		mask ^= BIT(CO) | BIT(CO2);
	bench->span_gases = mask;
	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++)
		bench->span_tag[gas] = call->arg[1 + gas] / sim_7911_counts[gas];
	start_job(call, JOB_SPAN, bench->span_time);
}

static void calculate_pef(struct call *call)
{
	if (!call->arg[0] || call->arg[0] > PEF_PROPANE_MAX) {
		call->refusal = STATUS_BAD_COMMAND;
		return;
	}
	call->bench->pef_propane = call->arg[0];
	call->bench->pef = PEF_AT_ZERO + call->arg[0] / PEF_PPM_PER_STEP;
	put16(call, call->bench->pef);
}

static void reset_span(struct call *call)
{
	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++)
		if (call->arg[0] & BIT(gas))
			sim_7911_reset_span(call->bench, gas);
}

static void read_byte(struct call *call)
{
	if (call->arg[0] >= EEPROM_SIZE)
		call->refusal = STATUS_BAD_ADDRESS;
	else
		put8(call, call->bench->eeprom[call->arg[0]]);
}

static void read_block(struct call *call)
{
	unsigned int start = call->arg[0], count = call->arg[1];

	/* Start plus count may not exceed 255, so no block contains the last byte. */
	if (start + count >= EEPROM_SIZE) {
		call->refusal = STATUS_BAD_ADDRESS;
		return;
	}
	for (unsigned int i = 0; i < count; i++)
		put8(call, call->bench->eeprom[start + i]);
}

static bool store(struct bench *bench, unsigned int address, uint8_t value)
{
	if (address != bench->stuck_address)
		bench->eeprom[address] = value;
	if (bench->eeprom[address] == value)
		return true;
	bench->write_failed = true;
	bench->service[0] |= SERVICE0_EEPROM_WRITE;
	return false;
}

static void put_cell(struct call *call, unsigned int address)
{
	put16(call, address);
	put8(call, call->bench->eeprom[address]);
}

static void write_byte(struct call *call)
{
	if (call->arg[0] >= EEPROM_USER_SIZE) {
		call->refusal = STATUS_BAD_ADDRESS;
		return;
	}
	store(call->bench, call->arg[0], call->arg[1]);
	put_cell(call, call->arg[0]);
}

static void write_block(struct call *call)
{
	unsigned int start = call->arg[0], count = call->args - 1;

	if (start + count > EEPROM_USER_SIZE) {
		call->refusal = STATUS_BAD_ADDRESS;
		return;
	}
	for (unsigned int i = 0; i < count; i++) {
		if (!store(call->bench, start + i, call->arg[1 + i])) {
			put_cell(call, start + i);
			return;
		}
	}
}

static void service_bits(struct call *call)
{
	for (size_t i = 0; i < ARRAY_SIZE(call->bench->service); i++)
		put8(call, call->bench->service[i]);
}

static void bench_data(struct call *call)
{
	const struct bench *bench = call->bench;
	bool long_serial = bench->eeprom[EEPROM_OPTIONS] & OPTION_LONG_SERIAL;

	sim_crestline_put_text(call->reply, bench->firmware_version,
			       sizeof(bench->firmware_version) - 1);
	sim_crestline_put_text(call->reply, bench->serial_number, long_serial ? 8 : 7);
	sim_crestline_put_text(call->reply, bench->manufactured, sizeof(bench->manufactured) - 1);
	put8(call, bench->vacuum_threshold);
	service_bits(call);
	put16(call, bench->pef);
	put16(call, bench->pef_propane);
}

static void set_threshold(struct call *call)
{
	call->bench->vacuum_threshold = call->arg[0];
	put8(call, call->arg[0]);
}

static void zero_flow(struct call *call)
{
	call->bench->vacuum_offset += sim_7911_vacuum(call->bench);
}

static void set_lines(struct call *call)
{
	call->bench->lines = call->arg[0];
}

static void zero_o2(struct call *call)
{
	struct bench *bench = call->bench;

	sim_sensor_zero(&bench->inst, &bench->o2, bench->auto_gas ? 0 : bench->o2.sensed, 0);
}

static void clear_o2_error(struct call *call)
{
	call->bench->latched &= ~(OP_ZERO_O2_LOW | OP_O2_SPAN);
	call->bench->service[3] &= ~(SERVICE3_O2_WEAK | SERVICE3_O2_DEAD);
}

static void clear_no_error(struct call *call)
{
	call->bench->service[1] &= ~SERVICE1_NO_RANGE;
}

static void set_mask(struct call *call)
{
	call->bench->interlock_mask = call->arg[0];
}

static void read_lines(struct call *call)
{
	put8(call, call->bench->lines);
}

static void set_zero_interval(struct call *call)
{
	call->bench->zero_interval = call->arg[0];
}

static void bench_id(struct call *call)
{
	struct reply *reply = call->reply;

	reply->bytes[reply->len++] = call->bench->id + (call->bench->id_as_digit ? '0' : 0);
}

static void enter_loader(struct call *call)
{
	call->bench->loader = true;
}

static void operating_status(struct call *call)
{
	unsigned int bits = sim_7911_operating(call->bench);

	put8(call, bits & UINT8_MAX);
	put8(call, bits >> 8);
	read_lines(call);
}

/* The manual gives no multipliers: unlike $32's, these are the counts of a 10-bit converter. */
static void extended_data(struct call *call)
{
	const struct bench *bench = call->bench;

	compensated_data(call);
	put_adc(call, bench->cell_pressure / RAW_PRESSURE_RANGE, ADC10_MAX);
	put_adc(call, (bench->cell_temp + KELVIN) / RAW_TEMP_RANGE, ADC10_MAX);
	put_adc(call, sim_7911_vacuum(bench) / RAW_VACUUM_RANGE, ADC10_MAX);
	for (size_t i = 0; i < ARRAY_SIZE(bench->aux); i++)
		put_adc(call, bench->aux[i] / AUX_RANGE, ADC10_MAX);
	operating_status(call);
}

static void set_o2_limit(struct call *call)
{
	call->bench->o2_limit = call->arg[0];
}

/*
 * @fields:	the request's data: b for 8 bits, w for 16, and * for any more of the former
 * @printed:	the command byte that the manual shows in the reply, where it differs
 */
static const struct command {
	void (*run)(struct call *call);
	const char *fields;
	bool writes;
	uint8_t printed;
} commands[] = {
	[0x30 - FIRST_COMMAND] = { NULL, "", .writes = true },
	[0x31 - FIRST_COMMAND] = { compensated_data, "", .writes = false },
	[0x32 - FIRST_COMMAND] = { environmental_data, "", .writes = false },
	[0x33 - FIRST_COMMAND] = { raw_data_1, "", .writes = false },
	[0x34 - FIRST_COMMAND] = { raw_data_2, "", .writes = false },
	[0x35 - FIRST_COMMAND] = { zero, "", .writes = true },
	[0x36 - FIRST_COMMAND] = { span, "bwwwww", .writes = true },
	[0x37 - FIRST_COMMAND] = { calculate_pef, "w", .writes = true },
	[0x38 - FIRST_COMMAND] = { reset_span, "b", .writes = true, .printed = 0x30 },
	[0x39 - FIRST_COMMAND] = { read_byte, "w", .writes = false },
	[0x3a - FIRST_COMMAND] = { read_block, "wb", .writes = false },
	[0x3b - FIRST_COMMAND] = { write_byte, "wb", .writes = true },
	[0x3c - FIRST_COMMAND] = { write_block, "wb*", .writes = true },
	[0x3d - FIRST_COMMAND] = { bench_data, "", .writes = false },
	[0x3e - FIRST_COMMAND] = { service_bits, "", .writes = false },
	[0x3f - FIRST_COMMAND] = { set_threshold, "b", .writes = true },
	[0x40 - FIRST_COMMAND] = { zero_flow, "", .writes = true },
	[0x41 - FIRST_COMMAND] = { set_lines, "b", .writes = true, .printed = 0x40 },
	[0x42 - FIRST_COMMAND] = { zero_o2, "", .writes = true },
	[0x43 - FIRST_COMMAND] = { clear_o2_error, "", .writes = true, .printed = 0x40 },
	[0x44 - FIRST_COMMAND] = { clear_no_error, "", .writes = true, .printed = 0x40 },
	[0x45 - FIRST_COMMAND] = { set_mask, "b", .writes = true },
	[0x46 - FIRST_COMMAND] = { read_lines, "", .writes = false },
	[0x47 - FIRST_COMMAND] = { set_zero_interval, "w", .writes = true, .printed = 0x46 },
	[0x48 - FIRST_COMMAND] = { bench_id, "", .writes = false },
	[0x49 - FIRST_COMMAND] = { enter_loader, "", .writes = true },
	[0x4a - FIRST_COMMAND] = { operating_status, "", .writes = false },
	[0x4b - FIRST_COMMAND] = { extended_data, "", .writes = false },
	[0x4c - FIRST_COMMAND] = { set_o2_limit, "b", .writes = true },
};

static bool parse(struct call *call, const char *fields, const uint8_t *data, size_t len)
{
	while (len && *fields && call->args < ARGUMENTS_MAX) {
		enum crestline_width width = *fields == 'w' ? CRESTLINE_16 : CRESTLINE_8;
		int value = len < width ? -1 : sim_crestline_field(data, width);

		if (value < 0)
			return false;
		call->arg[call->args++] = value;
		data += width;
		len -= width;
		if (*fields != '*')
			fields++;
	}
	return !len && (!*fields || *fields == '*');
}

/* Returns the status bits of a refusal, or 0. */
static unsigned int execute(struct call *call, const uint8_t *bytes, size_t len)
{
	const struct command *command;
	uint8_t code = bytes[1];

	if (!sim_crestline_terminated(bytes, len))
		return STATUS_BAD_COMMAND;
	if (!sim_crestline_sum_fits(bytes, len))
		return STATUS_BAD_CHECKSUM;
	if (code < FIRST_COMMAND || code >= FIRST_COMMAND + ARRAY_SIZE(commands))
		return STATUS_BAD_COMMAND;
	command = &commands[code - FIRST_COMMAND];
	if (!parse(call, command->fields, bytes + CRESTLINE_HEAD, len - CRESTLINE_OVERHEAD))
		return STATUS_BAD_COMMAND;

	if (command->writes)
		call->bench->inst.writes++;
	if (command->printed && call->bench->printed_echo)
		code = command->printed;
	sim_crestline_start(call->reply, code);
	if (command->run)
		command->run(call);
	return call->refusal;
}

bool sim_7911_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		      struct reply *reply)
{
	struct bench *bench = (struct bench *)inst;
	struct call call = { .bench = bench, .reply = reply };
	unsigned int refusal;
	bool swapped;

	if (bench->loader)
		return false;
	if (inst->clock < bench->busy_until) {
		inst->violations++;
		return false;
	}

	refusal = reply->refuse ? STATUS_BAD_COMMAND : execute(&call, bytes, len);
	if (refusal)
		sim_crestline_start(reply, CRESTLINE_NAK);
	else
		reply->len = CRESTLINE_HEAD + sim_edit_data(reply->edit,
							    reply->bytes + CRESTLINE_HEAD,
							    reply->len - CRESTLINE_HEAD, UINT8_MAX);
	swapped = bench->status_swapped && reply->bytes[1] == COMMAND_DATA;
	sim_crestline_finish(reply, sim_7911_status(bench) | refusal, swapped, bench->sum_status);

	/* The bench answers first, and restarts then. */
	if (!refusal && bytes[1] == COMMAND_RESET)
		sim_restart(inst);
	/* A NAK is an answer too: the bench has no address, so it takes every request. */
	return true;
}
