/* SPDX-License-Identifier: BSD-2-Clause */
/* A Modbus RTU slave: frames, functions 3, 4, 6 and 16, and exceptions. */
#ifndef GASSIM_MODBUS_H
#define GASSIM_MODBUS_H

#include "instrument.h"

enum modbus_exception {
	MODBUS_OK,
	MODBUS_ILLEGAL_FUNCTION,
	MODBUS_ILLEGAL_ADDRESS,
	MODBUS_ILLEGAL_VALUE,
	MODBUS_DEVICE_FAILURE,
	MODBUS_ACKNOWLEDGE,
	MODBUS_BUSY,
};

enum modbus_error {
	MODBUS_ERROR_FUNCTION,
	MODBUS_ERROR_ADDRESS,
	MODBUS_ERROR_CRC_LOW,
	MODBUS_ERROR_CRC_HIGH,
	MODBUS_ERRORS,
};

/*
 * Addresses are those on the wire, and data is big-endian.
 * @read, @read_input, @write_one, @write_many: functions 3, 4, 6 and 16; each is optional
 * @error:	called for each bad request that has the slave's address; optional
 * @silence:	ns that must precede a request, if that can be more than Modbus requires
 */
struct modbus_slave {
	enum modbus_exception (*read)(struct instrument *inst, unsigned int address,
				      unsigned int words, uint8_t *data);
	enum modbus_exception (*read_input)(struct instrument *inst, unsigned int address,
					    unsigned int words, uint8_t *data);
	enum modbus_exception (*write_one)(struct instrument *inst, unsigned int address,
					   unsigned int value);
	enum modbus_exception (*write_many)(struct instrument *inst, unsigned int address,
					    unsigned int words, const uint8_t *data);
	void (*error)(struct instrument *inst, enum modbus_error error);
	int64_t silence;
};

extern const struct protocol sim_modbus;

unsigned int sim_modbus_crc(const uint8_t *bytes, size_t len);

/* The body of a model's request hook. */
bool sim_modbus_serve(const struct modbus_slave *slave, struct instrument *inst,
		      const uint8_t *bytes, size_t len, struct reply *reply);

#endif
