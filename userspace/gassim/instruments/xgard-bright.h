/* SPDX-License-Identifier: BSD-2-Clause */
/* The Crowcon Xgard Bright: what its behaviour and its registers share. */
#ifndef GASSIM_XGARD_BRIGHT_H
#define GASSIM_XGARD_BRIGHT_H

#include "../protocols/modbus.h"
#include "sensor.h"

#define TEXT_SIZE		16

/* A zero or a calibration. */
struct procedure {
	unsigned int result;
	unsigned int time;
	char operator[TEXT_SIZE + 1];
	double duration;
	double left;
	bool running;
	bool fail;
	unsigned int successes;
};

/* The members that are keys are explained in their table. */
struct bright {
	struct instrument inst;

	struct sensor cell;
	double supply;
	double temp;
	double loop_current;
	unsigned int raw_signal;
	double inhibit_current;
	double fault_current;

	char name[TEXT_SIZE + 1];
	char manufacturer[TEXT_SIZE + 1];
	char firmware_version[TEXT_SIZE + 1];
	char serial_number[TEXT_SIZE + 1];
	unsigned int manufactured;
	char gas_name[TEXT_SIZE + 1];
	char unit[TEXT_SIZE + 1];
	double range;
	double alarm_level[2];

	double calibration_level;
	struct procedure zero;
	struct procedure calibration;
	unsigned int failure_code;
	bool auto_gas;

	bool initialising;
	double init_time;
	unsigned int low_base;
	bool init_in_100;
	bool init_all_zero;
	bool supply_in_volts;
	bool gas_mirrors_output;
	bool multi_value;
	bool inhibit_writable;

	/* The registers that are worked out from the rest. */
	struct {
		double gas;
		double supply;
		double current;
		unsigned int warmup;
		unsigned int init_state;
		unsigned int inhibit;
	} shown;
};

bool sim_bright_initialising(const struct bright *bright);
/* Initialising or warming up. */
bool sim_bright_starting(const struct bright *bright);
void sim_bright_start(struct bright *bright, struct procedure *procedure);

bool sim_bright_request(struct instrument *inst, const uint8_t *bytes, size_t len,
			struct reply *reply);

#endif
