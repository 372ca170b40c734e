// SPDX-License-Identifier: BSD-2-Clause
/* Any Modbus RTU device: the registers that it is given, for trying out a description. */

#include "../protocols/modbus.h"
#include "models.h"

#define ADDRESSES	(UINT16_MAX + 1)

/* The members that are keys are explained in their table. */
struct generic {
	struct instrument inst;
	unsigned int holding[ADDRESSES];
	unsigned int input[ADDRESSES];
	unsigned int max_registers;
	bool unset_read_zero;
	unsigned int heartbeat;
	bool heartbeat_stopped;
	double beats;
};

#define GENERIC(member, ...)	KEY(struct generic, member, #member, __VA_ARGS__)

static const struct key keys[] = {
	{ GENERIC(holding, REGISTERS, NULL,
		  "holding.N is the register that function 3 reads at wire address N") },
	{ GENERIC(input, REGISTERS, NULL,
		  "input.N is the register that function 4 reads at wire address N") },
	{ GENERIC(unset_read_zero, FLAG, NULL,
		  "1: a register that is not set reads 0, and gets no exception 2") },
	{ GENERIC(max_registers, UINT, "125",
		  "most registers in one read; a longer read gets exception 3"),
	  .min = 1, .max = 125 },
	{ GENERIC(heartbeat, UINT, "65536",
		  "wire address of a holding register that counts seconds; 65536 for none"),
	  .max = ADDRESSES },
	{ GENERIC(heartbeat_stopped, FLAG, NULL, "1: the heartbeat register stops counting") },
	{}
};

static enum modbus_exception read_from(const struct generic *generic, const unsigned int *table,
				       unsigned int address, unsigned int words, uint8_t *data)
{
	if (words > generic->max_registers)
		return MODBUS_ILLEGAL_VALUE;

	for (; words; words--, address++) {
		if (address == ADDRESSES || (!table[address] && !generic->unset_read_zero))
			return MODBUS_ILLEGAL_ADDRESS;
		data = sim_put16(data, table[address]);
	}

	return MODBUS_OK;
}

static enum modbus_exception read_holding(struct instrument *inst, unsigned int address,
					  unsigned int words, uint8_t *data)
{
	const struct generic *generic = (struct generic *)inst;

	return read_from(generic, generic->holding, address, words, data);
}

static enum modbus_exception read_input(struct instrument *inst, unsigned int address,
					unsigned int words, uint8_t *data)
{
	const struct generic *generic = (struct generic *)inst;

	return read_from(generic, generic->input, address, words, data);
}

static void tick(struct instrument *inst, double elapsed)
{
	struct generic *generic = (struct generic *)inst;

	if (!generic->heartbeat_stopped)
		generic->beats += elapsed;
	if (generic->heartbeat < ADDRESSES)
		generic->holding[generic->heartbeat] = SIM_REGISTER_SET +
						       (uint16_t)(int64_t)generic->beats;
}

static bool request(struct instrument *inst, const uint8_t *bytes, size_t len, struct reply *reply)
{
	static const struct modbus_slave slave = { .read = read_holding, .read_input = read_input };

	return sim_modbus_serve(&slave, inst, bytes, len, reply);
}

const struct model sim_modbus_generic = {
	.name = "modbus",
	.title = "any Modbus RTU device",
	.protocol = &sim_modbus,
	.size = sizeof(struct generic),
	/* Some sensors answer at addresses that the standard reserves. */
	.max_address = UINT8_MAX,
	.keys = { keys },
	.defaults = "address=1 baud=9600 format=8N1 turnaround=10 warmup_time=0",
	.tick = tick,
	.request = request,
};
