// SPDX-License-Identifier: BSD-2-Clause
/* The General Monitors IR700's registers. */
#include <string.h>
#include <time.h>

#include "ir700.h"

enum {
	REG_ANALOG = 0x00,
	REG_MODE = 0x01,
	REG_ERRORS = 0x02,
	REG_GAS_SELECTION = 0x03,
	REG_MODEL = 0x04,
	REG_REVISION = 0x05,
	REG_GAIN = 0x06,
	REG_CAL_IO = 0x07,
	REG_SOLENOID = 0x08,
	REG_ADDRESS = 0x09,
	REG_RATIO = 0x0a,
	REG_BAUD = 0x0b,
	REG_FORMAT = 0x0c,
	REG_PRIORITY_FAULT = 0x0d,
	REG_PERCENT = 0x0e,
	REG_SCALE_HIGH = 0x0f,
	REG_SCALE_LOW = 0x10,
	REG_UNITS = 0x11,
	REG_PPM_HIGH = 0x12,
	REG_PPM_LOW = 0x13,
	REG_GAIN_AGAIN = 0x14,
	REG_HAZARD_WATCH = 0x16,
	REG_ALARM_LEVEL = 0x18,
	REG_WARN_LEVEL = 0x19,
	REG_HART = 0x1a,
	REG_TOTAL_ERRORS = 0x20,
	REG_FUNCTION_ERRORS = 0x22,
	REG_ADDRESS_ERRORS = 0x23,
	REG_CRC_HIGH_ERRORS = 0x25,
	REG_CRC_LOW_ERRORS = 0x26,
	REG_OVERRUNS = 0x27,
	REG_FRAMING_ERRORS = 0x29,
	REG_CLEAR_ERRORS = 0x2d,
	REG_BEAM_BLOCK = 0x54,
	REG_GAS_ID = 0x8d,
	REG_RESET_EVENTS = 0xb0,
	REG_RUN_TIME_HIGH = 0xb1,
	REG_RUN_TIME_LOW = 0xb2,
	REG_YEAR_MONTH = 0xb3,
	REG_DAY_HOUR = 0xb4,
	REG_MINUTE_SECOND = 0xb5,
	REG_POWER_CYCLED = 0xb6,
	REG_EVENT_INDEX = 0xb7,
	REG_LOGS = 0xb8,
};

/* The registers of one log. */
enum {
	LOG_RUN_TIME_HIGH,
	LOG_RUN_TIME_LOW,
	LOG_CLOCK,
	LOG_CODE = LOG_CLOCK + 3,
	LOG_SPARE,
	LOG_COUNT,
	LOG_REGISTERS,
};

#define NO_REGISTER		(-1)
#define WRITE_ACCESS		BIT(16)

#define ANALOG_RANGE_MA		21.7
#define PERCENT_MIN		(-9)
#define PERCENT_MAX		106
#define LEVEL_MIN		5
#define LEVEL_MAX		95
#define HART_BITS		0x0101
#define SOLENOID_ON		10
#define SOLENOID_OFF		20
#define SOLENOID_DISABLED	30
#define UNIX_2000		946684800

/* The manual scales neither; these give only the right direction. */
#define GAIN_CLEAN		1000
#define GAIN_PER_PERCENT	40
#define RATIO_CLEAN		50000
#define RATIO_PER_PERCENT	100

static const unsigned int bauds[] = { 2400, 4800, 9600, 19200 };
static const unsigned int formats[] = { SIM_8N1, SIM_8E1, SIM_8O1, SIM_8N2 };

/* A setting that the real instrument cannot have reads as the first code past its list. */
static int code_of(const unsigned int *list, size_t count, unsigned int value)
{
	size_t code = 0;

	while (code < count && list[code] != value)
		code++;
	return code;
}

/* @word 0 is year and month, 1 day and hour, 2 minute and second. */
static int clock_word(int64_t clock, unsigned int word)
{
	time_t time = UNIX_2000 + clock;
	struct tm tm;

	if (clock < 0 || !gmtime_r(&time, &tm))
		return 0;
	if (word == 0)
		return tm.tm_year % 100 << 8 | (tm.tm_mon + 1);
	return word == 1 ? tm.tm_mday << 8 | tm.tm_hour : tm.tm_min << 8 | tm.tm_sec;
}

static int read_log(const struct ir700 *ir, enum ir700_log log, unsigned int field)
{
	const struct ir700_event *event = &ir->events[log][ir->event_index];
	bool moved = log == LOG_MAINTENANCE && ir->count_at_d6;

	if (field == LOG_RUN_TIME_HIGH)
		return event->run_time >> 16;
	if (field == LOG_RUN_TIME_LOW)
		return event->run_time & UINT16_MAX;
	if (field < LOG_CODE)
		return clock_word(event->clock, field - LOG_CLOCK);
	if (field == LOG_CODE)
		return event->code;
	return field == (moved ? LOG_SPARE : LOG_COUNT) ? ir->event_count[log] : 0;
}

/* @value in a field whose highest bit is @sign. */
static uint32_t encode(const struct ir700 *ir, int64_t value, uint32_t sign)
{
	if (value < 0 && ir->negative_gas == NEGATIVE_SIGN_BIT)
		return sign | (uint32_t)-value;
	if (value < 0 && ir->negative_gas == NEGATIVE_BYTE)
		return value & (sign > UINT16_MAX ? UINT16_MAX : UINT8_MAX);
	return value & (sign | (sign - 1));
}

static int read_measurement(const struct ir700 *ir, unsigned int address)
{
	uint32_t ppm = encode(ir, sim_round(sim_ir700_ppm(ir), -INT32_MAX, INT32_MAX), BIT(31));
	unsigned int errors = sim_ir700_errors(ir);

	switch (address) {
	case REG_ANALOG:
		return sim_round(sim_ir700_current(ir) / ANALOG_RANGE_MA * UINT16_MAX, 0,
				 UINT16_MAX);
	case REG_MODE:
		return sim_ir700_mode(ir);
	case REG_ERRORS:
		return errors;
	case REG_PRIORITY_FAULT:
		/* The manual gives no order: the highest bit wins. */
		while (errors & (errors - 1))
			errors &= errors - 1;
		return errors;
	case REG_GAIN:
	case REG_GAIN_AGAIN:
		return GAIN_CLEAN + GAIN_PER_PERCENT * ir->beam_block;
	case REG_RATIO:
		return sim_round(RATIO_CLEAN - RATIO_PER_PERCENT * sim_ir700_percent(ir), 0,
				 UINT16_MAX);
	case REG_PERCENT:
		return encode(ir, sim_round(sim_ir700_percent(ir), PERCENT_MIN, PERCENT_MAX),
			      BIT(15));
	case REG_PPM_HIGH:
	case REG_PPM_LOW:
		return (address == REG_PPM_LOW) == ir->ppm_low_first ? ppm >> 16 : ppm & UINT16_MAX;
	case REG_BEAM_BLOCK:
		return ir->has_beam_block ? (int)ir->beam_block : NO_REGISTER;
	default:
		return NO_REGISTER;
	}
}

static int solenoid(const struct ir700 *ir)
{
	bool on = ir->cal_io == CAL_IO_MANUAL ? ir->solenoid : sim_ir700_wants_gas(ir);

	if (ir->cal_io == CAL_IO_LED)
		return SOLENOID_DISABLED;
	return on ? SOLENOID_ON : SOLENOID_OFF;
}

static int read_setting(const struct ir700 *ir, unsigned int address)
{
	switch (address) {
	case REG_MODEL:
		return ir->model_number;
	case REG_REVISION:
		return sim_get16((const uint8_t *)ir->firmware_version);
	case REG_CAL_IO:
		return ir->cal_io;
	case REG_SOLENOID:
		return solenoid(ir);
	case REG_ADDRESS:
		return ir->inst.address;
	case REG_BAUD:
		return code_of(bauds, ARRAY_SIZE(bauds), ir->inst.baud);
	case REG_FORMAT:
		return code_of(formats, ARRAY_SIZE(formats), ir->inst.format);
	case REG_SCALE_LOW:
		return ir->full_scale_ppm ? sim_ir700_range(ir) : 100;
	case REG_UNITS:
		return ir->unit;
	case REG_HAZARD_WATCH:
		return ir->hazard_watch;
	case REG_ALARM_LEVEL:
		return ir->level[LOG_ALARM];
	case REG_WARN_LEVEL:
		return ir->level[LOG_WARNING];
	case REG_HART:
		return ir->hart_config;
	case REG_GAS_ID:
		return ir->gas_id;
	case REG_EVENT_INDEX:
		return ir->event_index;
	/* The bare numbers are the reserved registers that the manual marks readable. */
	case REG_GAS_SELECTION:
	case REG_SCALE_HIGH:
	case 0x15:
	case 0x17:
	case 0x1b ... 0x1f:
	case 0x21:
		return 0;
	default:
		return NO_REGISTER;
	}
}

static int read_counter(struct ir700 *ir, unsigned int address)
{
	uint16_t total = ir->overruns + ir->framing_errors;

	switch (address) {
	case REG_TOTAL_ERRORS:
		for (enum modbus_error error = 0; error < MODBUS_ERRORS; error++)
			total += ir->comm_errors[error];
		return total;
	case REG_FUNCTION_ERRORS:
		return (uint16_t)ir->comm_errors[MODBUS_ERROR_FUNCTION];
	case REG_ADDRESS_ERRORS:
		return (uint16_t)ir->comm_errors[MODBUS_ERROR_ADDRESS];
	case REG_CRC_HIGH_ERRORS:
		return (uint16_t)ir->comm_errors[MODBUS_ERROR_CRC_HIGH];
	case REG_CRC_LOW_ERRORS:
		return (uint16_t)ir->comm_errors[MODBUS_ERROR_CRC_LOW];
	case REG_OVERRUNS:
		return (uint16_t)ir->overruns;
	case REG_FRAMING_ERRORS:
		return (uint16_t)ir->framing_errors;
	case REG_CLEAR_ERRORS:
		sim_ir700_clear_counters(ir);
		return 0;
	default:
		return NO_REGISTER;
	}
}

static int read_time(struct ir700 *ir, unsigned int address)
{
	switch (address) {
	case REG_RUN_TIME_HIGH:
		ir->run_time_copy = (int64_t)ir->run_time;
		return ir->run_time_copy >> 16;
	case REG_RUN_TIME_LOW:
		return ir->run_time_copy & UINT16_MAX;
	case REG_YEAR_MONTH:
		ir->clock_copy = ir->clock;
		return clock_word(ir->clock_copy, 0);
	case REG_DAY_HOUR:
	case REG_MINUTE_SECOND:
		return clock_word(ir->clock_copy, address - REG_YEAR_MONTH);
	case REG_POWER_CYCLED:
		return ir->clock_lost != ir->clock_flag_inverted;
	default:
		return NO_REGISTER;
	}
}

/* @access is an address, with WRITE_ACCESS for a write. */
static void check_order(struct ir700 *ir, unsigned int access)
{
	unsigned int address = access & ~WRITE_ACCESS;

	if ((address == REG_RUN_TIME_LOW || address == REG_DAY_HOUR ||
	     address == REG_MINUTE_SECOND) && ir->last_access != access - 1)
		ir->out_of_order++;
	ir->last_access = access;
}

static enum modbus_exception read_register(struct instrument *inst, unsigned int address,
					   unsigned int words, uint8_t *data)
{
	struct ir700 *ir = (struct ir700 *)inst;
	int value;

	if (words != 1)
		return MODBUS_ILLEGAL_VALUE;
	check_order(ir, address);

	value = read_measurement(ir, address);
	if (value == NO_REGISTER)
		value = read_setting(ir, address);
	if (value == NO_REGISTER)
		value = read_counter(ir, address);
	if (value == NO_REGISTER)
		value = read_time(ir, address);
	if (address >= REG_LOGS && address < REG_LOGS + IR700_LOGS * LOG_REGISTERS)
		value = read_log(ir, (address - REG_LOGS) / LOG_REGISTERS,
				 (address - REG_LOGS) % LOG_REGISTERS);
	if (value == NO_REGISTER)
		return MODBUS_ILLEGAL_ADDRESS;
	sim_put16(data, value);
	return MODBUS_OK;
}

static enum modbus_exception store(unsigned int *to, unsigned int value, unsigned int min,
				   unsigned int max)
{
	if (value < min || value > max)
		return MODBUS_ILLEGAL_VALUE;
	*to = value;
	return MODBUS_OK;
}

/* The high byte of a speed or a format is not used. */
static enum modbus_exception choose(unsigned int *to, uint8_t code, const unsigned int *list,
				    size_t count)
{
	if (code >= count)
		return MODBUS_ILLEGAL_VALUE;
	*to = list[code];
	return MODBUS_OK;
}

static enum modbus_exception write_clock(struct ir700 *ir, unsigned int word, unsigned int value)
{
	static const struct {
		uint8_t high_min, high_max, low_min, low_max;
	} limits[] = { { 1, 99, 1, 12 }, { 1, 31, 0, 23 }, { 0, 59, 0, 59 } };
	unsigned int high = value >> 8, low = value & UINT8_MAX;
	struct tm tm = {
		.tm_year = 100 + (ir->clock_draft[0] >> 8),
		.tm_mon = (int)(ir->clock_draft[0] & UINT8_MAX) - 1,
		.tm_mday = ir->clock_draft[1] >> 8,
		.tm_hour = ir->clock_draft[1] & UINT8_MAX,
		.tm_min = high,
		.tm_sec = low,
	};
	int day = tm.tm_mday;
	time_t time;

	if (high < limits[word].high_min || high > limits[word].high_max ||
	    low < limits[word].low_min || low > limits[word].low_max)
		return MODBUS_ILLEGAL_VALUE;
	if (word < ARRAY_SIZE(ir->clock_draft)) {
		ir->clock_draft[word] = value;
		return MODBUS_OK;
	}

	/* timegm() moves a day that the month lacks into the next one. */
	time = timegm(&tm);
	if (!ir->clock_draft[0] || tm.tm_mday != day)
		return MODBUS_ILLEGAL_VALUE;
	ir->clock = time - UNIX_2000;
	ir->clock_lost = false;
	memset(ir->clock_draft, 0, sizeof(ir->clock_draft));
	return MODBUS_OK;
}

static enum modbus_exception write_register(struct instrument *inst, unsigned int address,
					    unsigned int value)
{
	struct ir700 *ir = (struct ir700 *)inst;

	check_order(ir, address | WRITE_ACCESS);
	switch (address) {
	case REG_MODE:
		return sim_ir700_set_mode(ir, value);
	case REG_GAS_SELECTION:
		/* Index 0 is carbon dioxide, the only gas; an id also picks the range. */
		if (sim_ir700_range_of(value))
			ir->gas_id = value;
		else if (value)
			return MODBUS_ILLEGAL_VALUE;
		return MODBUS_OK;
	case REG_CAL_IO:
		if (solenoid(ir) == SOLENOID_ON)
			return MODBUS_ILLEGAL_VALUE;
		return store(&ir->cal_io, value, CAL_IO_LED, CAL_IO_AUTOMATIC);
	case REG_SOLENOID:
		if (ir->cal_io != CAL_IO_MANUAL || (value != SOLENOID_ON && value != SOLENOID_OFF))
			return MODBUS_ILLEGAL_VALUE;
		ir->solenoid = value == SOLENOID_ON;
		return MODBUS_OK;
	case REG_ADDRESS:
		return store(&inst->address, value, sim_modbus.min_address, sim_modbus.max_address);
	case REG_BAUD:
		return choose(&inst->baud, value, bauds, ARRAY_SIZE(bauds));
	case REG_FORMAT:
		return choose(&inst->format, value, formats, ARRAY_SIZE(formats));
	case REG_HAZARD_WATCH:
		return store(&ir->hazard_watch, value, 0, 1);
	case REG_ALARM_LEVEL:
		return store(&ir->level[LOG_ALARM], value, LEVEL_MIN, LEVEL_MAX);
	case REG_WARN_LEVEL:
		return store(&ir->level[LOG_WARNING], value, LEVEL_MIN, LEVEL_MAX);
	case REG_HART:
		if (value & ~HART_BITS)
			return MODBUS_ILLEGAL_VALUE;
		ir->hart_config = value;
		return MODBUS_OK;
	case REG_CLEAR_ERRORS:
		sim_ir700_clear_counters(ir);
		return MODBUS_OK;
	case REG_RESET_EVENTS:
		if (value > 1)
			return MODBUS_ILLEGAL_VALUE;
		if (value)
			ir->event_happened = false;
		else
			sim_ir700_clear_events(ir);
		return MODBUS_OK;
	case REG_RUN_TIME_HIGH:
		ir->run_time_draft = value;
		return MODBUS_OK;
	case REG_RUN_TIME_LOW:
		ir->run_time = ir->run_time_draft << 16 | value;
		return MODBUS_OK;
	case REG_YEAR_MONTH ... REG_MINUTE_SECOND:
		return write_clock(ir, address - REG_YEAR_MONTH, value);
	case REG_EVENT_INDEX:
		return store(&ir->event_index, value, 0, LOG_DEPTH - 1);
	default:
		return MODBUS_ILLEGAL_ADDRESS;
	}
}

static void count_error(struct instrument *inst, enum modbus_error error)
{
	((struct ir700 *)inst)->comm_errors[error]++;
}

bool sim_ir700_request(struct instrument *inst, const uint8_t *bytes, size_t len,
		       struct reply *reply)
{
	static const struct modbus_slave slave = {
		.read = read_register,
		.write_one = write_register,
		.error = count_error,
	};
	struct ir700 *ir = (struct ir700 *)inst;
	const struct instrument before = *inst;

	if (!sim_modbus_serve(&slave, inst, bytes, len, reply))
		return false;
	if (ir->silent_change && (inst->address != before.address || inst->baud != before.baud ||
				  inst->format != before.format))
		reply->len = 0;
	ir->cell.gas += ir->gas_step;
	return true;
}
