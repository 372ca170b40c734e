// SPDX-License-Identifier: BSD-2-Clause
/* The Xgard Bright's registers. Each names one whole value, however many words it has. */
#include <string.h>

#include "xgard-bright.h"

/* The manual's register numbers, which are one above the addresses on the wire. */
#define REG_LAST_IDENTITY	6
#define REG_INIT_STATE		100
#define REG_GAS			1001
#define REG_WARMUP		1002

/* How far the example in the manual lies below its table. */
#define LOW_BASE_SHIFT		2

enum type {
	UINT16,
	UINT32,
	FLOAT,
	TEXT,
};

enum access {
	READ_ONLY,
	STORE,
	STORE_LEVEL,
	START,
	SWITCH_INHIBIT,
};

#define AT(member)	offsetof(struct bright, member)

static const struct value {
	unsigned int number;
	enum type type;
	unsigned int offset;
	enum access access;
} values[] = {
	{ 1, TEXT, AT(name), READ_ONLY },
	{ 2, TEXT, AT(manufacturer), READ_ONLY },
	{ 3, TEXT, AT(firmware_version), READ_ONLY },
	{ 4, TEXT, AT(serial_number), READ_ONLY },
	{ 5, UINT32, AT(manufactured), READ_ONLY },
	{ REG_INIT_STATE, UINT16, AT(shown.init_state), READ_ONLY },
	{ 200, TEXT, AT(gas_name), READ_ONLY },
	{ 201, TEXT, AT(unit), READ_ONLY },
	{ 202, FLOAT, AT(range), READ_ONLY },
	{ 203, UINT16, AT(zero.result), START },
	{ 204, UINT32, AT(zero.time), STORE },
	{ 205, TEXT, AT(zero.operator), STORE },
	{ 206, FLOAT, AT(calibration_level), STORE_LEVEL },
	{ 207, UINT16, AT(calibration.result), START },
	{ 208, UINT32, AT(calibration.time), STORE },
	{ 209, TEXT, AT(calibration.operator), STORE },
	{ 400, FLOAT, AT(alarm_level[0]), STORE_LEVEL },
	{ 401, FLOAT, AT(alarm_level[1]), STORE_LEVEL },
	{ REG_GAS, FLOAT, AT(shown.gas), READ_ONLY },
	{ REG_WARMUP, UINT16, AT(shown.warmup), READ_ONLY },
	{ 1003, FLOAT, AT(shown.supply), READ_ONLY },
	{ 1004, FLOAT, AT(temp), READ_ONLY },
	{ 1005, FLOAT, AT(shown.current), READ_ONLY },
	{ 1006, UINT16, AT(shown.inhibit), SWITCH_INHIBIT },
	{ 1007, UINT16, AT(raw_signal), READ_ONLY },
};

static unsigned int words_of(const struct value *value)
{
	if (value->type == TEXT)
		return TEXT_SIZE / 2;
	return value->type == UINT16 ? 1 : 2;
}

static const struct value *value_at(const struct bright *bright, unsigned int address)
{
	unsigned int number = address + 1;

	if (number >= REG_GAS - LOW_BASE_SHIFT && bright->low_base)
		number += LOW_BASE_SHIFT;
	if (number == REG_INIT_STATE && !bright->init_in_100)
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		if (values[i].number == number)
			return &values[i];
	return NULL;
}

/* Returns how many values make up exactly @words from @address on, or 0. */
static unsigned int count_values(const struct bright *bright, unsigned int address,
				 unsigned int words)
{
	unsigned int count = 0;

	while (words) {
		const struct value *value = value_at(bright, address + count);

		if (!value || words_of(value) > words || (count && !bright->multi_value))
			return 0;
		words -= words_of(value);
		count++;
	}
	return count;
}

static bool populated(const struct bright *bright, const struct value *value)
{
	if (!sim_bright_initialising(bright) || bright->init_all_zero)
		return !sim_bright_initialising(bright);

	return value->number <= REG_LAST_IDENTITY ||
	       value->number == (bright->init_in_100 ? REG_INIT_STATE : REG_WARMUP);
}

static enum modbus_exception read_values(struct instrument *inst, unsigned int address,
					 unsigned int words, uint8_t *data)
{
	const struct bright *bright = (struct bright *)inst;
	unsigned int count = count_values(bright, address, words);

	for (unsigned int i = 0; i < count; i++) {
		const struct value *value = value_at(bright, address + i);
		const void *member = (const char *)bright + value->offset;

		if (!populated(bright, value))
			memset(data, 0, 2 * words_of(value));
		else if (value->type == UINT16)
			sim_put16(data, *(const unsigned int *)member);
		else if (value->type == UINT32)
			sim_put32(data, *(const unsigned int *)member);
		else if (value->type == FLOAT)
			sim_put_float(data, *(const double *)member);
		else
			memcpy(data, member, TEXT_SIZE);
		data += 2 * words_of(value);
	}
	return count ? MODBUS_OK : MODBUS_ILLEGAL_ADDRESS;
}

static enum modbus_exception write_value(struct bright *bright, const struct value *value,
					 const uint8_t *data)
{
	void *member = (char *)bright + value->offset;

	if (value->access == READ_ONLY ||
	    (value->access == SWITCH_INHIBIT && !bright->inhibit_writable))
		return MODBUS_ILLEGAL_ADDRESS;
	if (value->type == UINT16 && sim_get16(data) > 1)
		return MODBUS_ILLEGAL_VALUE;
	if (sim_bright_initialising(bright))
		return MODBUS_BUSY;

	switch (value->access) {
	case STORE_LEVEL:
		if (!(sim_get_float(data) > 0 && sim_get_float(data) <= (float)bright->range))
			return MODBUS_ILLEGAL_VALUE;
		*(double *)member = sim_get_float(data);
		break;
	case START:
		if (!sim_get16(data))
			break;
		if (bright->zero.running || bright->calibration.running)
			return MODBUS_BUSY;
		sim_bright_start(bright, member == &bright->zero.result ? &bright->zero :
									  &bright->calibration);
		break;
	case SWITCH_INHIBIT:
		if (sim_bright_starting(bright) || bright->inst.state == SIM_FAULT)
			return MODBUS_BUSY;
		bright->inst.inhibit = sim_get16(data);
		bright->inst.state = bright->inst.inhibit ? SIM_MAINTENANCE : SIM_OK;
		break;
	default:
		if (value->type == TEXT)
			memcpy(member, data, TEXT_SIZE);
		else
			*(unsigned int *)member = sim_get32(data);
	}
	return MODBUS_OK;
}

static enum modbus_exception write_values(struct instrument *inst, unsigned int address,
					  unsigned int words, const uint8_t *data)
{
	struct bright *bright = (struct bright *)inst;
	unsigned int count = count_values(bright, address, words);
	/* An exception anywhere discards the whole message. */
	struct bright draft = *bright;

	if (!count)
		return MODBUS_ILLEGAL_ADDRESS;
	for (unsigned int i = 0; i < count; i++) {
		const struct value *value = value_at(bright, address + i);
		enum modbus_exception exception = write_value(&draft, value, data);

		if (exception)
			return exception;
		data += 2 * words_of(value);
	}
	*bright = draft;
	return MODBUS_OK;
}

bool sim_bright_request(struct instrument *inst, const uint8_t *bytes, size_t len,
			struct reply *reply)
{
	static const struct modbus_slave slave = {
		.read = read_values,
		.write_many = write_values,
		.silence = MS(5),
	};

	return sim_modbus_serve(&slave, inst, bytes, len, reply);
}
