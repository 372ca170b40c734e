// SPDX-License-Identifier: BSD-2-Clause
#include <stdio.h>
#include <string.h>

#include "modbus.h"

#define READ_COILS		1
#define READ_REGISTERS		3
#define READ_INPUTS		4
#define WRITE_REGISTER		6
#define WRITE_COILS		15
#define WRITE_REGISTERS		16
#define EXCEPTION_FLAG		0x80

#define AT_SLAVE		0
#define AT_FUNCTION		1
#define AT_REGISTER		2
#define AT_COUNT		4	/* function 6 has its value here */
#define AT_WRITE_BYTES		6
#define AT_WRITE_DATA		7
#define AT_READ_BYTES		2
#define AT_READ_DATA		3
#define AT_EXCEPTION		2

#define CRC_SIZE		2
#define CRC_POLYNOMIAL		0xa001
#define HEAD_SIZE		6
#define FRAME_MIN		4
#define FRAME_MAX		256
#define READ_WORDS_MAX		125
#define WRITE_WORDS_MAX		123

unsigned int sim_modbus_crc(const uint8_t *bytes, size_t len)
{
	unsigned int crc = 0xffff;

	while (len--) {
		crc ^= *bytes++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
	}
	return crc;
}

/* The CRC of a whole frame, including its own CRC, is 0. */
static bool crc_valid(const uint8_t *bytes, size_t len)
{
	return len >= FRAME_MIN && !sim_modbus_crc(bytes, len);
}

/* The length that a request's header implies, or 0 if the header does not give it. */
static size_t expected_length(const uint8_t *bytes, size_t len)
{
	uint8_t function = len > AT_FUNCTION ? bytes[AT_FUNCTION] : 0;

	if (function >= READ_COILS && function <= WRITE_REGISTER)
		return HEAD_SIZE + CRC_SIZE;
	if ((function == WRITE_COILS || function == WRITE_REGISTERS) && len > AT_WRITE_BYTES)
		return AT_WRITE_DATA + bytes[AT_WRITE_BYTES] + CRC_SIZE;
	return 0;
}

/* Silence ends a frame. A valid one is taken at once, so that a pty needs no timing. */
static int frame(const uint8_t *bytes, size_t len, bool silent)
{
	size_t expected = expected_length(bytes, len);

	if (expected && len >= expected && crc_valid(bytes, expected))
		return expected;
	if (len >= FRAME_MAX)
		return FRAME_MAX;
	return silent ? (int)len : 0;
}

static bool is_read(uint8_t function)
{
	return function == READ_REGISTERS || function == READ_INPUTS;
}

static bool has_registers(const uint8_t *bytes, size_t len)
{
	return len == expected_length(bytes, len) &&
	       (is_read(bytes[AT_FUNCTION]) || bytes[AT_FUNCTION] == WRITE_REGISTER ||
		bytes[AT_FUNCTION] == WRITE_REGISTERS);
}

static bool inspect(const uint8_t *bytes, size_t len, struct request_info *info)
{
	if (!crc_valid(bytes, len))
		return false;
	info->command = bytes[AT_FUNCTION];
	if (has_registers(bytes, len)) {
		info->first_register = sim_get16(bytes + AT_REGISTER);
		info->registers = info->command == WRITE_REGISTER ? 1 : sim_get16(bytes + AT_COUNT);
		info->reads_registers = is_read(info->command);
	}
	return true;
}

static void describe(const uint8_t *bytes, size_t len, bool is_reply, char *text, size_t size)
{
	if (len < FRAME_MIN)
		snprintf(text, size, "short");
	else if (is_reply && bytes[AT_FUNCTION] & EXCEPTION_FLAG)
		snprintf(text, size, "address=%u function=%u exception=%u", bytes[AT_SLAVE],
			 bytes[AT_FUNCTION] & ~EXCEPTION_FLAG, bytes[AT_EXCEPTION]);
	else if (!is_reply && has_registers(bytes, len))
		snprintf(text, size, "address=%u function=%u register=%u", bytes[AT_SLAVE],
			 bytes[AT_FUNCTION], sim_get16(bytes + AT_REGISTER));
	else
		snprintf(text, size, "address=%u function=%u", bytes[AT_SLAVE], bytes[AT_FUNCTION]);
}

const struct protocol sim_modbus = {
	.name = "modbus",
	.min_address = 1,
	.max_address = 247,
	.silence = 3.5,
	.frame = frame,
	.inspect = inspect,
	.describe = describe,
};

static bool supported(const struct modbus_slave *slave, uint8_t function)
{
	return (function == READ_REGISTERS && slave->read) ||
	       (function == READ_INPUTS && slave->read_input) ||
	       (function == WRITE_REGISTER && slave->write_one) ||
	       (function == WRITE_REGISTERS && slave->write_many);
}

static enum modbus_exception execute(const struct modbus_slave *slave, struct instrument *inst,
				     const uint8_t *bytes, size_t len, struct reply *reply)
{
	unsigned int address, count;

	if (!supported(slave, bytes[AT_FUNCTION]))
		return MODBUS_ILLEGAL_FUNCTION;
	if (!has_registers(bytes, len))
		return MODBUS_ILLEGAL_VALUE;
	address = sim_get16(bytes + AT_REGISTER);
	count = sim_get16(bytes + AT_COUNT);

	if (is_read(bytes[AT_FUNCTION])) {
		uint8_t *data = reply->bytes + AT_READ_DATA;
		enum modbus_exception exception;

		if (!count || count > READ_WORDS_MAX)
			return MODBUS_ILLEGAL_VALUE;
		if (bytes[AT_FUNCTION] == READ_INPUTS)
			exception = slave->read_input(inst, address, count, data);
		else
			exception = slave->read(inst, address, count, data);
		len = sim_edit_data(reply->edit, data, 2 * (size_t)count, UINT8_MAX);
		reply->bytes[AT_READ_BYTES] = len;
		reply->len = AT_READ_DATA + len;
		return exception;
	}

	inst->writes++;
	memcpy(reply->bytes, bytes, HEAD_SIZE);
	reply->len = HEAD_SIZE;
	if (bytes[AT_FUNCTION] == WRITE_REGISTER)
		return slave->write_one(inst, address, count);
	if (!count || count > WRITE_WORDS_MAX || bytes[AT_WRITE_BYTES] != 2 * count)
		return MODBUS_ILLEGAL_VALUE;
	return slave->write_many(inst, address, count, bytes + AT_WRITE_DATA);
}

static void report(const struct modbus_slave *slave, struct instrument *inst,
		   enum modbus_error error)
{
	if (slave->error)
		slave->error(inst, error);
}

static bool accepts(const struct modbus_slave *slave, struct instrument *inst,
		    const uint8_t *bytes, size_t len)
{
	if (len < FRAME_MIN || bytes[AT_SLAVE] != inst->address)
		return false;
	if (!crc_valid(bytes, len)) {
		bool low_valid = !((sim_modbus_crc(bytes, len - CRC_SIZE) ^ bytes[len - CRC_SIZE]) &
				  UINT8_MAX);

		report(slave, inst, low_valid ? MODBUS_ERROR_CRC_HIGH : MODBUS_ERROR_CRC_LOW);
		return false;
	}
	/* Without its silence, the request is only the tail of the frame before. */
	if (inst->strict && slave->silence && inst->quiet < slave->silence) {
		inst->violations++;
		return false;
	}
	return true;
}

bool sim_modbus_serve(const struct modbus_slave *slave, struct instrument *inst,
		      const uint8_t *bytes, size_t len, struct reply *reply)
{
	int exception = reply->refuse < 0 ? MODBUS_BUSY : reply->refuse;
	unsigned int crc;

	if (!accepts(slave, inst, bytes, len))
		return false;

	reply->bytes[AT_SLAVE] = bytes[AT_SLAVE];
	reply->bytes[AT_FUNCTION] = bytes[AT_FUNCTION];
	if (!exception)
		exception = execute(slave, inst, bytes, len, reply);
	if (exception == MODBUS_ILLEGAL_FUNCTION)
		report(slave, inst, MODBUS_ERROR_FUNCTION);
	if (exception == MODBUS_ILLEGAL_ADDRESS)
		report(slave, inst, MODBUS_ERROR_ADDRESS);
	if (exception) {
		reply->bytes[AT_FUNCTION] |= EXCEPTION_FLAG;
		reply->bytes[AT_EXCEPTION] = exception;
		reply->len = AT_EXCEPTION + 1;
	}

	crc = sim_modbus_crc(reply->bytes, reply->len);
	reply->bytes[reply->len++] = crc;
	reply->bytes[reply->len++] = crc >> 8;
	return true;
}
